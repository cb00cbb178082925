/* The sign of a constant, for every value of the parameter. */
#ifndef TRUSTED_INTERVAL_SIGN_H
#define TRUSTED_INTERVAL_SIGN_H

#include "trusted/expr/graph.h"

/* The constant that runs over [lo, hi]; all three are NULL if there is none. */
typedef struct {
    const char *name;
    const fmpq *lo, *hi;
} parameter_range;

/* 1 or -1 if `n`, which uses no input, is certainly defined and of that sign; otherwise 0. */
int sign_of(const graph *g, node n, parameter_range range);
/* The same, paying for each enclosure out of `budget`; 0 once that is negative. */
enum { SIGN_BUDGET = 100000 };
int sign_within(slong *budget, const graph *g, node n, parameter_range range);

#endif
