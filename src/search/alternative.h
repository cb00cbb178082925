/* What else might be proved of a shock whose claim was refused. */
#ifndef SEARCH_ALTERNATIVE_H
#define SEARCH_ALTERNATIVE_H

#include "trusted/base/context.h"
#include "trusted/lang/problem.h"

/* If `why` is a refusal, gives the other properties a short trial search each, and names the best
 * one that passes. Takes a few seconds of the calling thread at most, and less once the context is
 * cancelled; `why` stays a refusal. Only reads `pr`. */
void alternative_suggest(fault *why, const problem *pr, const context *ctx);

#endif
