#include "trusted/scheme/orbit.h"

#include "trusted/interval/constant.h"

#include <math.h>

enum { RADIUS_PRECISION = 64 };

/* Takes `x`, of half-width `half`, to a new window. */
static bool move_to_window(orbit *o, arb_srcptr x, slong half, slong J, fault *why) {
    assert(J >= half);
    stepper *s = stepper_new(o->start->model, &o->arb, J, why);
    if (!s)
        return false;
    if (o->parameter)
        stepper_bind(s, o->parameter);
    arb_ptr wider = _arb_vec_init(2 * J + 1);
    _arb_vec_set(wider + J - half, x, 2 * half + 1);
    if (o->stepper) {
        _arb_vec_clear(o->x, 2 * o->J + 1);
        _arb_vec_clear(o->next, 2 * o->J + 1);
    }
    stepper_free(o->stepper);
    o->stepper = s;
    o->x = wider;
    o->next = _arb_vec_init(2 * J + 1);
    o->J = J;
    return true;
}

bool orbit_init(orbit *o, const shock_ball *start, const fmpq *parameter, slong precision,
                fault *why) {
    const model *m = start->model;
    assert(m->any_speed);
    *o = (orbit){.start = start, .parameter = parameter, .precision = precision};
    o->arb = engine_arb(precision);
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
           move_to_window(o, start->centre, start->J, start->J, why);
}

void orbit_clear(orbit *o) {
    if (o->stepper) {
        _arb_vec_clear(o->x, 2 * o->J + 1);
        _arb_vec_clear(o->next, 2 * o->J + 1);
    }
    stepper_free(o->stepper);
    arb_clear(o->q);
    arb_clear(o->sigma);
    mag_clear(o->distance);
    mag_clear(o->rate);
}

bool orbit_widen(orbit *o, slong J, slong precision, fault *why) {
    o->arb = engine_arb(precision);
    return move_to_window(o, o->x, o->J, J, why);
}

/* Row j of (q, x) as a state of mass 0: x_j + [j >= 0] q. */
static void massless_row(arb_t out, const orbit *o, slong j) {
    arb_zero(out);
    if (FLINT_ABS(j) <= o->J)
        arb_set(out, o->x + o->J + j);
    if (j >= 0)
        arb_add(out, out, o->q, o->arb.precision);
}

/* Row j of the step's result, which has this mass, after (shift). */
static void shifted_row(arb_t out, const orbit *o, const arb_t mass, slong j, slong shift) {
    slong from = j + shift, precision = o->arb.precision;
    SCOPED(arb, term);
    arb_zero(out);
    if (FLINT_ABS(from) < o->stepper->K) {
        massless_row(out, o, from);
        vec_get_arb(&o->arb, term, vec_at(&o->arb, o->stepper->defect[0], from));
        arb_add(out, out, term, precision);
        arb_submul_si(out, mass, from >= 0, precision);
    }
    shift_term offset = frame_shift_term(j, shift);
    arb_addmul_si(out, mass, offset.slope, precision);
    arb_set_si(term, offset.halves);
    arb_mul_2exp_si(term, term, -1);
    arb_add(out, out, term, precision);
}

/* Fills o->next. In the proof's norm it errs by at most
 *     error = max(alpha, beta)/least max w_j |next_j - the exact row|. */
static void round_result(mag_t error, orbit *o, const arb_t mass, slong shift) {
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
        for (slong n = 0; n <= o->stepper->K + FLINT_ABS(shift); n++) {
            shifted_row(row, o, mass, side * n, shift);
            if (n <= o->J) {
                arb_get_mid_arb(o->next + o->J + side * n, row);
                arb_sub(row, row, o->next + o->J + side * n, RADIUS_PRECISION);
            }
            arb_mul(row, row, weight, RADIUS_PRECISION);
            arb_get_mag(size, row);
            mag_max(error, error, size);
            arb_mul(weight, weight, side > 0 ? alpha : beta, RADIUS_PRECISION);
        }
    }
}

bool orbit_step(orbit *o, slong shift, const mag_t limit) {
    SCOPED(arb, mass, q, row);
    SCOPED(mag, error, bound);
    SCOPED(fmpq, zero);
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
        vec_fill_arb(&o->arb, vec_at(&o->arb, o->stepper->x[0], j), row, 1);
    }
    stepper_run(o->stepper, zero);
    round_result(error, o, mass, shift);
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
