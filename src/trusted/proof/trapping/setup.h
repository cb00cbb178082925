/* What all boxes of a trapping proof share. */
#ifndef TRUSTED_PROOF_TRAPPING_SETUP_H
#define TRUSTED_PROOF_TRAPPING_SETUP_H

#include "trusted/proof/trapping/box.h"
#include "trusted/proof/trapping/row.h"
#include "trusted/scheme/model.h"

enum { MAX_TRAP_PHASES = 4096, MAX_TRAP_WINDOW = 1000, MAX_TRAP_STEPS = 20000 };

/* The flux of a row: h at every scale near u- and near u+, and h as it stands. */
enum { FLUX_LEFT = ON_LEFT, FLUX_RIGHT = ON_RIGHT, FLUX_PLAIN, FLUX_KINDS };

typedef struct {
    model model; /* its frame is a fraction near sigma, the cells that the shock moves a step */
    row_formula rows[FLUX_KINDS];
    tube speed, travel; /* s and sigma */
    double jump;        /* an upper bound of |u- - u+|, and less than 2^-40 of it too large */
    bool continuous;    /* g is proved to be */

    bool drifts;   /* sigma is not proved to be the frame's speed */
    bool periodic; /* sigma is proved to be a fraction */
    tube drift;    /* sigma less the frame's speed */

    fmpq_t ratio[2]; /* beta and alpha */
    tail_ratios ratios;

    /* Stage i is weights[i][i] u_0 + sum_{k<i} weights[i][k] (u_k + step H(u_k)). */
    tube step, weights[MAX_STAGES + 1][MAX_STAGES + 1];
} trap_setup;

/* Checks the hypotheses. The three choices below must follow. Clear the setup even if this fails.
 */
bool trap_setup_init(trap_setup *s, const problem *pr, fault *why);
void trap_setup_clear(trap_setup *s);

bool trap_setup_frame(trap_setup *s, const fmpq_t speed, fault *why);
bool trap_setup_ratio(trap_setup *s, int side, const fmpq_t ratio, fault *why);
/* `step` is the length of the Euler steps that make up a step, as a share of it. */
bool trap_setup_stages(trap_setup *s, const fmpq_t step, fault *why);

static inline bool trap_has_shock(const trap_setup *s) {
    return s->continuous && s->periodic;
}

#endif
