/* Deciding that an expression is exactly zero. See docs/theory/hypotheses.md. */
#ifndef TRUSTED_EXACT_IDENTITY_H
#define TRUSTED_EXACT_IDENTITY_H

#include "trusted/interval/sign.h"

typedef enum {
    IDENTITY_HOLDS,     /* zero wherever it is defined, for all inputs and the whole range */
    IDENTITY_UNKNOWN,   /* not zero, or not for any reason known here */
    IDENTITY_UNDEFINED, /* it divides by zero throughout some case */
    IDENTITY_TOO_LARGE
} identity_verdict;

/* May add nodes to the graph. */
identity_verdict identity_decide(graph *g, node n, parameter_range range);
/* The same, but only where each given node is defined and >= 0. Here an `if` is a value of which
 * nothing is known, so the verdict covers its switch too. */
enum { MAX_GIVEN = 24 };
identity_verdict identity_decide_given(graph *g, node n, const node *given, int count,
                                       parameter_range range);

#endif
