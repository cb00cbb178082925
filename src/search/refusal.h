/* Why a hypothesis was not confirmed, in numbers and with advice. No proof depends on this. */
#ifndef SEARCH_REFUSAL_H
#define SEARCH_REFUSAL_H

#include "trusted/scheme/hypotheses.h"

/* Rewrites the refusal of hypotheses_check, unless nothing is unmet. Returns false. May add nodes
 * to the problem's graph. */
bool refusal_explain(const problem *pr, const unmet_hypothesis *unmet, fault *why);

#endif
