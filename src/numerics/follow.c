#include "numerics/follow.h"

#include "numerics/doubles.h"
#include "numerics/progress.h"
#include "numerics/refine.h"
#include "trusted/interval/constant.h"
#include "trusted/scheme/orbit.h"

enum { GUARD_BITS = 48, STEP_GUARD_BITS = 6, MOST_STEPS = 10000000, WIDEST = 100000 };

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

/* Whole words, in which rounding at the edge of the window J errs by at most 2^-bits in the norm.
 */
static slong step_precision(const shock_ball *ball, slong J, double bits) {
    double edge = steepest(ball) * (double)(J + ball->model->reach + 4) - log2(ball->orbit.least);
    return FLINT_MAX((slong)ceil((edge + bits) / 64), 1) * 64;
}

/* One step of the `left` that remain, with the window and the precision that its share of the error
 * asks for. `guard` holds the bits that a step is found to lose. */
static bool step(orbit *o, double *guard, const schedule *plan, slong left, fault *why) {
    double mass = middle_of(o->q) + middle_of(o->sigma);
    slong shift = left > 1 ? (slong)floor(mass) : lround(mass - fmpq_get_d(plan->goal->q));
    double share = (double)(left - 1) * bits_per_step(plan->goal) - log2((double)plan->steps);
    SCOPED(mag, limit);
    mag_set_ui_2exp_si(limit, 1, (slong)floor(share - plan->bits));
    double bits = fmax(plan->bits - share, -log2(plan->goal->orbit.tolerance));
    for (slong J = o->J, failures = 0;; J += 2 + J / 16) {
        slong precision = step_precision(plan->goal, J, bits + *guard);
        if (J > WIDEST || steepest(plan->goal) * (double)J > (double)plan->precision)
            return fault_refuse(why, "the march loses too much accuracy in the shock's tails");
        if ((J != o->J || precision != o->arb.precision) && !orbit_widen(o, J, precision, why))
            return false;
        if (orbit_step(o, shift, limit))
            return true;
        *guard += (double)(STEP_GUARD_BITS * failures++);
    }
}

bool follow_orbit(shock_ball *out, const schedule *plan, const shock_ball *start,
                  const context *ctx, fault *why) {
    orbit o;
    double guard = STEP_GUARD_BITS;
    bool ok = orbit_init(&o, start, plan->parameter, plan->precision, why);
    for (slong left = plan->steps; ok && left > 0; left--) {
        search_progress(ctx, "enclosing the cells", 1 - (double)left / (double)plan->steps);
        ok = context_continue(ctx, why) && step(&o, &guard, plan, left, why);
    }
    if (ok)
        orbit_ball(out, &o, plan->goal->q);
    orbit_clear(&o);
    return ok;
}
