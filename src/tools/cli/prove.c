#include "tools/api/prove.h"

#include "search/alternative.h"
#include "search/properties.h"
#include "system/json.h"
#include "tools/cli/cli.h"

#include <stdlib.h>
#include <string.h>

/* The count is 0 without --shard. */
static bool read_shard(shard_place *place, const cli_call *call, fault *why) {
    const char *value = cli_value(call, "shard");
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

static char *output_path(const cli_call *call, shard_place place) {
    const char *given = cli_value(call, "output"), *input = call->operands.items[0];
    if (given)
        return strdup(given);
    const char *name = basename(input), *dot = strrchr(name, '.');
    int stem = (int)(dot && dot != name ? (size_t)(dot - input) : strlen(input));
    return place.count ? text_of("%.*s.%zu-of-%zu.shard", stem, input, place.index, place.count)
                       : text_of("%.*s.cert", stem, input);
}

static void end_search(bool ok, cli_call *call, fault *why) {
    if (!ok && why->kind == FAULT_REFUSED) {
        cli_watch_refusal(why);
        alternative_suggest(why, call->problem, &call->ctx);
    }
    cli_watch_end();
}

/* The method and the property are the search's choice, so they are read from the file. */
static bool print_shard(const cli_call *call, const char *path, fault *why) {
    shard_place place;
    json_t *header = shard_scan(&place, &(off_t){0}, path, why);
    if (!header)
        return false;
    const char *property = shard_property(header);
    bool chosen = problem_asks_best(call->problem);
    cli_progress_end();
    if (call->json)
        cli_print_json(json_pack("{ss ss ss* sI sI so}", "verdict", "shard", "method",
                                 value_string(header, "method"), "property", property, "shard",
                                 (json_int_t)place.index, "shards", (json_int_t)place.count, "file",
                                 field_of_text(path)));
    else
        printf("Wrote shard %zu/%zu%s%s to %s. It proves nothing until `shockcert merge` has "
               "checked it.\n",
               place.index, place.count, chosen ? " of property = " : "", chosen ? property : "",
               path);
    json_decref(header);
    return true;
}

static bool write_shard(cli_call *call, shard_place place, const char *path, fault *why) {
    bool ok = cli_watch(call, "planning", why) &&
              prove_shard(call->problem, place.index, place.count, path, &call->ctx, why);
    end_search(ok, call, why);
    return ok ? print_shard(call, path, why) : cli_print_proof(call, path, why);
}

static bool write_certificate(cli_call *call, const char *path, fault *why) {
    bool ok = cli_signing_key(call, why) &&
              cli_spare_inputs_signed(path, false, call, why) && /* the key may be new */
              cli_watch(call, "planning", why) &&
              prove_file(&call->theorem, call->problem, path, call->merge.key, &call->ctx, why);
    end_search(ok, call, why);
    return cli_print_proof(call, path, ok ? NULL : why);
}

static void print_warning(void *user, const char *words) {
    (void)user;
    cli_progress_end();
    cli_print(stderr, "shockcert: warning: %s\n", words);
}

static bool run(cli_call *call, fault *why) {
    shard_place place = {0};
    if (!cli_context(call, why) || !read_shard(&place, call, why) ||
        !cli_problem(call, call->operands.items[0], why))
        return false;
    call->ctx.warn = print_warning;
    char *path = output_path(call, place);
    bool ok =
        (path || fault_memory(why)) && cli_spare_inputs_signed(path, false, call, why) &&
        (place.count ? write_shard(call, place, path, why) : write_certificate(call, path, why));
    free(path);
    return ok;
}

const cli_command prove_command = {
    .name = "prove",
    .operands = "PROBLEM",
    .least = 1,
    .most = 1,
    .summary = "prove a problem file's claim, and write a signed certificate",
    .details =
        "Writes CERT and its signature CERT.minisig only if the claim is proved. Without --key\n"
        "it signs with your key in $XDG_CONFIG_HOME/shockcert, which it makes on first use.\n"
        "--set property=NAME chooses the claim: stable, linearly_stable, trapping, unstable or\n"
        "exists; or best, for the first of these that can be proved.",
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
