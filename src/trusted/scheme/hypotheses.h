/* The hypotheses that must hold exactly. */
#ifndef TRUSTED_SCHEME_HYPOTHESES_H
#define TRUSTED_SCHEME_HYPOTHESES_H

#include "trusted/exact/identity.h"
#include "trusted/lang/problem.h"

enum { MAX_SPEED_DENOMINATOR = 64 };

/* What was left unproved, for whoever wants to explain it. */
typedef struct {
    enum { UNMET_NONE, UNMET_LAMBDA, UNMET_END_STATES, UNMET_CONSISTENCY, UNMET_JUMP } kind;
    identity_verdict verdict;
    node defect;       /* g(u, ..., u) - f(u), or f(u+) - f(u-) for the jump condition */
    node ratio, speed; /* the speed as a formula, and as a fraction: NO_NODE if none is near */
} unmet_hypothesis;

/* Proves, for every value of the parameter: lambda > 0, u- differs from u+, g(u,...,u) = f(u)
 * identically, and lambda (f(u+) - f(u-)) = speed (u+ - u-) for one fraction `speed`, in cells a
 * step, with a denominator up to MAX_SPEED_DENOMINATOR. With `speed` NULL the last is left
 * out. May add nodes to the problem's graph. */
bool hypotheses_check(fmpq_t speed, unmet_hypothesis *unmet, const problem *pr, fault *why);

/* If g counts on the sonic points, proves that f' has no others among the states [lo, hi], for
 * every value of the parameter. May add nodes to the problem's graph. */
bool hypotheses_check_sonic(const problem *pr, const arf_t lo, const arf_t hi, fault *why);

#endif
