#include "trusted/scheme/orbit.h"

#include "trusted/interval/constant.h"

#include <math.h>

enum { RADIUS_PRECISION = 64 };

bool orbit_init(orbit *o, const shock_ball *start, const fmpq *parameter, slong precision,
                fault *why) {
    const model *m = start->model;
    assert(m->any_speed);
    *o = (orbit){.start = start, .parameter = parameter, .precision = precision};
    const engine arb = engine_arb(precision);
    o->J = start->J;
    o->x = _arb_vec_init(2 * o->J + 1);
    o->next = _arb_vec_init(2 * o->J + 1);
    _arb_vec_set(o->x, start->centre, 2 * o->J + 1);
    tail_init(o->tails, m);
    tail_init(o->tails + 1, m);
    arb_init(o->q);
    arb_init(o->sigma);
    mag_init(o->distance);
    mag_init(o->rate);
    arb_set_fmpq(o->q, start->q, precision);
    mag_set_d(o->distance, start->error);
    /* rate = lifetime/(1 + lifetime) */
    SCOPED(arb, lifetime, rate);
    arb_set_d(lifetime, start->orbit.lifetime);
    arb_add_ui(rate, lifetime, 1, RADIUS_PRECISION);
    arb_div(rate, lifetime, rate, RADIUS_PRECISION);
    arb_get_mag(o->rate, rate);
    return constant_enclose(o->sigma, m->problem->graph, m->travel, parameter, parameter, precision,
                            why) &&
           orbit_focus(o, start->J + m->reach, &arb, why);
}

void orbit_clear(orbit *o) {
    _arb_vec_clear(o->x, 2 * o->J + 1);
    _arb_vec_clear(o->next, 2 * o->J + 1);
    tail_clear(o->tails);
    tail_clear(o->tails + 1);
    stepper_free(o->stepper);
    arb_clear(o->q);
    arb_clear(o->sigma);
    mag_clear(o->distance);
    mag_clear(o->rate);
}

void orbit_widen(orbit *o, slong J) {
    assert(J >= o->J);
    arb_ptr wider = _arb_vec_init(2 * J + 1);
    _arb_vec_set(wider + J - o->J, o->x, 2 * o->J + 1);
    _arb_vec_clear(o->x, 2 * o->J + 1);
    _arb_vec_clear(o->next, 2 * o->J + 1);
    o->x = wider;
    o->next = _arb_vec_init(2 * J + 1);
    o->J = J;
}

bool orbit_focus(orbit *o, slong core, const engine *e, fault *why) {
    stepper_free(o->stepper);
    o->engine = *e;
    /* Its defect is right on the rows |j| <= K = J + 1 + R, for any data in its arrays. */
    const model *m = o->start->model;
    o->stepper = stepper_new(m, &o->engine, FLINT_MAX(core - 1 - m->reach, 0), why);
    if (o->stepper && o->parameter)
        stepper_bind(o->stepper, o->parameter);
    return o->stepper != NULL;
}

slong orbit_core(const orbit *o, slong side) {
    const linear_tail *t = o->tails + (side > 0);
    slong n = o->J;
    while (n > 0 && arf_cmpabs_mag(arb_midref(o->x + o->J + side * n), t->limit) <= 0 &&
           arb_is_exact(o->x + o->J + side * n))
        n--;
    return n + t->reach;
}

/* Whole words that lose nothing of the engine's precision. */
static slong row_precision(const orbit *o) {
    return (o->engine.precision + FLINT_BITS - 1) / FLINT_BITS * FLINT_BITS;
}

/* Row j of (q, x) as a state of mass 0: x_j + [j >= 0] q. */
static void massless_row(arb_t out, const orbit *o, slong j) {
    arb_zero(out);
    if (FLINT_ABS(j) <= o->J)
        arb_set(out, o->x + o->J + j);
    if (j >= 0)
        arb_add(out, out, o->q, row_precision(o));
}

/* Row j of the step's result, which has this mass. `core` is orbit_core of each side. */
static void result_row(arb_t out, const orbit *o, const arb_t mass, const slong *core, slong j) {
    const slong precision = row_precision(o);
    if (FLINT_ABS(j) > core[j > 0]) {
        const linear_tail *t = o->tails + (j > 0);
        const slong first = FLINT_MAX(j - t->reach, -o->J), last = FLINT_MIN(j + t->reach, o->J);
        arb_zero(out);
        if (first <= last)
            arb_dot(out, NULL, 0, t->stencil + t->reach + first - j, 1, o->x + o->J + first, 1,
                    last - first + 1, precision);
        return;
    }
    SCOPED(arb, defect);
    massless_row(out, o, j);
    vec_get_arb(&o->engine, defect, vec_at(&o->engine, o->stepper->defect[0], j));
    arb_add(out, out, defect, precision);
    if (j >= 0)
        arb_sub(out, out, mass, precision);
}

/* The same after (shift). */
static void shifted_row(arb_t out, const orbit *o, const arb_t mass, const slong *core, slong j,
                        slong shift) {
    const slong precision = row_precision(o);
    SCOPED(arb, term);
    result_row(out, o, mass, core, j + shift);
    shift_term offset = frame_shift_term(j, shift);
    if ((j >= 0) == (j + shift >= 0))
        return;
    arb_addmul_si(out, mass, offset.slope, precision);
    arb_set_si(term, offset.halves);
    arb_mul_2exp_si(term, term, -1);
    arb_add(out, out, term, precision);
}

/* Fills o->next. In the proof's norm it errs by at most
 *     error = max(alpha, beta)/least max w_j |next_j - the exact row|. */
static void round_result(mag_t error, orbit *o, const arb_t mass, const slong *core, slong shift) {
    SCOPED(arb, alpha, beta, scale);
    SCOPED(arb, row, weight);
    SCOPED(mag, size);
    arb_set_fmpq(alpha, o->start->alpha, RADIUS_PRECISION);
    arb_set_fmpq(beta, o->start->beta, RADIUS_PRECISION);
    arb_max(scale, alpha, beta, RADIUS_PRECISION);
    arb_set_d(weight, o->start->orbit.least);
    arb_div(scale, scale, weight, RADIUS_PRECISION);
    for (slong side = -1; side <= 1; side += 2) {
        arb_set(weight, scale);
        for (slong n = 0; n <= o->J + o->start->model->reach + FLINT_ABS(shift); n++) {
            shifted_row(row, o, mass, core, side * n, shift);
            if (n <= o->J) {
                arb_get_mid_arb(o->next + o->J + side * n, row);
                arf_zero(arb_midref(row));
            }
            arb_mul(row, row, weight, RADIUS_PRECISION);
            arb_get_mag(size, row);
            if (mag_cmp(size, error) > 0)
                o->worst_row = side * n;
            mag_max(error, error, size);
            arb_mul(weight, weight, side > 0 ? alpha : beta, RADIUS_PRECISION);
        }
    }
}

bool orbit_step(orbit *o, slong shift, const mag_t limit) {
    SCOPED(arb, mass, q, row);
    SCOPED(mag, error, bound);
    SCOPED(fmpq, zero);
    const slong core[2] = {orbit_core(o, -1), orbit_core(o, 1)};
    if (FLINT_MAX(core[0], core[1]) > o->stepper->K)
        return false;
    arb_add(mass, o->q, o->sigma, o->precision);
    arb_sub_si(q, mass, shift, o->precision);
    /* |q - 1/2| <= 1, so the proof counts the rows from at most one cell away. */
    arb_set_d(row, 0.5);
    arb_sub(row, q, row, RADIUS_PRECISION);
    arb_get_mag(bound, row);
    if (mag_cmp_2exp_si(bound, 0) > 0)
        return false;
    for (slong j = -o->stepper->W; j <= o->stepper->W; j++) {
        massless_row(row, o, j);
        vec_fill_arb(&o->engine, vec_at(&o->engine, o->stepper->x[0], j), row, 1);
    }
    stepper_run(o->stepper, zero);
    round_result(error, o, mass, core, shift);
    mag_set_d_lower(bound, o->start->orbit.tolerance);
    if (mag_cmp(error, bound) > 0 || mag_cmp(error, limit) > 0)
        return false;
    /* distance = rate distance + error */
    mag_addmul(error, o->distance, o->rate);
    mag_swap(o->distance, error);
    arb_swap(o->q, q);
    _arb_vec_swap(o->x, o->next, 2 * o->J + 1);
    return true;
}

void orbit_ball(shock_ball *ball, const orbit *o, const fmpq_t q) {
    const orbit_bounds *b = &o->start->orbit;
    SCOPED(arb, radius, factor, gap);
    /* radius = constant distance widest + (slope + 1) |q - the orbit's q| */
    arf_set_mag(arb_midref(radius), o->distance);
    arb_set_d(factor, b->constant);
    arb_mul(radius, radius, factor, RADIUS_PRECISION);
    arb_set_d(factor, b->widest);
    arb_mul(radius, radius, factor, RADIUS_PRECISION);
    arb_set_fmpq(gap, q, o->precision);
    arb_sub(gap, gap, o->q, RADIUS_PRECISION);
    arb_abs(gap, gap);
    arb_set_d(factor, b->slope);
    arb_add_ui(factor, factor, 1, RADIUS_PRECISION);
    arb_addmul(radius, gap, factor, RADIUS_PRECISION);
    ball_init(ball, o->start->model, o->J);
    fmpq_set(ball->q, q);
    fmpq_one(ball->alpha);
    fmpq_one(ball->beta);
    ball->error = 1;
    ball->gain = INFINITY;
    _arb_vec_set(ball->centre, o->x, 2 * o->J + 1);
    for (slong n = 0; n <= 2 * o->J; n++)
        arb_set(ball->radius + n, radius);
}

void orbit_phases(shock_ball *ball, const model *phases, const shock_ball *each) {
    slong width = 2 * each->J + 1;
    ball_init(ball, phases, each->J);
    fmpq_set(ball->q, each->q);
    fmpq_set(ball->alpha, each->alpha);
    fmpq_set(ball->beta, each->beta);
    for (slong k = 0; k < phases->frame.phases; k++) {
        _arb_vec_set(ball->centre + k * width, each[k].centre, width);
        _arb_vec_set(ball->radius + k * width, each[k].radius, width);
    }
    ball->error = each->error;
    /* gain = 2S/(1 - max(z + Y)), which is twice what Lemma 6 needs. */
    ball->gain = 1 / each->orbit.tolerance;
}
