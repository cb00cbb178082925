#include "trusted/proof/segments/theorem.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"

#include <math.h>

typedef struct {
    const piece *piece;
    const context *ctx;
    segment *segment;
    response response;
} checker;

/* A NaN value makes the bound NaN. */
static void raise_to(double *bound, double value) {
    if (!(value <= *bound))
        *bound = value;
}

static bool enclose(piece_bounds *out, checker *w, slong i, slong k, fault *why) {
    if (segment_enclose(w->segment, i, k))
        return true;
    out->worst[0] = i;
    out->worst[1] = k;
    return fault_refuse(why,
                        "the enclosure of g is not defined and Lipschitz around the shock: it "
                        "overflows, or may meet a pole, the edge of its domain or an undecided if");
}

/* The theorem's inequality, z + y < 1 in every row, on the segment last enclosed. */
static bool check_rows(piece_bounds *out, checker *w, slong i, slong k, fault *why) {
    slong part = (2 * i + 1) * SUM_PARTS / (2 * axis_segments(&w->piece->q));
    response_compare(&w->response, &w->segment->map);
    for (size_t n = 0; n < w->response.count; n++) {
        const response_row *row = &w->response.rows[n];
        double z, y;
        response_sums(&z, &y, &w->response, row, &w->segment->map);
        double sum = round_up(z + y);
        if (!(sum <= out->sum)) {
            out->sum = sum;
            out->worst[0] = i;
            out->worst[1] = k;
        }
        if (!(sum < 1))
            return fault_refuse(why,
                                "the scheme is not shown to contract towards the shock (Y + Z r < "
                                "r fails in row %ld): "
                                "the residual's share of the radius, %s, plus the contraction "
                                "factor, %s, is not below 1",
                                row->j, decimal_of_double(y, 4, ROUND_UP).text,
                                decimal_of_double(z, 4, ROUND_UP).text);
        /* Z = max z_i, error = max Y_i/(1 - z_i), G = max M_i/(1 - z_i), C = max ||S_i||/(1 - z_i)
         */
        assert(0 <= z && z < 1 && 0 <= y);
        double amplification = round_up(1 / (1 - z));
        raise_to(&out->sums[part], sum);
        raise_to(&out->Z, z);
        raise_to(&out->error, y * amplification);
        raise_to(&out->growth, round_up(row->growth * amplification));
        raise_to(&out->gain, round_up(row->gain * amplification));
        out->steps = FLINT_MAX(out->steps, row->steps + w->response.delay);
    }
    raise_to(&out->z_hi, w->segment->z_hi);
    out->z_lo = fmin(out->z_lo, w->segment->z_lo);
    return true;
}

/* max Y_i/(1 - z_i) with the defect at grid point (i, 0) alone, a corner of the segment last
 * checked. */
static double point_error(checker *w, slong i) {
    double error = 0;
    segment_enclose_point(w->segment, i);
    for (size_t n = 0; n < w->response.count; n++) {
        double z, y;
        response_sums(&z, &y, &w->response, &w->response.rows[n], &w->segment->map);
        raise_to(&error, round_up(y / (1 - z)));
    }
    return error;
}

static bool check_segment(piece_bounds *out, checker *w, slong i, slong k, fault *why) {
    if (!context_continue(w->ctx, why) || !check_rows(out, w, i, k, why))
        return false;
    if (k == 0 && i == 0)
        out->seam[0] = point_error(w, 0);
    if (k == 0 && i + 1 == axis_segments(&w->piece->q))
        out->seam[1] = point_error(w, i + 1);
    return true;
}

/* The segments of a block share the T0 of the middle one. */
static bool check_block(piece_bounds *out, checker *w, slong block, fault *why) {
    const axis *q = &w->piece->q, *mu = &w->piece->mu;
    slong i0 = block % q->blocks * q->per_block, k0 = block / q->blocks * mu->per_block;
    slong middle_i = i0 + q->per_block / 2, middle_k = k0 + mu->per_block / 2;
    if (!enclose(out, w, middle_i, middle_k, why))
        return false;
    w->response.ctx = w->ctx;
    if (!response_build(&w->response, &w->segment->map, why)) {
        out->worst[0] = middle_i;
        out->worst[1] = middle_k;
        return false;
    }
    if (!check_segment(out, w, middle_i, middle_k, why))
        return false;
    for (slong k = k0; k < k0 + mu->per_block; k++)
        for (slong i = i0; i < i0 + q->per_block; i++)
            if ((i != middle_i || k != middle_k) &&
                !(enclose(out, w, i, k, why) && check_segment(out, w, i, k, why)))
                return false;
    return true;
}

static bool checker_start(checker *w, const segment_setup *setup, const engine *e, fault *why) {
    return w->segment || ((w->segment = segment_new(setup, w->piece, e, why)) &&
                          response_init(&w->response, &w->segment->map, w->piece->steps, why));
}

static bool witness_is_proper(const segment_setup *setup, const piece *p, fault *why) {
    if (fmpq_cmp_ui(setup->alpha, 1) <= 0 || fmpq_cmp_ui(setup->beta, 1) <= 0)
        return fault_refuse(why, "alpha and beta must exceed 1");
    if (fmpq_cmp(p->q.lo, p->q.hi) > 0 || fmpq_cmp(p->mu.lo, p->mu.hi) > 0)
        return fault_refuse(why, "a piece ends before it begins");
    /* A response holds the kink terms of the segment that it was built on. */
    if (p->kinks && (p->q.per_block > 1 || p->mu.per_block > 1))
        return fault_refuse(why, "a piece with \"kinks\" needs blocks of one cell");
    for (slong n = 0; n < piece_size(p, &setup->model); n++)
        if (!(p->radius[n] > 0))
            return fault_refuse(why, "a radius is not positive");
    return true;
}

bool piece_check(piece_bounds *out, const segment_setup *setup, const piece *p, const engine *first,
                 const engine *second, const context *ctx, fault *why) {
    *out = (piece_bounds){.seam = {INFINITY, INFINITY}, .growth = 1};
    checker w[2] = {{.piece = p, .ctx = ctx}, {.piece = p, .ctx = ctx}};
    bool ok = witness_is_proper(setup, p, why) && checker_start(&w[0], setup, first, why);
    for (slong block = 0; ok && block < p->q.blocks * p->mu.blocks; block++) {
        piece_bounds before = *out;
        ok = check_block(out, &w[0], block, why);
        if (!ok && second && why->kind == FAULT_REFUSED) {
            *out = before;
            ok = checker_start(&w[1], setup, second, why) && check_block(out, &w[1], block, why);
        }
    }
    for (int n = 0; n < 2; n++) {
        response_clear(&w[n].response);
        segment_free(w[n].segment);
    }
    return ok;
}

bool piece_cover(cover *c, const segment_setup *setup, const piece *p, const double seam[2],
                 fault *why) {
    shock_ball ends[2];
    piece_ball(ends, setup, p, p->q.lo, p->mu.lo);
    piece_ball(ends + 1, setup, p, p->q.hi, p->mu.lo);
    ends[0].error = seam[0];
    ends[1].error = seam[1];
    return cover_add(c, (rectangle){p->q.lo, p->q.hi, p->mu.lo, p->mu.hi}, ends, why);
}

void piece_blame(fault *why, const segment_setup *setup, const piece *p, slong i, slong k) {
    SCOPED(fmpq, value, t);
    fault_prepend(why, ": ");
    if (setup->directions == 2) {
        axis_point(value, t, &p->mu, k);
        fault_prepend(why, ", %s = %s", setup->model.problem->shock.parameter,
                      decimal_of_double(fmpq_get_d(value), 10, ROUND_NEAREST).text);
    }
    axis_point(value, t, &p->q, i);
    fault_prepend(why, "at q = %s", decimal_of_double(fmpq_get_d(value), 10, ROUND_NEAREST).text);
}
