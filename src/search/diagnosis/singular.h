/* Locating the kinks, switches and poles of g. Intervals see what samples miss, but also what is
 * not there, so a pole needs a change of sign as well. */
#ifndef SEARCH_DIAGNOSIS_SINGULAR_H
#define SEARCH_DIAGNOSIS_SINGULAR_H

#include "numerics/generator/generator.h"

/* LIMITER_SWITCH is an `if` that is at its switch on any constant data, and JUMP one on the shock
 * whose branches are seen to differ. */
typedef enum { SMOOTH, KINK, SWITCH, LIMITER_SWITCH, POLE, SMALL_DIVISOR, JUMP } singularity;

/* Whether g holds an `if` that depends on the cells. */
bool singular_has_switch(const generator *g);
/* What g has on the constant end state itself. */
singularity singular_at_end(const generator *g, int side);

/* What g has on the candidate x. Appends a sentence unless it is smooth. */
singularity singular_on_shock(fault *why, generator *g, const double *x, double q);
/* Whether g has a pole at a constant state between the end states. If so, appends a sentence. */
bool singular_between_ends(fault *why, generator *g);

#endif
