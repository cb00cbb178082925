#include "tools/cli/archive.h"
#include "trusted/json/fields.h"

static void print_verdict(const char *path, const theorem *t, const fault *why) {
    cli_print_text(stdout, path);
    if (why) {
        cli_print_text(stdout, ": invalid: ");
        cli_print_text(stdout, why->message);
        putchar('\n');
        return;
    }
    puts(": valid.\n");
    cli_print_theorem(t);
    putchar('\n');
    cli_print_signature(t);
}

static int audit_one(const cli_args *args, const char *path, const audit_options *options,
                     context *ctx) {
    fault why;
    theorem t;
    if (!cli_watch(ctx, "checking", args, &why))
        return cli_fail(args, &why);
    const fault *failure = audit_file(&t, path, options, ctx, &why) ? NULL : &why;
    cli_watch_end();
    /* With --timeout, an error has the keys that it has in a list of certificates. */
    if (failure && why.kind != FAULT_REFUSED && !(args->json && cli_flag(args, "timeout"))) {
        cli_fail(args, &why);
    } else if (args->json) {
        json_t *line = theorem_audit_json(&t, failure);
        json_object_set_new(line, "file", field_of_text(path));
        cli_print_json(line);
    } else {
        print_verdict(path, &t, failure);
    }
    theorem_clear(&t);
    return failure ? cli_status(failure) : 0;
}

static int run(const cli_args *args) {
    fault why;
    context ctx;
    audit_options options = {0};
    problem *wanted = NULL;
    bool ok = cli_context(&ctx, args, &why) && cli_trust(&options, args, &why) &&
              cli_problem(&wanted, args, &why);
    options.problem = wanted;
    int status = !ok ? cli_fail(args, &why)
                 : cli_names_archive(args)
                     ? cli_audit_archive(args, &options, &ctx)
                     : audit_one(args, args->operands.items[0], &options, &ctx);
    problem_free(wanted);
    cli_trust_clear(&options);
    return status;
}

const cli_command audit_command = {
    .name = "audit",
    .operands = "CERT_OR_FOLDER...",
    .most = SIZE_MAX,
    .summary = "recheck the mathematics and the signatures of certificates",
    .details = "Without --pubkey no signature is demanded, and your own key is the only known one.",
    .options =
        (const cli_option[]){
            OPTION_PUBKEY, OPTIONS_PROBLEM, OPTION_ENGINE, OPTION_JOBS, OPTIONS_ARCHIVE, {0}},
    .run = run};
