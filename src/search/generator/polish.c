/* Newton's method beyond doubles: the defect in Arb, the corrections from factors in doubles. */
#include "search/generator/workspace.h"

#include "check/step.h"

#include <math.h>

enum { GUARD_BITS = 64, STAGE_BITS = 4, PATIENCE = 8 };

typedef struct {
    generator *g;
    stepper *stepper;
    arb_ptr defect;
    double q;
} polisher;

/* Fills the defect, and returns e with |defect| < 2^e; WORD_MAX if it is undefined. */
static slong measure(polisher *p, arb_srcptr x, const fmpq_t q) {
    stepper *s = p->stepper;
    const engine *e = s->engine;
    slong rows = 2 * s->J + 1, size = (slong)p->g->size, exponent = -ARF_PREC_EXACT;
    for (slong i = 0; i < size; i++)
        e->fill(e, vec_at(e, s->x[i / rows], i % rows - s->J), arb_midref(x + i), arb_midref(x + i),
                1);
    stepper_run(s, q);
    for (slong i = 0; i < size; i++) {
        vec_get_arb(e, p->defect + i, vec_at(e, s->defect[i / rows], i % rows - s->J));
        if (!arb_is_finite(p->defect + i))
            return WORD_MAX;
        exponent = FLINT_MAX(exponent, arf_abs_bound_lt_2exp_si(arb_midref(p->defect + i)));
    }
    return exponent;
}

static bool refactor(polisher *p, arb_srcptr x) {
    generator *g = p->g;
    for (size_t i = 0; i < g->size; i++)
        g->iterate[i] = arf_get_d(arb_midref(x + i), ARF_RND_NEAR);
    return isfinite(gen_linearise(g, &g->steady, g->iterate, p->q)) && gen_factor(g, 0);
}

/* Corrects x for a defect of about 2^exponent, scaled into the range of doubles. */
static void correct(arb_ptr x, polisher *p, slong exponent) {
    generator *g = p->g;
    for (size_t i = 0; i < g->size; i++) {
        arf_ptr entry = arb_midref(p->defect + i);
        arf_mul_2exp_si(entry, entry, -exponent);
        g->defect[i] = arf_cmpabs_2exp_si(entry, -200) > 0 ? arf_get_d(entry, ARF_RND_NEAR) : 0;
    }
    gen_solve(g);
    for (size_t i = 0; i < g->size; i++) {
        arf_ptr entry = arb_midref(p->defect + i);
        arf_set_d(entry, g->correction[i]);
        arf_mul_2exp_si(entry, entry, exponent);
        arf_add(arb_midref(x + i), arb_midref(x + i), entry, p->stepper->engine->precision,
                ARF_RND_NEAR);
    }
}

static bool iterate(arb_ptr x, polisher *p, const fmpq_t q, slong bits, fault *why) {
    slong best = WORD_MAX, before = WORD_MAX;
    for (int idle = 0; idle < PATIENCE; idle++) {
        if (!context_continue(p->g->ctx, why))
            return false;
        slong exponent = measure(p, x, q);
        if (exponent <= -bits - STAGE_BITS)
            return true;
        /* The factors are renewed at the start, and whenever they gain little. */
        bool stale = before == WORD_MAX || exponent > before - 30;
        if (exponent == WORD_MAX || (stale && !refactor(p, x)))
            break;
        correct(x, p, exponent);
        if (exponent < best) {
            best = exponent;
            idle = 0;
        }
        before = exponent;
    }
    if (best == WORD_MAX)
        return fault_refuse(why, "g is undefined or singular on the shock at q = %s",
                            decimal_of_rational(q).text);
    return fault_refuse(why, "Newton's method stalls at q = %s with a defect of 2^%ld, not 2^%ld",
                        decimal_of_rational(q).text, best, -bits);
}

bool generator_polish(arb_ptr x, generator *g, const fmpq_t q, const fmpq *parameter, slong bits,
                      fault *why) {
    engine e = engine_arb(bits + GUARD_BITS);
    polisher p = {g, stepper_new(&g->steady, &e, g->J, why), NULL, fmpq_get_d(q)};
    if (!p.stepper)
        return false;
    if (parameter) {
        stepper_bind(p.stepper, parameter);
        generator_bind(g, fmpq_get_d(parameter));
    }
    p.defect = _arb_vec_init((slong)g->size);
    bool ok = iterate(x, &p, q, bits, why);
    _arb_vec_clear(p.defect, (slong)g->size);
    stepper_free(p.stepper);
    return ok;
}
