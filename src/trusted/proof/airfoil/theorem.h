/* Engquist and Osher's steady scheme. Its unknowns are phi_jk for j = 1..N-1 and k = 0..M. */
#ifndef TRUSTED_PROOF_AIRFOIL_THEOREM_H
#define TRUSTED_PROOF_AIRFOIL_THEOREM_H

#include "trusted/proof/bounded/stencil.h"

/* Clear the stencil even if this fails. */
bool airfoil_stencil(stencil *s, const problem *pr, fault *why);
/* The element of the state that holds phi_jk. Outside the unknowns, phi is 0 on the left and
 * repeats its nearest value on the other three sides. */
slong airfoil_cell(const stencil *s, slong j, slong k);

#endif
