/* Exact rational evaluation, for a zero that sits on the end of its bracket. */
#ifndef TRUSTED_INTERVAL_RATIONAL_H
#define TRUSTED_INTERVAL_RATIONAL_H

#include "trusted/interval/formula.h"

/* True only if term i is exactly 0 when the variable is term `point`. */
bool formula_vanishes(const evaluation *v, node i, node point);

#endif
