/* What the options of a call name: its context, problem, keys and workers. */
#include "system/parallel.h"
#include "tools/api/prove.h"
#include "tools/cli/cli.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

bool cli_context(cli_call *call, fault *why) {
    long jobs = parallel_cpu_count();
    if (!cli_integer(&jobs, call, "jobs", 1, MAX_JOBS, why))
        return false;
    const char *name = cli_value(call, "engine"), *terminal = getenv("TERM");
    bool arb = name && !strcmp(name, "arb");
    if (name && !arb && strcmp(name, "fast") != 0)
        return fault_set(why, FAULT_INPUT, "--engine is fast or arb, not \"%s\"", name);
    bool bar = isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
    call->ctx =
        (context){.jobs = (int)jobs, .arb_only = arb, .progress = bar ? cli_progress : NULL};
    return true;
}

bool cli_problem(cli_call *call, const char *path, fault *why) {
    cli_list settings = cli_values(call, "set");
    if (!path)
        return !settings.count || fault_set(why, FAULT_INPUT, "--set needs --problem");
    call->problem = problem_load(path, settings.items, settings.count, why);
    return call->problem != NULL;
}

bool cli_trust(cli_call *call, fault *why) {
    audit_options *options = &call->trust;
    cli_list paths = cli_values(call, "pubkey");
    if (paths.count)
        return audit_trust(options, paths.items, paths.count, why);
    public_key *own = malloc(sizeof *own);
    options->keys = own;
    options->key_count = own && keys_own_public(own);
    return own || fault_memory(why);
}

bool cli_program(cli_call *call, fault *why) {
    if (!call->program)
        call->program = realpath("/proc/self/exe", NULL);
    return call->program || file_fault(why, "find", "the running program");
}

/* Each worker takes a descriptor. */
static void allow_descriptors(rlim_t count) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < count) {
        limit.rlim_cur = FLINT_MIN(count, limit.rlim_max);
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

bool cli_workers(cli_call *call, fault *why) {
    const char *command = cli_value(call, "launcher");
    const char *limit = cli_value(call, "timeout"); /* so that no worker is left computing */
    long count = 0;
    if (!cli_integer(&count, call, "workers", 1, MAX_JOBS, why))
        return false;
    if (count == 0)
        return !command || fault_set(why, FAULT_INPUT, "--launcher needs --workers");
    if (!cli_program(call, why))
        return false;
    call->launcher = text_of("%s \"$@\"", command ? command : "exec");
    const char *words[] = {"/bin/sh",
                           "-c",
                           call->launcher,
                           "launcher",
                           call->program,
                           "worker",
                           "--engine",
                           call->ctx.arb_only ? "arb" : "fast",
                           limit ? "--timeout" : NULL,
                           limit};
    memcpy(call->worker_words, words, sizeof words);
    call->merge.workers = (int)count;
    call->merge.worker_command = call->worker_words;
    allow_descriptors(2 * (rlim_t)count + 64);
    return call->launcher || fault_memory(why);
}

void cli_call_clear(cli_call *call) {
    cli_options_clear(call);
    problem_free(call->problem);
    free((void *)call->trust.keys);
    secret_key_clear(&call->key);
    free(call->program);
    free(call->launcher);
    theorem_clear(&call->theorem);
}
