#include "trusted/proof/trapping/setup.h"

#include "trusted/proof/trapping/continuity.h"
#include "trusted/proof/trapping/scaled.h"
#include "trusted/proof/trapping/upwind.h"
#include "trusted/scheme/constants.h"

static bool enclose(tube *out, const trap_setup *s, node n, fault *why) {
    SCOPED(arb, x);
    if (!enclose_at(x, s->model.problem, n, NULL, why))
        return false;
    *out = tube_of_arb(x);
    return tube_reach(*out) < 0x1p100 || fault_refuse(why, "a constant is beyond 2^100");
}

/* h is 0 at u-, where z = 1/2, and s at u+. */
static bool init_tail(trap_setup *s, int side, fault *why) {
    const model *m = &s->model;
    graph *g = m->problem->graph;
    int thetas = 0;
    node level = graph_fraction(g, side == ON_LEFT ? 1 : -1, 2);
    node value = side == ON_LEFT ? graph_fraction(g, 0, 1) : m->speed;
    node flux = scaled_formula(&thetas, g, m->h, level, value, row_scale_input(m->p));
    if (!graph_ok(g, why))
        return false;
    if (flux == graph_hole(g))
        return fault_refuse(why,
                            "near the constant state %s, g is not shown to differ from f by at "
                            "most a multiple of the distance: it may jump there, or divide by zero",
                            side == ON_LEFT ? "u_minus" : "u_plus");
    return row_formula_init(s->rows + side, g, flux, m->p, thetas, why);
}

bool trap_setup_init(trap_setup *s, const problem *pr, fault *why) {
    *s = (trap_setup){0};
    fmpq_init(s->ratio[ON_LEFT]);
    fmpq_init(s->ratio[ON_RIGHT]);
    model *m = &s->model;
    tube jump;
    if (pr->shock.parameter)
        return fault_refuse(why,
                            "property = trapping takes no range of a constant: give %s one "
                            "value, or sweep over its values",
                            pr->shock.parameter);
    if (!model_init_any_speed(m, pr, pr->shock.tableau, why) ||
        !enclose(&s->speed, s, m->speed, why) || !enclose(&s->travel, s, m->travel, why) ||
        !enclose(&jump, s, m->jump, why))
        return false;
    if (!(s->travel.radius < 0x1p-40 * (1 + fabs(s->travel.centre))))
        return fault_refuse(why, "the shock's speed is lost in rounding: write f more simply");
    s->jump = tube_reach(jump);
    if (!(s->jump < fabs(jump.centre) * (1 + 0x1p-41)))
        return fault_refuse(why, "the end states are too close together");
    s->continuous = formula_is_continuous(pr->graph, m->h);
    return init_tail(s, ON_LEFT, why) && init_tail(s, ON_RIGHT, why) &&
           row_formula_init(s->rows + FLUX_PLAIN, pr->graph, m->h, m->p, 0, why);
}

void trap_setup_clear(trap_setup *s) {
    for (int kind = 0; kind < FLUX_KINDS; kind++)
        row_formula_clear(s->rows + kind);
    model_clear(&s->model);
    fmpq_clear(s->ratio[ON_LEFT]);
    fmpq_clear(s->ratio[ON_RIGHT]);
}

bool trap_setup_stride(trap_setup *s, slong stride, fault *why) {
    const model *m = &s->model;
    graph *g = m->problem->graph;
    if (stride * m->reach > MAX_STRIDE_REACH)
        return fault_refuse(why, "a stride may reach at most %d cells", MAX_STRIDE_REACH);
    s->stride = stride;
    row_formula_clear(s->rows + FLUX_PLAIN);
    node flux = flux_without_idle_waves(g, m->h, m->p);
    return row_formula_init(s->rows + FLUX_PLAIN, g, flux, m->p, 0, why);
}

bool trap_setup_frame(trap_setup *s, const fmpq_t speed, fault *why) {
    model *m = &s->model;
    graph *g = m->problem->graph;
    if (fmpz_cmp_si(fmpq_denref(speed), MAX_TRAP_PHASES) > 0 ||
        !(fabs(fmpq_get_d(speed)) <= (double)trap_reach(s)))
        return fault_refuse(why,
                            "the frame's speed must have a denominator up to %d, and be at most "
                            "the %ld cells that a step reaches",
                            MAX_TRAP_PHASES, trap_reach(s));
    m->frame = (frame){fmpz_get_si(fmpq_numref(speed)), fmpz_get_si(fmpq_denref(speed))};
    node travel = graph_mul(g, graph_fraction(g, trap_steps(s), 1), m->travel);
    node drift = graph_sub(g, travel, graph_rational(g, speed));
    if (!enclose(&s->drift, s, drift, why))
        return false;
    s->drifts = identity_decide(g, drift, (parameter_range){0}) != IDENTITY_HOLDS;
    s->periodic = !s->drifts || graph_value(g, m->travel);
    return true;
}

void trap_exact_travel(fmpq_t out, const trap_setup *s) {
    frame f = s->model.frame;
    if (s->drifts)
        fmpq_set(out, graph_value(s->model.problem->graph, s->model.travel));
    else
        fmpq_set_si(out, f.advance, (ulong)(f.phases * trap_steps(s)));
}

/* With sigma = A/B, a box must return after B steps, and not just after a multiple of them. */
bool trap_has_shock(const trap_setup *s) {
    if (!s->continuous || !s->periodic)
        return false;
    SCOPED(fmpq, travel);
    trap_exact_travel(travel, s);
    return fmpz_divisible_si(fmpq_denref(travel), trap_steps(s));
}

bool trap_setup_ratio(trap_setup *s, int side, const fmpq_t ratio, fault *why) {
    if (fmpq_cmp_ui(ratio, 1) <= 0 || fmpq_cmp_ui(ratio, 1024) > 0)
        return fault_refuse(why, "alpha and beta must be above 1, and at most 1024");
    SCOPED(fmpq, inverse);
    fmpq_inv(inverse, ratio);
    fmpq_set(s->ratio[side], ratio);
    s->ratios.grow[side] = tube_reach(tube_of_rational(ratio));
    s->ratios.fall[side] = tube_reach(tube_of_rational(inverse));
    return true;
}

/* With E_k = u_k + step H(u_k), stage i is u_0 + sum_k (a_ik/step) (E_k - u_k). So
 *     P_ik = a_ik/step - sum_{k<l<i} (a_il/step) P_lk,   and u_0 has the rest of 1. */
bool trap_setup_stages(trap_setup *s, const fmpq_t step, fault *why) {
    s->step = tube_of_rational(step);
    if (!(0x1p-10 <= s->step.centre && s->step.centre <= 0x1p10))
        return fault_refuse(why, "euler_step must lie between 1/1024 and 1024");
    const tableau *t = s->model.tableau;
    slong size = tableau_position(t->stages + 1, 0);
    fmpq *P = _fmpq_vec_init(size);
    SCOPED(fmpq, rest);
    for (slong i = 1; i <= t->stages; i++) {
        fmpq_one(rest);
        for (slong k = 0; k < i; k++) {
            fmpq *entry = P + tableau_position(i, k);
            fmpq_set(entry, tableau_entry(t, i, k));
            for (slong l = k + 1; l < i; l++)
                fmpq_submul(entry, tableau_entry(t, i, l), P + tableau_position(l, k));
            fmpq_div(entry, entry, step);
            fmpq_sub(rest, rest, entry);
            s->weights[i][k] = fmpq_is_zero(entry) ? tube_of(0) : tube_of_rational(entry);
        }
        s->weights[i][i] = fmpq_is_zero(rest) ? tube_of(0) : tube_of_rational(rest);
    }
    _fmpq_vec_clear(P, size);
    return true;
}
