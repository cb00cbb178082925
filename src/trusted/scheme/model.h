/* A scheme in the coordinates that witnesses use.
 *
 * With jump = u- - u+, a state is u_j = (u- + u+)/2 + jump z_j, where
 *     z_j = -sign(j)/2 + q [j = 0] + x_j - x_{j-1}.
 * Every x that decays has the mass q exactly, which fixes the shock's position. At the speed s, an
 * Euler step takes (q, x) to (q + s, x + H), with
 *     H_j = h(z_{j-p+1}, ..., z_{j+p}) - s [j >= 0],   h = -(lambda/jump) (g - f(u-)).
 * The speed, and the phases of a moving shock, are in frame.h. */
#ifndef TRUSTED_SCHEME_MODEL_H
#define TRUSTED_SCHEME_MODEL_H

#include "trusted/interval/program.h"
#include "trusted/scheme/frame.h"
#include "trusted/scheme/hypotheses.h"
#include "trusted/scheme/layout.h"

typedef struct {
    const problem *problem;
    slong p;
    frame frame;
    const tableau *tableau; /* stage i starts from x + sum_{k<i} a_ik H^(k) */
    slong stages;
    slong reach;     /* stages * p: row j of a step reads x_{j-reach}..x_{j+reach} */
    slong max_shift; /* frame_max_shift */
    node h, middle, jump;
    node speed;        /* s = lambda (f(u-) - f(u+))/jump */
    node travel;       /* sigma = s times the sum of the tableau's weights: the cells of one step */
    bool any_speed;    /* see model_init_any_speed */
    program *value;    /* 2p inputs z; h */
    program *jacobian; /* 2p inputs z; h, then dH_j/dx_{j+k} for k = -p..p */
    unmet_hypothesis unmet; /* if that is why model_init failed */
} model;

/* Checks the exact hypotheses, too. Clear the model even if this fails. */
bool model_init(model *m, const problem *pr, const tableau *time, fault *why);
/* The same where s is any real number, which may vary with the parameter. The frame stays at rest,
 * so a stepper takes H_j = h and leaves q alone. Its stages have the right z, but keep the mass
 * gained in x: its result is that of the step plus sigma [j >= 0], and its defect is sigma, not 0,
 * from row K on. */
bool model_init_any_speed(model *m, const problem *pr, const tableau *time, fault *why);
void model_clear(model *m);

/* The rows |j| <= half of a shock of this model. */
static inline layout model_layout(const model *m, slong half) {
    return (layout){m->frame.phases, 1, half};
}

/* Encloses (u- + u+)/2 and u- - u+ for every parameter in [lo, hi]; both NULL if there is none. */
bool model_enclose_scale(arb_t middle, arb_t jump, const model *m, const fmpq *lo, const fmpq *hi,
                         slong precision, fault *why);

/* The 2p + 2 outputs of the program `jacobian`. */
void model_jacobian_nodes(node *out, const model *m);

#endif
