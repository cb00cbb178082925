#include "tools/batch/sweep.h"

#include "system/json.h"
#include "trusted/base/decimal.h"

#include <stdlib.h>
#include <string.h>

static char *trimmed(char *string) {
    string += strspn(string, " \t");
    for (char *end = strchr(string, '\0'); end > string && strchr(" \t", end[-1]);)
        *--end = '\0';
    return string;
}

/* As strsep, at the first comma outside brackets. */
static char *next_value(char **rest) {
    char *value = *rest;
    int depth = 0;
    *rest = NULL;
    for (char *c = value; *c && !*rest; c++) {
        depth += (*c == '(' || *c == '[') - (*c == ')' || *c == ']');
        if (*c == ',' && depth <= 0) {
            *c = '\0';
            *rest = c + 1;
        }
    }
    return trimmed(value);
}

static bool add_value(json_t *values, json_t *value, fault *why) {
    if (json_array_append_new(values, value) != 0)
        return fault_memory(why);
    return json_array_size(values) <= MAX_TASKS ||
           fault_set(why, FAULT_INPUT, "too large: the limit is %d values", MAX_TASKS);
}

static bool read_number(fmpq_t out, char **rest) {
    return *rest && rational_parse(out, trimmed(strsep(rest, ":")));
}

static bool add_spaced(json_t *values, char *rest, fault *why) {
    fmpq *number = _fmpq_vec_init(3), *value = number, *step = number + 1, *count = number + 2;
    bool ok = (read_number(value, &rest) && read_number(step, &rest) && read_number(count, &rest) &&
               !rest && fmpz_is_one(fmpq_denref(count)) && fmpq_cmp_ui(count, 2) >= 0) ||
              fault_set(why, FAULT_INPUT,
                        "FROM:TO:COUNT needs two numbers and a whole count of at least 2");
    if (ok) {
        fmpq_sub(step, step, value);
        fmpq_sub_si(count, count, 1);
        fmpq_div(step, step, count);
    }
    for (ulong i = 0; ok && fmpq_cmp_ui(count, i) >= 0; i++) {
        ok = add_value(values, field_of_rational(value), why);
        fmpq_add(value, value, step);
    }
    _fmpq_vec_clear(number, 3);
    return ok;
}

static bool add_values(json_t *values, char *rest, fault *why) {
    bool ok = true;
    while (ok && rest) {
        char *value = next_value(&rest);
        if (!*value)
            return fault_set(why, FAULT_INPUT, "a value is empty");
        ok = strchr(value, ':') ? add_spaced(values, value, why)
                                : add_value(values, field_of_text(value), why);
    }
    return ok;
}

json_t *sweep_parse(const char *option, fault *why) {
    char *copy = strdup(option), *rest = copy;
    const char *name = copy ? trimmed(strsep(&rest, "=")) : NULL;
    json_t *sweep = json_pack("{so s[]}", "name", field_of_text(name), "values");
    bool ok = (sweep || fault_memory(why)) &&
              ((rest && *name) || fault_set(why, FAULT_INPUT, "write NAME=VALUE,VALUE,...")) &&
              add_values(json_object_get(sweep, "values"), rest, why);
    free(copy);
    if (ok)
        return sweep;
    fault_prepend(why, "the sweep \"%.200s\": ", option);
    json_decref(sweep);
    return NULL;
}
