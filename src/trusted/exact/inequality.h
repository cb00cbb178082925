/* Deciding an inequality in one variable, for every value of the parameter, where equality may
 * occur. See docs/theory/far-field.md. */
#ifndef TRUSTED_EXACT_INEQUALITY_H
#define TRUSTED_EXACT_INEQUALITY_H

#include "trusted/interval/sign.h"

typedef enum { CONDITION_UNDECIDED, CONDITION_HOLDS, CONDITION_FAILS } condition;

/* HOLDS: `n` is defined and >= 0 for input 0 in [0, 1] and the whole range. FAILS: it is negative
 * somewhere, and if there is a range, with the parameter at `where`. The work is bounded. */
condition inequality_decide(fmpq_t where, graph *g, node n, parameter_range range);

#endif
