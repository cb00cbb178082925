/* A piece's bounds in the terms of the statement: values of u, and the norm sup w_j |v_j| with
 * w_j = alpha^j for j >= 0 and beta^-j for j < 0. */
#ifndef TRUSTED_PROOF_SEGMENTS_STATED_H
#define TRUSTED_PROOF_SEGMENTS_STATED_H

#include "trusted/proof/segments/theorem.h"

typedef struct {
    double rate;       /* at least Z^(1/steps) */
    double basin;      /* the shock attracts every perturbation of at most this norm */
    double lipschitz;  /* of each cell's value, as a function of q */
    double u_lo, u_hi; /* hold every state that the proof met */
} stated_bounds;

bool piece_measure(stated_bounds *out, const segment_setup *setup, const piece *p,
                   const piece_bounds *bounds, fault *why);

#endif
