/* Newton's method for a shock. The corrections of the phases obey c_next = A c + defect_next around
 * a cycle, so one banded system, for the product of the A over a period, gives them all. */
#ifndef NUMERICS_GENERATOR_CORRECTION_H
#define NUMERICS_GENERATOR_CORRECTION_H

#include "numerics/generator/generator.h"

/* Factors (1 + damping) I - g->step. */
bool correction_factor(generator *g, double damping);
/* Fills g->correction from g->defect. */
void correction_solve(generator *g);

/* From the guess in x, down to rounding. Leaves x as it was if it fails. */
bool generator_newton(double *x, generator *g, double q);
/* Implicit steps in pseudo-time, which lengthen as the defect falls. True if it became small. */
bool generator_relax(double *x, generator *g, double q);

#endif
