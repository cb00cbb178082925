/* The candidate, its stages and its defect at the grid points of a piece. */
#ifndef TRUSTED_PROOF_LINE_GRID_H
#define TRUSTED_PROOF_LINE_GRID_H

#include "trusted/proof/line/piece.h"
#include "trusted/scheme/step.h"

typedef struct grid grid;

/* About how many arrays of intervals a grid holds. */
slong grid_arrays(const segment_setup *setup, const piece *p);

grid *grid_new(const segment_setup *setup, const piece *p, const engine *e, fault *why);
void grid_free(grid *g);
/* Forgets the points worked out, after the piece's grid has changed. */
void grid_reset(grid *g);
/* The step at grid point (i, k). The corners of one segment are valid together. */
const stepper *grid_point(grid *g, slong i, slong k);

#endif
