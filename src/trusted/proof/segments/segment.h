/* Lemma 1: the slopes and the defect of a step, over one cell of a piece and the ball around it. */
#ifndef TRUSTED_PROOF_SEGMENTS_SEGMENT_H
#define TRUSTED_PROOF_SEGMENTS_SEGMENT_H

#include "trusted/proof/segments/piece.h"

/* In units of the radii. Arrays run over the phase that the step leads to and the rows |j| <= K;
 * what holds in row K or -K holds in all rows beyond it. */
typedef struct {
    const model *model;
    slong K;
    double *lo,
        *hi;   /* [segment_entry]: the slope of row j in row j + shift + l of the phase before */
    double *y; /* [segment_row]: bounds the defect of the candidate */
    double z_lo, z_hi; /* every stage of every state in the ball has its z in here */
    struct segment_scratch *scratch;
} segment;

static inline slong segment_rows(const segment *c) {
    return c->model->frame.phases * (2 * c->K + 1);
}
static inline slong segment_row(const segment *c, slong phase, slong j) {
    return phase * (2 * c->K + 1) + c->K + j;
}
static inline slong segment_entry(const segment *c, slong phase, slong j, slong l) {
    return (l + c->model->reach) * segment_rows(c) + segment_row(c, phase, j);
}

segment *segment_new(const segment_setup *setup, const piece *p, const engine *e, fault *why);
void segment_free(segment *c);
/* Takes up a change in the piece's radii or grid. */
void segment_reload(segment *c);

/* Fills the bounds for segment i of q and k of mu. False unless g is defined and Lipschitz on
 * every box. */
bool segment_enclose(segment *c, slong i, slong k);
/* Sets y for the single point (i, 0) of the grid. */
void segment_enclose_point(segment *c, slong i);

#endif
