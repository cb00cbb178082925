#include "tools/simulate/front.h"

#include "numerics/float_formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ROWS = 256 };

bool front_init(front *f, const problem *pr, fault *why) {
    const shock_problem *shock = &pr->shock;
    *f = (front){.rows = 1};
    if (shock->system.wave_number == NO_NODE)
        return true;
    if (shock->stepping != STEP_EXPLICIT)
        return fault_set(why, FAULT_INPUT, "a simulation with a wave number needs explicit steps");
    f->wave_number = float_constant(pr->graph, shock->system.wave_number);
    for (; !(fabs(sin(f->wave_number * (double)f->rows / 2)) < 1e-12); f->rows++)
        if (f->rows == MAX_ROWS)
            return fault_set(why, FAULT_INPUT,
                             "a simulation needs a wave that repeats within %d rows, such as "
                             "wave_number = pi/8",
                             MAX_ROWS);
    node flux[MAX_COMPONENTS];
    for (int a = 0; a < shock->system.n; a++)
        flux[a] = graph_mul(pr->graph, shock->lambda, shock->system.g_transverse[a]);
    f->column = calloc((size_t)((f->rows + 2 * (slong)shock->p) * shock->system.n), sizeof(double));
    return (f->column || fault_memory(why)) &&
           edges_init(&f->flux, pr, flux, shock->system.n, f->rows, why);
}

void front_clear(front *f) {
    edges_clear(&f->flux);
    free(f->column);
}

bool front_change(double *change, front *f, const double *u, slong stride) {
    slong n = f->flux.n, p = f->flux.p;
    double *column = f->column + p * n, sum = 0;
    for (slong k = -p; k < f->rows + p; k++)
        memcpy(column + k * n, u + (k + p * f->rows) % f->rows * stride, (size_t)n * sizeof *u);
    edges_run(&f->flux, column);
    for (slong a = 0; a < n; a++)
        for (slong k = 0; k < f->rows; k++)
            sum += change[k * stride + a] += f->flux.values[a][k] - f->flux.values[a][k + 1];
    return isfinite(sum);
}
