#include "trusted/proof/travelling/leg.h"

#include <stdlib.h>
#include <string.h>

/* Exceeds the relative error of a sum of 2^11 products. */
static const double PRODUCT_ERROR = 0x1p-40;
/* No radius is less, so that a vector of moderate norm cannot magnify an underflow. */
static const double RADIUS_FLOOR = 0x1p-600;

/* Three arrays of scratch follow the slopes. */
static slong array_count(const block_table *t) {
    return BLOCK_SLOPES + 2 * t->reach + 4;
}

bool leg_init(leg *g, const block_table *t, slong edge, fault *why) {
    assert(2 * t->reach + 1 < 1 << 11);
    *g = (leg){.table = t, .half = edge + 2 * t->reach + 2 * (slong)LANES + MAX_LEG_TURNS};
    g->values = calloc((size_t)((array_count(t) + 1) * (2 * g->half + 1)), sizeof(double));
    if (!g->values)
        return fault_memory(why);
    g->fall = leg_array(g, array_count(t));
    for (slong j = 0; j <= g->half; j++) {
        g->fall[j] = j <= t->K ? 1 : g->fall[j - 1] / t->alpha;
        g->fall[-j] = j <= t->K ? 1 : g->fall[1 - j] / t->beta;
    }
    return true;
}

void leg_clear(leg *g) {
    free(g->values);
}

/* The rows lo..hi of a leg, as one block of its span sees them. */
typedef struct {
    slong block, shift, lo, hi;
} view;

static view view_of(const leg *g, span blocks, slong k, slong lo, slong hi) {
    slong count = g->table->count, turn = turns(k, count);
    return (view){k - turn * count, turn - turns(blocks.first, count), lo, hi};
}

/* out[j] = the block's row j - shift, or its row K or -K if that is nearer. Inlined, as are the
 * next two, so as to run at the caller's width. */
static inline __attribute__((always_inline)) void spread(double *out, const leg *g, view v,
                                                         slong array) {
    slong K = g->table->K, j = v.lo, inside = FLINT_MIN(v.hi, K + v.shift);
    const double *row = block_array(g->table, v.block, array);
    for (; j <= v.hi && j - v.shift < -K; j++)
        out[j] = row[-K];
    if (j <= inside) {
        memcpy(out + j, row + j - v.shift, (size_t)(inside + 1 - j) * sizeof(double));
        j = inside + 1;
    }
    for (; j <= v.hi; j++)
        out[j] = row[K];
}

/* The same for an array that falls beyond K. */
static inline __attribute__((always_inline)) void spread_falling(double *out, const leg *g, view v,
                                                                 slong array) {
    spread(out, g, v, array);
    for (slong j = v.lo; j <= v.hi; j += LANES)
        LANES_AT(out + j) *= LANES_AT(g->fall + j - v.shift);
}

static inline __attribute__((always_inline)) void raise_rows(double *out, const double *values,
                                                             view v) {
    for (slong j = v.lo; j <= v.hi; j++)
        out[j] = values[j] > out[j] ? values[j] : out[j];
}

/* A0 is the mean of the first and the last block's. Any other would be sound. */
WIDE static void choose_matrix(leg *g, view first, view last) {
    double *other = leg_array(g, array_count(g->table) - 1);
    for (slong n = BLOCK_SLOPES; n <= BLOCK_SLOPES + 2 * g->table->reach; n++) {
        double *A0 = leg_array(g, n);
        spread(A0, g, first, n);
        spread(other, g, last, n);
        for (slong j = first.lo; j <= first.hi; j += LANES)
            LANES_AT(A0 + j) = (LANES_AT(A0 + j) + LANES_AT(other + j)) * 0.5;
    }
}

/* Raises the leg's bounds to those of one block. `sum` is scratch. */
WIDE static void cover_block(leg *g, view v, double *sum) {
    slong reach = g->table->reach;
    double *row = leg_array(g, array_count(g->table) - 1), *radius = row - (2 * g->half + 1);
    view wide = {v.block, v.shift, v.lo - reach, v.hi + reach};
    spread_falling(radius, g, wide, BLOCK_RADIUS);
    raise_rows(leg_array(g, BLOCK_RADIUS), radius, wide);
    for (slong array = BLOCK_DEFECT; array <= BLOCK_PULL; array++) {
        spread_falling(row, g, v, array);
        raise_rows(leg_array(g, array), row, v);
    }
    /* excess_j = the block's own + sum_l |its A0_jl - A0_jl| rho_{j+l} */
    spread_falling(sum, g, v, BLOCK_EXCESS);
    for (slong l = -reach; l <= reach; l++) {
        const double *A0 = leg_array(g, BLOCK_SLOPES + reach + l);
        spread(row, g, v, BLOCK_SLOPES + reach + l);
        for (slong j = v.lo; j <= v.hi; j += LANES)
            LANES_AT(sum + j) +=
                LANES_ABS(LANES_AT(row + j) - LANES_AT(A0 + j)) * LANES_AT(radius + j + l);
    }
    raise_rows(leg_array(g, BLOCK_EXCESS), sum, v);
}

/* excess_j += PRODUCT_ERROR sum_l |A0_jl| rho_{j+l} */
WIDE static void cover_rounding(leg *g, slong lo, slong hi) {
    slong reach = g->table->reach;
    const double *radius = leg_array(g, BLOCK_RADIUS);
    for (slong j = lo; j <= hi; j += LANES) {
        lanes sum = {0};
        for (slong l = -reach; l <= reach; l++)
            sum += LANES_ABS(LANES_AT(leg_array(g, BLOCK_SLOPES + reach + l) + j)) *
                   LANES_AT(radius + j + l);
        LANES_AT(leg_array(g, BLOCK_EXCESS) + j) += sum * PRODUCT_ERROR;
    }
}

void leg_fill(leg *g, span blocks, slong lo, slong hi) {
    slong reach = g->table->reach;
    /* Whole vectors, so that no lane works on what an earlier leg left. */
    hi += LANES - 1 - (hi - lo) % LANES;
    for (slong array = BLOCK_RADIUS; array < BLOCK_SLOPES; array++)
        for (slong j = lo - reach; j <= hi + reach; j++)
            leg_array(g, array)[j] = array == BLOCK_RADIUS ? RADIUS_FLOOR : 0;
    choose_matrix(g, view_of(g, blocks, blocks.first, lo, hi),
                  view_of(g, blocks, blocks.last, lo, hi));
    for (slong k = blocks.first; k <= blocks.last; k++)
        cover_block(g, view_of(g, blocks, k, lo, hi), leg_array(g, array_count(g->table) - 3));
    cover_rounding(g, lo, hi);
}
