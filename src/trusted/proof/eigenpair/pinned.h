/* Lemma 2 of docs/theory/eigenpair.md: the pinned equation
 *     (L - nu - delta) u + kappa e_pin (u_pin - w_pin) = 0,
 * for all delta within the spread, as a real banded system with parts * n components. */
#ifndef TRUSTED_PROOF_EIGENPAIR_PINNED_H
#define TRUSTED_PROOF_EIGENPAIR_PINNED_H

#include "trusted/proof/eigenpair/flow.h"
#include "trusted/proof/eigenpair/witness.h"
#include "trusted/proof/standing/operator.h"

/* About the candidate w + delta w'. The caller judges the bounds. `error` is the solution's
 * distance from the candidate at the pin, in radii and in each part. */
bool pinned_bound(inverse_bounds *out, double *error, const linear_flow *f, const eigen_witness *w,
                  const context *ctx, fault *why);

#endif
