#include "numerics/generator/polish.h"

#include "numerics/generator/correction.h"
#include "numerics/generator/tangent.h"
#include "numerics/newton.h"
#include "trusted/base/decimal.h"

#include <math.h>

enum {
    GUARD_BITS = 64,
    STAGE_BITS = 4, /* a Runge-Kutta step's defect may be a few times the Euler step's */
    PATIENCE = 7,
    GOOD_GAIN = 30,       /* bits from one correction */
    WORTH_A_TANGENT = 200 /* bits still to gain */
};

/* Sizes are exponents e with |defect| < 2^e, or UNDEFINED. */
static const slong UNDEFINED = WORD_MAX / 2;

typedef struct {
    generator *g;
    stepper *stepper;
    tangent tangent; /* set up on first use */
    const fmpq *q, *parameter;
    arb_ptr x, defect;
    slong target, size, best; /* wanted, last measured, and least */
    bool failed;              /* for want of memory or time, as `why` says */
    fault *why;
} polisher;

/* Entry i of a candidate, in one of the stepper's arrays of phases. */
static vec entry_of(const stepper *s, const vec *phases, size_t i) {
    return stepper_row(s, phases, layout_site(model_layout(s->model, s->J), (slong)i));
}

static void set_entry(stepper *s, size_t i, const arf_t value) {
    s->engine->fill(s->engine, entry_of(s, s->x, i), value, value, 1);
}

/* Copies the stepper's defect, and returns its size. */
static slong read_defect(polisher *p) {
    slong size = -UNDEFINED;
    for (size_t i = 0; i < p->g->size; i++) {
        vec_get_arb(p->stepper->engine, p->defect + i, entry_of(p->stepper, p->stepper->defect, i));
        if (!arb_is_finite(p->defect + i))
            return UNDEFINED;
        size = FLINT_MAX(size, arf_abs_bound_lt_2exp_si(arb_midref(p->defect + i)));
    }
    return size;
}

static double last_level(void *state) {
    const polisher *p = state;
    return p->size == UNDEFINED || p->failed ? INFINITY : (double)p->size;
}

/* `solve` has taken the whole step already. */
static double measure(void *state, double length) {
    polisher *p = state;
    (void)length;
    for (size_t i = 0; i < p->g->size; i++)
        set_entry(p->stepper, i, arb_midref(p->x + i));
    stepper_run(p->stepper, p->q);
    p->size = read_defect(p);
    p->best = FLINT_MIN(p->best, p->size);
    return last_level(p);
}

static bool factor(void *state, double damping) {
    polisher *p = state;
    generator *g = p->g;
    for (size_t i = 0; i < g->size; i++)
        g->iterate[i] = arf_get_d(arb_midref(p->x + i), ARF_RND_NEAR);
    return isfinite(generator_linearise(g, g->steady.tableau, g->iterate, fmpq_get_d(p->q))) &&
           correction_factor(g, damping);
}

/* Corrects x for the defect, scaled into the range of doubles. The stepper's x gets the change. */
static void correct(polisher *p, slong size) {
    generator *g = p->g;
    for (size_t i = 0; i < g->size; i++) {
        arf_ptr entry = arb_midref(p->defect + i);
        arf_mul_2exp_si(entry, entry, -size);
        g->defect[i] = arf_cmpabs_2exp_si(entry, -200) > 0 ? arf_get_d(entry, ARF_RND_NEAR) : 0;
    }
    correction_solve(g);
    for (size_t i = 0; i < g->size; i++) {
        arf_ptr change = arb_midref(p->defect + i), entry = arb_midref(p->x + i);
        arf_set_d(change, fabs(g->correction[i]) < 0x1p-200 ? 0 : g->correction[i]);
        arf_mul_2exp_si(change, change, size);
        arf_add(entry, entry, change, p->stepper->engine->precision, ARF_RND_NEAR);
        set_entry(p->stepper, i, change);
    }
}

/* One step of Newton's method, from the defect that was just measured. */
static bool take_step(polisher *p, slong size, slong target, fault *why) {
    correct(p, size);
    target = FLINT_MAX(target, 2 * size);
    if (size - target < WORTH_A_TANGENT)
        return true;
    if (!p->tangent.stepper && !tangent_init(&p->tangent, p->stepper, p->parameter, why))
        return false;
    tangent_fix(&p->tangent);
    while (context_continue(p->g->ctx, why)) {
        tangent_apply(&p->tangent);
        slong before = size;
        size = read_defect(p);
        if (size >= before || size <= target)
            return true;
        correct(p, size);
    }
    return false;
}

static double solve(void *state) {
    polisher *p = state;
    p->failed = !take_step(p, p->size, p->target, p->why);
    return INFINITY;
}

static bool iterate(polisher *p, fault *why) {
    static const newton_equations equations = {last_level, factor, solve, measure, NULL};
    const newton_options options = {
        .goal = (double)p->target, .patience = PATIENCE, .reuse = ldexp(1, -GOOD_GAIN)};
    measure(p, 0);
    if (newton_solve(p, &equations, &options, p->g->ctx) == NEWTON_CONVERGED)
        return true;
    if (p->failed || !context_continue(p->g->ctx, why))
        return false;
    if (p->best == UNDEFINED)
        return fault_refuse(why, "g is undefined or singular on the shock at q = %s",
                            decimal_of_rational(p->q).text);
    return fault_refuse(why, "Newton's method stalls at q = %s with a defect of 2^%ld, not 2^%ld",
                        decimal_of_rational(p->q).text, p->best, p->target);
}

bool generator_polish(arb_ptr x, generator *g, const fmpq_t q, const fmpq *parameter, slong bits,
                      fault *why) {
    engine e = engine_arb(bits + GUARD_BITS);
    polisher p = {.g = g,
                  .q = q,
                  .parameter = parameter,
                  .x = x,
                  .target = -bits - STAGE_BITS,
                  .best = UNDEFINED,
                  .why = why};
    if (!(p.stepper = stepper_new(&g->steady, &e, g->window.half, why)))
        return false;
    if (parameter) {
        stepper_bind(p.stepper, parameter);
        generator_bind(g, fmpq_get_d(parameter));
    }
    p.defect = _arb_vec_init((slong)g->size);
    bool ok = iterate(&p, why);
    _arb_vec_clear(p.defect, (slong)g->size);
    tangent_clear(&p.tangent);
    stepper_free(p.stepper);
    return ok;
}
