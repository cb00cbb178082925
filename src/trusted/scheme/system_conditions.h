/* Von Neumann's and Lax's conditions for a system: docs/theory/systems.md. As in conditions.h, they
 * leave the problem as it is, and a failure names a value of the parameter. */
#ifndef TRUSTED_SCHEME_SYSTEM_CONDITIONS_H
#define TRUSTED_SCHEME_SYSTEM_CONDITIONS_H

#include "trusted/scheme/conditions.h"

/* Von Neumann's condition in each characteristic field at the vector `state`, in one dimension.
 * Undecided unless f' has real eigenvalues and a full set of eigenvectors there, and each
 * derivative of g is a polynomial in f'. */
condition system_von_neumann(fmpq_t where, const problem *pr, const node *state,
                             const fmpq_poly_t stability);
/* Lax's condition for a standing shock. If it is decided, negative[side] counts the negative wave
 * speeds at u- and at u+, for every value of the parameter; the others are positive. */
condition system_lax(int negative[2], const problem *pr);

#endif
