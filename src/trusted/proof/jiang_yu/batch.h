/* The arrays in which measure.c works. An array holds one row after another, and each row a batch
 * of lanes. So a shift by a row is an offset, and each operation runs over many rows and lanes at
 * once. A lane encloses one sample, or a whole run of them. */
#ifndef TRUSTED_PROOF_JIANG_YU_BATCH_H
#define TRUSTED_PROOF_JIANG_YU_BATCH_H

#include "trusted/proof/jiang_yu/witness.h"
#include "trusted/scheme/model.h"

enum { MAX_BATCH = 64, MAX_BAND = 2 * MAX_HALF_STENCIL + 1 };
enum { NORM, TOP, DIP, KINDS };

typedef struct {
    const engine *e;
    const jy_piece *piece;
    slong p, lanes;
    slong base, rows; /* arrays hold the rows base..base + rows - 1 */
    machine *value, *jacobian;
    vec storage, unused; /* and the part of it not yet handed out */
    vec c[JY_MAX_DEGREE + 1], t, x, rate, step, z, w, H, gram, sum;
    vec T[MAX_BAND], ratio[MAX_BAND]; /* [p + k]: in row j, T_{j,j+k} and w_j / w_{j+k} */
    vec q, q_middle, q_rate, count, middle, jump; /* one row each; q = q_middle + q_rate t */
    double *run_bound[KINDS], *spare;             /* of each run in each row, laid out likewise */
} batch;

static inline vec row(const batch *b, vec a, slong j) {
    return vec_at(b->e, a, (j - b->base) * b->lanes);
}

/* The number of elements in the rows from..to. */
static inline size_t elements(const batch *b, slong from, slong to) {
    return (size_t)((to - from + 1) * b->lanes);
}

/* Loads all that the samples share. With `residual_only` there is no `jacobian` and no `ratio`.
 * Clear the batch even if this fails. */
bool jy_batch_init(batch *b, const model *m, const jy_setup *s, const jy_piece *piece,
                   const engine *e, bool residual_only, fault *why);
void jy_batch_clear(batch *b);

#endif
