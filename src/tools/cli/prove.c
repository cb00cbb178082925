#include "tools/api/prove.h"

#include "tools/cli/cli.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>

/* The count is 0 without --shard. */
static bool read_shard(shard_place *place, const cli_args *args, fault *why) {
    const char *value = cli_value(args, "shard");
    if (!value)
        return true;
    char index[8], count[8];
    int length = 0;
    if (sscanf(value, "%7[0-9]/%7[0-9]%n", index, count, &length) == 2 && !value[length])
        *place = (shard_place){strtoul(index, NULL, 10), strtoul(count, NULL, 10), 0};
    return (place->index < place->count && place->count <= MAX_SHARDS) ||
           fault_set(why, FAULT_INPUT, "--shard needs I/N with 0 <= I < N <= %d, not \"%s\"",
                     MAX_SHARDS, value);
}

static char *output_path(const cli_args *args, shard_place place) {
    const char *given = cli_value(args, "output"), *input = args->operands.items[0];
    if (given)
        return strdup(given);
    const char *name = basename(input), *dot = strrchr(name, '.');
    int stem = (int)(dot && dot != name ? (size_t)(dot - input) : strlen(input));
    return place.count ? text_of("%.*s.%zu-of-%zu.shard", stem, input, place.index, place.count)
                       : text_of("%.*s.cert", stem, input);
}

static int write_shard(const cli_args *args, const problem *pr, shard_place place, const char *path,
                       context *ctx) {
    fault why;
    bool ok = cli_watch(ctx, "planning", args, &why) &&
              prove_shard(pr, place.index, place.count, path, ctx, &why);
    cli_watch_end();
    if (!ok)
        return cli_print_proof(args, &(theorem){0}, path, &why);
    cli_progress_end();
    if (args->json)
        cli_print_json(json_pack("{ss ss sI sI so}", "verdict", "shard", "method", pr->method,
                                 "shard", (json_int_t)place.index, "shards",
                                 (json_int_t)place.count, "file", field_of_text(path)));
    else
        printf("Wrote shard %zu/%zu to %s. It proves nothing until `shockcert merge` has checked "
               "it.\n",
               place.index, place.count, path);
    return 0;
}

static int write_certificate(const cli_args *args, const problem *pr, const char *path,
                             context *ctx) {
    fault why;
    theorem t = {0};
    secret_key storage;
    const secret_key *key = NULL;
    bool ok = cli_signing_key(&key, &storage, args, &why) &&
              cli_spare_inputs_signed(path, false, args, &why) && /* the key may be new */
              cli_watch(ctx, "planning", args, &why) && prove_file(&t, pr, path, key, ctx, &why);
    cli_watch_end();
    int status = cli_print_proof(args, &t, path, ok ? NULL : &why);
    secret_key_clear(&storage);
    theorem_clear(&t);
    return status;
}

static int run(const cli_args *args) {
    fault why;
    context ctx;
    shard_place place = {0};
    if (!cli_context(&ctx, args, &why) || !read_shard(&place, args, &why))
        return cli_fail(args, &why);
    cli_list settings = cli_values(args, "set");
    problem *pr = problem_load(args->operands.items[0], settings.items, settings.count, &why);
    if (!pr)
        return cli_fail(args, &why);
    char *path = output_path(args, place);
    bool ok = path ? cli_spare_inputs_signed(path, false, args, &why) : fault_memory(&why);
    int status = !ok           ? cli_fail(args, &why)
                 : place.count ? write_shard(args, pr, place, path, &ctx)
                               : write_certificate(args, pr, path, &ctx);
    free(path);
    problem_free(pr);
    return status;
}

const cli_command prove_command = {
    .name = "prove",
    .operands = "PROBLEM",
    .least = 1,
    .most = 1,
    .summary = "prove a problem file's claim, and write a signed certificate",
    .details =
        "Writes CERT and its signature CERT.minisig only if the claim is proved. Without --key\n"
        "it signs with your key in $XDG_CONFIG_HOME/shockcert, which it makes on first use.",
    .options =
        (const cli_option[]){
            {"output", 'o', "CERT", "where to write (default: PROBLEM with .cert)"},
            OPTION_SET,
            OPTIONS_SIGNING,
            OPTION_JOBS,
            OPTION_ENGINE,
            OPTION_TIME_LIMIT,
            {"shard", 0, "I/N", "search only part I of N, from 0, for `merge`"},
            {0}},
    .run = run};
