/* Stability of a zero of a tridiagonal F as a rest point of dx/dt = -F(x). */
#ifndef TRUSTED_PROOF_DUCT_STABILITY_H
#define TRUSTED_PROOF_DUCT_STABILITY_H

#include "trusted/proof/bounded/stencil.h"

/* The unknowns of the state enclose the zero, and are left as they were. If rate > 0, proves
 * that all solutions that start near enough approach it at least as fast as exp(-rate t). If
 * rate < 0, proves that the zero is unstable, with a mode that grows faster than that. */
bool stability_prove(assembly *w, const fmpq_t rate, fault *why);

#endif
