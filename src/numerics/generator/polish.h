/* Newton's method beyond doubles. The defect is in Arb, and each linear system is solved by
 * iterative refinement, with factors in doubles. */
#ifndef NUMERICS_GENERATOR_POLISH_H
#define NUMERICS_GENERATOR_POLISH_H

#include "numerics/generator/generator.h"

/* From the guess in x (exact midpoints, on the generator's window), until the defect on the window
 * is below 2^-bits. `parameter` is NULL if there is none. */
bool generator_polish(arb_ptr x, generator *g, const fmpq_t q, const fmpq *parameter, slong bits,
                      fault *why);

#endif
