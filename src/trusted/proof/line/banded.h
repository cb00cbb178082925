/* The maps v -> T v + d with T in a banded interval matrix [T] and |d| <= y, on the whole line.
 *
 * Row j of a phase reads the rows j + shift + l, |l| <= reach, of the phase before it in the frame.
 * It reads every component of them. With K = rows.half, what holds in row K or -K holds in all
 * rows beyond it. */
#ifndef TRUSTED_PROOF_LINE_BANDED_H
#define TRUSTED_PROOF_LINE_BANDED_H

#include "trusted/base/fault.h"
#include "trusted/lang/problem.h"
#include "trusted/scheme/frame.h"
#include "trusted/scheme/layout.h"

enum { MAX_KINKS = 48, KINK_BAND = 2 * MAX_STAGES * MAX_HALF_STENCIL + 1 };

/* A map may also add terms `feeds` w to T v, where w is a number with |w| <= ||v|| and
 * |w| <= |reads v| + sum_n earlier_n |w_n|. None reaches the rows from K on. */
typedef struct {
    slong phase, j, target;
    double reads[KINK_BAND]; /* of the rows j - reach to j + reach of the phase */
    double feeds[KINK_BAND]; /* the rows target - reach to target + reach of the next phase */
    double earlier[MAX_KINKS];
    double slack; /* how far the true term may be from such a w, over ||v|| */
} kink_term;

typedef struct {
    frame frame;
    layout rows;
    slong reach;
    double *lo, *hi;  /* [banded_block_entry] */
    double *y;        /* [banded_row] */
    kink_term *kinks; /* NULL, or room for MAX_KINKS */
    slong kink_count;
} banded_map;

static inline slong banded_rows(const banded_map *T) {
    return layout_size(T->rows);
}
static inline slong banded_entries(const banded_map *T) {
    return T->rows.components * (2 * T->reach + 1) * banded_rows(T);
}
static inline slong banded_row(const banded_map *T, slong phase, slong j) {
    return layout_index(T->rows, (site){phase, 0, j});
}
/* What `row` reads of `component`, l off the diagonal. */
static inline slong banded_block_entry(const banded_map *T, site row, slong component, slong l) {
    return (component * (2 * T->reach + 1) + l + T->reach) * banded_rows(T) +
           layout_index(T->rows, row);
}
static inline slong banded_entry(const banded_map *T, slong phase, slong j, slong l) {
    return banded_block_entry(T, (site){phase, 0, j}, 0, l);
}

/* All zero. Clear it even if this fails. */
bool banded_init(banded_map *T, frame f, layout rows, slong reach, fault *why);
void banded_clear(banded_map *T);

#endif
