#include "trusted/proof/trapping/conclusion.h"

#include "trusted/scheme/constants.h"

void trap_conclusion_init(trap_conclusion *c, const trap_setup *setup) {
    *c = (trap_conclusion){.setup = setup, .worst = {.radius = INFINITY}};
    cover_init(&c->cover, &setup->model);
}

void trap_conclusion_clear(trap_conclusion *c) {
    if (c->setup)
        cover_clear(&c->cover);
}

bool trap_conclusion_add(trap_conclusion *c, const trap_piece *p, const trap_summary *summary,
                         fault *why) {
    if (!(summary->inner < INFINITY))
        return fault_refuse(why, "the inner boxes have no bound");
    SCOPED(fmpq, zero);
    /* The one piece of a drifting shock has every mass. */
    if (c->setup->drifts
            ? c->boxes > 0 && !fault_refuse(why, "a piece lies beyond the claim")
            : !cover_add(&c->cover, (rectangle){p->knots, p->knots + 1, zero, zero}, NULL, why))
        return false;
    c->boxes += p->segments * p->phases;
    const trap_summary *a = &c->worst, *b = summary;
    c->worst = (trap_summary){.radius = fmin(a->radius, b->radius),
                              .outer = fmax(a->outer, b->outer),
                              .inner = fmax(a->inner, b->inner),
                              .steps = fmax(a->steps, b->steps),
                              .z_lo = fmin(a->z_lo, b->z_lo),
                              .z_hi = fmax(a->z_hi, b->z_hi)};
    return true;
}

static bool states_have_no_other_sonic_point(const trap_conclusion *c, fault *why) {
    const model *m = &c->setup->model;
    SCOPED(arb, middle, jump, u);
    SCOPED(arf, lo, hi, end);
    if (!model_enclose_scale(middle, jump, m, NULL, NULL, CONSTANT_PRECISION, why))
        return false;
    arf_pos_inf(lo);
    arf_neg_inf(hi);
    for (int side = 0; side < 2; side++) {
        /* u = middle + jump z */
        arb_set_d(u, side ? c->worst.z_hi : c->worst.z_lo);
        arb_mul(u, u, jump, CONSTANT_PRECISION);
        arb_add(u, u, middle, CONSTANT_PRECISION);
        arb_get_lbound_arf(end, u, CONSTANT_PRECISION);
        arf_min(lo, lo, end);
        arb_get_ubound_arf(end, u, CONSTANT_PRECISION);
        arf_max(hi, hi, end);
    }
    return hypotheses_check_sonic(m->problem, lo, hi, why);
}

bool trap_conclusion_finish(proof_result *out, const trap_conclusion *c, bool slack, fault *why) {
    const trap_setup *s = c->setup;
    if (!((s->drifts && c->boxes > 0) || cover_finish(&c->cover, why)) ||
        !states_have_no_other_sonic_point(c, why))
        return false;
    result_set_claim(out, "boxes", c->boxes);
    out->exists = trap_has_shock(s), out->stride = s->stride;
    /* A long chain depends on each choice of its branch and bound, and so on rounding. */
    double near = slack ? 0x1p-20 : 0x1p-39, far = slack ? 1.5 : 1;
    const trap_summary *w = &c->worst;
    bounds_add(&out->bounds, "radius_min",
               decimal_of_double(w->radius * s->jump * (1 - near), 3, ROUND_DOWN));
    bounds_add(&out->bounds, "outer_max",
               decimal_of_double(w->outer * s->jump * (1 + near), 3, ROUND_UP));
    bounds_add(&out->bounds, "inner_max",
               decimal_of_double(w->inner * s->jump * (far + near), 2, ROUND_UP));
    bounds_add(&out->bounds, "steps_max", decimal_of_double(w->steps, 6, ROUND_UP));
    return true;
}
