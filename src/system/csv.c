#include "system/csv.h"

#include <string.h>

static const char *after_digits(const char *at) {
    return at + strspn(at, "0123456789");
}

static bool is_negative_number(const char *cell) {
    if (*cell != '-' || after_digits(cell + 1) == cell + 1)
        return false;
    const char *at = after_digits(cell + 1);
    if (*at == '.')
        at = after_digits(at + 1);
    if (*at == 'e')
        at = after_digits(at + 1 + (at[1] == '-' || at[1] == '+'));
    return !*at;
}

void csv_cell(text *out, const char *cell) {
    if (!cell)
        return;
    char first = cell[strspn(cell, " ")];
    bool guard = first && strchr("=+-@\t\r\n", first) && !is_negative_number(cell);
    /* Some spreadsheets split at semicolons or tabs as well. */
    bool quote = guard || strpbrk(cell, ",;\"\t\r\n");
    text_format(out, "%s%s", quote ? "\"" : "", guard ? "'" : "");
    for (const char *c = cell; *c; c++)
        text_add(out, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    if (quote)
        text_add(out, "\"", 1);
}
