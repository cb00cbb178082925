#include "trusted/proof/linear/theorem.h"

#include "trusted/base/decimal.h"

#include <math.h>

enum { MAX_PUSHED = 6, PRECISION = 128 };

/* kappa <= alpha or beta: beyond the window, the boxes fall as fast as the coupling grows. */
static bool tails_fall(const linear_setup *setup, const linear_norm *norm, int side, fault *why) {
    SCOPED(fmpq, kappa);
    tail_rate(kappa, norm->sides + side, setup->slopes.ends + side);
    return fmpq_cmp(kappa, side == LEFT ? setup->shock->beta : setup->shock->alpha) <= 0 ||
           fault_refuse(why, "on the %s, the weights of the fields part faster than the tail falls",
                        side == LEFT ? "left" : "right");
}

bool linear_work_init(linear_work *w, const linear_setup *setup, const linear_piece *p,
                      double share, fault *why) {
    *w = (linear_work){.setup = setup, .piece = p, .share = share, .bound = {NAN, NAN}};
    slong H = FLINT_MAX(p->norm.K, p->shock.J + 2);
    bool ok = tails_fall(setup, &p->norm, LEFT, why) && tails_fall(setup, &p->norm, RIGHT, why) &&
              standing_view_init_relative(&w->view, setup->shock, &p->shock, H, why) &&
              linear_step_init(&w->step, &setup->slopes, &p->norm, setup->shock->e, H, why) &&
              response_init(&w->response, &w->step.map, p->steps, why);
    w->response.ctx = setup->shock->ctx;
    return ok;
}

void linear_work_clear(linear_work *w) {
    standing_view_clear(&w->view);
    linear_step_clear(&w->step);
    response_clear(&w->response);
}

bool linear_work_add(linear_work *w, patch where, fault *why) {
    if (where.lo[ALONG_MU] != w->bound[0] || where.hi[ALONG_MU] != w->bound[1]) {
        SCOPED(fmpq, lo, hi);
        axis_value(lo, w->piece->shock.axes + ALONG_MU, where.lo[ALONG_MU]);
        axis_value(hi, w->piece->shock.axes + ALONG_MU, where.hi[ALONG_MU]);
        w->bound[0] = NAN;
        if (!linear_step_bind(&w->step, lo, hi, why))
            return false;
        w->bound[0] = where.lo[ALONG_MU];
        w->bound[1] = where.hi[ALONG_MU];
    }
    standing_view_patch(&w->view, where, w->share);
    return context_continue(w->setup->shock->ctx, why) &&
           linear_step_add(&w->step, w->view.box, why);
}

static bool enclose_block(linear_work *w, const linear_block *b, fault *why) {
    w->step.begun = false;
    for (slong k = 0; k < b->cuts[ALONG_MU]; k++) {
        patch strip = patch_part(b->where, ALONG_MU, k, b->cuts[ALONG_MU]);
        for (slong i = 0; i < b->cuts[ALONG_Q]; i++)
            if (!linear_work_add(w, patch_part(strip, ALONG_Q, i, b->cuts[ALONG_Q]), why))
                return false;
    }
    linear_step_finish(&w->step);
    return true;
}

bool contraction_add(contraction *out, response *r, const banded_map *T, fault *why) {
    if (!response_build(r, T, why))
        return false;
    response_compare(r, T);
    for (const response_row *row = r->rows; row < r->rows + r->count; row++) {
        double z = 0, defect = 0;
        response_sums(&z, &defect, r, row, T);
        z = isnan(z) ? INFINITY : z;
        out->z = fmax(out->z, z);
        /* z^(1/n) <= 1 - (1 - z)/n */
        out->damping = fmin(out->damping, (1 - z) / round_up((double)row->steps));
    }
    return true;
}

bool linear_block_add(contraction *out, linear_work *w, const linear_block *b, fault *why) {
    if (!enclose_block(w, b, why))
        return false;
    /* Any list of switches would be sound, as each choice of their sides gets a run. */
    slong count = 0, which[MAX_PUSHED], where[MAX_PUSHED];
    for (slong i = 0; i < b->split_count; i++)
        for (slong k = 0; k < w->setup->slopes.switches && count < MAX_PUSHED; k++)
            if (linear_step_undecided(&w->step, k, b->splits[i])) {
                which[count] = k;
                where[count++] = b->splits[i];
            }
    bool ok = true;
    for (slong sides = 0; ok && sides < 1 << count; sides++) {
        for (slong i = 0; i < count; i++)
            linear_step_push(&w->step, which[i], where[i], sides >> i & 1 ? 1 : -1);
        ok = (count == 0 || enclose_block(w, b, why)) &&
             contraction_add(out, &w->response, &w->step.map, why);
    }
    for (slong i = 0; i < count; i++)
        linear_step_push(&w->step, which[i], where[i], 0);
    return ok;
}

/* sum_k |c_k| theta^k, where r(s (T - 1)) = sum_k c_k T^k. */
static void rate_of_tableau(arb_t out, const tableau *method, const arb_t s, const arb_t theta) {
    SCOPED(fmpq_poly, r);
    tableau_stability_polynomial(r, method);
    arb_poly_t c, shift;
    arb_poly_init(c);
    arb_poly_init(shift);
    arb_poly_set_fmpq_poly(c, r, PRECISION);
    arb_poly_set_coeff_si(shift, 0, -1);
    arb_poly_set_coeff_si(shift, 1, 1);
    arb_poly_scalar_mul(shift, shift, s, PRECISION);
    arb_poly_compose(c, c, shift, PRECISION);
    for (slong k = 0; k < c->length; k++)
        arb_abs(c->coeffs + k, c->coeffs + k);
    arb_poly_evaluate(out, c, theta, PRECISION);
    arb_poly_clear(c);
    arb_poly_clear(shift);
}

bool linear_rate(double *rate, const problem *pr, const fmpq_t euler, double damping,
                 const fmpq *lo, const fmpq *hi, fault *why) {
    SCOPED(arb, s, d, theta, value);
    SCOPED(arf, upper);
    if (!constant_enclose(s, pr->graph, pr->shock.lambda, lo, hi, PRECISION, why))
        return false;
    /* s = lambda/h, and theta = 1 - d */
    arb_set_fmpq(value, euler, PRECISION);
    arb_div(s, s, value, PRECISION);
    arb_set_d(d, damping);
    arb_sub_ui(theta, d, 1, PRECISION);
    arb_neg(theta, theta);
    arb_mul(value, s, d, PRECISION);
    if (pr->shock.stepping == STEP_SEMI_DISCRETE) { /* exp(-s d) */
        arb_neg(value, value);
        arb_exp(value, value, PRECISION);
    } else if (pr->shock.stepping == STEP_BACKWARD_EULER) { /* 1/(1 + s d) */
        arb_add_ui(value, value, 1, PRECISION);
        arb_inv(value, value, PRECISION);
    } else if (fmpq_is_zero(euler)) {
        arb_set(value, theta);
    } else {
        rate_of_tableau(value, pr->shock.tableau, s, theta);
    }
    arb_get_ubound_arf(upper, value, PRECISION);
    *rate = arf_get_d(upper, ARF_RND_CEIL);
    return true;
}

static bool check_block(contraction *found, linear_work *w, const linear_block *b, fault *why) {
    if (linear_block_add(found, w, b, why) &&
        (found->z < 1 || fault_refuse(why, "the linearised step is not shown to contract: z = %s",
                                      decimal_of_double(found->z, 4, ROUND_UP).text)))
        return true;
    SCOPED(fmpq, q);
    axis_value(q, w->piece->shock.axes + ALONG_Q, b->where.lo[ALONG_Q]);
    if (why->kind == FAULT_REFUSED)
        fault_append(why, ", in the block that starts at q = %s", decimal_of_rational(q).text);
    return false;
}

bool linear_check(linear_summary *out, const linear_setup *setup, const linear_piece *p,
                  fault *why) {
    if (!standing_check(&out->shock, setup->shock, &p->shock, why))
        return false;
    const standing_axis *mu = p->shock.axes + ALONG_MU;
    contraction found = {0, 1};
    linear_work w;
    bool ok = linear_work_init(&w, setup, p, out->shock.error, why);
    for (size_t i = 0; ok && i < p->count; i++)
        ok = check_block(&found, &w, p->blocks + i, why);
    linear_work_clear(&w);
    return ok &&
           linear_rate(&out->rate, setup->shock->model.problem, p->norm.euler, found.damping,
                       mu->lo, mu->hi, why) &&
           (out->rate < 1 || fault_refuse(why, "the problem's time step is not shown to contract"));
}
