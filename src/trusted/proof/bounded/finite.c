#include "trusted/proof/bounded/finite.h"

#include "trusted/proof/bounded/arrays.h"

#include <math.h>

enum { MAX_NEWTON_STEPS = 24 };

/* Gaussian elimination without exchanges, in place. If true, every S in A is regular, and `b`
 * encloses S^-1 b for every S in A and every b that it held. */
static bool eliminate(assembly *w, vec b, const context *ctx, fault *why) {
    const stencil *s = w->stencil;
    const engine *e = w->e;
    vec product = w->F;
    for (slong k = 0; k < s->n; k++) {
        vec pivot = assembly_entry(w, k, k);
        if (!vec_sign(e, pivot))
            return fault_refuse(why, "the Jacobian may be singular: its pivot at %s is %s",
                                stencil_where(s, k).text, vec_show(e, pivot).text);
        if (!context_continue(ctx, why))
            return false;
        /* row_i -= (A_ik / A_kk) row_k, and b alike. */
        size_t width = (size_t)FLINT_MIN(s->above, s->n - 1 - k);
        for (slong i = k + 1; i <= FLINT_MIN(k + s->below, s->n - 1); i++) {
            vec factor = assembly_entry(w, i, k), row = vec_at(e, factor, 1);
            e->div(e, factor, factor, pivot, 1);
            e->scale(e, product, vec_at(e, pivot, 1), factor, width);
            e->sub(e, row, row, product, width);
            e->addmul(e, vec_at(e, b, i), vec_negated(factor), vec_at(e, b, k), 1);
        }
    }
    /* x_k = (b_k - sum_{i>k} A_ki x_i) / A_kk */
    for (slong k = s->n - 1; k >= 0; k--) {
        vec x = vec_at(e, b, k);
        for (slong i = k + 1; i <= FLINT_MIN(k + s->above, s->n - 1); i++)
            e->addmul(e, x, vec_negated(assembly_entry(w, k, i)), vec_at(e, b, i), 1);
        e->div(e, x, x, assembly_entry(w, k, k), 1);
    }
    return true;
}

/* Replaces each element by a point in it. */
static void pick_points(const engine *e, vec a, slong n) {
    SCOPED(arf, lo, hi);
    for (slong i = 0; i < n; i++) {
        e->get(e, lo, hi, vec_at(e, a, i));
        arf_add(lo, lo, hi, e->precision, ARF_RND_NEAR);
        arf_mul_2exp_si(lo, lo, -1);
        e->fill(e, vec_at(e, a, i), lo, lo, 1);
    }
}

/* Whether a Newton step is so short that the next would be near the rounding errors. */
static bool negligible(const engine *e, vec step, slong n) {
    SCOPED(arf, lo, hi);
    slong i = 0;
    while (i < n && e->get(e, lo, hi, vec_at(e, step, i)) &&
           arf_cmpabs_2exp_si(hi, -e->precision / 3) < 0)
        i++;
    return i == n;
}

/* Puts F at the unknowns of the state into `spare`. */
static bool residual(assembly *w, fault *why) {
    if (!assembly_evaluate(w, false, why))
        return false;
    w->e->copy(w->e, w->spare, w->F, (size_t)w->stencil->n);
    return true;
}

bool finite_centre(assembly *w, const context *ctx, fault *why) {
    const engine *e = w->e;
    slong n = w->stencil->n;
    pick_points(e, w->state, n);
    bool settled = false;
    for (int round = 0; round < MAX_NEWTON_STEPS && !settled; round++) {
        if (!residual(w, why) || !eliminate(w, w->spare, ctx, why))
            return false;
        pick_points(e, w->spare, n);
        e->sub(e, w->state, w->state, w->spare, (size_t)n);
        pick_points(e, w->state, n);
        settled = negligible(e, w->spare, n);
    }
    e->copy(e, w->centre, w->state, (size_t)n);
    return true;
}

/* With c the centre and A the slopes on c +- 2r: if |A^-1 F(c)| < r, the box holds exactly one
 * zero, which lies in c - A^-1 F(c). */
bool finite_prove(assembly *w, const fmpq_t r, const context *ctx, fault *why) {
    const engine *e = w->e;
    size_t n = (size_t)w->stencil->n;
    vec step = w->spare, room = w->F;
    e->copy(e, w->state, w->centre, n);
    if (!residual(w, why))
        return false;
    /* step = A^-1 F(c), for A on c +- 2r */
    vec_fill_rational(e, room, r, n);
    e->add(e, room, room, room, n), e->spread(e, room, room, n);
    e->add(e, w->state, w->centre, room, n);
    if (!assembly_evaluate(w, false, why) || !eliminate(w, step, ctx, why))
        return false;
    /* The zero is in c - step, if r - |step| > 0. */
    e->sub(e, w->state, w->centre, step, n);
    vec_fill_rational(e, room, r, n);
    e->abs(e, step, step, n), e->sub(e, room, room, step, n);
    slong run = vec_positive_run(e, room, (slong)n);
    if (run != (slong)n)
        return fault_refuse(why, "at %s the Newton step %s is not below the radius %s",
                            stencil_where(w->stencil, run).text,
                            vec_show(e, vec_at(e, step, run)).text, decimal_of_rational(r).text);
    return true;
}

bool finite_prove_near(double *distance, assembly *w, const double *values, const fmpq_t r,
                       const context *ctx, fault *why) {
    const engine *e = w->e;
    size_t n = (size_t)w->stencil->n;
    e->set_doubles(e, w->state, values, values, n);
    if (!finite_centre(w, ctx, why) || !finite_prove(w, r, ctx, why))
        return false;
    e->set_doubles(e, w->spare, values, values, n);
    e->sub(e, w->spare, w->spare, w->state, n), e->abs(e, w->spare, w->spare, n);
    *distance = vec_span(e, w->spare, (slong)n).hi;
    return isfinite(*distance) || fault_refuse(why, "the solution is too large");
}
