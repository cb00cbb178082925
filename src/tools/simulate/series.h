/* Tables of numbers from a simulation. */
#ifndef TOOLS_SIMULATE_SERIES_H
#define TOOLS_SIMULATE_SERIES_H

#include "trusted/base/text.h"

#include <jansson.h>

#define SIMULATION_LABEL "floating point, not a proof"

enum { MAX_SERIES_COLUMNS = 12, MAX_SERIES_ROWS = 4000000 };

/* Rows of finite numbers under named columns. The names are static strings. */
typedef struct {
    const char *names[MAX_SERIES_COLUMNS];
    size_t columns, rows, capacity;
    double *values; /* [row * columns + column] */
} series;

/* Names the columns of an empty series, from a NULL-ended list. */
void series_name(series *s, const char *const *names);
/* Appends one value for each column. Refuses a row that is not finite, naming it. */
bool series_add(series *s, const double *row, fault *why);
/* The position of a column, or -1. */
int series_column(const series *s, const char *name);

/* A header line and the rows; a last column "note" carries SIMULATION_LABEL in the first row. */
void series_csv(text *out, const series *s);
/* {column: [...]} */
json_t *series_json(const series *s);

#endif
