/* What all boxes of a trapping proof share. */
#ifndef TRUSTED_PROOF_TRAPPING_SETUP_H
#define TRUSTED_PROOF_TRAPPING_SETUP_H

#include "trusted/proof/trapping/box.h"
#include "trusted/proof/trapping/row.h"
#include "trusted/scheme/model.h"

enum { MAX_TRAP_PHASES = 4096, MAX_TRAP_WINDOW = 1000, MAX_TRAP_STEPS = 20000 };
enum { MAX_STRIDE_REACH = 24 }; /* p times the stages of a stride */

/* The flux of a row: h at every scale near u- and near u+, and h as it stands. */
enum { FLUX_LEFT = ON_LEFT, FLUX_RIGHT = ON_RIGHT, FLUX_PLAIN, FLUX_KINDS };

typedef struct {
    model model;  /* its frame is a fraction near the cells that the shock moves in trap_steps */
    slong stride; /* the steps that are bounded together, or 0 if stages are bounded one by one */
    row_formula rows[FLUX_KINDS];
    tube speed, travel; /* s and sigma */
    double jump;        /* an upper bound of |u- - u+|, and less than 2^-40 of it too large */
    bool continuous;    /* g is proved to be */

    bool drifts;   /* trap_steps times sigma is not proved to be the frame's speed */
    bool periodic; /* sigma is proved to be a fraction */
    tube drift;    /* trap_steps times sigma, less the frame's speed */

    fmpq_t ratio[2]; /* beta and alpha */
    tail_ratios ratios;

    /* Stage i is weights[i][i] u_0 + sum_{k<i} weights[i][k] (u_k + step H(u_k)). */
    tube step, weights[MAX_STAGES + 1][MAX_STAGES + 1];
} trap_setup;

/* Checks the hypotheses. The three choices below must follow. Clear the setup even if this fails.
 */
bool trap_setup_init(trap_setup *s, const problem *pr, fault *why);
void trap_setup_clear(trap_setup *s);

/* If there is a stride, set it before the frame, and while no stepper is in use. */
bool trap_setup_stride(trap_setup *s, slong stride, fault *why);
bool trap_setup_frame(trap_setup *s, const fmpq_t speed, fault *why);
bool trap_setup_ratio(trap_setup *s, int side, const fmpq_t ratio, fault *why);
/* `step` is the length of the Euler steps that make up a step, as a share of it. */
bool trap_setup_stages(trap_setup *s, const fmpq_t step, fault *why);

/* The steps from one box to the next. */
static inline slong trap_steps(const trap_setup *s) {
    return FLINT_MAX(s->stride, 1);
}
/* A row of those steps reads this many rows on each side. */
static inline slong trap_reach(const trap_setup *s) {
    return trap_steps(s) * s->model.reach;
}

/* Whether sigma is proved to be 0. */
static inline bool trap_stands(const trap_setup *s) {
    return !s->drifts && s->model.frame.advance == 0;
}
/* sigma, for a periodic shock. */
void trap_exact_travel(fmpq_t out, const trap_setup *s);
/* Whether the boxes are proved to hold a discrete shock. */
bool trap_has_shock(const trap_setup *s);

#endif
