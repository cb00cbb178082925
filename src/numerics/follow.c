#include "numerics/follow.h"

#include "numerics/doubles.h"
#include "numerics/progress.h"
#include "numerics/refine.h"
#include "trusted/interval/constant.h"
#include "trusted/interval/split.h"
#include "trusted/scheme/orbit.h"

enum {
    GUARD_BITS = 48,
    CORE_MARGIN = 3,
    FIRST_TAIL_BITS = 16,
    MOST_STEPS = 10000000,
    WIDEST = 100000
};

static double bits_per_step(const shock_ball *ball) {
    return log2(1 + 1 / ball->orbit.lifetime) - 0x1p-27;
}

static double steepest(const shock_ball *ball) {
    return log2(fmax(fmpq_get_d(ball->alpha), fmpq_get_d(ball->beta)));
}

bool follow_schedule(schedule *plan, fmpq_t start, const shock_ball *goal, const fmpq *parameter,
                     slong places, fault *why) {
    const model *m = goal->model;
    const orbit_bounds *b = &goal->orbit;
    SCOPED(arb, middle, jump, mass);
    SCOPED(fmpz, whole);
    if (!model_enclose_scale(middle, jump, m, parameter, parameter, 64, why))
        return false;
    /* A width has two ends, two rows and two kinds of error, and is then rounded outwards. */
    double cell_bits = (double)places * BITS_PER_DIGIT + log2_of(jump) + 3.25;
    double bits = fmax(cell_bits + log2(b->constant * b->widest), 1);
    double steps = ceil(bits / bits_per_step(goal));
    if (!(steps > 0 && steps <= MOST_STEPS))
        return fault_refuse(why, "it would take more than %d steps", MOST_STEPS);
    /* The window grows until the tails have fallen by `bits` against the weights, and rounding at
     * its edge is magnified by as much again. */
    double rounding = 3 * bits + steepest(goal) * (double)(goal->J + 4 * m->reach) - log2(b->least);
    slong precision = (slong)(fmax(rounding, cell_bits) + 2 * log2(steps)) + GUARD_BITS;
    *plan = (schedule){goal, parameter, (slong)steps, (precision + 63) / 64 * 64, bits};
    if (!constant_enclose(mass, m->problem->graph, m->travel, parameter, parameter, plan->precision,
                          why))
        return false;
    arb_mul_si(mass, mass, plan->steps, plan->precision);
    arf_get_fmpq(start, arb_midref(mass));
    fmpq_sub(start, goal->q, start);
    fmpz_fdiv_q(whole, fmpq_numref(start), fmpq_denref(start));
    fmpq_sub_fmpz(start, start, whole);
    return true;
}

/* An orbit, and the cheapest means that have served its steps so far. */
typedef struct {
    orbit orbit;
    const schedule *plan;
    const context *ctx;
    engine engine;
    slong tail_bits[2];
} marcher;

static bool lost(fault *why) {
    return fault_refuse(why, "the march loses too much accuracy in the shock's tails");
}

static bool narrow_tail(marcher *w, slong side, slong bits, fault *why) {
    orbit *o = &w->orbit;
    w->tail_bits[side > 0] = bits;
    return (bits <= w->plan->precision || lost(why)) &&
           tail_enclose(o->tails + (side > 0), o->start->model, o->parameter, side, bits, why);
}

/* Mends what made a step err most: the window, a tail's linear bound, or the precision. */
static bool mend(marcher *w, slong shift, fault *why) {
    orbit *o = &w->orbit;
    const slong side = o->worst_row > 0 ? 1 : -1;
    const slong bits = w->tail_bits[side > 0], precision = w->engine.precision;
    if (FLINT_ABS(o->worst_row) > o->J) {
        if (o->J > WIDEST || steepest(o->start) * (double)o->J > (double)w->plan->precision)
            return lost(why);
        orbit_widen(o, o->J + 2 + o->J / 16);
        return true;
    }
    if (side * (o->worst_row + shift) > orbit_core(o, side))
        return narrow_tail(w, side, bits + 1 + bits / 64, why);
    w->engine = engine_arb((precision + precision / 16) / 64 * 64 + 64);
    return (precision <= w->plan->precision || lost(why)) &&
           orbit_focus(o, o->stepper->K, &w->engine, why);
}

/* One step of the `left` that remain, within its share of the error. */
static bool step(marcher *w, slong left, fault *why) {
    orbit *o = &w->orbit;
    const schedule *plan = w->plan;
    double mass = middle_of(o->q) + middle_of(o->sigma);
    slong shift = left > 1 ? (slong)floor(mass) : lround(mass - fmpq_get_d(plan->goal->q));
    /* The last steps are the dearest, so they get the largest shares. These sum to at most 1. */
    const double rate = bits_per_step(plan->goal), bias = fmin(rate, 8 / (double)plan->steps);
    const double bits = plan->bits - (double)(left - 1) * (rate - bias) - log2(1 - exp2(-bias));
    SCOPED(mag, limit);
    mag_set_d(limit, exp2(ceil(bits) - bits));
    mag_mul_2exp_si(limit, limit, -(slong)ceil(bits));
    for (;;) {
        const slong core = FLINT_MAX(orbit_core(o, -1), orbit_core(o, 1));
        if ((left == plan->steps || core > o->stepper->K) &&
            !orbit_focus(o, core + CORE_MARGIN, &w->engine, why))
            return false;
        if (orbit_step(o, shift, limit))
            return true;
        if (!context_continue(w->ctx, why) || !mend(w, shift, why))
            return false;
    }
}

bool follow_orbit(shock_ball *out, const schedule *plan, const shock_ball *start,
                  const context *ctx, fault *why) {
    marcher w = {.plan = plan, .ctx = ctx};
    if (ctx->arb_only || !engine_split(&w.engine, engine_fast()))
        w.engine = engine_arb(64);
    bool ok = orbit_init(&w.orbit, start, plan->parameter, plan->precision, why) &&
              narrow_tail(&w, -1, FIRST_TAIL_BITS, why) && narrow_tail(&w, 1, FIRST_TAIL_BITS, why);
    for (slong left = plan->steps; ok && left > 0; left--) {
        search_progress(ctx, "enclosing the cells", 1 - (double)left / (double)plan->steps);
        ok = context_continue(ctx, why) && step(&w, left, why);
    }
    if (ok)
        orbit_ball(out, &w.orbit, plan->goal->q);
    orbit_clear(&w.orbit);
    return ok;
}
