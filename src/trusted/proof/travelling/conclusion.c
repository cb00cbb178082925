#include "trusted/proof/travelling/conclusion.h"

#include "trusted/proof/line/response.h"
#include "trusted/proof/line/stated.h"

enum { PRECISION = 128 };

static void measure_radii(circle_summary *out, const segment_setup *setup, const circle *c) {
    SCOPED(arb, least);
    out->least = INFINITY;
    out->widest = 0;
    for (const piece *p = c->pieces; p < c->pieces + c->count; p++) {
        least_weighted_radius(least, setup, p);
        out->least = fmin(out->least, ball_end(least, ARF_RND_FLOOR));
        for (slong n = 0; n < piece_size(p, &setup->model); n++)
            out->widest = fmax(out->widest, p->radius[n]);
    }
}

bool circle_summarise(circle_summary *out, const segment_setup *setup, const circle *c,
                      fault *why) {
    const circle_bounds *b = &out->bounds;
    const axis *mu = &c->pieces->mu;
    SCOPED(arb, middle, jump, x, y);
    if (!model_enclose_scale(middle, jump, &setup->model, mu->lo, mu->hi, PRECISION, why))
        return false;
    measure_radii(out, setup, c);
    /* u = middle + jump z */
    arb_set_d(x, -b->below);
    arb_set_d(y, b->above);
    arb_union(x, x, y, PRECISION);
    arb_addmul(middle, x, jump, PRECISION);
    out->u_lo = ball_end(middle, ARF_RND_FLOOR);
    out->u_hi = ball_end(middle, ARF_RND_CEIL);

    /* lipschitz = |jump| (1 + 2 slope max rho) */
    arb_abs(jump, jump);
    arb_set_d(x, round_up(1 + 2 * b->slope * out->widest));
    arb_mul(x, x, jump, PRECISION);
    out->lipschitz = ball_end(x, ARF_RND_CEIL);

    /* basin = |jump| (1 - error)/G min rho_j w_j */
    arb_set_d(x, out->least);
    arb_mul(x, x, jump, PRECISION);
    arb_set_d(y, b->error);
    arb_submul(x, x, y, PRECISION);
    arb_set_d(y, b->growth);
    arb_div(x, x, y, PRECISION);
    out->basin = ball_end(x, ARF_RND_FLOOR);
    return (out->basin > 0 && isfinite(out->lipschitz + out->u_hi - out->u_lo)) ||
           fault_refuse(why, "the basin is too small, or the states too large, to state");
}

static bool axis_holds(const axis *a, const fmpq_t value) {
    return fmpq_cmp(a->lo, value) <= 0 && fmpq_cmp(value, a->hi) <= 0;
}

bool circle_locate(shock_ball *ball, const segment_setup *setup, const circle *c,
                   const circle_summary *summary, const fmpq_t q, const fmpq *parameter) {
    const piece *p = c->pieces;
    bool ranged = setup->directions == 2;
    while (p < c->pieces + c->count && !axis_holds(&p->q, q))
        p++;
    if (p == c->pieces + c->count || (ranged && !(parameter && axis_holds(&p->mu, parameter))))
        return false;
    const circle_bounds *b = &summary->bounds;
    piece_ball(ball, setup, p, q, ranged ? parameter : p->mu.lo);
    ball->error = b->error;
    ball->gain = INFINITY;
    ball->orbit = (orbit_bounds){.lifetime = b->lifetime,
                                 .constant = 8 * b->growth,
                                 .tolerance = (1 - b->sum) / b->gain / 2,
                                 .least = summary->least,
                                 .widest = summary->widest,
                                 .slope = round_up(b->slope * summary->widest)};
    return true;
}

void circle_list_init(circle_list *list, const segment_setup *setup) {
    *list = (circle_list){.setup = setup, .basin = INFINITY, .u_lo = INFINITY, .u_hi = -INFINITY};
    fmpq_init(list->mu);
    if (setup->directions == 2)
        fmpq_set(list->mu, setup->model.problem->shock.parameter_lo);
}

void circle_list_clear(circle_list *list) {
    if (list->setup)
        fmpq_clear(list->mu);
}

bool circle_list_add(circle_list *list, const circle *c, const circle_summary *summary,
                     fault *why) {
    const shock_problem *shock = &list->setup->model.problem->shock;
    const axis *mu = &c->pieces->mu;
    int beyond = shock->parameter ? fmpq_cmp(mu->hi, shock->parameter_hi) : 0;
    if (list->complete || beyond > 0)
        return fault_refuse(why, "a circle lies beyond the claim");
    if (!fmpq_equal(mu->lo, list->mu))
        return fault_refuse(why,
                            "the circles leave a gap or overlap: one starts at %s where %s is due",
                            decimal_of_rational(mu->lo).text, decimal_of_rational(list->mu).text);
    fmpq_set(list->mu, mu->hi);
    list->complete = beyond == 0;
    for (slong k = 0; k < c->count; k++)
        list->segments += axis_segments(&c->pieces[k].q) * axis_segments(mu);
    /* A bound of the union is the worst of the circles' bounds. */
    list->sum = fmax(list->sum, summary->bounds.sum);
    list->lifetime = fmax(list->lifetime, summary->bounds.lifetime);
    list->basin = fmin(list->basin, summary->basin);
    list->lipschitz = fmax(list->lipschitz, summary->lipschitz);
    list->u_lo = fmin(list->u_lo, summary->u_lo);
    list->u_hi = fmax(list->u_hi, summary->u_hi);
    return true;
}

bool circle_list_finish(proof_result *out, const circle_list *list, bool slack, fault *why) {
    if (!list->complete)
        return fault_refuse(why, "the circles do not cover the claim");
    SCOPED(arf, lo, hi);
    arf_set_d(lo, list->u_lo);
    arf_set_d(hi, list->u_hi);
    if (!hypotheses_check_sonic(list->setup->model.problem, lo, hi, why))
        return false;
    /* rate = 1 - 1/(1 + lifetime) */
    SCOPED(arb, rate);
    arb_set_d(rate, list->lifetime);
    arb_add_ui(rate, rate, 1, PRECISION);
    arb_inv(rate, rate, PRECISION);
    arb_neg(rate, rate);
    arb_add_ui(rate, rate, 1, PRECISION);
    double share = slack ? 0.02 : 0;
    result_set_claim(out, "profile", list->segments);
    bounds_add(&out->bounds, "contraction_max", below_one(ball_end(rate, ARF_RND_CEIL), share));
    bounds_add(&out->bounds, "radius_min",
               decimal_of_double(list->basin * (1 - share), 3, ROUND_DOWN));
    bounds_add(&out->bounds, "inequality_max", below_one(list->sum, share));
    bounds_add(&out->bounds, "lipschitz_max",
               decimal_of_double(list->lipschitz * (1 + share), 3, ROUND_UP));
    return true;
}
