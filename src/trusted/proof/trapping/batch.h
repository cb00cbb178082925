/* A row's formula on many boxes at once. */
#ifndef TRUSTED_PROOF_TRAPPING_BATCH_H
#define TRUSTED_PROOF_TRAPPING_BATCH_H

#include "trusted/proof/trapping/row.h"

enum { BATCH = 128 };

typedef struct {
    double lo, hi;
} span;

/* One thread's registers. A *lane* holds one number for each of the `size` boxes in hand. The lanes
 * are the `variables` (e, tau and each w), the data and t, the modes, and the outputs. */
typedef struct {
    const row_formula *f;
    const engine *e;
    int variables, first_mode, first_output, lanes;
    size_t size;
    machine *on_box, *value;
    vec store, *in, *out;
    double *lo, *hi;
} row_batch;

/* Clear the batch even if this fails. */
bool row_batch_init(row_batch *b, const row_formula *f, const engine *e, fault *why);
void row_batch_clear(row_batch *b);

static inline void row_batch_set(row_batch *b, int lane, size_t i, span x) {
    b->lo[(size_t)lane * b->size + i] = x.lo;
    b->hi[(size_t)lane * b->size + i] = x.hi;
}
/* An output that may be undefined has infinite ends. */
static inline span row_batch_get(const row_batch *b, int lane, size_t i) {
    return (span){b->lo[(size_t)lane * b->size + i], b->hi[(size_t)lane * b->size + i]};
}

/* Fills the lanes of the outputs of on_box, for every theta. */
void row_batch_run(row_batch *b);
/* After that: takes in new variables, and puts F into the last lane. */
void row_batch_rerun(row_batch *b);

#endif
