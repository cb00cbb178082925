/* Lemma 1: the slopes and the defect of a step, over one cell of a piece and the ball around it. */
#ifndef CHECK_SEGMENTS_CELL_H
#define CHECK_SEGMENTS_CELL_H

#include "check/segments/piece.h"

/* In units of the radii. Arrays run over the phase that the step leads to and the rows |j| <= K;
 * what holds in row K or -K holds in all rows beyond it. */
typedef struct {
    const model *model;
    slong K;
    double *lo, *hi; /* [cell_entry]: the slope of row j in row j + shift + l of the phase before */
    double *y;       /* [cell_row]: bounds the defect of the candidate */
    double z_lo, z_hi; /* every stage of every state in the ball has its z in here */
    struct cell_scratch *scratch;
} cell;

static inline slong cell_rows(const cell *c) {
    return c->model->phases * (2 * c->K + 1);
}
static inline slong cell_row(const cell *c, slong phase, slong j) {
    return phase * (2 * c->K + 1) + c->K + j;
}
static inline slong cell_entry(const cell *c, slong phase, slong j, slong l) {
    return (l + c->model->reach) * cell_rows(c) + cell_row(c, phase, j);
}

cell *cell_new(const segment_setup *setup, const piece *p, const engine *e, fault *why);
void cell_free(cell *c);
/* Takes up a change in the piece's radii or grid. */
void cell_reload(cell *c);

/* Fills the bounds for segment i of q and k of mu. False unless g is defined and Lipschitz on
 * every box. */
bool cell_enclose(cell *c, slong i, slong k);
/* Sets y for the single point (i, 0) of the grid. */
void cell_enclose_point(cell *c, slong i);

#endif
