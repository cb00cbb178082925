#include "tools/cli/archive.h"

#include "tools/batch/archive.h"
#include "tools/batch/folder.h"
#include "tools/batch/pool.h"
#include "tools/batch/summary.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_JOB_COUNT = 200 };

typedef struct {
    const cli_args *args;
    const audit_options *options;
    const context *ctx;
    context child;
    archive certificates;
    json_t *part; /* in a Slurm job, the lines so far */
    size_t valid, invalid, unchecked, unvouched;
    caution_tally cautions;
} inspection;

bool cli_names_archive(const cli_args *args) {
    bool slurm = false;
    return args->operands.count != 1 || archive_is_folder(args->operands.items[0]) ||
           cli_flag(args, "task") || !cli_wants_slurm(&slurm, args, &(fault){0}) || slurm;
}

/* ---- Lines */

static void print_line(const json_t *line, bool valid) {
    text out = {0};
    summary_cell(&out, record_text(line, "file"), 0);
    text_format(&out, ": %s: ", record_text(line, "verdict"));
    if (valid)
        text_format(&out, "%s, signature %s%s%s", record_text(line, "claim"),
                    record_text(line, "signature"), json_object_get(line, "signer") ? " " : "",
                    record_text(line, "signer"));
    summary_cell(&out, record_text(line, "reason"), 0);
    cautions_of_line(&out, line);
    text_format(&out, "\n");
    cli_print_pending(stdout, &out);
}

static bool take_line(json_t *line, size_t index, bool worked, void *user, fault *why) {
    (void)index, (void)worked;
    inspection *in = user;
    if (in->part)
        return json_array_append(in->part, line) == 0 || fault_memory(why);
    const char *word = record_text(line, "verdict");
    bool valid = !strcmp(word, "valid");
    ++*(valid ? &in->valid : !strcmp(word, "invalid") ? &in->invalid : &in->unchecked);
    in->unvouched +=
        valid && strcmp(record_text(line, "signature"), signature_word(SIGNATURE_TRUSTED)) != 0;
    cautions_count(&in->cautions, line);
    if (in->args->json)
        cli_print_json(json_incref(line));
    else
        print_line(line, valid);
    return true;
}

static int print_totals(const inspection *in) {
    FILE *stream = in->args->json ? stderr : stdout;
    size_t count = in->certificates.count;
    cli_progress_end();
    fprintf(stream, "%zu certificate%s: %zu valid", count, count == 1 ? "" : "s", in->valid);
    if (in->unvouched)
        fprintf(stream, " (%zu of them not signed by a known key)", in->unvouched);
    fprintf(stream, ", %zu invalid", in->invalid);
    if (in->unchecked)
        fprintf(stream, ", %zu not checked", in->unchecked);
    text ending = {0};
    cautions_in_total(&ending, &in->cautions);
    text_format(&ending, "\n");
    cli_print_pending(stream, &ending);
    return in->valid == count ? 0 : in->invalid ? EXIT_REFUSED : EXIT_TROUBLE;
}

/* ---- On this machine */

static json_t *start_line(bool *needs_work, size_t index, void *user) {
    const inspection *in = user;
    *needs_work = true;
    return json_pack("{so}", "file", field_of_text(in->certificates.paths[index]));
}

static json_t *audit_in_child(size_t index, void *user) {
    const inspection *in = user;
    fault why;
    theorem t;
    bool ok = audit_file(&t, in->certificates.paths[index], in->options, &in->child, &why);
    json_t *line = theorem_audit_json(&t, ok ? NULL : &why);
    theorem_clear(&t);
    return line;
}

static bool audit_range(inspection *in, size_t first, size_t end, fault *why) {
    pool_tasks tasks = {.first = first,
                        .end = end,
                        .width = pool_width(end - first, in->ctx->jobs),
                        .stage = "certificates",
                        .child = &in->child,
                        .prepare = start_line,
                        .work = audit_in_child,
                        .take = take_line};
    in->child = (context){.jobs = in->ctx->jobs / tasks.width, .arb_only = in->ctx->arb_only};
    return cli_timeout(&tasks.timeout, in->args, why) && pool_run(&tasks, in, in->ctx, why);
}

/* ---- On Slurm. A fresh folder holds the list, and a part from each job. */

typedef struct {
    char text[32];
} part_name;

static part_name part_from(size_t first) {
    part_name name;
    snprintf(name.text, sizeof name.text, "part-%zu", first);
    return name;
}

static bool audit_part(inspection *in, fault *why) {
    const char *work = cli_value(in->args, "work");
    if (!work || in->args->operands.count)
        return fault_set(why, FAULT_INPUT, "--task is for the jobs that --slurm starts");
    size_t first = 0, end = 0;
    return archive_load(&in->certificates, work, why) &&
           cli_tasks(&first, &end, in->certificates.count, in->args, why) &&
           ((in->part = json_array()) || fault_memory(why)) && audit_range(in, first, end, why) &&
           record_write(in->part, work, part_from(first).text, true, why);
}

typedef struct {
    const char *work;
    size_t next, size, count; /* the parts before certificate `next` have arrived */
} awaited_parts;

static bool parts_arrived(void *user) {
    awaited_parts *parts = user;
    folder_refresh(parts->work);
    for (; parts->next < parts->count; parts->next += parts->size) {
        json_t *part = record_read(parts->work, part_from(parts->next).text);
        if (!part)
            return false;
        json_decref(part);
    }
    return true;
}

static bool collect_parts(inspection *in, const char *work, size_t size, fault *why) {
    json_t *part = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < in->certificates.count; i++) {
        if (i % size == 0) {
            json_decref(part);
            part = record_read(work, part_from(i).text);
        }
        json_t *line = start_line(&(bool){0}, i, in), *found = json_array_get(part, i % size);
        if (json_equal(json_object_get(found, "file"), json_object_get(line, "file")))
            json_incref(found);
        else
            found = record_failure(VERDICT_NOT_RUN, "its job gave no result; see %s/logs", work);
        ok = record_absorb(line, found, why) && take_line(line, i, true, in, why);
        json_decref(line);
    }
    json_decref(part);
    return ok;
}

static char *make_work_folder(const cli_args *args, fault *why) {
    const char *parent = cli_value(args, "work");
    char *work = text_of("%s/shockcert-audit-XXXXXX", parent ? parent : ".");
    if ((work || fault_memory(why)) && (!parent || file_make_folder(parent, 0777, why)) &&
        (mkdtemp(work) || file_fault(why, "make the folder", work)))
        return work;
    free(work);
    return NULL;
}

/* A job that inherits no environment must still know the user's own public key. */
static void pass_on_config(text *preamble) {
    const char *config = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    bool configured = config && *config;
    if (!configured && !(home && *home))
        return;
    char *setting =
        text_of("XDG_CONFIG_HOME=%s%s", configured ? config : home, configured ? "" : "/.config");
    text_format(preamble, "export");
    shell_word(preamble, setting ? setting : "");
    text_format(preamble, "\n");
    preamble->failed |= !setting;
    free(setting);
}

static bool audit_on_slurm(inspection *in, fault *why) {
    char *work = make_work_folder(in->args, why);
    if (!work)
        return false;
    size_t count = in->certificates.count;
    slurm_jobs jobs = {.folder = work,
                       .tasks = count,
                       .per_element = (long)((count + USUAL_JOB_COUNT - 1) / USUAL_JOB_COUNT)};
    const char *repeated[] = {"pubkey", "problem", "set", "engine", "timeout", NULL};
    bool ok = cli_repeat(&jobs.task_command, in->args, repeated, why);
    shell_word(&jobs.task_command, "--work");
    shell_word(&jobs.task_command, work);
    pass_on_config(&jobs.preamble);
    double delay = 0;
    ok = ok && cli_timeout(&(double){0}, in->args, why) &&
         cli_settle(&delay, work, in->args, why) && cli_slurm_options(&jobs, in->args, why) &&
         archive_save(&in->certificates, work, why) && cli_submit(&jobs, in->args, why) &&
         queue_wait(work, why);
    if (ok) {
        size_t size = (size_t)jobs.per_element;
        folder_await(delay, parts_arrived, &(awaited_parts){work, 0, size, count});
        folder_remove_drafts(work, 0);
        ok = collect_parts(in, work, size, why);
    }
    if (ok ? !in->unchecked : !queue_was_used(work))
        archive_remove_folder(work);
    else if (!ok)
        fault_append(why, "\nThe folder %s is kept for the jobs; `scancel --name %s` ends them.",
                     work, queue_job_name(work).text);
    slurm_jobs_clear(&jobs);
    free(work);
    return ok;
}

static bool audit_operands(inspection *in, bool slurm, fault *why) {
    cli_list operands = in->args->operands;
    bool ok = operands.count || fault_set(why, FAULT_INPUT, "audit needs certificates or folders");
    for (size_t i = 0; ok && i < operands.count; i++)
        ok = archive_add(&in->certificates, operands.items[i], why);
    return ok && archive_index(&in->certificates, why) &&
           (slurm ? audit_on_slurm(in, why) : audit_range(in, 0, in->certificates.count, why));
}

int cli_audit_archive(const cli_args *args, const audit_options *options, const context *ctx) {
    fault why;
    inspection in = {.args = args, .options = options, .ctx = ctx};
    bool slurm = false, part = cli_flag(args, "task");
    bool ok = cli_wants_slurm(&slurm, args, &why) &&
              (part ? audit_part(&in, &why) : audit_operands(&in, slurm, &why));
    int status = !ok ? cli_fail(args, &why) : part ? 0 : print_totals(&in);
    json_decref(in.part);
    archive_clear(&in.certificates);
    return status;
}
