/* What a simulation asks for and records, and the loop over the steps that all models share. */
#ifndef TOOLS_SIMULATE_STEPPING_H
#define TOOLS_SIMULATE_STEPPING_H

#include "tools/simulate/series.h"
#include "trusted/base/context.h"
#include "trusted/lang/problem.h"

enum { MAX_SIMULATED_STEPS = 1000000, MAX_SIMULATED_CELLS = 1000000 };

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

typedef struct {
    void *run;
    slong default_steps;
    /* A step that fails leaves the state as it was. */
    bool (*step)(void *run, fault *why);
    bool (*profile)(series *out, void *run, double step, fault *why);
    bool (*history)(series *out, void *run, double step, fault *why);
    bool on_line; /* only then do the options `cells` and `q` have a meaning */
} stepping;

/* Takes the steps, and offers each to the history, from step 0 on. Records the profiles asked for.
 */
bool stepping_run(simulation *out, const stepping *model, const simulation_options *options,
                  const context *ctx, fault *why);

#endif
