#include "tools/cli/cli.h"
#include "trusted/json/fields.h"

static void print_claim(const cli_args *args, const theorem *t) {
    if (args->json) {
        json_t *out = theorem_json(t, "not-rechecked", NULL);
        json_object_set_new(out, "rechecked", json_false());
        json_object_set_new(out, "problem", field_of_text(t->problem->canonical));
        cli_print_json(out);
        return;
    }
    puts("This is what the certificate claims, not rechecked: `shockcert audit` checks it.\n");
    cli_print_theorem(t);
    puts("\nIts problem:\n");
    cli_print_text(stdout, t->problem->canonical);
}

static int run(const cli_args *args) {
    fault why;
    theorem t = {0};
    context ctx = {.jobs = 1};
    const char *path = args->operands.items[0];
    bool ok = cli_watch(&ctx, "reading", args, &why) && audit_skim(&t, path, &ctx, &why);
    cli_watch_end();
    if (ok)
        print_claim(args, &t);
    theorem_clear(&t);
    return ok ? 0 : cli_fail_invalid(args, path, &why);
}

const cli_command show_command = {.name = "show",
                                  .operands = "CERT",
                                  .least = 1,
                                  .most = 1,
                                  .summary =
                                      "print what a certificate claims, without rechecking it",
                                  .options = (const cli_option[]){OPTION_TIME_LIMIT, {0}},
                                  .run = run};
