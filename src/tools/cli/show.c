#include "system/json.h"
#include "tools/cli/cli.h"

static bool run(cli_call *call, fault *why) {
    theorem *t = &call->theorem;
    call->ctx.jobs = 1;
    call->certificate = call->operands.items[0];
    if (!cli_watch(call, "reading", why) || !audit_skim(t, call->certificate, &call->ctx, why))
        return false;
    cli_watch_end();
    if (call->json) {
        json_t *out = theorem_json(t, "not-rechecked", NULL);
        json_object_set_new(out, "rechecked", json_false());
        json_object_set_new(out, "problem", field_of_text(t->problem->canonical));
        cli_print_json(out);
    } else {
        puts("This is what the certificate claims, not rechecked: `shockcert audit` checks it.\n");
        cli_print_theorem(t);
        cli_print(stdout, "\nIts problem:\n\n%s", t->problem->canonical);
    }
    return true;
}

const cli_command show_command = {.name = "show",
                                  .operands = "CERT",
                                  .least = 1,
                                  .most = 1,
                                  .summary =
                                      "print what a certificate claims, without rechecking it",
                                  .options = (const cli_option[]){OPTION_TIME_LIMIT, {0}},
                                  .run = run};
