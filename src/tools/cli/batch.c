/* shockcert batch */
#include "system/file.h"
#include "system/json.h"
#include "tools/batch/folder.h"
#include "tools/batch/sharing.h"
#include "tools/batch/summary.h"
#include "tools/cli/cluster.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    cli_call *call;
    batch_plan plan;
    batch_run run;
    batch_summary summary;
    key_name signer;     /* the key that the merge job was given, if it is known */
    const char *awaited; /* whose signatures another process makes, as for batch_lacks_signature */
} session;

/* ---- The plan */

/* --sweep and --with, in the order of the command line. */
static bool add_sweeps(batch_plan *plan, const cli_call *call, fault *why) {
    cli_list lists[] = {cli_values(call, "sweep"), cli_values(call, "with")};
    size_t next[] = {0, 0};
    for (int word = 0; word < call->argc; word++)
        for (int tied = 0; tied < 2; tied++) {
            const char *value =
                next[tied] < lists[tied].count ? lists[tied].items[next[tied]] : NULL;
            if (!value || strchr(value, '\0') != strchr(call->argv[word], '\0'))
                continue;
            next[tied]++;
            if (!batch_plan_add_sweep(plan, value, tied, why))
                return false;
        }
    return true;
}

static bool read_plan(batch_plan *plan, const cli_call *call, fault *why) {
    const char *folder = cli_value(call, "output");
    if (!folder || !*folder)
        return fault_set(why, FAULT_INPUT, "batch needs a folder for its results: -o FOLDER");
    if (!call->operands.count)
        return cli_forbid(call, (const char *[]){"set", "sweep", "with", "shards", NULL},
                          "needs the problem files too", why) &&
               batch_plan_load(plan, folder, why);
    long shards = 1;
    bool ok = cli_integer(&shards, call, "shards", 1, MAX_SHARDS, why) &&
              batch_plan_init(plan, folder, (size_t)shards, why);
    for (size_t i = 0; ok && i < call->operands.count; i++)
        ok = batch_plan_add_file(plan, call->operands.items[i], why);
    cli_list settings = cli_values(call, "set");
    for (size_t i = 0; ok && i < settings.count; i++)
        ok = batch_plan_add_setting(plan, settings.items[i], why);
    return ok && add_sweeps(plan, call, why);
}

static const char *advice_on_jobs(const session *s) {
    return cli_flag(s->call, "slurm") ? "add --wait" : "use another folder, wait for them";
}

static bool save_plan(const session *s, fault *why) {
    return batch_store_plan(&s->plan, advice_on_jobs(s), why);
}

/* ---- Results */

static void count_verdict(session *s, const json_t *line) {
    verdict v = record_verdict(line);
    int status = v == VERDICT_PROVED                                 ? 0
                 : v == VERDICT_NOT_PROVED || v == VERDICT_TIMED_OUT ? EXIT_REFUSED
                                                                     : EXIT_TROUBLE;
    s->call->status = FLINT_MAX(status, s->call->status);
}

static void print_line(session *s, json_t *line) {
    text row = {0};
    if (!s->call->json) {
        summary_row(&row, &s->summary, line);
        cli_print_text(stdout, &row);
    } else if (line) {
        cli_print_json(json_incref(line));
    }
    fflush(stdout);
}

static bool take_item(json_t *line, void *user, fault *why) {
    session *s = user;
    if (batch_lacks_signature(line, s->awaited) &&
        json_object_update_new(line, record_failure(VERDICT_NOT_RUN, "proved, but not yet signed")))
        return fault_memory(why);
    count_verdict(s, line);
    print_line(s, line);
    return summary_add(&s->summary, line, why);
}

/* What went wrong in a task matters most when the disk had no room for the news. */
static bool take_task(json_t *line, void *user, fault *why) {
    (void)why;
    session *s = user;
    bool alone = cli_flag(s->call, "task");
    if (alone)
        count_verdict(s, line);
    if (alone && s->call->json)
        cli_print_json(json_incref(line));
    if (alone || record_verdict(line) > VERDICT_BAD_INPUT)
        cli_print(stderr, "shockcert: task %" JSON_INTEGER_FORMAT " (%s): %s: %s\n",
                  json_integer_value(json_object_get(line, "task")), value_string(line, "file"),
                  value_string(line, "verdict"), value_string(line, "reason"));
    return true;
}

static bool search(session *s, size_t first, size_t end, fault *why) {
    s->run.take = take_task;
    return batch_search(&s->run, first, end, why);
}

static bool conclude(session *s, run_scope scope, bool store, fault *why) {
    s->run.take = take_item;
    if (!summary_init(&s->summary, &s->plan, store, why))
        return false;
    print_line(s, NULL);
    if (!batch_conclude(&s->run, scope, why))
        return false;
    text totals = {0};
    summary_totals(&totals, &s->summary);
    cli_print_text(s->call->json ? stderr : stdout, &totals);
    return summary_commit(&s->summary, why);
}

/* Seconds that another machine's files may take to appear. The option was checked at the start. */
static double delay_of(const session *s) {
    double seconds = 0;
    cli_settle(&seconds, s->plan.work, s->call, &(fault){0});
    return seconds;
}

/* ---- On this machine */

static char *own_key_note(const session *s, fault *why) {
    char *path = text_of("%s/own-key", s->plan.work);
    if (!path)
        (void)fault_memory(why);
    return path;
}

/* Notes the id of the user's own key, if there is one, for a merge that may not find it. */
static bool note_own_key(const session *s, fault *why) {
    public_key own;
    if (!keys_own_public(&own))
        return true;
    key_name name = key_name_of(own.id);
    char *note = own_key_note(s, why);
    bool ok = note && file_write(note, name.text, strlen(name.text), why);
    free(note);
    return ok;
}

/* A scheduler's job may have another home, where it would make a key that nobody knows. */
static bool check_own_key(const session *s, fault *why) {
    if (cli_flag(s->call, "key") || cli_flag(s->call, "no-sign"))
        return true;
    size_t length = 0;
    char *note = own_key_note(s, why), *path = keys_own_path("key", &(fault){0});
    char *id = note ? file_read(&length, note, sizeof(key_name), &(fault){0}) : NULL;
    bool ok =
        note && (!id || !path || !file_missing(path) ||
                 fault_set(why, FAULT_INPUT,
                           "this batch was listed by the owner of the key %s, but there is no "
                           "%s here. Give --key FILE or --no-sign",
                           id, path));
    free(note);
    free(path);
    free(id);
    return ok;
}

static bool run_here(session *s, run_scope scope, fault *why) {
    if (scope == RUN_MERGES && !check_own_key(s, why))
        return false;
    if (!cli_signing_key(s->call, why) || !save_plan(s, why))
        return false;
    if (scope == RUN_MERGES && cli_flag(s->call, "settle"))
        batch_await_tasks(&s->plan, delay_of(s));
    bool searches = scope == RUN_ALL && s->plan.shards > 1;
    int writing = batch_begin_writing(&s->plan);
    bool ok = (!searches || search(s, 0, batch_plan_tasks(&s->plan), why)) &&
              conclude(s, scope, true, why);
    folder_unlock(writing);
    batch_remove_drafts(&s->plan);
    return ok;
}

static bool run_tasks(session *s, fault *why) {
    size_t first = 0, end = 0;
    if (!cli_tasks(&first, &end, batch_plan_tasks(&s->plan), s->call, why) || !save_plan(s, why))
        return false;
    int writing = batch_begin_writing(&s->plan);
    bool ok = search(s, first, end, why);
    folder_unlock(writing);
    return ok;
}

static bool list_tasks(session *s, fault *why) {
    bool *unfinished =
        save_plan(s, why) && note_own_key(s, why) ? batch_unfinished(&s->plan, why) : NULL;
    if (!unfinished)
        return false;
    for (size_t task = 0; task < batch_plan_tasks(&s->plan); task++)
        if (unfinished[task])
            printf(s->call->json ? "{\"task\": %zu}\n" : "%zu\n", task);
    free(unfinished);
    return true;
}

/* ---- On Slurm */

static bool show_status(session *s, fault *why) {
    fault silence;
    char *queue = queue_list(s->plan.work, &silence);
    bool ok = conclude(s, RUN_NOTHING, false, why);
    if (!queue)
        fprintf(stderr, "%s\n", silence.message);
    else if (*queue)
        fprintf(stderr, "in Slurm's queue:\n%s\n", queue);
    free(queue);
    return ok;
}

static bool await_jobs(session *s, fault *why) {
    s->awaited = cli_flag(s->call, "no-sign") ? NULL : s->signer.text;
    if (!queue_wait(s->plan.work, why))
        return false;
    if (queue_was_used(s->plan.work))
        batch_await_results(&s->plan, s->awaited, delay_of(s));
    if (!conclude(s, RUN_NOTHING, true, why))
        return false;
    batch_remove_drafts(&s->plan);
    if (s->summary.counts[VERDICT_NOT_RUN])
        fprintf(stderr, "The jobs' messages are in %s/logs. Run the command again to resume.\n",
                s->plan.work);
    return true;
}

static bool run_on_slurm(session *s, fault *why) {
    slurm_jobs jobs = {
        .folder = s->plan.work, .tasks = batch_plan_tasks(&s->plan), .per_element = 1};
    const char *repeated[] = {"output", "timeout", "engine", NULL};
    bool print = cli_flag(s->call, "print-script"), wait = !print && cli_flag(s->call, "wait");
    bool ok = cli_repeat(&jobs.task_command, s->call, repeated, why) &&
              cli_slurm_options(&jobs, s->call, why) &&
              cli_merge_job(&jobs, &s->signer, s->call, why) &&
              (!wait || queue_wait(s->plan.work, why));
    char *said = ok ? batch_submit(&s->plan, jobs, print, advice_on_jobs(s), why) : NULL;
    slurm_jobs_clear(&jobs);
    if (!said)
        return false;
    if (print && s->call->json)
        cli_print_json(json_pack("{so}", "script", field_of_text(said)));
    else if (print)
        fputs(said, stdout);
    else
        fprintf(stderr, "%s\n", said);
    free(said);
    return !wait || await_jobs(s, why);
}

/* ---- The command */

static bool check_one_mode(const cli_call *call, bool slurm, fault *why) {
    int modes = slurm || cli_flag(call, "wait");
    for (const char *const *m = (const char *[]){"status", "list", "task", "merge", NULL}; *m; m++)
        modes += cli_flag(call, *m);
    return modes <= 1 || fault_set(why, FAULT_INPUT,
                                   "--status, --list, --task and --merge go neither together nor "
                                   "with --slurm or --wait");
}

/* The summaries replace whatever has their names. */
static bool spare_inputs(const session *s, fault *why) {
    const cli_call *call = s->call;
    bool ok = true;
    for (size_t form = 0; ok && form < SUMMARY_FORMS; form++) {
        char *output = summary_path(&s->plan, form);
        ok = (output || fault_memory(why)) && file_spare(output, cli_value(call, "key"), why) &&
             file_spare(output, cli_value(call, "password-file"), why);
        for (size_t i = 0; ok && i < call->operands.count; i++)
            ok = file_spare(output, call->operands.items[i], why);
        free(output);
    }
    return ok;
}

static bool run_mode(session *s, bool slurm, fault *why) {
    if (slurm)
        return run_on_slurm(s, why);
    if (cli_flag(s->call, "wait"))
        return await_jobs(s, why);
    if (cli_flag(s->call, "status"))
        return show_status(s, why);
    if (cli_flag(s->call, "list"))
        return list_tasks(s, why);
    if (cli_flag(s->call, "task"))
        return run_tasks(s, why);
    return run_here(s, cli_flag(s->call, "merge") ? RUN_MERGES : RUN_ALL, why);
}

static bool run_batch(cli_call *call, fault *why) {
    session s = {.call = call};
    s.run = (batch_run){.plan = &s.plan, .ctx = &call->ctx, .merge = &call->merge, .user = &s};
    bool slurm = false;
    bool ok = cli_wants_slurm(&slurm, call, why) && check_one_mode(call, slurm, why) &&
              cli_context(call, why) && cli_timeout(&s.run.timeout, call, why) &&
              cli_workers(call, why) && read_plan(&s.plan, call, why) &&
              cli_settle(&(double){0}, s.plan.work, call, why) && spare_inputs(&s, why) &&
              run_mode(&s, slurm, why);
    summary_clear(&s.summary);
    batch_plan_clear(&s.plan);
    return ok;
}

const cli_command batch_command = {
    .name = "batch",
    .operands = "[PROBLEM]... -o FOLDER",
    .most = SIZE_MAX,
    .summary = "prove many problems, or sweep settings, here or on a Slurm cluster",
    .details = "A sweep's values are separated by commas, and FROM:TO:COUNT stands for evenly\n"
               "spaced ones: --sweep lambda=1/10:9/10:9 --sweep scheme=force,rusanov.\n"
               "Run the same command again to resume. Without PROBLEM, the folder's last batch\n"
               "is meant. Exit 0: all proved; 1: some not proved or timed out; 2: anything else.",
    .options =
        (const cli_option[]){
            {"output", 'o', "FOLDER", "for the certificates and the summary"},
            OPTION_SET,
            {"sweep", 0, "NAME=VALUES...", "try each value; several sweeps give a grid"},
            {"with", 0, "NAME=VALUES...", "values that move in step with the last --sweep"},
            {"shards", 0, "N", "split each proof into N tasks"},
            OPTION_TIMEOUT,
            OPTION_JOBS,
            OPTION_ENGINE,
            OPTIONS_SIGNING,
            {"signer", 0, "ID", "sign only if the key has this id"},
            OPTIONS_WORKERS,
            {"status", 0, NULL, "show the results so far, and run nothing"},
            {"list", 0, NULL, "print the numbers of the unfinished tasks"},
            {"task", 0, "I|FIRST-LAST", "run only these tasks; needs no key"},
            {"merge", 0, NULL, "only check, sign and summarise what the tasks found"},
            OPTIONS_SLURM,
            {"print-script", 0, NULL, "print the script that submits the jobs, and stop"},
            {"merge-sbatch", 0, "OPTION...", "an option for the merge job alone"},
            {"wait", 0, NULL, "wait for the folder's Slurm jobs, then show the results"},
            {0}},
    .run = run_batch};
