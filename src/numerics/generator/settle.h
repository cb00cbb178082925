/* Finding a stable shock from nothing, and following it in q. search/diagnosis says why not. */
#ifndef NUMERICS_GENERATOR_SETTLE_H
#define NUMERICS_GENERATOR_SETTLE_H

#include "numerics/generator/generator.h"

typedef enum { FOUND_NONE, FOUND_UNSTABLE, FOUND_STABLE } finding;

/* Tries every way to a shock of mass q, and leaves the best in g->shock. */
finding generator_find(generator *g, double q);
/* Takes the shock in x from mass `from` to mass `to`, by Newton in strides that shrink when it
 * fails. On failure x is a shock of some mass on the way. */
bool generator_continue(double *x, generator *g, double from, double to);

#endif
