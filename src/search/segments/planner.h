/* Tries a few short pieces to choose the kind of norm and to cut the claim into tiles. */
#ifndef SEARCH_SEGMENTS_PLANNER_H
#define SEARCH_SEGMENTS_PLANNER_H

#include "search/segments/plan.h"

/* Clear the plan even if this fails. `euler_step` is NULL for the problem's own steps. */
bool plan_init(segment_plan *plan, const problem *pr, const fmpq *euler_step, const context *ctx,
               fault *why);
void plan_clear(segment_plan *plan);

#endif
