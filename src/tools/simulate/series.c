#include "tools/simulate/series.h"

#include "system/json.h"
#include "trusted/base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CSV_DIGITS = 15 };

void series_name(series *s, const char *const *names) {
    for (s->columns = 0; s->columns < MAX_SERIES_COLUMNS && names[s->columns]; s->columns++)
        s->names[s->columns] = names[s->columns];
}

static bool check_finite(const series *s, const double *row, fault *why) {
    size_t bad = 0;
    while (bad < s->columns && isfinite(row[bad]))
        bad++;
    if (bad == s->columns)
        return true;
    fault_write(why, FAULT_REFUSED, "the run blew up: %s is not finite", s->names[bad]);
    for (size_t i = 0; i < bad; i++)
        fault_append(why, "%s %s = %s", i == 0 ? " at" : ",", s->names[i],
                     decimal_of_double(row[i], 7, ROUND_NEAREST).text);
    return false;
}

bool series_add(series *s, const double *row, fault *why) {
    if (!check_finite(s, row, why))
        return false;
    if (s->rows == MAX_SERIES_ROWS)
        return fault_set(why, FAULT_INPUT,
                         "the result is too large: the limit is %d rows. Raise --every, or lower "
                         "--steps or --cells",
                         MAX_SERIES_ROWS);
    if (s->rows == s->capacity) {
        size_t capacity = 2 * s->capacity + 256;
        double *values = realloc(s->values, capacity * s->columns * sizeof(double));
        if (!values)
            return fault_memory(why);
        s->values = values;
        s->capacity = capacity;
    }
    memcpy(s->values + s->rows++ * s->columns, row, s->columns * sizeof(double));
    return true;
}

int series_column(const series *s, const char *name) {
    for (size_t i = 0; i < s->columns; i++)
        if (strcmp(s->names[i], name) == 0)
            return (int)i;
    return -1;
}

void series_csv(text *out, const series *s) {
    for (size_t i = 0; i < s->columns; i++)
        text_format(out, "%s,", s->names[i]);
    text_format(out, "note\n");
    const double *value = s->values;
    for (size_t row = 0; row < s->rows; row++) {
        for (size_t i = 0; i < s->columns; i++)
            text_format(out, "%s,", decimal_of_double(*value++, CSV_DIGITS, ROUND_NEAREST).text);
        text_format(out, "%s\n", row == 0 ? "\"" SIMULATION_LABEL "\"" : "");
    }
}

static json_t *column_json(const series *s, size_t column) {
    json_t *list = json_array();
    for (size_t row = 0; list && row < s->rows; row++) {
        double value = s->values[row * s->columns + column];
        bool whole = fabs(value) < 1e15 && value == floor(value);
        list = array_with(list, whole ? json_integer((json_int_t)value) : json_real(value));
    }
    return list;
}

json_t *series_json(const series *s) {
    json_t *columns = json_object();
    for (size_t i = 0; columns && i < s->columns; i++)
        columns = object_with(columns, s->names[i], column_json(s, i));
    return columns;
}
