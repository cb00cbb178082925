/* The finite-system theorem: F(x) = 0 has exactly one solution near a centre. */
#ifndef TRUSTED_PROOF_BOUNDED_FINITE_H
#define TRUSTED_PROOF_BOUNDED_FINITE_H

#include "trusted/base/context.h"
#include "trusted/proof/bounded/stencil.h"

/* Sets the centre by Newton's method from the unknowns in the state. Guarantees nothing. */
bool finite_centre(assembly *w, const context *ctx, fault *why);

/* If true, then for every choice of the data in their enclosures F has a zero in the unknowns of
 * the state, and no other zero within r of it in the maximum norm. The centre stays. */
bool finite_prove(assembly *w, const fmpq_t r, const context *ctx, fault *why);

/* Both steps from n stored values. The zero is within `distance` of them. */
bool finite_prove_near(double *distance, assembly *w, const double *values, const fmpq_t r,
                       const context *ctx, fault *why);

#endif
