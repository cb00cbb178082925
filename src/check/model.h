/* A scheme in the coordinates that witnesses use.
 *
 * With jump = u- - u+, a state is u_j = (u- + u+)/2 + jump z_j, where
 *     z_j = -sign(j)/2 + q [j = 0] + x_j - x_{j-1}.
 * Every x that decays has mass q exactly. An Euler step takes (q, x) to (q + speed, x + H), with
 *     H_j = h(z_{j-p+1}, ..., z_{j+p}) - speed [j >= 0],   h = -(lambda/jump) (g - f(u-)).
 * If speed = advance/phases, a shock is `phases` states: phase k has mass q + k/phases, and one
 * step takes it to phase (k + advance) mod phases, moved right by model_shift cells. */
#ifndef CHECK_MODEL_H
#define CHECK_MODEL_H

#include "arith/program.h"
#include "lang/problem.h"

#include <flint/fmpq_poly.h>

enum { MAX_STAGES = 4, TABLEAU_DENOMINATOR = 12 };

typedef struct {
    const problem *problem;
    slong p;
    slong advance, phases;
    /* Stage i starts from x + sum_{k<i} tableau[i][k] H^(k) / TABLEAU_DENOMINATOR, and row
     * `stages` is the result of the step. */
    slong stages;
    slong tableau[MAX_STAGES + 1][MAX_STAGES];
    slong reach;     /* stages * p: row j of a step reads x_{j-reach}..x_{j+reach} */
    slong max_shift; /* the largest |model_shift| */
    node h, middle, jump;
    program *value;    /* 2p inputs z; h */
    program *jacobian; /* 2p inputs z; h, then dH_j/dx_{j+k} for k = -p..p */
} model;

/* Checks the exact hypotheses, too. Clear the model even if this fails. */
bool model_init(model *m, const problem *pr, time_method time, fault *why);
void model_clear(model *m);

/* The factor R(z) by which one step multiplies a solution of y' = y, for a step of length z. */
void model_stability_polynomial(fmpq_poly_t out, time_method time);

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
