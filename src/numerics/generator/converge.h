/* From a guess to a shock, by the corrections of Newton's method. */
#ifndef NUMERICS_GENERATOR_CONVERGE_H
#define NUMERICS_GENERATOR_CONVERGE_H

#include "numerics/generator/generator.h"

/* From the guess in x, down to rounding. Leaves x as it was if it fails. */
bool generator_newton(double *x, generator *g, double q);
/* Implicit steps in pseudo-time, which lengthen as the defect falls. True if it became small. */
bool generator_relax(double *x, generator *g, double q);

#endif
