/* Estimates of the spectral radius of the linearised step, by the power method. */
#include "numerics/generator/workspace.h"

#include <math.h>
#include <string.h>

enum { QUICK_STEPS = 256, USUAL_STEPS = 1024, CAREFUL_STEPS = 4096, RESCALE_EVERY = 8 };

/* Weights leave the window's eigenvalues alone, but they remove the transients that would mislead
 * the power method. */
static void apply_weights(generator *g, double alpha, double beta) {
    double *log_weight = g->row, right = log(alpha), left = log(beta);
    for (slong j = -g->J; j <= g->J; j++)
        log_weight[g->J + j] = (double)j * (j >= 0 ? right : -left);
    for (diagonals *a = g->step; a < g->step + g->model->frame.phases; a++)
        for (slong offset = a->lo; offset <= a->hi; offset++)
            for (slong i = diagonal_first(offset); i < diagonal_end(a, offset); i++)
                diagonal(a, offset)[i] *= exp(log_weight[i] - log_weight[i + offset]);
}

/* Scales v to size 1, keeping clear of slow subnormal numbers, and returns its former size. */
static double rescale(double *v, size_t n) {
    double size = gen_sup(v, n), factor = 1 / size;
    for (size_t i = 0; i < n; i++)
        v[i] = fabs(v[i]) > 1e-100 * size ? v[i] * factor : 0;
    return size;
}

double gen_growth(generator *g, const double *x, double q, double alpha, double beta, slong steps) {
    if (!isfinite(gen_linearise(g, g->model, x, q)))
        return INFINITY;
    apply_weights(g, alpha, beta);
    double *v = g->row, *image = g->other_row, log_growth = 0;
    for (size_t i = 0; i < g->rows; i++)
        v[i] = (double)((i + 7) * (i + 7) * 2654435761U % 1009) / 1009 - 0.4; /* every frequency */
    for (slong step = 1, phase = 0; step <= steps; step++) {
        memset(image, 0, g->rows * sizeof(double));
        diagonals_apply(image, g->step + phase, v);
        double *free_row = v;
        v = image;
        image = free_row;
        phase = frame_next(g->model->frame, phase);
        if (step % RESCALE_EVERY != 0)
            continue;
        double size = gen_running(g) ? rescale(v, g->rows) : INFINITY;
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
    return fmax(tails, gen_growth(g, x, q, alpha, beta, USUAL_STEPS));
}

double gen_instability(generator *g, const double *x, double q) {
    double alpha = fmin(generator_tail_best_rate(g, 1), 8);
    double beta = fmin(generator_tail_best_rate(g, -1), 8);
    if (gen_growth(g, x, q, alpha, beta, QUICK_STEPS) < 1)
        return 0;
    double radius = gen_growth(g, x, q, alpha, beta, CAREFUL_STEPS);
    return pow(radius, CAREFUL_STEPS / 2.0) > 100 ? radius : 0;
}
