/* What the tiles of a search for a travelling profile share. */
#ifndef SEARCH_TRAVELLING_PLAN_H
#define SEARCH_TRAVELLING_PLAN_H

#include "numerics/generator/generator.h"
#include "search/tracker.h"
#include "trusted/proof/travelling/theorem.h"

typedef struct {
    segment_setup setup;
    context ctx; /* the caller's, with threads */
    engine arb;
    const engine *engine;
    double alpha, beta;
    double tail_steps; /* in which the slower tail damps a disturbance by the factor e */
    slong J;           /* the generator's window; circles use less */
    size_t tiles;
    json_t *record;   /* without a range, the circle: planning finds it */
    tracker *tracker; /* set before any tile runs */
} travel_plan;

static inline bool travel_has_range(const travel_plan *plan) {
    return plan->setup.directions == 2;
}
static inline slong travel_rows(const travel_plan *plan) {
    return 2 * plan->J + 1;
}

/* Checks the hypotheses and the end states, and chooses the window. Clear the plan even if this
 * fails. */
bool travel_plan_init(travel_plan *plan, const problem *pr, const context *ctx, fault *why);
void travel_plan_clear(travel_plan *plan);
/* Sets alpha and beta to that power of the weights that damp the tails best. */
bool travel_plan_weights(travel_plan *plan, double power, fault *why);
/* Adds to a refusal what stands in the way at that value of the parameter, and what to try. */
void travel_plan_advise(fault *why, const travel_plan *plan, double mu);

#endif
