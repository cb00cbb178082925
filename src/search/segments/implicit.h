/* The plan for backward Euler or the semi-discrete flow: that of a well-chosen Euler step. */
#ifndef SEARCH_SEGMENTS_IMPLICIT_H
#define SEARCH_SEGMENTS_IMPLICIT_H

#include "search/segments/plan.h"

/* As plan_init. The plan starts as {0}. */
bool plan_implicit(segment_plan *plan, const problem *pr, const context *ctx, fault *why);
/* If the plan is such a one, says in a refusal what its steps and its lambda are. */
void implicit_explain(fault *why, const segment_plan *plan);

#endif
