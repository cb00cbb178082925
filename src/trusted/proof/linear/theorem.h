/* The theorem of docs/theory/linear-stability.md, on one piece. */
#ifndef TRUSTED_PROOF_LINEAR_THEOREM_H
#define TRUSTED_PROOF_LINEAR_THEOREM_H

#include "trusted/proof/line/response.h"
#include "trusted/proof/linear/witness.h"
#include "trusted/proof/standing/theorem.h"

/* Doubles alone. */
typedef struct {
    standing_summary shock;
    double rate; /* of decay, for a step or a unit of time; below 1 */
} linear_summary;

/* True only if the shock exists at every point of the piece, and is linearly stable. */
bool linear_check(linear_summary *out, const linear_setup *setup, const linear_piece *p,
                  fault *why);

/* ---- Its parts, which the search uses too. */

/* One thread's, for the shocks within `share` radii of a piece's candidate. */
typedef struct {
    const linear_setup *setup;
    const linear_piece *piece;
    double share;
    standing_view view;
    linear_step step;
    response response;
    double bound[2]; /* the places in mu that `step` is bound to */
} linear_work;

/* The piece's blocks are not read. Clear it even if this fails. */
bool linear_work_init(linear_work *w, const linear_setup *setup, const linear_piece *p,
                      double share, fault *why);
void linear_work_clear(linear_work *w);
/* Adds a patch to the hull of w->step. */
bool linear_work_add(linear_work *w, patch where, fault *why);

/* Over all rows: an upper bound of z, and a lower bound of (1 - z)/n. Start from {0, 1}. */
typedef struct {
    double z, damping;
} contraction;

/* Widens `out` by the maps in T. The caller judges the result. */
bool contraction_add(contraction *out, response *r, const banded_map *T, fault *why);
/* The same for every linearisation on a block. */
bool linear_block_add(contraction *out, linear_work *w, const linear_block *b, fault *why);

/* Lemma 5: an upper bound of the rate of the problem's time method, if the piece's step has the
 * rate 1 - damping. The caller judges it. */
bool linear_rate(double *rate, const problem *pr, const fmpq_t euler, double damping,
                 const fmpq *lo, const fmpq *hi, fault *why);

#endif
