/* The plan for a time method that averages Euler steps: that of a well-chosen Euler step. */
#ifndef SEARCH_SEGMENTS_IMPLICIT_H
#define SEARCH_SEGMENTS_IMPLICIT_H

#include "search/segments/plan.h"

#include <jansson.h>

/* As plan_init. The plan starts as {0}. */
bool plan_implicit(segment_plan *plan, const problem *pr, const context *ctx, fault *why);
/* The same for explicit steps. Only a long SSP step of a standing shock goes through Euler's. */
bool plan_explicit(segment_plan *plan, const problem *pr, const context *ctx, fault *why);
/* Adds the Euler step, if there is one, to the certificate's setup. False if memory ran out. */
bool implicit_encode(json_t *setup, const segment_plan *plan);
/* If the plan is such a one, says in a refusal what its steps and its lambda are. */
void implicit_explain(fault *why, const segment_plan *plan);

#endif
