/* Results and errors as the user sees them. */
#include "search/properties.h"
#include "system/json.h"
#include "tools/cli/cli.h"

#include <stdarg.h>
#include <stdlib.h>

int cli_status(const fault *why) {
    return why->kind == FAULT_REFUSED ? EXIT_REFUSED : EXIT_TROUBLE;
}

int cli_fail(const cli_call *call, fault *why) {
    bool invalid = call->certificate && why->kind == FAULT_REFUSED;
    if (invalid)
        fault_prepend(why, "%s is invalid: ", call->certificate);
    cli_print(stderr, "shockcert: %s\n", why->message);
    if (call->json)
        cli_print_json(json_pack("{ss so}", "verdict", invalid ? "invalid" : "error", "reason",
                                 field_of_text(why->message)));
    return cli_status(why);
}

static _Noreturn void exit_for_memory(void) {
    fputs("shockcert: out of memory\n", stderr);
    exit(EXIT_TROUBLE);
}

void cli_print_json(json_t *value) {
    cli_progress_end();
    char *line = json_dumps(value, 0);
    json_decref(value);
    if (!line)
        exit_for_memory();
    puts(line);
    free(line);
}

void cli_print(FILE *stream, const char *format, ...) {
    cli_progress_end();
    char *string = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    if (length < 0)
        exit_for_memory();
    console_print(stream, string);
    free(string);
}

void cli_print_text(FILE *stream, text *words) {
    cli_print(stream, "%s", words->failed ? "out of memory\n" : words->data);
    text_clear(words);
}

void cli_print_theorem(const theorem *t) {
    text out = {0};
    theorem_describe(&out, t->statement, cert_method_find(t->problem->method), &t->result);
    cli_print_text(stdout, &out);
}

bool cli_print_proof(cli_call *call, const char *path, const fault *why) {
    const theorem *t = &call->theorem;
    if (why && why->kind != FAULT_REFUSED)
        return false;
    if (call->json) {
        json_t *out = theorem_json(t, why ? "not-proved" : "proved", why);
        if (!why)
            json_object_set_new(out, "certificate", field_of_text(path));
        if (t->signer.text[0])
            json_object_set_new(out, "signer", json_string(t->signer.text));
        cli_print_json(out);
    } else if (why) {
        cli_print(stdout, "Not proved: %s\n", why->message);
    } else {
        if (call->problem && problem_asks_best(call->problem))
            cli_print(stdout, "Proved: property = %s.\n\n", t->result.property);
        else
            cli_print(stdout, "Proved.\n\n");
        cli_print_theorem(t);
        cli_print(stdout, "\nWrote %s, %s%s.\n", path,
                  t->signer.text[0] ? "signed with key " : "unsigned", t->signer.text);
    }
    call->status = why ? EXIT_REFUSED : 0;
    return true;
}
