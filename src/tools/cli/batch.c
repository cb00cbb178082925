/* shockcert batch */
#include "tools/batch/folder.h"
#include "tools/batch/run.h"
#include "tools/batch/summary.h"
#include "tools/cli/merge_job.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const cli_args *args;
    batch_plan plan;
    context ctx;
    batch_run run;
    batch_summary summary;
    char *work;          /* the folder's work/ */
    key_name signer;     /* the key that the merge job was given, if it is known */
    const char *awaited; /* whose signatures another process makes, as for batch_lacks_signature */
    int status;
} session;

/* ---- The plan */

/* --sweep and --with, in the order of the command line. */
static bool add_sweeps(batch_plan *plan, const cli_args *args, fault *why) {
    cli_list lists[] = {cli_values(args, "sweep"), cli_values(args, "with")};
    size_t next[] = {0, 0};
    for (int word = 0; word < args->argc; word++)
        for (int tied = 0; tied < 2; tied++) {
            const char *value =
                next[tied] < lists[tied].count ? lists[tied].items[next[tied]] : NULL;
            if (!value || strchr(value, '\0') != strchr(args->argv[word], '\0'))
                continue;
            next[tied]++;
            if (!batch_plan_add_sweep(plan, value, tied, why))
                return false;
        }
    return true;
}

static bool read_plan(batch_plan *plan, const cli_args *args, fault *why) {
    const char *folder = cli_value(args, "output");
    if (!folder || !*folder)
        return fault_set(why, FAULT_INPUT, "batch needs a folder for its results: -o FOLDER");
    if (!args->operands.count)
        return cli_forbid(args, (const char *[]){"set", "sweep", "with", "shards", NULL},
                          "needs the problem files too", why) &&
               batch_plan_load(plan, folder, why);
    long shards = 1;
    bool ok = cli_integer(&shards, args, "shards", 1, MAX_SHARDS, why) &&
              batch_plan_init(plan, folder, (size_t)shards, why);
    for (size_t i = 0; ok && i < args->operands.count; i++)
        ok = batch_plan_add_file(plan, args->operands.items[i], why);
    cli_list settings = cli_values(args, "set");
    for (size_t i = 0; ok && i < settings.count; i++)
        ok = batch_plan_add_setting(plan, settings.items[i], why);
    return ok && add_sweeps(plan, args, why);
}

static bool demand_empty_queue(const session *s, const char *refusal, fault *why) {
    char *queue = queue_list(s->work, why);
    bool ok = queue && !*queue;
    if (!queue)
        fault_prepend(why, "%s: ", refusal);
    else if (!ok)
        fault_write(why, FAULT_INPUT, "%s, as %s still has jobs; %s, or scancel them:\n%s", refusal,
                    s->plan.folder,
                    cli_flag(s->args, "slurm") ? "add --wait" : "use another folder, wait for them",
                    queue);
    free(queue);
    return ok;
}

static bool plan_is_new(const session *s) {
    return s->args->operands.count && !batch_plan_is_saved(&s->plan);
}

/* Held from a look at the queue until the plan is stored and the jobs are in. */
static bool lock_plan(int *lock, const session *s, fault *why) {
    bool ok = file_make_folder(s->work, 0777, why);
    *lock = ok ? folder_lock(s->work, "plan.lock", LOCK_SOLE) : NO_LOCK;
    return ok;
}

/* Queued jobs read the plan when they start, so it must not change under them. */
static bool save_plan(const session *s, fault *why) {
    if (!plan_is_new(s))
        return true;
    int lock = NO_LOCK;
    bool ok = lock_plan(&lock, s, why) &&
              (!plan_is_new(s) || (demand_empty_queue(s, "the plan was not changed", why) &&
                                   batch_plan_save(&s->plan, why)));
    folder_unlock(lock);
    return ok;
}

/* ---- Results */

static void count_verdict(session *s, const json_t *line) {
    verdict v = record_verdict(line);
    int status = v == VERDICT_PROVED                                 ? 0
                 : v == VERDICT_NOT_PROVED || v == VERDICT_TIMED_OUT ? EXIT_REFUSED
                                                                     : EXIT_TROUBLE;
    s->status = status > s->status ? status : s->status;
}

static void print_line(session *s, json_t *line) {
    text row = {0};
    if (!s->args->json) {
        summary_row(&row, &s->summary, line);
        cli_print_pending(stdout, &row);
    } else if (line) {
        cli_print_json(json_incref(line));
    }
    fflush(stdout);
}

static bool take_item(json_t *line, void *user, fault *why) {
    session *s = user;
    if (batch_lacks_signature(line, s->awaited) &&
        !record_absorb(line, record_failure(VERDICT_NOT_RUN, "proved, but not yet signed"), why))
        return false;
    count_verdict(s, line);
    print_line(s, line);
    return summary_add(&s->summary, line, why);
}

/* What went wrong in a task matters most when the disk had no room for the news. */
static bool take_task(json_t *line, void *user, fault *why) {
    (void)why;
    session *s = user;
    bool alone = cli_flag(s->args, "task");
    if (alone)
        count_verdict(s, line);
    if (alone && s->args->json)
        cli_print_json(json_incref(line));
    if (alone || record_verdict(line) > VERDICT_BAD_INPUT) {
        text words = {0};
        text_format(&words, "shockcert: task %" JSON_INTEGER_FORMAT " (%s): %s: %s\n",
                    json_integer_value(json_object_get(line, "task")), record_text(line, "file"),
                    record_text(line, "verdict"), record_text(line, "reason"));
        cli_print_pending(stderr, &words);
    }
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
    cli_print_pending(s->args->json ? stderr : stdout, &totals);
    return summary_commit(&s->summary, why);
}

static size_t task_count(const session *s) {
    return batch_plan_items(&s->plan) * s->plan.shards;
}

/* Seconds that another machine's files may take to appear. The option was checked at the start. */
static double delay_of(const session *s) {
    double seconds = 0;
    cli_settle(&seconds, s->work, s->args, &(fault){0});
    return seconds;
}

/* ---- On this machine */

static bool run_here(session *s, run_scope scope, fault *why) {
    secret_key storage = {0};
    bool searches = scope == RUN_ALL && s->plan.shards > 1;
    bool ok = cli_signing_key(&s->run.merge.key, &storage, s->args, why) &&
              cli_check_signer(s->run.merge.key, s->args, why) && save_plan(s, why);
    if (ok) {
        if (scope == RUN_MERGES && cli_flag(s->args, "settle"))
            batch_await_tasks(&s->plan, s->work, delay_of(s));
        int writing = batch_begin_writing(s->work);
        ok = (!searches || search(s, 0, task_count(s), why)) && conclude(s, scope, true, why);
        folder_unlock(writing);
        batch_remove_drafts(&s->plan, s->work);
    }
    s->run.merge.key = NULL;
    secret_key_clear(&storage);
    return ok;
}

static bool run_tasks(session *s, fault *why) {
    size_t first = 0, end = 0;
    if (!cli_tasks(&first, &end, task_count(s), s->args, why) || !save_plan(s, why))
        return false;
    int writing = batch_begin_writing(s->work);
    bool ok = search(s, first, end, why);
    folder_unlock(writing);
    return ok;
}

static bool list_tasks(session *s, fault *why) {
    bool *unfinished = save_plan(s, why) ? batch_unfinished(&s->plan, why) : NULL;
    if (!unfinished)
        return false;
    for (size_t task = 0; task < task_count(s); task++)
        if (unfinished[task])
            printf(s->args->json ? "{\"task\": %zu}\n" : "%zu\n", task);
    free(unfinished);
    return true;
}

/* ---- On Slurm */

static bool show_status(session *s, fault *why) {
    fault silence;
    char *queue = queue_list(s->work, &silence);
    bool ok = conclude(s, RUN_NOTHING, false, why);
    if (!queue)
        fprintf(stderr, "%s\n", silence.message);
    else if (*queue)
        fprintf(stderr, "in Slurm's queue:\n%s\n", queue);
    free(queue);
    return ok;
}

static bool await_jobs(session *s, fault *why) {
    s->awaited = cli_flag(s->args, "no-sign") ? NULL : s->signer.text;
    if (!queue_wait(s->work, why))
        return false;
    if (queue_was_used(s->work))
        batch_await_results(&s->plan, s->work, s->awaited, delay_of(s));
    if (!conclude(s, RUN_NOTHING, true, why))
        return false;
    batch_remove_drafts(&s->plan, s->work);
    if (s->summary.counts[VERDICT_NOT_RUN])
        fprintf(stderr, "The jobs' messages are in %s/logs. Run the command again to resume.\n",
                s->work);
    return true;
}

static bool submit_unfinished(slurm_jobs *jobs, const session *s, fault *why) {
    bool *unfinished = batch_unfinished(&s->plan, why);
    jobs->wanted = unfinished;
    bool ok = unfinished && cli_submit(jobs, s->args, why);
    jobs->wanted = NULL;
    free(unfinished);
    return ok;
}

static bool submit_alone(slurm_jobs *jobs, const session *s, fault *why) {
    int lock = NO_LOCK;
    bool ok = (!cli_flag(s->args, "wait") || queue_wait(s->work, why)) &&
              lock_plan(&lock, s, why) && demand_empty_queue(s, "nothing was submitted", why) &&
              (!plan_is_new(s) || batch_plan_save(&s->plan, why)) &&
              submit_unfinished(jobs, s, why);
    folder_unlock(lock);
    return ok;
}

static bool run_on_slurm(session *s, fault *why) {
    slurm_jobs jobs = {.folder = s->work, .tasks = task_count(s), .per_element = 1};
    const char *repeated[] = {"output", "timeout", "engine", NULL};
    bool print = cli_flag(s->args, "print-script");
    bool ok = cli_repeat(&jobs.task_command, s->args, repeated, why) &&
              cli_slurm_options(&jobs, s->args, why) &&
              cli_merge_job(&jobs, &s->signer, s->run.merge.workers, s->args, why) &&
              (print ? save_plan(s, why) && submit_unfinished(&jobs, s, why)
                     : submit_alone(&jobs, s, why));
    slurm_jobs_clear(&jobs);
    return ok && (print || !cli_flag(s->args, "wait") || await_jobs(s, why));
}

/* ---- The command */

static bool check_one_mode(const cli_args *args, bool slurm, fault *why) {
    int modes = slurm || cli_flag(args, "wait");
    for (const char *const *m = (const char *[]){"status", "list", "task", "merge", NULL}; *m; m++)
        modes += cli_flag(args, *m);
    return modes <= 1 || fault_set(why, FAULT_INPUT,
                                   "--status, --list, --task and --merge go neither together nor "
                                   "with --slurm or --wait");
}

/* The summaries replace whatever has their names. */
static bool spare_inputs(const session *s, fault *why) {
    const cli_args *args = s->args;
    bool ok = true;
    for (size_t form = 0; ok && form < SUMMARY_FORMS; form++) {
        char *output = summary_path(&s->plan, form);
        ok = (output || fault_memory(why)) &&
             cli_spare_input(output, cli_value(args, "key"), why) &&
             cli_spare_input(output, cli_value(args, "password-file"), why);
        for (size_t i = 0; ok && i < args->operands.count; i++)
            ok = cli_spare_input(output, args->operands.items[i], why);
        free(output);
    }
    return ok;
}

static bool run_mode(session *s, bool slurm, fault *why) {
    if (slurm)
        return run_on_slurm(s, why);
    if (cli_flag(s->args, "wait"))
        return await_jobs(s, why);
    if (cli_flag(s->args, "status"))
        return show_status(s, why);
    if (cli_flag(s->args, "list"))
        return list_tasks(s, why);
    if (cli_flag(s->args, "task"))
        return run_tasks(s, why);
    return run_here(s, cli_flag(s->args, "merge") ? RUN_MERGES : RUN_ALL, why);
}

static int run_batch(const cli_args *args) {
    fault why;
    session s = {.args = args};
    s.run = (batch_run){.plan = &s.plan, .ctx = &s.ctx, .user = &s};
    bool slurm = false;
    cli_launcher launcher = {0};
    bool ok = cli_wants_slurm(&slurm, args, &why) && check_one_mode(args, slurm, &why) &&
              cli_context(&s.ctx, args, &why) && cli_timeout(&s.run.timeout, args, &why) &&
              cli_workers(&s.run.merge, &launcher, args, &why) && read_plan(&s.plan, args, &why) &&
              ((s.work = text_of("%s/work", s.plan.folder)) || fault_memory(&why)) &&
              cli_settle(&(double){0}, s.work, args, &why) && spare_inputs(&s, &why) &&
              run_mode(&s, slurm, &why);
    free(s.work);
    cli_launcher_clear(&launcher);
    summary_clear(&s.summary);
    batch_plan_clear(&s.plan);
    return ok ? s.status : cli_fail(args, &why);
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
