/* Hoff's energy: dx times the sum of u^2/2 + psi(v), where psi' = p(v_b) - p and psi(v_b) = 0. */
#ifndef TRUSTED_PROOF_P_SYSTEM_ENERGY_H
#define TRUSTED_PROOF_P_SYSTEM_ENERGY_H

#include "trusted/proof/bounded/stencil.h"

typedef struct {
    const engine *e;
    slong n;
    program *code;
    machine *part;
    vec all;
} energy;

/* For states of n cells. Clear it even if this fails. */
bool energy_init(energy *E, const problem *pr, const engine *e, slong n, fault *why);
void energy_clear(energy *E);
/* Encloses E(to) - E(from), in an element that lasts until the next call. A state is n values of
 * u and then n of v, within an interval on which p is C2. More parts give a tighter result. */
vec energy_change(const energy *E, vec from, vec to, slong parts);

#endif
