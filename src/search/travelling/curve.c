#include "search/travelling/curve.h"

#include "numerics/doubles.h"
#include "numerics/fit.h"

#include <stdlib.h>
#include <string.h>

enum { BINS = 16 }; /* samples on each piece */

static double node_value(const curve *w, slong node) {
    double lo = fmpq_get_d(w->mu_lo), hi = fmpq_get_d(w->mu_hi);
    return (lo + hi) / 2 + (hi - lo) / 2 * fit_node((int)node, (int)w->mu_degree);
}

bool curve_init(curve *w, const travel_plan *plan, const fmpq *mu_lo, const fmpq *mu_hi,
                fault *why) {
    size_t rows = (size_t)travel_rows(plan);
    *w = (curve){.plan = plan, .mu_lo = mu_lo, .mu_hi = mu_hi};
    w->mu_degree = fmpq_equal(mu_lo, mu_hi) ? 0 : CURVE_MU_DEGREE;
    if (!(w->size = calloc(3 * rows, sizeof(double))))
        return fault_memory(why);
    w->misfit = w->size + rows;
    w->mu_misfit = w->misfit + rows;
    for (slong n = 0; n <= w->mu_degree; n++) {
        if (!(w->generators[n] = generator_new(&plan->setup.model, plan->J, &plan->ctx, why)))
            return false;
        generator_bind(w->generators[n], node_value(w, n));
        if (!samples_init(w->samples + n, w->generators[n], why))
            return false;
        w->settling = fmax(w->settling, w->samples[n].settling);
    }
    return true;
}

void curve_clear(curve *w) {
    for (slong n = 0; n <= w->mu_degree; n++) {
        samples_clear(w->samples + n);
        generator_free(w->generators[n]);
    }
    free(w->chebyshev);
    free(w->size);
}

static double *term(const curve *w, slong index, slong a, slong b) {
    slong number = (index * (w->degree + 1) + a) * (w->mu_degree + 1) + b;
    return w->chebyshev + number * travel_rows(w->plan);
}

const double *curve_term(const curve *w, slong index, slong a, slong b) {
    return term(w, index, a, b) + w->plan->J;
}

/* The samples of one piece, with T_a at each. */
typedef struct {
    slong count;
    double basis[BINS][CURVE_DEGREE + 1];
    const double *x[BINS];
} design;

static void design_init(design *d, const curve *w, const travel_samples *s, slong index) {
    for (slong n = 0; n < BINS; n++) {
        slong bin = index * BINS + n;
        double t = 2 * (s->q[bin] * (double)w->count - (double)index) - 1, *T = d->basis[n];
        d->x[n] = s->x + bin * travel_rows(w->plan);
        for (slong a = 0; a <= w->degree; a++)
            T[a] = a < 2 ? (a ? t : 1) : 2 * t * T[a - 1] - T[a - 2];
    }
}

/* Least squares for one row, by the factored normal equations. Returns the largest residual. */
static double fit_row(double *c, const design *d, const band *normal, slong row) {
    double residual = 0;
    for (slong a = 0; a < normal->n; a++) {
        c[a] = 0;
        for (slong n = 0; n < BINS; n++)
            c[a] += d->basis[n][a] * (d->x[n][row] - d->x[0][row]);
    }
    band_solve(c, normal);
    c[0] += d->x[0][row];
    for (slong n = 0; n < BINS; n++) {
        double miss = d->x[n][row];
        for (slong a = 0; a < normal->n; a++)
            miss -= c[a] * d->basis[n][a];
        residual = fmax(residual, fabs(miss));
    }
    return residual;
}

static bool fit_piece(curve *w, band *normal, slong index, slong node) {
    design d;
    design_init(&d, w, w->samples + node, index);
    if (!band_reset(normal, w->degree + 1, w->degree, w->degree))
        return false;
    for (slong a = 0; a <= w->degree; a++)
        for (slong b = 0; b <= w->degree; b++)
            for (slong n = 0; n < BINS; n++)
                *band_at(normal, a, b) += d.basis[n][a] * d.basis[n][b];
    band_factor(normal);
    for (slong row = 0; row < travel_rows(w->plan); row++) {
        double c[CURVE_DEGREE + 1] = {0};
        w->misfit[row] = fmax(w->misfit[row], fit_row(c, &d, normal, row));
        w->size[row] = fmax(w->size[row], fabs(c[0]) + fabs(c[1]) + fabs(c[2]));
        for (slong a = 0; a <= w->degree; a++)
            term(w, index, a, node)[row] = c[a];
    }
    return true;
}

/* From values at the nodes of the parameter to coefficients. */
static void fit_parameter(curve *w, slong index) {
    slong rows = travel_rows(w->plan);
    for (slong a = 0; a <= w->degree; a++)
        for (slong row = 0; row < rows; row++) {
            fit_chebyshev(term(w, index, a, 0) + row, (size_t)rows, (int)w->mu_degree);
            double last = fabs(term(w, index, a, w->mu_degree)[row]);
            w->mu_misfit[row] = fmax(w->mu_misfit[row], last / 3);
        }
}

bool curve_fit(curve *w, slong count, slong degree, fault *why) {
    size_t rows = (size_t)travel_rows(w->plan);
    for (slong n = 0; n <= w->mu_degree; n++)
        while (w->samples[n].bins < count * BINS)
            if (!samples_refine(w->samples + n, FLINT_MIN(BINS * w->samples[n].bins, count * BINS),
                                why))
                return false;
    w->count = count;
    w->degree = degree;
    free(w->chebyshev);
    w->chebyshev =
        calloc((size_t)(count * (degree + 1) * (w->mu_degree + 1)) * rows, sizeof(double));
    memset(w->size, 0, 3 * rows * sizeof(double));
    band normal = {0};
    bool ok = w->chebyshev != NULL;
    for (slong index = 0; ok && index < count; index++) {
        for (slong n = 0; ok && n <= w->mu_degree; n++)
            ok = fit_piece(w, &normal, index, n);
        if (w->mu_degree > 0)
            fit_parameter(w, index);
    }
    band_clear(&normal);
    return ok || fault_memory(why);
}

void curve_store(piece *p, const curve *w, slong index, double tolerance) {
    slong size = 2 * p->J + 1, across = w->mu_degree + 1, terms = piece_terms(p);
    for (slong row = 0; row < size; row++) {
        double c[(CURVE_DEGREE + 1) * (CURVE_MU_DEGREE + 1)] = {0};
        double allowed = tolerance * p->radius[row];
        for (slong n = 0; n < terms; n++) {
            double value = curve_term(w, index, n / across, n % across)[row - p->J];
            c[n] = fabs(value) > allowed / 2 ? value : 0;
        }
        for (slong b = 0; b < across; b++)
            fit_monomials(c + b, (size_t)across, (int)w->degree);
        for (slong a = 0; a <= w->degree && across > 1; a++)
            fit_monomials(c + a * across, 1, (int)w->mu_degree);
        double finest = sup_norm(c, (size_t)terms) * 0x1p-51;
        double unit = ldexp(1, ilogb(fmax(allowed / (double)terms, finest)));
        for (slong n = 0; n < terms; n++)
            p->path[n * size + row] = rint(c[n] / unit) * unit;
    }
}
