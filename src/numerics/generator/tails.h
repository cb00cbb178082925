/* The step linearised at an end state, where it acts on x_j = zeta^j by its symbol. Side -1 is u-,
 * and side +1 is u+. */
#ifndef NUMERICS_GENERATOR_TAILS_H
#define NUMERICS_GENERATOR_TAILS_H

#include "numerics/generator/generator.h"

/* Its spectral radius, for each step and in the shock's frame, under the weights rate^|j|. */
double generator_tail_radius(generator *g, int side, double rate);
/* The rate, from 1 to 1000, at which that radius is least. */
double generator_tail_best_rate(generator *g, int side);
/* The factor by which steady tails shrink from cell to cell; INFINITY if they end at once. */
double generator_tail_decay(generator *g, int side);
/* Whether raising one cell lowers none of its neighbours in an Euler step. */
bool generator_tail_is_monotone(const generator *g, int side);

/* The speed of characteristics, in cells a step. */
double generator_courant(const generator *g, int side);
/* The speed at which they approach the shock. */
double generator_inflow(const generator *g, int side);
/* The width of the viscous profile that has the scheme's diffusion at the end states. */
double generator_viscous_width(const generator *g);

#endif
