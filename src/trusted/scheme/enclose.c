#include "trusted/scheme/enclose.h"

#include "trusted/base/decimal.h"
#include "trusted/scheme/step.h"

enum { RADIUS_PRECISION = 64 };

bool enclosure_init(enclosure *e, const shock_ball *ball, const fmpq *parameter, slong precision,
                    fault *why) {
    *e = (enclosure){.ball = ball, .parameter = parameter, .precision = precision};
    e->J = ball->J;
    e->x = ball->centre;
    mag_init(e->distance);
    mag_set_d(e->distance, ball->error);
    arb_init(e->middle);
    arb_init(e->jump);
    return model_enclose_scale(e->middle, e->jump, ball->model, parameter, parameter, precision,
                               why);
}

void enclosure_clear(enclosure *e) {
    mag_clear(e->distance);
    arb_clear(e->middle);
    arb_clear(e->jump);
}

/* Encloses x_j in any row. */
static void get_row(arb_t out, arb_srcptr x, layout rows, site row) {
    if (layout_holds(rows, row))
        arb_set(out, x + layout_index(rows, row));
    else
        arb_zero(out);
}

/* Raises an upper bound of a norm by one more row, value / radius. Infinite for NaN. */
static void add_row(mag_t norm, const shock_ball *ball, const arb_t value, const arb_t radius) {
    SCOPED(arb, ratio);
    SCOPED(mag, size);
    arb_div(ratio, value, radius, RADIUS_PRECISION);
    arb_get_mag(size, ratio);
    if (ball->euclidean)
        mag_hypot(norm, norm, size);
    else
        mag_max(norm, norm, size);
}

/* Bounds ||x - centre|| and ||defect(x)||, whose rows |j| > K are all zero. */
static void bound_norms(mag_t offset, mag_t defect, const shock_ball *ball, arb_srcptr x,
                        const stepper *s) {
    SCOPED(arb, value, centre, radius);
    layout rows = model_layout(ball->model, s->K);
    for (slong n = 0; n < layout_size(rows); n++) {
        site row = layout_site(rows, n);
        ball_row(centre, radius, ball, row, RADIUS_PRECISION);
        get_row(value, x, layout_resized(rows, s->J), row);
        arb_sub(value, value, centre, RADIUS_PRECISION);
        add_row(offset, ball, value, radius);
        vec_get_arb(s->engine, value, stepper_row(s, s->defect, row));
        add_row(defect, ball, value, radius);
    }
}

bool enclosure_refine(enclosure *e, arb_srcptr x, slong J, fault *why) {
    const shock_ball *ball = e->ball;
    if (J < ball->J)
        return fault_refuse(why, "the refined shock's window is narrower than the certified one");
    engine arb = engine_arb(e->precision);
    stepper *s = stepper_new(ball->model, &arb, J, why);
    if (!s)
        return false;
    if (e->parameter)
        stepper_bind(s, e->parameter);
    layout rows = model_layout(ball->model, J);
    for (slong n = 0; n < layout_size(rows); n++)
        vec_fill_arb(&arb, stepper_row(s, s->x, layout_site(rows, n)), x + n, 1);
    stepper_run(s, ball->q);

    /* ||x - x*|| <= gain ||defect(x)||, if ||x - centre|| <= 1. */
    SCOPED(mag, offset, defect);
    bound_norms(offset, defect, ball, x, s);
    bool inside = mag_cmp_2exp_si(offset, 0) <= 0;
    if (inside) {
        e->x = x;
        e->J = J;
        mag_set_d(e->distance, ball->gain);
        mag_mul(e->distance, e->distance, defect);
    } else {
        fault_write(why, FAULT_REFUSED,
                    "the refined shock may not be the certified one: it is %s radii from the "
                    "centre of the ball, and must be within 1",
                    decimal_of_double(mag_get_d(offset), 3, ROUND_UP).text);
    }
    stepper_free(s);
    return inside;
}

/* Encloses x*_j, as |x*_j - x_j| <= distance radius_j in either norm. */
static void enclose_row(arb_t out, const enclosure *e, slong j) {
    SCOPED(arb, radius);
    SCOPED(mag, error);
    site row = {e->ball->phase, 0, j};
    ball_row(out, radius, e->ball, row, RADIUS_PRECISION);
    arb_get_mag(error, radius);
    mag_mul(error, error, e->distance);
    get_row(out, e->x, model_layout(e->ball->model, e->J), row);
    arb_add_error_mag(out, error);
}

/* u_j = middle + jump (-sign(j)/2 + q [j = 0] + x_j - x_{j-1}) */
void enclosure_cell(arb_t u, const enclosure *e, slong j) {
    SCOPED(arb, term);
    SCOPED(fmpq, step);
    if (j == 0)
        frame_mass(step, e->ball->model->frame, e->ball->q, e->ball->phase, NULL);
    else
        fmpq_set_si(step, j > 0 ? -1 : 1, 2);
    arb_set_fmpq(u, step, e->precision);
    enclose_row(term, e, j);
    arb_add(u, u, term, e->precision);
    enclose_row(term, e, j - 1);
    arb_sub(u, u, term, e->precision);
    arb_mul(u, u, e->jump, e->precision);
    arb_add(u, u, e->middle, e->precision);
}
