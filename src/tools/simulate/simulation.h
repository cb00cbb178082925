/* A run of any model in floating point: something to look at, never a proof. */
#ifndef TOOLS_SIMULATE_SIMULATION_H
#define TOOLS_SIMULATE_SIMULATION_H

#include "trusted/base/context.h"
#include "trusted/base/text.h"
#include "trusted/lang/problem.h"

#include <jansson.h>

#define SIMULATION_LABEL "floating point, not a proof"

enum { MAX_SERIES_COLUMNS = 8, MAX_SERIES_ROWS = 4000000 };
enum { MAX_SIMULATED_STEPS = 1000000, MAX_SIMULATED_CELLS = 1000000 };

/* Rows of finite numbers under named columns. The names are static strings. */
typedef struct {
    const char *names[MAX_SERIES_COLUMNS];
    size_t columns, rows, capacity;
    double *values; /* [row * columns + column] */
} series;

/* Start from {0}. */
typedef struct {
    /* A row for each cell at each kept step, in order. The columns are "step", perhaps the time
     * "t", then the place ("j", and perhaps "k", "x", "y"), then from `first_field` the fields. */
    series profiles;
    size_t first_field;
    /* The columns are "step", perhaps "t", "residual", and any others that the model watches. */
    series history;
} simulation;

/* What the user asked for. A negative number or NULL leaves the choice to the model. */
typedef struct {
    slong steps;
    slong cells;
    slong every;   /* keep a profile every so many steps, besides the first and the last */
    const fmpq *q; /* the mass of the initial step, for a shock on the line */
} simulation_options;

/* Runs the simulator of the problem's model. If the run blows up, the fault is FAULT_REFUSED and
 * names the step and the cell, and `out` keeps what came before. Clear `out` in any case. */
bool simulation_run(simulation *out, const problem *pr, const simulation_options *options,
                    const context *ctx, fault *why);
void simulation_clear(simulation *run);

/* For simulators: whether to keep the profile after `step` of `steps` steps. */
bool simulation_keeps(const simulation_options *options, slong step, slong steps);

/* Names the columns of an empty series, from a NULL-ended list. */
void series_name(series *s, const char *const *names);
/* Appends one value for each column. Refuses a row that is not finite, naming it. */
bool series_add(series *s, const double *row, fault *why);
/* The position of a column, or -1. */
int series_column(const series *s, const char *name);

/* A header line and the rows; a last column "note" carries SIMULATION_LABEL in the first row. */
void series_csv(text *out, const series *s);
/* {"note": SIMULATION_LABEL, "profiles": {column: [...]}, "history": {column: [...]}} */
json_t *simulation_json(const simulation *run);

#endif
