/* A scheme in the coordinates that witnesses use.
 *
 * With jump = u- - u+, a state is u_j = (u- + u+)/2 + jump z_j, where
 *     z_j = -sign(j)/2 + q [j = 0] + x_j - x_{j-1}.
 * Every x that decays has mass q exactly. An Euler step takes (q, x) to (q + speed, x + H), with
 *     H_j = h(z_{j-p+1}, ..., z_{j+p}) - speed [j >= 0],   h = -(lambda/jump) (g - f(u-)).
 * If speed = advance/phases, a shock is `phases` states: phase k has mass q + k/phases, and one
 * step takes it to phase (k + advance) mod phases, moved right by model_shift cells. */
#ifndef TRUSTED_SCHEME_MODEL_H
#define TRUSTED_SCHEME_MODEL_H

#include "trusted/interval/program.h"
#include "trusted/lang/problem.h"
#include "trusted/scheme/layout.h"

typedef struct {
    const problem *problem;
    slong p;
    slong advance, phases;
    const tableau *tableau; /* stage i starts from x + sum_{k<i} a_ik H^(k) */
    slong stages;
    slong reach;     /* stages * p: row j of a step reads x_{j-reach}..x_{j+reach} */
    slong max_shift; /* the largest |model_shift| */
    node h, middle, jump;
    program *value;    /* 2p inputs z; h */
    program *jacobian; /* 2p inputs z; h, then dH_j/dx_{j+k} for k = -p..p */
} model;

/* Checks the exact hypotheses, too. Clear the model even if this fails. */
bool model_init(model *m, const problem *pr, const tableau *time, fault *why);
void model_clear(model *m);

/* The rows |j| <= half of a shock of this model. */
static inline layout model_layout(const model *m, slong half) {
    return (layout){m->phases, 1, half};
}

/* The 2p + 2 outputs of the program `jacobian`. */
void model_jacobian_nodes(node *out, const model *m);

slong model_next_phase(const model *m, slong phase);
slong model_previous_phase(const model *m, slong phase);
slong model_shift(const model *m, slong phase);

/* Moved left by `shift` cells, the state (q, x) becomes (q - shift, x'), where
 * x'_j = x_{j+shift} + slope * q + halves/2. Both numbers vanish unless j and j + shift lie on
 * different sides of -1/2. */
typedef struct {
    slong slope, halves;
} shift_term;
shift_term model_shift_term(slong j, slong shift);

#endif
