/* `merge`, and the `worker` that it may start. */
#include "tools/cli/cli.h"

static bool run_merge(cli_call *call, fault *why) {
    const char *output = cli_value(call, "output");
    if (!output)
        return fault_set(why, FAULT_INPUT, "merge needs -o CERT");
    bool in_place = call->operands.count == 1;
    bool ok = cli_spare_inputs_signed(output, in_place, call, why) && cli_context(call, why) &&
              cli_workers(call, why) && cli_problem(call, cli_value(call, "problem"), why) &&
              cli_signing_key(call, why) &&
              cli_spare_inputs_signed(output, in_place, call, why) && /* the key may be new */
              cli_watch(call, "reading the shards", why);
    call->merge.problem = call->problem;
    ok = ok && merge_files(&call->theorem, call->operands.items, call->operands.count, output,
                           &call->merge, &call->ctx, why);
    cli_watch_end();
    return cli_print_proof(call, output, ok ? NULL : why);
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

static bool run_worker(cli_call *call, fault *why) {
    if (!cli_context(call, why))
        return false;
    call->ctx.jobs = 1;
    call->ctx.progress = NULL;
    return cli_watch(call, NULL, why) && workers_serve(stdin, stdout, &call->ctx, why);
}

const cli_command worker_command = {
    .name = "worker",
    .operands = "",
    .summary = "check records from standard input (started by `merge --workers`)",
    .options = (const cli_option[]){OPTION_ENGINE, OPTION_TIME_LIMIT, {0}},
    .run = run_worker};
