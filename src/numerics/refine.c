#include "numerics/refine.h"

#include "numerics/doubles.h"
#include "numerics/generator/polish.h"
#include "numerics/generator/tails.h"
#include "numerics/progress.h"

#include <math.h>

enum { ATTEMPTS = 5, FIRST_GOAL = 150, GUARD_BITS = 64 };

static const double MAX_MEGABYTES = 2000;

static slong entry_count(const refinement *r, slong J) {
    return layout_size(model_layout(r->ball->model, J));
}

static void widen(refinement *r, arb_srcptr from, slong J) {
    arb_ptr x = _arb_vec_init(entry_count(r, J));
    layout old = model_layout(r->ball->model, r->J), wider = layout_resized(old, J);
    for (slong i = 0; i < entry_count(r, r->J); i++)
        arb_get_mid_arb(x + layout_index(wider, layout_site(old, i)), from + i);
    if (r->x)
        _arb_vec_clear(r->x, entry_count(r, r->J));
    r->x = x;
    r->J = J;
}

static bool measure_tails(refinement *r, fault *why) {
    generator *g = generator_new(r->ball->model, 1, r->ctx, why);
    if (!g)
        return false;
    if (r->parameter)
        generator_bind(g, fmpq_get_d(r->parameter));
    double left = generator_tail_decay(g, -1) / fmpq_get_d(r->ball->beta);
    double right = generator_tail_decay(g, 1) / fmpq_get_d(r->ball->alpha);
    r->gain_per_cell = fmax(1e-6, fmin(log2(fmin(left, right)), 32));
    generator_free(g);
    return true;
}

/* The window and the size of defect that should bring x within 2^-goal of the shock, in the
 * ball's norm. False if they are too large. */
static bool plan(slong *J, slong *bits, const refinement *r, double goal, fault *why) {
    const shock_ball *ball = r->ball;
    double extra = ceil(goal / r->gain_per_cell) + 4 * (double)ball->model->p, smallest = 0;
    for (slong i = 0; i < entry_count(r, ball->J); i++)
        smallest = fmin(smallest, log2_of(ball->radius + i));
    double rate = fmax(fmpq_get_d(ball->alpha), fmpq_get_d(ball->beta));
    double needed = goal + 16 - smallest + (extra + (double)ball->model->reach) * log2(rate);
    double rows = (double)ball->model->frame.phases * (2 * (extra + (double)ball->J) + 1);
    /* An interval takes two numbers, and each stage keeps its cells and their slopes. */
    double arrays = (double)(ball->model->stages * (2 * ball->model->p + 2) + 8);
    double megabytes = rows * arrays * (needed / 4 + 128) / 1e6;
    if (!(megabytes <= MAX_MEGABYTES))
        return fault_refuse(
            why,
            "the refinement is too large: about %s cells of %s bits need %s MB, "
            "and the limit is %s MB. Ask for fewer digits",
            decimal_of_double(rows, 2, ROUND_UP).text, decimal_of_double(needed, 2, ROUND_UP).text,
            decimal_of_double(megabytes, 2, ROUND_UP).text, about(MAX_MEGABYTES, 4).text);
    *J = ball->J + (slong)extra;
    *bits = (slong)needed;
    return true;
}

static bool polish(refinement *r, double goal, fault *why) {
    slong J = 0;
    if (!plan(&J, &r->bits, r, goal, why))
        return false;
    widen(r, r->x, FLINT_MAX(J, r->J));
    generator *g = generator_new(r->ball->model, r->J, r->ctx, why);
    bool ok = g && generator_polish(r->x, g, r->ball->q, r->parameter, r->bits, why);
    generator_free(g);
    return ok;
}

/* Each Newton step about doubles the correct bits, so the early ones run narrow and short. */
static bool polish_gradually(refinement *r, double goal, fault *why) {
    slong J = 0, bits = 0;
    if (!plan(&J, &bits, r, goal, why))
        return false;
    const double growth = 1.8;
    for (int left = (int)fmax(0, log(goal / FIRST_GOAL) / log(growth)); left >= 0; left--) {
        search_progress(r->ctx, "refining", pow(growth, -3 * (left + 1)));
        if (!polish(r, goal * pow(growth, -left), why))
            return false;
    }
    return true;
}

/* The number of bits after the point that every cell's enclosure settles. */
static double certified_bits(const enclosure *e) {
    SCOPED(arb, u);
    double least = INFINITY;
    for (slong j = -e->J - 1; j <= e->J + 1; j++) {
        enclosure_cell(u, e, j);
        least = arb_is_finite(u) ? fmin(least, -mag_get_d_log2_approx(arb_radref(u))) : -INFINITY;
    }
    return least;
}

/* Replaces `e` by the enclosure around the refinement. */
static bool certify(enclosure *e, const refinement *r, fault *why) {
    slong magnitude = (slong)fmax(0, fmax(log2_of(e->middle), log2_of(e->jump)));
    enclosure_clear(e);
    return enclosure_init(e, r->ball, r->parameter, r->bits + magnitude + GUARD_BITS, why) &&
           enclosure_refine(e, r->x, r->J, why);
}

bool refinement_run(refinement *r, slong places, fault *why) {
    enclosure *e = &r->enclosure;
    double wanted = (double)places * BITS_PER_DIGIT + 2, reached = certified_bits(e);
    double goal = wanted + fmax(0, log2_of(e->jump)) + log2(fmax(r->ball->gain, 1));
    if (!measure_tails(r, why) || !polish_gradually(r, goal, why))
        return false;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if ((attempt > 0 && !polish(r, goal, why)) || !certify(e, r, why))
            return false;
        reached = fmax(reached, certified_bits(e));
        if (certified_bits(e) >= wanted)
            return true;
        /* Nonlinear tails may shrink more slowly than the linearisation says. */
        goal += 32 + 1.5 * fmin(wanted - certified_bits(e), goal);
    }
    return fault_refuse(why, "the refinement stalls after about %ld decimal places",
                        (long)fmax(0, reached / BITS_PER_DIGIT));
}

bool refinement_init(refinement *r, const shock_ball *ball, const fmpq *parameter,
                     const context *ctx, fault *why) {
    *r = (refinement){.ball = ball, .parameter = parameter, .ctx = ctx, .J = ball->J};
    widen(r, ball->centre, ball->J);
    return enclosure_init(&r->enclosure, ball, parameter, 256, why);
}

void refinement_clear(refinement *r) {
    enclosure_clear(&r->enclosure);
    _arb_vec_clear(r->x, entry_count(r, r->J));
}
