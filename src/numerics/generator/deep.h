/* Newton's method for a shock whose tails must be right down to the scale of fine_tails. */
#ifndef NUMERICS_GENERATOR_DEEP_H
#define NUMERICS_GENERATOR_DEEP_H

#include "numerics/generator/generator.h"

/* size[row] = the largest |x| from that row outwards, and at least the scale. */
void deep_measure(double *size, layout window, const double *x, double scale);
/* Settles every row of g->iterate relative to its size. */
bool deep_newton(generator *g, double q);

#endif
