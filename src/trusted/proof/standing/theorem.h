/* Theorem 1 of docs/theory/inverse.md, on one piece. */
#ifndef TRUSTED_PROOF_STANDING_THEOREM_H
#define TRUSTED_PROOF_STANDING_THEOREM_H

#include "trusted/proof/standing/piece.h"

/* Doubles alone. Norms are sup |X_j^a| / rho_j^a, for G too. */
typedef struct {
    double sum;        /* of z + Y, in every row; below 1 */
    double error;      /* of ||X* - candidate||; below 1 */
    double seam[2];    /* the same at (q_lo, mu_lo) and (q_hi, mu_lo) */
    double gain;       /* ||X - X*|| <= gain ||G(X)|| throughout the ball */
    double z_lo, z_hi; /* of component 0 of Z, throughout the ball */
    double segments;
} standing_summary;

/* True only if, at every point of the piece, G has exactly one zero X* in the ball. Each of its
 * rows is continuous on the piece. */
bool standing_check(standing_summary *out, const standing_setup *setup, const standing_piece *p,
                    fault *why);

#endif
