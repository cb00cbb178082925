/* Two conditions that the stability of a discrete shock does not imply. Both leave the problem as
 * it is, and where they fail under a range they set `where` to a value of the parameter at which
 * they do. See docs/theory/far-field.md. */
#ifndef TRUSTED_SCHEME_CONDITIONS_H
#define TRUSTED_SCHEME_CONDITIONS_H

#include "trusted/exact/inequality.h"
#include "trusted/scheme/workspace.h"

#include <flint/fmpq_poly.h>

/* Von Neumann's condition at the constant `state`, for the Runge-Kutta method with this stability
 * polynomial. Undecided unless g is shown to have a derivative there. */
condition condition_von_neumann(fmpq_t where, const problem *pr, node state,
                                const fmpq_poly_t stability);
/* The same for a scalar scheme in which lambda g has the slopes c[1..2p]; c[0] = c[2p + 1] = 0. */
condition condition_damped(fmpq_t where, workspace *w, const node *c, const shock_problem *shock,
                           const fmpq_poly_t stability);
/* Oleinik's condition. The chord may touch the graph of f. */
condition condition_oleinik(fmpq_t where, const problem *pr);

#endif
