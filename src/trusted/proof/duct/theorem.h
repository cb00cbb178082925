/* Lorenz's boundary value problem. Its unknowns are u_1..u_{N-1}. */
#ifndef TRUSTED_PROOF_DUCT_THEOREM_H
#define TRUSTED_PROOF_DUCT_THEOREM_H

#include "trusted/proof/bounded/stencil.h"

/* Clear the stencil even if this fails. */
bool duct_stencil(stencil *s, const problem *pr, fault *why);
/* The element of the state that holds u_j, for j = 0..N. */
slong duct_cell(const stencil *s, slong j);

/* f'(u_j) > 0 for j <= last_supersonic, and f'(u_j) < 0 for j >= first_subsonic. */
typedef struct {
    slong last_supersonic, first_subsonic;
} duct_layer;

/* For an enclosed solution, proves that f'(u_0) > 0 > f'(u_N), that f' has just one zero between
 * the least and the largest u_j, the unknowns widened by r, and that u_min < u_j < u_max. */
bool duct_conditions(duct_layer *out, assembly *w, const fmpq_t r, fault *why);

#endif
