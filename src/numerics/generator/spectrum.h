/* Estimates of the spectral radius of the linearised step at x, by the power method. */
#ifndef NUMERICS_GENERATOR_SPECTRUM_H
#define NUMERICS_GENERATOR_SPECTRUM_H

#include "numerics/generator/generator.h"

/* For each step, in the space with weights alpha^j and beta^-j. */
double generator_spectral_radius(generator *g, const double *x, double q, double alpha,
                                 double beta);
/* The radius if it is clearly above 1 under the best weights, else 0. */
double generator_instability(generator *g, const double *x, double q);

#endif
