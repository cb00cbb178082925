#include "trusted/proof/travelling/block.h"

#include "trusted/proof/line/response.h"
#include "trusted/scheme/rows.h"
#include "trusted/scheme/step.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TABLE_SIZE = 1 << 24 };

static const double LEAST_RADIUS = 0x1p-500, LARGEST = 0x1p20;
/* Exceeds the relative error of a slope that is brought to plain units. */
static const double UNIT_ERROR = 0x1p-36;

bool block_table_init(block_table *t, const segment_setup *setup, slong J, slong count,
                      fault *why) {
    *t = (block_table){.count = count,
                       .K = step_last_row(&setup->model, J),
                       .reach = setup->model.reach,
                       .alpha = fmpq_get_d(setup->alpha),
                       .beta = fmpq_get_d(setup->beta)};
    slong size = count * (BLOCK_SLOPES + 2 * t->reach + 1) * (2 * t->K + 1);
    if (size > MAX_TABLE_SIZE)
        return fault_refuse(why, "the circle's blocks need %ld numbers, and the limit is %d", size,
                            MAX_TABLE_SIZE);
    t->values = calloc((size_t)size, sizeof(double));
    return t->values || fault_memory(why);
}

void block_table_clear(block_table *t) {
    free(t->values);
    t->values = NULL;
}

/* rho_{j+1} = rho_j / alpha,   rho_{-j-1} = rho_{-j} / beta */
static bool extend_radii(double *radius, slong half, const segment_setup *setup, const piece *p,
                         fault *why) {
    memcpy(radius - p->J, p->radius, row_count(p->J) * sizeof(double));
    for (slong j = p->J; j < half; j++) {
        radius[j + 1] = radius[j] / fmpq_get_d(setup->alpha);
        radius[-j - 1] = radius[-j] / fmpq_get_d(setup->beta);
    }
    for (slong j = -half; j <= half; j++)
        if (!(LEAST_RADIUS <= radius[j] && radius[j] <= LARGEST))
            return fault_refuse(why, "the radius in row %ld is not between 2^-500 and 2^20", j);
    return true;
}

bool block_encloser_init(block_encloser *w, const segment_setup *setup, const circle *c,
                         slong index, const engine *e, const context *ctx, fault *why) {
    const model *m = &setup->model;
    const piece *p = c->pieces + index;
    slong K = step_last_row(m, p->J), half = K + m->reach;
    *w = (block_encloser){.circle = c, .ctx = ctx, .piece = index};
    if (!(w->work = calloc((DEFECT_ARRAYS + 1) * row_count(half), sizeof(double))))
        return fault_memory(why);
    w->radius = w->work + DEFECT_ARRAYS * row_count(half) + half;
    return extend_radii(w->radius, half, setup, p, why) &&
           (w->segment = segment_new(setup, p, e, why)) &&
           banded_init(&w->slopes, m->frame, model_layout(m, K), m->reach, why);
}

void block_encloser_clear(block_encloser *w) {
    segment_free(w->segment);
    banded_clear(&w->slopes);
    free(w->work);
}

static void widen_hull(block_encloser *w, bool first) {
    const banded_map *T = &w->segment->map;
    double *lo = w->slopes.lo, *hi = w->slopes.hi;
    for (slong n = 0, count = banded_entries(T); n < count; n++) {
        lo[n] = first || T->lo[n] < lo[n] ? T->lo[n] : lo[n];
        hi[n] = first || T->hi[n] > hi[n] ? T->hi[n] : hi[n];
    }
    w->z_lo = fmin(w->z_lo, w->segment->z_lo);
    w->z_hi = fmax(w->z_hi, w->segment->z_hi);
}

/* From T_jl = A_jl rho_{j+l} / rho_j in [lo, hi]. False unless row j is of moderate size. */
static bool store_row(block_table *t, slong block, const block_encloser *w, slong j) {
    double width = 0, size = 0, pull = block_array(t, block, BLOCK_PULL)[j];
    for (slong l = -t->reach; l <= t->reach; l++) {
        slong entry = banded_entry(&w->slopes, 0, j, l);
        double lo = w->slopes.lo[entry], hi = w->slopes.hi[entry];
        double unit = w->radius[j] / w->radius[j + l], most = hi > -lo ? hi : -lo;
        block_array(t, block, BLOCK_SLOPES + t->reach + l)[j] = (lo + hi) / 2 * unit;
        width += (hi - lo) / 2 + UNIT_ERROR * most;
        size += most * unit;
        /* pull_j = sum |A_jl| over the l that reach across -1/2, plus 1 if the shift does. */
        pull += (j + l >= 0) != (j >= 0) ? most * unit : 0;
    }
    block_array(t, block, BLOCK_RADIUS)[j] = w->radius[j];
    block_array(t, block, BLOCK_EXCESS)[j] = width * w->radius[j];
    block_array(t, block, BLOCK_PULL)[j] = pull;
    return size < LARGEST;
}

static bool refuse_enclosure(fault *why) {
    return fault_refuse(why,
                        "the enclosure of g is not defined and Lipschitz around the shock: it "
                        "overflows, or may meet a pole, the edge of its domain or an undecided if");
}

bool block_enclose(block_table *t, slong block, block_encloser *w, cell first, slong along,
                   slong across, fault *why) {
    double *y = block_array(t, block, BLOCK_DEFECT), *crossed = block_array(t, block, BLOCK_PULL);
    assert(first.piece == w->piece && t->K == w->segment->K);
    memset(y - t->K, 0, row_count(t->K) * sizeof(double));
    memset(crossed - t->K, 0, row_count(t->K) * sizeof(double));
    for (slong n = 0; n < along * across; n++) {
        cell at = {first.piece, first.i + n % along, first.k + n / along, first.speed + n / along};
        if (!context_continue(w->ctx, why))
            return false;
        if (!segment_enclose(w->segment, at.i, at.k) ||
            !defect_raise(y, crossed, w->segment, w->circle, at, w->work))
            return refuse_enclosure(why);
        widen_hull(w, n == 0);
    }
    for (slong j = -t->K; j <= t->K; j++)
        if (!store_row(t, block, w, j))
            return refuse_enclosure(why);
    return true;
}
