/* Results, errors and progress as the user sees them. */
#include "system/parallel.h"
#include "tools/cli/cli.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

/* What the bar shows, or -1. Guarded by the lock of stderr. */
static int shown_percent = -1;
static const char *shown_stage;

static void draw_bar(void *user, const char *stage, double fraction) {
    (void)user;
    int percent = fraction >= 1 ? 100 : fraction > 0 ? (int)(100 * fraction) : 0;
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < percent * BAR_WIDTH / 100 ? '#' : '.';
    flockfile(stderr);
    if (percent != shown_percent || stage != shown_stage)
        fprintf(stderr, "\r[%s] %3d%% %s\033[K", bar, percent, stage);
    shown_percent = percent;
    shown_stage = stage;
    funlockfile(stderr);
}

void cli_progress_end(void) {
    flockfile(stderr);
    if (shown_percent >= 0)
        fputs("\r\033[K", stderr);
    shown_percent = -1;
    funlockfile(stderr);
}

bool cli_context(context *ctx, const cli_args *args, fault *why) {
    long jobs = parallel_cpu_count();
    if (!cli_integer(&jobs, args, "jobs", 1, MAX_JOBS, why))
        return false;
    const char *name = cli_value(args, "engine"), *terminal = getenv("TERM");
    bool arb = name && !strcmp(name, "arb");
    if (name && !arb && strcmp(name, "fast") != 0)
        return fault_set(why, FAULT_INPUT, "--engine is fast or arb, not \"%s\"", name);
    bool bar = isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
    *ctx = (context){.jobs = (int)jobs, .arb_only = arb, .progress = bar ? draw_bar : NULL};
    return true;
}

int cli_status(const fault *why) {
    return why->kind == FAULT_REFUSED ? EXIT_REFUSED : EXIT_TROUBLE;
}

static int fail_as(const char *verdict, const cli_args *args, const fault *why) {
    cli_print_text(stderr, "shockcert: ");
    cli_print_text(stderr, why->message);
    fputc('\n', stderr);
    if (args->json)
        cli_print_json(
            json_pack("{ss so}", "verdict", verdict, "reason", field_of_text(why->message)));
    return cli_status(why);
}

int cli_fail(const cli_args *args, const fault *why) {
    return fail_as("error", args, why);
}

int cli_fail_invalid(const cli_args *args, const char *path, fault *why) {
    if (why->kind != FAULT_REFUSED)
        return cli_fail(args, why);
    fault_prepend(why, "%s is invalid: ", path);
    return fail_as("invalid", args, why);
}

void cli_print_json(json_t *value) {
    cli_progress_end();
    char *line = json_dumps(value, 0);
    json_decref(value);
    if (!line) {
        fputs("shockcert: out of memory\n", stderr);
        exit(EXIT_TROUBLE);
    }
    puts(line);
    free(line);
}

void cli_print_text(FILE *stream, const char *string) {
    cli_progress_end();
    while (*string) {
        size_t plain = 0;
        while (string[plain] == '\n' ||
               ((unsigned char)string[plain] >= ' ' && string[plain] != 127))
            plain++;
        fwrite(string, 1, plain, stream);
        string += plain;
        if (*string) {
            fputc(*string == '\t' ? ' ' : '?', stream);
            string++;
        }
    }
}

void cli_print_theorem(const theorem *t) {
    cli_print_text(stdout, t->statement);
    size_t length = strlen(t->statement);
    printf("%s\n  %-18s %s\n", length && t->statement[length - 1] == '\n' ? "" : "\n", "method",
           t->problem->method);
    printf("  %-18s %" JSON_INTEGER_FORMAT "\n", "pieces",
           json_integer_value(json_object_get(t->result, "pieces")));
    const json_t *bounds = json_object_get(t->result, "bounds");
    for (const bound_key *key = cert_method_find(t->problem->method)->bounds; key->name; key++) {
        const char *value = json_string_value(json_object_get(bounds, key->name));
        if (value)
            printf("  %-15s %s %s\n", key->name, key->upper ? "<=" : ">=", value);
    }
}

int cli_print_proof(const cli_args *args, const theorem *t, const char *path, const fault *why) {
    if (why && why->kind != FAULT_REFUSED)
        return cli_fail(args, why);
    if (args->json) {
        json_t *out = theorem_json(t, why ? "not-proved" : "proved", why);
        if (!why)
            json_object_set_new(out, "certificate", field_of_text(path));
        if (t->signer.text[0])
            json_object_set_new(out, "signer", json_string(t->signer.text));
        cli_print_json(out);
    } else if (why) {
        cli_print_text(stdout, "Not proved: ");
        cli_print_text(stdout, why->message);
        putchar('\n');
    } else {
        cli_print_text(stdout, "Proved.\n\n");
        cli_print_theorem(t);
        cli_print_text(stdout, "\nWrote ");
        cli_print_text(stdout, path);
        printf(", %s%s.\n", t->signer.text[0] ? "signed with key " : "unsigned", t->signer.text);
    }
    return why ? EXIT_REFUSED : 0;
}

void cli_print_signature(const theorem *t) {
    if (t->signature == SIGNATURE_MISSING)
        puts("Signature: missing.");
    else if (t->signature == SIGNATURE_UNKNOWN_KEY)
        printf("Signature: not checked, for the signer is unknown (key %s; see --pubkey).\n",
               t->signer.text);
    else
        printf("Signature: %s, key %s.\n", signature_word(t->signature), t->signer.text);
}
