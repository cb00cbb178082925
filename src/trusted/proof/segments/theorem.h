/* The segment theorem, on one piece. */
#ifndef TRUSTED_PROOF_SEGMENTS_THEOREM_H
#define TRUSTED_PROOF_SEGMENTS_THEOREM_H

#include "trusted/base/context.h"
#include "trusted/proof/line/cover.h"
#include "trusted/proof/line/piece.h"

enum { SUM_PARTS = 16 };

/* Upper bounds over the whole piece, in the norm sup |v_j| / radius_j. */
typedef struct {
    double sum;             /* of z + y in any row: below 1 */
    double sums[SUM_PARTS]; /* the same for the segments centred in each part of q, for plots */
    double Z;               /* distances in the ball shrink by Z every `steps` steps */
    double error;           /* the shock's distance from the candidate: below 1 */
    double seam[2];         /* the same at the corners (q.lo, mu.lo) and (q.hi, mu.lo) */
    double growth;          /* the factor by which a distance may grow on the way */
    double gain;            /* distance from the shock over defect */
    double z_lo, z_hi;
    slong steps;    /* the most that a row took */
    slong worst[2]; /* the segment with the largest `sum`, or the one that failed */
} piece_bounds;

/* Proves that at every point of the piece the ball holds exactly one shock. A block that the
 * engine `first` cannot close is tried on `second`, unless that is NULL. */
bool piece_check(piece_bounds *out, const segment_setup *setup, const piece *p, const engine *first,
                 const engine *second, const context *ctx, fault *why);

/* Adds a checked piece to the cover. `seam` is that of its bounds. */
bool piece_cover(cover *c, const segment_setup *setup, const piece *p, const double seam[2],
                 fault *why);

/* Puts "at q = ..., NAME = ...: " before the message, for grid point (i, k). */
void piece_blame(fault *why, const segment_setup *setup, const piece *p, slong i, slong k);

#endif
