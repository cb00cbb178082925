/* From checked circles to the bounds of the whole claim. */
#ifndef TRUSTED_PROOF_TRAVELLING_CONCLUSION_H
#define TRUSTED_PROOF_TRAVELLING_CONCLUSION_H

#include "trusted/proof/result.h"
#include "trusted/proof/travelling/theorem.h"

/* A circle's bounds, and the same in the terms of the statement: values of u, and the norm
 * sup w_j |v_j| with w_j = alpha^j for j >= 0 and beta^-j for j < 0. */
typedef struct {
    circle_bounds bounds;
    double least, widest; /* at most every rho_j w_j, and at least every rho_j */
    double basin;         /* the profile attracts every perturbation of at most this norm */
    double lipschitz;     /* of each cell's value, as a function of q */
    double u_lo, u_hi;    /* hold every state that the proof met */
} circle_summary;

/* Fills the rest from out->bounds. */
bool circle_summarise(circle_summary *out, const segment_setup *setup, const circle *c, fault *why);
/* If the checked circle covers q and the parameter, initialises the ball and is true. */
bool circle_locate(shock_ball *ball, const segment_setup *setup, const circle *c,
                   const circle_summary *summary, const fmpq_t q, const fmpq *parameter);

/* The circles so far. */
typedef struct {
    const segment_setup *setup;
    fmpq_t mu; /* where they stop */
    slong segments;
    bool complete;
    double sum, lifetime, basin, lipschitz, u_lo, u_hi;
} circle_list;

void circle_list_init(circle_list *list, const segment_setup *setup);
/* Accepts {0}. */
void circle_list_clear(circle_list *list);
bool circle_list_add(circle_list *list, const circle *c, const circle_summary *summary, fault *why);
/* True only if the circles cover the range. With `slack` the bounds give up 2% of their margin. */
bool circle_list_finish(proof_result *out, const circle_list *list, bool slack, fault *why);

#endif
