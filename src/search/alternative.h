/* What else might be proved of a shock whose claim was refused. */
#ifndef SEARCH_ALTERNATIVE_H
#define SEARCH_ALTERNATIVE_H

#include "trusted/base/context.h"
#include "trusted/lang/problem.h"

/* If `why` is a refusal, gives the other properties a short trial search each, and names the best
 * one that passes. Takes a few seconds of the calling thread at most, and less once the context is
 * cancelled; `why` stays a refusal. Only reads `pr`. */
void alternative_suggest(fault *why, const problem *pr, const context *ctx);

typedef enum {
    TRIAL_REFUSED,
    TRIAL_UNDECIDED, /* time ran out before there was a plan */
    TRIAL_PLANNED,   /* time ran out after that, and no tile had been refused */
    TRIAL_FOUND
} trial_outcome;

typedef trial_outcome property_trial(const problem *pr, shock_property property, void *user);

/* The same advice, from the outcomes that `trial` gives. */
void alternative_from_trials(fault *why, const problem *pr, const context *ctx,
                             property_trial *trial, void *user);

#endif
