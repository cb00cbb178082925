#include "trusted/proof/duct/stability.h"

#include "trusted/proof/bounded/arrays.h"

#include <assert.h>

/* The slopes on a neighbourhood of the unknowns. */
static bool evaluate_around(assembly *w, fault *why) {
    const engine *e = w->e;
    size_t n = (size_t)w->stencil->n;
    double lo = -0x1p-100, hi = 0x1p-100;
    e->copy(e, w->spare, w->state, n);
    e->set_doubles(e, w->F, &lo, &hi, 1);
    for (size_t i = 0; i < n; i++)
        e->add(e, vec_at(e, w->state, (slong)i), vec_at(e, w->state, (slong)i), w->F, 1);
    bool defined = assembly_evaluate(w, false, why);
    e->copy(e, w->state, w->spare, n);
    return defined;
}

/* Proves that no slope off the diagonal is positive. */
static bool cooperative(const assembly *w, fault *why) {
    for (slong i = 1; i < w->stencil->n; i++)
        if (!(vec_span(w->e, assembly_entry(w, i, i - 1), 1).hi <= 0) ||
            !(vec_span(w->e, assembly_entry(w, i - 1, i), 1).hi <= 0))
            return fault_refuse(
                why, "the solution may lie on a kink, and at %s the scheme may not be monotone",
                stencil_where(w->stencil, i).text);
    return true;
}

bool stability_prove(assembly *w, const fmpq_t rate, fault *why) {
    const engine *e = w->e;
    assert(w->stencil->fields == 1 && w->stencil->rows == 1);
    bool decay = fmpq_sgn(rate) > 0, smooth = assembly_evaluate(w, true, why);
    if (!smooth && (!evaluate_around(w, why) || (!decay && !cooperative(w, why))))
        return false;
    /* The pivots of A - rate, q_i = A_ii - rate - p_i / q_{i-1} with p_i = A_{i,i-1} A_{i-1,i}.
     * For decay p_i gives way to max(p_i, 0), or on a kink to |p_i|. */
    vec q = w->spare, zero = w->F;
    vec_fill_rational(e, q, rate, (size_t)w->stencil->n);
    vec_count(e, zero, 0, 1);
    bool odd = false;
    for (slong i = 0; i < w->stencil->n; i++, q = vec_at(e, q, 1)) {
        e->sub(e, q, assembly_entry(w, i, i), q, 1);
        if (i > 0) {
            vec p = assembly_entry(w, i, i - 1);
            e->mul(e, p, p, assembly_entry(w, i - 1, i), 1);
            if (decay)
                e->max(e, p, p, smooth ? zero : vec_negated(p), 1);
            e->div(e, p, p, vec_at(e, q, -1), 1), e->sub(e, q, q, p, 1);
        }
        int sign = vec_sign(e, q);
        if (sign == 0 || (decay && sign < 0))
            return fault_refuse(why, "the rate %s is not confirmed: the pivot at %s is %s",
                                decimal_of_rational(rate).text, stencil_where(w->stencil, i).text,
                                vec_show(e, q).text);
        odd ^= sign < 0;
    }
    return decay || odd ||
           fault_refuse(why, "the rate %s is not confirmed: the determinant is positive",
                        decimal_of_rational(rate).text);
}
