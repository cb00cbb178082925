#include "numerics/refine.h"

#include "numerics/generator/generator.h"
#include "trusted/base/decimal.h"
#include "trusted/scheme/enclose.h"

#include <math.h>
#include <stdlib.h>

enum { ALWAYS_LISTED = 5, ATTEMPTS = 5, FIRST_GOAL = 150, GUARD_BITS = 64, BAND_PLACES = 18 };

static const double BITS_PER_DIGIT = 3.3219280948873626;
static const double MAX_MEGABYTES = 2000;

/* A candidate on a window that widens as its accuracy grows. */
typedef struct {
    const shock_ball *ball;
    const fmpq *parameter;
    const context *ctx;
    double gain_per_cell; /* the bits by which the slower tail gains on the weights */
    slong J, bits;
    arb_ptr x;
} refinement;

static slong entry_count(const refinement *r, slong J) {
    return r->ball->model->frame.phases * (2 * J + 1);
}

static double log2_of(const arb_t x) {
    return (double)arf_abs_bound_lt_2exp_si(arb_midref(x));
}

static void widen(refinement *r, arb_srcptr from, slong J) {
    arb_ptr x = _arb_vec_init(entry_count(r, J));
    slong rows = 2 * r->J + 1;
    for (slong i = 0; i < entry_count(r, r->J); i++)
        arb_get_mid_arb(x + i / rows * (2 * J + 1) + J - r->J + i % rows, from + i);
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
        return fault_refuse(why,
                            "the refinement is too large: about %s cells of %s bits need %s MB, "
                            "and the limit is %s MB. Ask for fewer digits",
                            decimal_of_double(rows, 2, ROUND_UP).text,
                            decimal_of_double(needed, 2, ROUND_UP).text,
                            decimal_of_double(megabytes, 2, ROUND_UP).text,
                            decimal_of_double(MAX_MEGABYTES, 4, ROUND_NEAREST).text);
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
        if (r->ctx->progress)
            r->ctx->progress(r->ctx->user, "refining", pow(growth, -3 * (left + 1)));
        if (!polish(r, goal * pow(growth, -left), why))
            return false;
    }
    return true;
}

/* A bound of u, rounded outwards to at least `places` decimal places. */
static json_t *bound_json(const arb_t u, slong places, rounding direction) {
    slong digits = FLINT_MAX(places + (slong)ceil(fmax(log2_of(u), -1e9) / BITS_PER_DIGIT), 2);
    slong precision = 4 * digits + GUARD_BITS;
    arf_t end;
    arf_init(end);
    if (direction == ROUND_DOWN)
        arb_get_lbound_arf(end, u, precision);
    else
        arb_get_ubound_arf(end, u, precision);
    char *string = decimal_string(end, digits, direction);
    json_t *value = string ? json_string(string) : NULL;
    free(string);
    arf_clear(end);
    return value;
}

static json_t *list_cells(const enclosure *e, slong first, slong last, slong places, fault *why) {
    json_t *cells = json_array();
    arb_t u;
    arb_init(u);
    for (slong j = first; cells && j <= last; j++) {
        enclosure_cell(u, e, j);
        json_t *cell =
            json_pack("{sI so so}", "j", (json_int_t)j, "lo", bound_json(u, places, ROUND_DOWN),
                      "hi", bound_json(u, places, ROUND_UP));
        if (json_array_append_new(cells, cell) != 0) {
            json_decref(cells);
            cells = NULL;
        }
    }
    arb_clear(u);
    if (!cells)
        (void)fault_memory(why);
    return cells;
}

/* The decimal places that a weak shock needs beyond its digits. */
static slong extra_places(const enclosure *e) {
    return (slong)ceil(fmax(0, 1 - log2_of(e->jump)) / BITS_PER_DIGIT);
}

/* The outermost cell on one side that differs from its end state by more than 2^-bits. */
static slong last_visible(const enclosure *e, int side, double bits) {
    arb_t u, end;
    arb_init(u);
    arb_init(end);
    arb_mul_2exp_si(end, e->jump, -1);
    arb_mul_si(end, end, -side, e->precision);
    arb_add(end, end, e->middle, e->precision);
    slong j = e->J;
    for (; j > ALWAYS_LISTED; j--) {
        enclosure_cell(u, e, side * j);
        arb_sub(u, u, end, e->precision);
        if (log2_of(u) > -bits)
            break;
    }
    arb_clear(u);
    arb_clear(end);
    return side * FLINT_MAX(j, ALWAYS_LISTED);
}

/* The number of bits after the point that every cell's enclosure settles. */
static double certified_bits(const enclosure *e) {
    arb_t u;
    arb_init(u);
    double least = INFINITY;
    for (slong j = -e->J - 1; j <= e->J + 1; j++) {
        enclosure_cell(u, e, j);
        least = arb_is_finite(u) ? fmin(least, -mag_get_d_log2_approx(arb_radref(u))) : -INFINITY;
    }
    arb_clear(u);
    return least;
}

/* Replaces `e` by the enclosure around the refinement. */
static bool certify(enclosure *e, const refinement *r, fault *why) {
    slong magnitude = (slong)fmax(0, fmax(log2_of(e->middle), log2_of(e->jump)));
    enclosure_clear(e);
    return enclosure_init(e, r->ball, r->parameter, r->bits + magnitude + GUARD_BITS, why) &&
           enclosure_refine(e, r->x, r->J, why);
}

static bool refine(enclosure *e, refinement *r, slong places, fault *why) {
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

json_t *refine_cells(const shock_ball *ball, const fmpq *parameter, slong digits,
                     const context *ctx, fault *why) {
    if (digits < 1 || digits > MAX_REFINE_DIGITS) {
        fault_write(why, FAULT_INPUT, "the number of digits must be from 1 to %d",
                    MAX_REFINE_DIGITS);
        return NULL;
    }
    refinement r = {.ball = ball, .parameter = parameter, .ctx = ctx, .J = ball->J};
    widen(&r, ball->centre, ball->J);
    enclosure e;
    json_t *cells = NULL;
    if (enclosure_init(&e, ball, parameter, 256, why)) {
        slong places = digits + extra_places(&e);
        double visible = (double)places * BITS_PER_DIGIT;
        if (refine(&e, &r, places + 2, why))
            cells = list_cells(&e, last_visible(&e, -1, visible), last_visible(&e, 1, visible),
                               places + 2, why);
        else if (why->kind == FAULT_REFUSED)
            fault_prepend(why, "cannot certify %ld digits: ", digits);
    }
    enclosure_clear(&e);
    _arb_vec_clear(r.x, entry_count(&r, r.J));
    return cells;
}

json_t *refine_band(const shock_ball *ball, const fmpq *parameter, fault *why) {
    enclosure e;
    slong J = FLINT_MAX(ball->J, ALWAYS_LISTED);
    json_t *cells = enclosure_init(&e, ball, parameter, 256, why)
                        ? list_cells(&e, -J, J, BAND_PLACES + extra_places(&e), why)
                        : NULL;
    enclosure_clear(&e);
    return cells;
}
