/* Deciding that an expression is exactly zero. See docs/theory/hypotheses.md. */
#ifndef CHECK_HYPOTHESES_IDENTITY_H
#define CHECK_HYPOTHESES_IDENTITY_H

#include "lang/sign.h"

typedef enum {
    IDENTITY_HOLDS,     /* zero wherever it is defined, for all inputs and the whole range */
    IDENTITY_UNKNOWN,   /* not zero, or not for any reason known here */
    IDENTITY_UNDEFINED, /* it divides by zero throughout some case */
    IDENTITY_TOO_LARGE
} identity_verdict;

/* May add nodes to the graph. */
identity_verdict identity_decide(graph *g, node n, parameter_range range);

#endif
