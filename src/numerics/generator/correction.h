/* Newton's method for a shock. The corrections of the phases obey c_next = A c + defect_next around
 * a cycle, so one banded system, for the product of the A over a period, gives them all. */
#ifndef NUMERICS_GENERATOR_CORRECTION_H
#define NUMERICS_GENERATOR_CORRECTION_H

#include "numerics/generator/generator.h"

/* Factors (1 + damping) I - g->step. */
bool correction_factor(generator *g, double damping);
/* Fills g->correction from g->defect. */
void correction_solve(generator *g);

#endif
