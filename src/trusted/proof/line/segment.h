/* Lemma 1: the slopes and the defect of a step, over one segment of a piece and the ball around it.
 */
#ifndef TRUSTED_PROOF_LINE_SEGMENT_H
#define TRUSTED_PROOF_LINE_SEGMENT_H

#include "trusted/proof/line/banded.h"
#include "trusted/proof/line/piece.h"

typedef struct {
    const model *model;
    slong K;
    banded_map map;    /* [T] and y on the rows |j| <= K, in units of the radii */
    double z_lo, z_hi; /* every stage of every state in the ball has its z in here */
    struct segment_scratch *scratch;
} segment;

segment *segment_new(const segment_setup *setup, const piece *p, const engine *e, fault *why);
void segment_free(segment *c);
/* Takes up a change in the piece's radii or grid. */
void segment_reload(segment *c);

/* Fills the bounds for segment i of q and k of mu. False unless g is defined and Lipschitz on
 * every box. */
bool segment_enclose(segment *c, slong i, slong k);
/* Sets y for the single point (i, 0) of the grid. */
void segment_enclose_point(segment *c, slong i);
/* After segment_enclose, with one phase at rest: the ends, on the rows -K..K, of the step's result
 * at a corner, widened by the bulge. Corner n lies at the far end of side d if bit d of n is set.
 */
void segment_result(segment *c, slong corner, double *lo, double *hi);

#endif
