/* Lemma 1 of docs/theory/eigenpair.md: the linearised flow w' = L w about a standing shock, on
 * plain cell values and with dx = 1. */
#ifndef TRUSTED_PROOF_EIGENPAIR_FLOW_H
#define TRUSTED_PROOF_EIGENPAIR_FLOW_H

#include "trusted/proof/standing/view.h"

/* Its lanes hold the rows |j| <= K. Those of K and -K also hold every row further out. */
typedef struct {
    standing_view view;
    slong n, p, K;
    vec re; /* lane ((k + p) n + a) n + b: row (j, a) and column (j + k, b) */
    vec im; /* lane a n + b, for k = 0; the rest is real */
} linear_flow;

static inline vec flow_lane(const linear_flow *f, vec lanes, slong lane) {
    return vec_at(f->view.pool.e, lanes, lane * (2 * f->K + 1));
}

/* Encloses L at every state within `share` radii of the piece's candidate, with each axis that is
 * no point in `cuts` parts. Clear the flow even if this fails. */
bool flow_init(linear_flow *f, const standing_setup *setup, const standing_piece *p, double share,
               slong cuts, fault *why);
void flow_clear(linear_flow *f);
/* True only if L is exactly real. */
bool flow_is_real(const problem *pr);
/* Encloses a constant of the problem over the piece's range of the parameter. */
bool piece_constant(arb_t out, const problem *pr, const standing_piece *p, node n, fault *why);

#endif
