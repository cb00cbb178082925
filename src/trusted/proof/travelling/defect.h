/* Lemma 5: how far a step takes the candidate on a segment from the candidate where it lands. */
#ifndef TRUSTED_PROOF_TRAVELLING_DEFECT_H
#define TRUSTED_PROOF_TRAVELLING_DEFECT_H

#include "trusted/proof/line/segment.h"
#include "trusted/proof/travelling/circle.h"

/* Segment (i, k) of a piece, and the speed on it. */
typedef struct {
    slong piece, i, k;
    const speed *speed;
} cell;

enum { DEFECT_ARRAYS = 7 };

/* `enclosed` has just enclosed the cell. Raises y[j], |j| < K, to the defect in row j against each
 * piece that the cell's image meets, and sets crossed[j] to 1 if row j lies between row 0 and such
 * a piece's row 0. `work` holds DEFECT_ARRAYS arrays of 2K + 1. False if a bound is not finite. */
bool defect_raise(double *y, double *crossed, segment *enclosed, const circle *c, cell at,
                  double *work);

#endif
