#include "numerics/generator/spectrum.h"

#include "numerics/doubles.h"
#include "numerics/generator/tails.h"

#include <math.h>
#include <string.h>

enum { QUICK_STEPS = 256, USUAL_STEPS = 1024, CAREFUL_STEPS = 4096, RESCALE_EVERY = 8 };

/* Weights leave the window's eigenvalues alone, but they remove the transients that would mislead
 * the power method. */
static void apply_weights(generator *g, double alpha, double beta) {
    double *log_weight = g->row, right = log(alpha), left = log(beta);
    for (slong i = 0; i < (slong)g->rows; i++) {
        slong j = layout_site(g->window, i).j;
        log_weight[i] = (double)j * (j >= 0 ? right : -left);
    }
    for (band *a = g->step; a < g->step + g->window.phases; a++)
        for (slong i = 0; i < a->n; i++)
            for (slong c = FLINT_MAX(i - a->lower, 0); c <= FLINT_MIN(i + a->upper, a->n - 1); c++)
                *band_at(a, i, c) *= exp(log_weight[i] - log_weight[c]);
}

/* Scales v to size 1, keeping clear of slow subnormal numbers, and returns its former size. */
static double rescale(double *v, size_t n) {
    double size = sup_norm(v, n), factor = 1 / size;
    for (size_t i = 0; i < n; i++)
        v[i] = fabs(v[i]) > 1e-100 * size ? v[i] * factor : 0;
    return size;
}

/* The spectral radius for each step on the window alone, by `steps` powers. */
static double growth(generator *g, const double *x, double q, double alpha, double beta,
                     slong steps) {
    if (!isfinite(generator_linearise(g, g->model->tableau, x, q)))
        return INFINITY;
    apply_weights(g, alpha, beta);
    double *v = g->row, *image = g->other_row, log_growth = 0;
    for (size_t i = 0; i < g->rows; i++)
        v[i] = (double)((i + 7) * (i + 7) * 2654435761U % 1009) / 1009 - 0.4; /* every frequency */
    for (slong step = 1, phase = 0; step <= steps; step++) {
        memset(image, 0, g->rows * sizeof(double));
        band_apply(image, g->step + phase, v);
        double *free_row = v;
        v = image;
        image = free_row;
        phase = frame_next(g->model->frame, phase);
        if (step % RESCALE_EVERY != 0)
            continue;
        double size = generator_running(g) ? rescale(v, g->rows) : INFINITY;
        if (!isnormal(size))
            return size < 1 ? 0 : INFINITY;
        if (2 * step > steps)
            log_growth += log(size);
    }
    return exp(2 * log_growth / (double)steps);
}

double generator_spectral_radius(generator *g, const double *x, double q, double alpha,
                                 double beta) {
    double tails = fmax(generator_tail_radius(g, -1, beta), generator_tail_radius(g, 1, alpha));
    return fmax(tails, growth(g, x, q, alpha, beta, USUAL_STEPS));
}

double generator_instability(generator *g, const double *x, double q) {
    double alpha = fmin(generator_tail_best_rate(g, 1), 8);
    double beta = fmin(generator_tail_best_rate(g, -1), 8);
    if (growth(g, x, q, alpha, beta, QUICK_STEPS) < 1)
        return 0;
    double radius = growth(g, x, q, alpha, beta, CAREFUL_STEPS);
    return pow(radius, CAREFUL_STEPS / 2.0) > 100 ? radius : 0;
}
