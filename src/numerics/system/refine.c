/* Residuals are found in Arb, and corrections in doubles. Both are measured in the ball's radii, in
 * which the Jacobian is well conditioned however long the tails are. */
#include "numerics/system/refine.h"

#include "numerics/doubles.h"
#include "numerics/progress.h"
#include "numerics/refine.h"
#include "numerics/system/solver.h"

#include <stdlib.h>

enum { GUARD_BITS = 96, PLAIN_PRECISION = 128, FIRST_EXTRA = 8, MOST_IDLE_WIDENINGS = 3 };

/* Rows times bits of one evaluation. */
static const double MOST_SIZE = 2e8;

typedef struct {
    const system_ball *ball;
    system_solver *solver;
    system_profile rounded; /* X in doubles */
    layout window, rows;    /* of X, and of U and G */
    slong precision;
    double least; /* of the exponents */
    arb_ptr X, G;
    double_buffer exponents, sides,
        step; /* by cell, as in profile.h; a radius is about 2^exponent */
} refiner;

void system_enclosure_clear(system_enclosure *e) {
    if (e->U)
        _arb_vec_clear(e->U, layout_size(e->rows));
    *e = (system_enclosure){0};
}

static slong by_cell(layout rows, site row) {
    return (row.j + rows.half) * rows.components + row.component;
}

static void drop_arrays(refiner *r) {
    if (!r->X)
        return;
    _arb_vec_clear(r->X, layout_size(r->window));
    _arb_vec_clear(r->G, layout_size(r->rows));
}

static void refiner_clear(refiner *r) {
    drop_arrays(r);
    system_solver_free(r->solver);
    system_profile_clear(&r->rounded);
    free(r->exponents.at), free(r->sides.at), free(r->step.at);
}

/* Moves X, at first the ball's centre, to the window J. */
static bool widen(system_enclosure *out, refiner *r, slong J, fault *why) {
    const system_model *m = r->ball->model;
    layout old = r->X ? r->window : system_layout(m, r->ball->J), window = system_layout(m, J);
    arb_ptr X = _arb_vec_init(layout_size(window));
    for (slong i = 0; i < layout_size(old); i++)
        arb_set(X + layout_index(window, layout_site(old, i)), (r->X ? r->X : r->ball->centre) + i);
    drop_arrays(r);
    system_enclosure_clear(out);
    r->X = X, r->window = window, r->rows = out->rows = system_layout(m, J + m->p + 1);
    slong size = layout_size(r->rows);
    r->G = _arb_vec_init(size), out->U = _arb_vec_init(size);
    if (!buffer_reset(&r->exponents, size) || !buffer_reset(&r->sides, size) ||
        !buffer_reset(&r->step, size) ||
        !system_profile_copy(&r->rounded, &(system_profile){m->n, .q = fmpq_get_d(r->ball->q)}, J))
        return fault_memory(why);
    SCOPED(arb, centre, radius);
    r->least = 0;
    for (slong i = 0; i < size; i++) {
        site row = layout_site(r->rows, i);
        system_ball_row(centre, radius, r->ball, row, MAG_BITS);
        r->least = fmin(r->least, r->exponents.at[by_cell(r->rows, row)] = log2_of(radius));
    }
    return true;
}

/* Precisely enough to settle `bits`, even in the row with the least radius. */
static bool enclose(system_enclosure *out, refiner *r, double bits, fault *why) {
    r->precision = (slong)(bits - r->least) + GUARD_BITS;
    return system_ball_enclose(out->U, r->G, r->ball, r->X, r->window.half, r->precision, why);
}

bool system_enclose(system_enclosure *out, const system_ball *ball, slong half, fault *why) {
    refiner r = {.ball = ball};
    bool ok =
        widen(out, &r, FLINT_MAX(ball->J, half), why) && enclose(out, &r, PLAIN_PRECISION, why);
    refiner_clear(&r);
    return ok;
}

/* The bits after the point that every cell's enclosure settles. */
static double settled_bits(const system_enclosure *e) {
    double least = INFINITY;
    for (slong i = 0; i < layout_size(e->rows); i++)
        least = arb_is_finite(e->U + i)
                    ? fmin(least, -mag_get_d_log2_approx(arb_radref(e->U + i)) - 1)
                    : -INFINITY;
    return least;
}

/* The base-2 logarithm of the largest residual over its radius. */
static double level_of(const refiner *r) {
    double level = -1e15;
    for (slong i = 0; i < layout_size(r->rows); i++)
        level = fmax(level, log2_of(r->G + i) -
                                r->exponents.at[by_cell(r->rows, layout_site(r->rows, i))]);
    return level;
}

static bool correct(refiner *r, double level) {
    SCOPED(arf, part);
    for (slong i = 0; i < layout_size(r->rows); i++) {
        site row = layout_site(r->rows, i);
        slong k = by_cell(r->rows, row);
        arf_mul_2exp_si(part, arb_midref(r->G + i), (slong)(-level - r->exponents.at[k]));
        r->sides.at[k] = arf_get_d(part, ARF_RND_NEAR);
        if (layout_holds(r->window, row))
            r->rounded.X[by_cell(r->window, row)] = middle_of(r->X + layout_index(r->window, row));
    }
    /* The outermost cell at each end reads no unknown. */
    slong n = r->rounded.n;
    if (!solver_weighted_step(r->step.at, &r->rounded, r->solver, r->sides.at + n,
                              r->exponents.at + n))
        return false;
    for (slong i = 0; i < layout_size(r->window); i++) {
        site row = layout_site(r->window, i);
        arf_set_d(part, r->step.at[by_cell(r->window, row)]);
        arf_mul_2exp_si(part, part, (slong)(level + r->exponents.at[by_cell(r->rows, row)]));
        arf_sub(arb_midref(r->X + i), arb_midref(r->X + i), part, r->precision, ARF_RND_NEAR);
    }
    return true;
}

/* The window and the precision grow in proportion to the bits. */
static bool is_affordable(const refiner *r, double bits, double reached, fault *why) {
    double growth = reached > PLAIN_PRECISION ? bits / reached : 1;
    double cells = (double)(2 * r->ball->J) + growth * (double)(2 * (r->window.half - r->ball->J));
    double precision = bits - growth * r->least;
    return cells * (double)r->rows.components * precision <= MOST_SIZE ||
           fault_refuse(why,
                        "the refinement is too large: it needs about %s cells of %s bits. Ask for "
                        "fewer digits",
                        about(cells, 2).text, about(precision, 2).text);
}

/* Corrects X for as long as that helps, and then widens its window. */
static bool refine(system_enclosure *out, refiner *r, double bits, const context *ctx, fault *why) {
    double before = INFINITY, reached = -INFINITY, settled = 0;
    slong extra = FIRST_EXTRA;
    for (int idle = 0; context_continue(ctx, why);) {
        if (!enclose(out, r, fmin(bits, fmax(settled, 0) + PLAIN_PRECISION), why))
            return false;
        double level = level_of(r);
        settled = settled_bits(out);
        if (settled >= bits)
            return true;
        search_progress(ctx, "refining", fmax(settled, 0) / bits);
        if (level < before && correct(r, level)) {
            before = level;
            continue;
        }
        idle = settled > reached + 1 ? 0 : idle + 1;
        reached = fmax(reached, settled);
        if (idle == MOST_IDLE_WIDENINGS)
            return fault_refuse(why, "the refinement stalls after about %ld decimal places",
                                (long)fmax(0, reached / BITS_PER_DIGIT));
        if (!is_affordable(r, bits, reached, why) || !widen(out, r, r->window.half + extra, why))
            return false;
        extra = FLINT_MAX(extra * 3 / 2, r->window.half / 4), before = INFINITY;
    }
    return false;
}

bool system_refine(system_enclosure *out, const system_ball *ball, slong half, double bits,
                   const context *ctx, fault *why) {
    refiner r = {.ball = ball,
                 .solver = system_solver_new(ball->model, fmpq_get_d(ball->mu), ctx, why)};
    bool ok = r.solver && widen(out, &r, FLINT_MAX(ball->J, half), why) &&
              refine(out, &r, bits, ctx, why);
    refiner_clear(&r);
    return ok;
}
