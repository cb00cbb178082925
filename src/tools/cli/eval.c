#include "tools/api/evaluate.h"
#include "tools/cli/cli.h"
#include "tools/report/cells.h"

#include <string.h>

/* The columns of the table, of which a cell has some. */
enum { COLUMNS = 8 };
static const char *const columns[COLUMNS] = {"field", "j", "component", "k", "x", "y", "lo", "hi"};

/* Prints an entry, or with a width of 0 only measures it. Decimals line up behind their signs. */
static int put_entry(const json_t *value, int width) {
    char buffer[32];
    if (json_is_integer(value))
        snprintf(buffer, sizeof buffer, "%6" JSON_INTEGER_FORMAT, json_integer_value(value));
    else
        snprintf(buffer, sizeof buffer, "%.10g", json_real_value(value));
    const char *shown = json_is_string(value) ? json_string_value(value) : buffer;
    int gap = *shown == '-' ? 1 : 2;
    if (width)
        printf("%*s%-*s", gap, "", width > gap ? width - gap : 0, shown);
    return value ? gap + (int)strlen(shown) + 1 : 0;
}

static void print_table(const json_t *cells) {
    int widths[COLUMNS] = {0};
    size_t count = json_array_size(cells);
    for (int c = 0; c < COLUMNS; c++) {
        for (size_t i = 0; i < count; i++) {
            int width = put_entry(json_object_get(json_array_get(cells, i), columns[c]), 0);
            int least = strcmp(columns[c], "component") ? 9 : 16;
            widths[c] = FLINT_MAX(widths[c], width ? FLINT_MAX(width, least) : 0);
        }
        if (c == COLUMNS - 1)
            widths[c] = 1; /* no padding at the end of a line */
        bool index = json_is_integer(json_object_get(json_array_get(cells, 0), columns[c]));
        if (widths[c])
            printf("%*s%-*s", index ? 7 : 2, "", FLINT_MAX(widths[c] - (index ? 7 : 2), 0),
                   columns[c]);
    }
    putchar('\n');
    for (size_t i = 0; i < count; i++) {
        for (int c = 0; c < COLUMNS; c++)
            put_entry(json_object_get(json_array_get(cells, i), columns[c]), widths[c]);
        putchar('\n');
    }
}

/* The statement is not printed, but its warnings must be. */
static void print_warnings(const char *statement) {
    for (const char *at = statement; at && *at; at += *at == '\n') {
        size_t length = strcspn(at, "\n");
        if (cautions_is_warning(at))
            printf("%.*s\n", (int)length, at);
        at += length;
    }
}

static void print_enclosures(const cli_call *call, const json_t *answer) {
    const char *q = json_string_value(json_object_get(answer, "q"));
    const char *parameter = cli_value(call, "set");
    bool system = json_object_get(json_array_get(json_object_get(answer, "cells"), 0), "component");
    cli_progress_end();
    printf("The certificate is valid (signature: %s).\n", value_string(answer, "signature"));
    print_warnings(json_string_value(json_object_get(answer, "statement")));
    if (strcmp(value_string(answer, "property"), "unstable") == 0)
        puts("It proves that this shock is unstable.");
    long long stride = json_integer_value(json_object_get(answer, "stride"));
    if (stride)
        printf("The certificate's box at q = %s, cell by cell. Not every state in these ranges\n"
               "lies in it. An orbit from the box has lo <= u_j <= hi whenever, after a multiple\n"
               "of %lld step%s and a move by whole cells, it has this mass:\n\n",
               q, stride, stride == 1 ? "" : "s");
    else if (strcmp(value_string(answer, "property"), "trapping") == 0)
        printf("The inner box at q = %s. From some step on, an orbit in the boxes of this q has\n"
               "lo <= u_j <= hi whenever, after a move by whole cells, it has this mass:\n\n",
               q);
    else if (q)
        printf("The certified shock at q = %s%s%s has lo <= u_j%s <= hi:\n\n", q,
               parameter ? " and " : "", parameter ? parameter : "", system ? "[component]" : "");
    else
        puts("The certified solution lies between lo and hi:\n");
    print_table(json_object_get(answer, "cells"));
}

static bool run(cli_call *call, fault *why) {
    const char *path = call->operands.items[0];
    evaluation_request request = {cli_value(call, "q"), cli_value(call, "set"), DEFAULT_DIGITS};
    if (!cli_context(call, why) || !cli_trust(call, why) ||
        !cli_integer(&request.digits, call, "digits", 1, MAX_REFINE_DIGITS, why) ||
        !cli_watch(call, "checking", why))
        return false;
    bool invalid = false;
    json_t *answer = evaluate_file(&invalid, path, &request, &call->trust, &call->ctx, why);
    call->certificate = invalid ? path : NULL;
    cli_watch_end();
    if (!answer)
        return false;
    if (call->json)
        cli_print_json(json_incref(answer));
    else
        print_enclosures(call, answer);
    json_decref(answer);
    return true;
}

const cli_command eval_command = {
    .name = "eval",
    .operands = "CERT",
    .least = 1,
    .most = 1,
    .summary = "audit a certificate, and enclose the cells of the certified shock",
    .details = "A problem on a bounded domain takes no --q: all its cells are listed. For\n"
               "property = trapping the cells are those of the inner box, if there is one.",
    .options = (const cli_option[]){{"q", 'q', "Q", "the mass of the shock, such as 1/4"},
                                    {"digits", 0, "N", "digits to enclose it to (default: 12)"},
                                    {"set", 0, "NAME=VALUE", "a value in the certificate's range"},
                                    OPTIONS_CHECKING,
                                    {0}},
    .run = run};
