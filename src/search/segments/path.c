#include "search/segments/path.h"

#include "numerics/doubles.h"
#include "numerics/fit.h"
#include "search/diagnosis/diagnosis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { Q_DEGREE = 8, MU_DEGREE = 5, MOST_TERMS = (Q_DEGREE + 1) * (MU_DEGREE + 1) };

bool path_init(path *w, const segment_plan *plan, const double *x, double q, fault *why) {
    *w = (path){.plan = plan, .q = q};
    w->x = calloc(plan_size(plan), sizeof(double));
    w->chebyshev = calloc(plan_size(plan) * MOST_TERMS, sizeof(double));
    if (!w->x || !w->chebyshev)
        return fault_memory(why);
    memcpy(w->x, x, plan_size(plan) * sizeof *x);
    w->generator = generator_new(&plan->setup.model, plan->J, plan->ctx, why);
    return w->generator != NULL;
}

void path_clear(path *w) {
    generator_free(w->generator);
    free(w->x);
    free(w->chebyshev);
}

static double node_value(const axis *a, slong i) {
    const slong scale = (slong)1 << 53;
    double share = (1 + fit_node((int)i, (int)a->degree)) / 2;
    SCOPED(fmpq, exact);
    rational_between(exact, a->lo, a->hi, (slong)(share * (double)scale), scale);
    return fmpq_get_d(exact);
}

static bool find_node(path *w, const piece *p, slong a, slong b, fault *why) {
    double q = node_value(&p->q, a);
    generator_bind(w->generator, node_value(&p->mu, b));
    if (!follow_or_diagnose(w->x, w->generator, w->q, q, DIAGNOSE_BRIEFLY, why))
        return false;
    w->q = q;
    size_t term = (size_t)(a * (p->mu.degree + 1) + b);
    generator_copy(w->chebyshev + term * plan_size(w->plan), w->generator, w->x);
    return true;
}

/* Applies a change of basis in both directions to coefficients that lie `stride` apart. */
static void transform(double *data, size_t stride, const piece *p,
                      void (*change)(double *, size_t, int)) {
    size_t across = (size_t)p->mu.degree + 1;
    for (size_t b = 0; b < across; b++)
        change(data + b * stride, across * stride, (int)p->q.degree);
    for (size_t a = 0; across > 1 && a <= (size_t)p->q.degree; a++)
        change(data + a * across * stride, stride, (int)p->mu.degree);
}

bool path_fit(path *w, piece *p, fault *why) {
    p->q.degree = fmpq_equal(p->q.lo, p->q.hi) ? 0 : Q_DEGREE;
    p->mu.degree = fmpq_equal(p->mu.lo, p->mu.hi) ? 0 : MU_DEGREE;
    for (slong a = 0; a <= p->q.degree; a++)
        for (slong b = 0; b <= p->mu.degree; b++)
            if (!find_node(w, p, a, a % 2 ? p->mu.degree - b : b, why))
                return false;
    for (size_t n = 0; n < plan_size(w->plan); n++)
        transform(w->chebyshev + n, plan_size(w->plan), p, fit_chebyshev);
    return true;
}

slong path_window(const path *w, const piece *p, const tuning *t) {
    const segment_plan *plan = w->plan;
    slong given = plan->setup.model.problem->shock.J;
    for (slong J = plan->J; !given && J > 2; J--)
        for (slong phase = 0; phase < plan->setup.model.frame.phases; phase++)
            for (slong j = -J; j <= J; j += 2 * J) {
                double size = 0;
                for (slong term = 0; term < piece_terms(p); term++)
                    size += fabs(
                        w->chebyshev[term * (slong)plan_size(plan) + plan_index(plan, phase, j)]);
                slong row = plan_index(plan, phase, j);
                double radius = t->floor * t->length * plan->shape[row];
                if (size > 10 * plan_noise(plan, row) && size * t->gain > 3e-3 * radius)
                    return FLINT_MIN(J + 1, plan->J);
            }
    return given ? given : 3;
}

double path_misfit(const path *w, const piece *p, const tuning *t, int direction) {
    slong across = p->mu.degree + 1, degree = direction ? p->mu.degree : p->q.degree;
    size_t size = plan_size(w->plan);
    double misfit = 0;
    for (slong term = 0; degree > 0 && term < piece_terms(p); term++) {
        slong power = direction ? term % across : term / across;
        double share = power == degree ? 1 : power == degree - 1 ? 0.2 : 0;
        for (size_t n = 0; share > 0 && n < size; n++)
            if (t->radius[n] > 0)
                misfit = fmax(misfit, share * fabs(w->chebyshev[(size_t)term * size + n]) /
                                          fmax(t->radius[n], 1e3 * plan_noise(w->plan, (slong)n)));
    }
    return misfit;
}

static void store_row(double *c, const piece *p, double slack) {
    slong across = p->mu.degree + 1;
    /* T_a and T_{a mod 2} agree at both ends. */
    for (slong term = piece_terms(p) - 1; term > 0; term--) {
        slong low = term / across % 2 * across + term % across % 2;
        if (low != term && fabs(c[term]) < slack) {
            c[low] += c[term];
            c[term] = 0;
        }
    }
    transform(c, 1, p, fit_monomials);
    double quantum = slack / 64;
    for (slong term = 0; term < piece_terms(p); term++)
        quantum = fmax(quantum, fabs(c[term]) * 0x1p-51);
    quantum = ldexp(1, ilogb(fmax(quantum, 0x1p-300)));
    for (slong term = 0; term < piece_terms(p); term++)
        c[term] = round(c[term] / quantum) * quantum;
}

void path_store(piece *p, const path *w, double tolerance) {
    layout rows = model_layout(&w->plan->setup.model, p->J);
    for (slong to = 0; to < layout_size(rows); to++) {
        slong from = layout_index(plan_layout(w->plan), layout_site(rows, to));
        double c[MOST_TERMS] = {0};
        for (slong term = 0; term < piece_terms(p); term++)
            c[term] = w->chebyshev[term * (slong)plan_size(w->plan) + from];
        store_row(c, p, tolerance * p->radius[to]);
        for (slong term = 0; term < piece_terms(p); term++)
            p->path[term * layout_size(rows) + to] = c[term];
    }
}
