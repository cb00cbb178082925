/* What the tiles of a search for trapping boxes share. */
#ifndef SEARCH_TRAPPING_PLAN_H
#define SEARCH_TRAPPING_PLAN_H

#include "search/tracker.h"
#include "trusted/proof/trapping/theorem.h"

typedef struct {
    trap_setup setup;
    fmpq_t euler_step;
    const context *ctx;
    engine arb;
    const engine *engine;
    tracker *tracker;
    double margin; /* the share by which a step shrinks the slower tail */
    double size;   /* the radius next to the shock that the boxes aim at */
    slong J;
    slong patience;    /* the steps for which boxes may go on growing */
    trap_box shock;    /* a settled state of phase 0, from which marches start */
    trap_piece circle; /* the whole witness, if the shock drifts */
    size_t tiles;
} trap_plan;

/* Clear the plan even if this fails. */
bool trap_plan_init(trap_plan *plan, const problem *pr, const context *ctx, fault *why);
void trap_plan_clear(trap_plan *plan);

/* The rounds of all phases for which boxes may go on growing. */
static inline slong trap_patience(const trap_plan *plan) {
    return FLINT_MAX(30, plan->patience / plan->setup.model.frame.phases);
}

/* The least radius that a search goes down to. */
#define TRAP_LEAST_SIZE 1e-7

#endif
