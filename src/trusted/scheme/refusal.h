/* The words for a hypothesis that was not confirmed. Each function writes a refusal and returns
 * false, so no proof depends on them. They may add nodes to the problem's graph. */
#ifndef TRUSTED_SCHEME_REFUSAL_H
#define TRUSTED_SCHEME_REFUSAL_H

#include "trusted/exact/identity.h"
#include "trusted/lang/problem.h"

/* Blames the end states if lambda is known to go `forwards`, and otherwise lambda. */
bool refuse_signs(const problem *pr, bool forwards, fault *why);
/* `defect` is g(u, ..., u) - f(u). */
bool refuse_consistency(const problem *pr, node defect, identity_verdict verdict, fault *why);
/* `rise` is f(u+) - f(u-), and `ratio` the speed in cells a step. `verdict` is on its being the
 * fraction `speed`, which is NULL if none came into question. */
bool refuse_jump(const problem *pr, node rise, node ratio, const fmpq *speed,
                 identity_verdict verdict, fault *why);

#endif
