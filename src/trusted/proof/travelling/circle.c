#include "trusted/proof/travelling/circle.h"

#include "trusted/interval/constant.h"
#include "trusted/json/fields.h"
#include "trusted/proof/line/codec.h"

#include <math.h>
#include <stdlib.h>

enum { PRECISION = 128, MAX_CIRCLE_NUMBERS = 1 << 22 };

bool circle_setup_init(segment_setup *setup, const problem *pr, fault *why) {
    bool ok = segment_setup_init_any_speed(setup, pr, why);
    /* A closed segment's image may be reach + 1 cells away, so the rows go one further. */
    setup->model.max_shift = 1;
    if (ok && pr->shock.parameter)
        setup->travel_rate =
            graph_derivative(pr->graph, setup->model.travel, graph_leaf(pr->graph, OP_PARAMETER));
    return ok && graph_ok(pr->graph, why);
}

bool circle_init(circle *c, slong count, fault *why) {
    *c = (circle){.pieces = calloc((size_t)count, sizeof(piece))};
    for (; c->pieces && c->count < count; c->count++) {
        piece *p = c->pieces + c->count;
        piece_init(p);
        fmpq_set_si(p->q.lo, c->count, (ulong)count);
        fmpq_set_si(p->q.hi, c->count + 1, (ulong)count);
    }
    return c->pieces || fault_memory(why);
}

void circle_clear(circle *c) {
    for (slong k = 0; k < c->count; k++)
        piece_clear(c->pieces + k);
    free(c->pieces);
    *c = (circle){0};
}

static bool has_place(const circle *c, slong k, fault *why) {
    SCOPED(fmpq, lo, hi);
    fmpq_set_si(lo, k, (ulong)c->count);
    fmpq_set_si(hi, k + 1, (ulong)c->count);
    return (fmpq_equal(c->pieces[k].q.lo, lo) && fmpq_equal(c->pieces[k].q.hi, hi)) ||
           fault_refuse(why, "piece %ld is not the q from %ld/%ld to %ld/%ld", k, k, c->count,
                        k + 1, c->count);
}

static bool is_like(const piece *p, const piece *first, fault *why) {
    bool same_strip = fmpq_equal(p->mu.lo, first->mu.lo) && fmpq_equal(p->mu.hi, first->mu.hi) &&
                      p->mu.blocks == first->mu.blocks && p->mu.per_block == first->mu.per_block;
    if (!same_strip || p->J != first->J || p->steps != first->steps ||
        p->q.blocks != first->q.blocks)
        return fault_refuse(why, "the pieces of a circle must have the same J, steps, blocks of q "
                                 "and grid of the parameter");
    if (fmpq_cmp(p->mu.lo, p->mu.hi) > 0)
        return fault_refuse(why, "a piece ends before it begins");
    return p->layers == 0 || fault_refuse(why, "a piece of a circle has no \"fine\"");
}

bool circle_decode(circle *c, const segment_setup *setup, const json_t *record, fault *why) {
    const json_t *list = fields_only(record, "pieces", why)
                             ? field_array(record, "pieces", 1, MAX_CIRCLE_PIECES, why)
                             : NULL;
    if (!list || !circle_init(c, (slong)json_array_size(list), why))
        return false;
    slong numbers = 0;
    for (slong k = 0; k < c->count; k++) {
        piece *p = c->pieces + k;
        if (!piece_decode(p, setup, json_array_get(list, (size_t)k), why) ||
            !has_place(c, k, why) || !is_like(p, c->pieces, why))
            return false;
        numbers += piece_size(p, &setup->model) * piece_terms(p);
        if (numbers > MAX_CIRCLE_NUMBERS || circle_blocks(c) > MAX_CIRCLE_BLOCKS)
            return fault_refuse(why,
                                "the circle is too large: the limits are %d coefficients and "
                                "%d blocks",
                                MAX_CIRCLE_NUMBERS, MAX_CIRCLE_BLOCKS);
    }
    return true;
}

/* Sets the ends, and their largest error. */
static bool enclose_ends(speed *out, mag_t error, const model *m, const fmpq *ends[2], fault *why) {
    SCOPED(arb, value, rounded);
    SCOPED(mag, miss);
    for (int n = 0; n < 2; n++) {
        if (!constant_enclose(value, m->problem->graph, m->travel, ends[n], ends[n], PRECISION,
                              why))
            return false;
        out->end[n] = arf_get_d(arb_midref(value), ARF_RND_NEAR);
        arb_set_d(rounded, out->end[n]);
        arb_sub(value, value, rounded, PRECISION);
        arb_get_mag(miss, value);
        mag_max(error, error, miss);
    }
    return true;
}

bool speed_enclose(speed *out, const segment_setup *setup, const axis *mu, slong k, fault *why) {
    const model *m = &setup->model;
    SCOPED(fmpq, lo, hi, t);
    SCOPED(mag, error);
    SCOPED(arb, rate, length);
    SCOPED(arf, margin, end);
    axis_point(lo, t, mu, k);
    axis_point(hi, t, mu, k + 1);
    if (!enclose_ends(out, error, m, (const fmpq *[]){lo, hi}, why) ||
        (setup->directions == 2 &&
         !constant_enclose(rate, m->problem->graph, setup->travel_rate, lo, hi, PRECISION, why)))
        return false;
    /* error += width(sigma') (hi - lo)/4 */
    fmpq_sub(t, hi, lo);
    arb_set_fmpq(length, t, PRECISION);
    arf_zero(arb_midref(rate));
    arb_mul(rate, rate, length, PRECISION);
    arb_mul_2exp_si(rate, rate, -1);
    mag_add(error, error, arb_radref(rate));
    arf_set_mag(margin, error);
    out->error = arf_get_d(margin, ARF_RND_CEIL);
    /* lo = min end - error,   hi = max end + error */
    arf_set_d(end, fmin(out->end[0], out->end[1]));
    arf_sub(end, end, margin, PRECISION, ARF_RND_FLOOR);
    out->lo = arf_get_d(end, ARF_RND_FLOOR);
    arf_set_d(end, fmax(out->end[0], out->end[1]));
    arf_add(end, end, margin, PRECISION, ARF_RND_CEIL);
    out->hi = arf_get_d(end, ARF_RND_CEIL);
    double most = (double)m->reach + 0.5;
    return (-most <= out->lo && out->hi <= most) ||
           fault_refuse(why,
                        "the shock may move further than the %ld cell%s that a step reaches: "
                        "lower lambda",
                        m->reach, m->reach == 1 ? "" : "s");
}
