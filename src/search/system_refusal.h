/* Why there is no standing shock to prove, in numbers and with advice. No proof depends on this. */
#ifndef SEARCH_SYSTEM_REFUSAL_H
#define SEARCH_SYSTEM_REFUSAL_H

#include "trusted/base/context.h"
#include "trusted/lang/problem.h"

/* Improves on the refusal of a theorem on standing shocks, if a hypothesis of system_init is unmet
 * or the end states are those of no shock. May add nodes to the problem's graph. */
void system_refusal_explain(const problem *pr, const context *ctx, fault *why);

#endif
