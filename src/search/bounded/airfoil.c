/* The search for the steady flow around the airfoil: time steps, then Newton's method. */
#include "trusted/proof/airfoil/theorem.h"

#include "numerics/bounded/fractional.h"
#include "numerics/progress.h"
#include "search/bounded/steady.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_PER_COLUMN = 5, ROUNDS = 7 };

/* Newton's method starts from ever later times, until it converges. */
static bool settle(float_system *system, fractional *m, double *kept, const context *ctx,
                   fault *why) {
    size_t bytes = (size_t)system->stencil.n * sizeof(double);
    slong step = 0;
    for (int round = 0; round < ROUNDS; round++) {
        slong first_round = STEPS_PER_COLUMN * system->stencil.columns;
        for (; step < first_round << round; step++) {
            search_progress(ctx, "planning",
                            0.05 + 0.45 * (double)step / (double)(step + first_round));
            if (!context_continue(ctx, why))
                return false;
            if (!fractional_step(m, why)) {
                fault_prepend(why,
                              "the time steps, in floating point, ended at step %ld: ", step + 1);
                return false;
            }
        }
        memcpy(kept, system->state, bytes);
        if (float_system_solve(system, why))
            return true;
        if (why->kind != FAULT_REFUSED)
            return false;
        memcpy(system->state, kept, bytes);
    }
    fault_prepend(why, "no steady flow was found in %ld time steps: ", step);
    return false;
}

static bool solve(float_system *system, const context *ctx, fault *why) {
    fractional m;
    double *kept = calloc((size_t)system->stencil.n, sizeof(double));
    bool solved = fractional_init(&m, system, why) && (kept || fault_memory(why)) &&
                  settle(system, &m, kept, ctx, why);
    fractional_clear(&m);
    free(kept);
    return solved;
}

static void *plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                  fault *why) {
    return steady_plan_new(setup, tiles, airfoil_stencil, solve, NULL, pr, ctx, why);
}

const search_method airfoil_search = {"airfoil", plan, steady_plan_free, steady_tile,
                                      .explain = NULL};
