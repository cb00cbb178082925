/* `merge`, and the `worker` that it may start. */
#include "system/parallel.h"
#include "tools/cli/cli.h"

#include <stdlib.h>
#include <sys/resource.h>

char *cli_program_path(fault *why) {
    char *path = realpath("/proc/self/exe", NULL);
    if (!path)
        file_blame(why, "find", "the running program");
    return path;
}

/* Each worker takes a descriptor. */
static void allow_descriptors(rlim_t count) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < count) {
        limit.rlim_cur = FLINT_MIN(count, limit.rlim_max);
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

bool cli_workers(merge_options *options, cli_launcher *launcher, const cli_args *args, fault *why) {
    *launcher = (cli_launcher){0};
    const char *command = cli_value(args, "launcher"), *engine_name = cli_value(args, "engine");
    const char *limit = cli_value(args, "timeout"); /* so that no worker is left computing */
    long count = 0;
    if (!cli_integer(&count, args, "workers", 1, MAX_JOBS, why))
        return false;
    if (count == 0)
        return !command || fault_set(why, FAULT_INPUT, "--launcher needs --workers");
    char *self = cli_program_path(why);
    if (!self)
        return false;
    char *script = text_of("%s \"$@\"", command ? command : "exec");
    *launcher =
        (cli_launcher){self,
                       script,
                       {"/bin/sh", "-c", script, "launcher", self, "worker", "--engine",
                        engine_name ? engine_name : "fast", limit ? "--timeout" : NULL, limit}};
    options->workers = (int)count;
    options->worker_command = launcher->words;
    allow_descriptors(2 * (rlim_t)count + 64);
    return script || fault_memory(why);
}

void cli_launcher_clear(cli_launcher *launcher) {
    free(launcher->program);
    free(launcher->script);
}

static bool check_output(const char *output, const cli_args *args, fault *why) {
    if (!output)
        return fault_set(why, FAULT_INPUT, "merge needs -o CERT");
    return cli_spare_inputs_signed(output, args->operands.count == 1, args, why);
}

static int run_merge(const cli_args *args) {
    fault why;
    context ctx;
    theorem t = {0};
    secret_key storage;
    merge_options options = {0};
    cli_launcher launcher = {0};
    problem *wanted = NULL;
    const char *output = cli_value(args, "output");
    bool ok = check_output(output, args, &why) && cli_context(&ctx, args, &why) &&
              cli_workers(&options, &launcher, args, &why) && cli_problem(&wanted, args, &why) &&
              cli_signing_key(&options.key, &storage, args, &why) &&
              check_output(output, args, &why) && /* the key may be new */
              cli_watch(&ctx, "reading the shards", args, &why);
    options.problem = wanted;
    ok = ok &&
         merge_files(&t, args->operands.items, args->operands.count, output, &options, &ctx, &why);
    cli_watch_end();
    int status = cli_print_proof(args, &t, output, ok ? NULL : &why);
    secret_key_clear(&storage);
    cli_launcher_clear(&launcher);
    theorem_clear(&t);
    problem_free(wanted);
    return status;
}

const cli_command merge_command = {
    .name = "merge",
    .operands = "SHARD... -o CERT",
    .least = 1,
    .most = SIZE_MAX,
    .summary = "check the shards of a proof, and write its signed certificate",
    .details =
        "The shards come from `prove --shard`, in any order. Given one whole certificate in\n"
        "their place, it rechecks and signs that.",
    .options = (const cli_option[]){{"output", 'o', "CERT", "where to write"},
                                    OPTIONS_PROBLEM,
                                    OPTIONS_SIGNING,
                                    OPTION_JOBS,
                                    OPTION_ENGINE,
                                    OPTION_TIME_LIMIT,
                                    OPTIONS_WORKERS,
                                    {0}},
    .run = run_merge};

static int run_worker(const cli_args *args) {
    fault why;
    context ctx;
    if (!cli_context(&ctx, args, &why))
        return cli_fail(args, &why);
    ctx.jobs = 1;
    ctx.progress = NULL;
    bool ok = cli_watch(&ctx, NULL, args, &why) && workers_serve(stdin, stdout, &ctx, &why);
    cli_watch_end();
    return ok ? 0 : cli_fail(args, &why);
}

const cli_command worker_command = {
    .name = "worker",
    .operands = "",
    .summary = "check records from standard input (started by `merge --workers`)",
    .options = (const cli_option[]){OPTION_ENGINE, OPTION_TIME_LIMIT, {0}},
    .run = run_worker};
