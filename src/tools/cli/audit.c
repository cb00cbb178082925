#include "system/json.h"
#include "tools/batch/folder.h"
#include "tools/batch/inspection.h"
#include "tools/cli/cluster.h"

#include <stdlib.h>

static void print_valid(const char *path, const theorem *t) {
    cli_print(stdout, "%s: valid.\n\n", path);
    cli_print_theorem(t);
    if (t->signature == SIGNATURE_MISSING)
        puts("\nSignature: missing.");
    else if (t->signature == SIGNATURE_UNKNOWN_KEY)
        printf("\nSignature: not checked, for the signer is unknown (key %s; see --pubkey).\n",
               t->signer.text);
    else
        printf("\nSignature: %s, key %s.\n", signature_word(t->signature), t->signer.text);
}

static bool audit_one(cli_call *call, const char *path, fault *why) {
    if (!cli_watch(call, "checking", why))
        return false;
    bool valid = audit_file(&call->theorem, path, &call->trust, &call->ctx, why);
    cli_watch_end();
    /* With --timeout, an error has the keys that it has in a list of certificates. */
    if (!valid && why->kind != FAULT_REFUSED && !(call->json && cli_flag(call, "timeout")))
        return false;
    if (call->json) {
        json_t *line = theorem_audit_json(&call->theorem, valid ? NULL : why);
        json_object_set_new(line, "file", field_of_text(path));
        cli_print_json(line);
    } else if (valid) {
        print_valid(path, &call->theorem);
    } else {
        cli_print(stdout, "%s: invalid: %s\n", path, why->message);
    }
    call->status = valid ? 0 : cli_status(why);
    return true;
}

static void show_line(json_t *line, text *row, void *user) {
    const cli_call *call = user;
    if (call->json)
        cli_print_json(json_incref(line));
    else
        cli_print_text(stdout, row);
}

static bool audit_part(inspection *in, const cli_call *call, fault *why) {
    const char *work = cli_value(call, "work");
    if (!work || call->operands.count)
        return fault_set(why, FAULT_INPUT, "--task is for the jobs that --slurm starts");
    size_t first = 0, end = 0;
    return archive_load(&in->certificates, work, why) &&
           cli_tasks(&first, &end, in->certificates.count, call, why) &&
           cli_timeout(&in->timeout, call, why) && inspection_run_part(in, first, end, work, why);
}

static bool audit_on_slurm(inspection *in, cli_call *call, fault *why) {
    slurm_jobs jobs;
    if (!inspection_open(&jobs, in, cli_value(call, "work"), why))
        return false;
    const char *repeated[] = {"pubkey", "problem", "set", "engine", "timeout", NULL};
    bool ok = cli_repeat(&jobs.task_command, call, repeated, why);
    shell_quote(&jobs.task_command, " --work ", jobs.folder);
    double delay = 0;
    ok = ok && cli_timeout(&in->timeout, call, why) && cli_settle(&delay, jobs.folder, call, why) &&
         cli_slurm_options(&jobs, call, why) && archive_save(&in->certificates, jobs.folder, why);
    char *said = ok ? slurm_submit(&jobs, why) : NULL;
    if (said)
        fprintf(stderr, "%s\n", said);
    ok = said && inspection_collect(in, &jobs, delay, why);
    inspection_close(&jobs, in, ok ? NULL : why);
    free(said);
    return ok;
}

static bool audit_many(inspection *in, bool slurm, cli_call *call, fault *why) {
    bool ok =
        call->operands.count || fault_set(why, FAULT_INPUT, "audit needs certificates or folders");
    for (size_t i = 0; ok && i < call->operands.count; i++)
        ok = archive_add(&in->certificates, call->operands.items[i], why);
    ok = ok && archive_index(&in->certificates, why) &&
         (slurm ? audit_on_slurm(in, call, why)
                : cli_timeout(&in->timeout, call, why) &&
                      inspection_run(in, 0, in->certificates.count, why));
    if (!ok)
        return false;
    text totals = {0};
    inspection_totals(&totals, in);
    cli_print_text(call->json ? stderr : stdout, &totals);
    call->status = in->valid == in->certificates.count ? 0
                   : in->invalid                       ? EXIT_REFUSED
                                                       : EXIT_TROUBLE;
    return true;
}

static bool run(cli_call *call, fault *why) {
    bool slurm = false, part = cli_flag(call, "task");
    if (!cli_context(call, why) || !cli_trust(call, why) ||
        !cli_problem(call, cli_value(call, "problem"), why) || !cli_wants_slurm(&slurm, call, why))
        return false;
    call->trust.problem = call->problem;
    if (!slurm && !part && call->operands.count == 1 && !folder_exists(call->operands.items[0]))
        return audit_one(call, call->operands.items[0], why);
    inspection in = {.options = &call->trust, .ctx = &call->ctx, .show = show_line, .user = call};
    bool ok = part ? audit_part(&in, call, why) : audit_many(&in, slurm, call, why);
    archive_clear(&in.certificates);
    return ok;
}

const cli_command audit_command = {
    .name = "audit",
    .operands = "CERT_OR_FOLDER...",
    .most = SIZE_MAX,
    .summary = "recheck the mathematics and the signatures of certificates",
    .details = "Without --pubkey no signature is demanded, and your own key is the only known one.",
    .options = (const cli_option[]){OPTION_PUBKEY,
                                    OPTIONS_PROBLEM,
                                    OPTION_ENGINE,
                                    OPTION_JOBS,
                                    OPTION_TIMEOUT,
                                    OPTIONS_SLURM,
                                    {"work", 0, "FOLDER",
                                     "where Slurm's jobs leave their verdicts (default: here)"},
                                    {"task", 0, "FIRST-LAST", "what each of those jobs runs"},
                                    {0}},
    .run = run};
