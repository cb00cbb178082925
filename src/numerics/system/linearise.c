/* The matrices of a shock. */
#include "numerics/system/solver.h"

#include "numerics/doubles.h"

#include <stdlib.h>

/* The entry in row (j, a) and column (j + k, b). */
typedef double block_entry(const system_solver *v, slong j, slong k, slong a, slong b);

static bool assemble(band *out, system_solver *v, const system_profile *s, slong half,
                     block_entry *entry) {
    slong n = v->n, width = (v->p + 1) * n - 1;
    if (!solver_evaluate(v, s, half + 1) || !band_reset(out, (2 * half + 1) * n, width, width))
        return false;
    for (slong j = -half; j <= half; j++)
        for (slong k = FLINT_MAX(-v->p, -half - j); k <= FLINT_MIN(v->p, half - j); k++)
            for (slong i = 0; i < n * n; i++)
                *band_at(out, (j + half) * n + i / n, (j + k + half) * n + i % n) =
                    entry(v, j, k, i / n, i % n);
    return true;
}

bool system_residual(double *G, system_solver *v, const system_profile *s, slong half) {
    if (!solver_evaluate(v, s, half))
        return false;
    for (slong j = -half; j <= half; j++)
        for (slong a = 0; a < v->n; a++)
            *G++ = *solver_output(v, a, j);
    return true;
}

bool system_jacobian(band *out, system_solver *v, const system_profile *s, slong half) {
    return assemble(out, v, s, half, solver_slope);
}

static double flow_entry(const system_solver *v, slong j, slong k, slong a, slong b) {
    return solver_cell_slope(v, j - 1, k + 1, a, b) - solver_cell_slope(v, j, k, a, b);
}

static double sums_entry(const system_solver *v, slong j, slong k, slong a, slong b) {
    return solver_cell_slope(v, j, k + 1, a, b) - solver_cell_slope(v, j, k, a, b);
}

/* Along the front, argument l sees the mode with the sign (-1)^(l - p + 1), and the flux on the far
 * side of the cell is the opposite of that on the near side. */
static bool add_odd_even(band *out, system_solver *v, const system_profile *s, slong half) {
    slong n = v->n, cells = 2 * half + 1, count = (slong)system_outputs(v->model, 2 * v->p);
    double *U = calloc((size_t)(cells * n + count), sizeof *U);
    double **outputs = calloc((size_t)count, sizeof *outputs);
    bool ok = U && outputs;
    if (ok)
        system_cells(U, v, s, half);
    for (slong j = 0; ok && j < cells; j++) {
        const double *inputs[MAX_COMPONENTS] = {0};
        for (slong i = 0; i < count; i++)
            outputs[i] = U + cells * n + i, inputs[i % n] = U + j * n + i % n;
        float_machine_run(v->transverse, outputs, inputs, 1);
        for (slong l = 0; l < 2 * v->p; l++)
            for (slong i = 0; i < n * n; i++)
                *band_at(out, j * n + i / n, j * n + i % n) +=
                    ((l + v->p) % 2 ? -2 : 2) * *outputs[system_slope(v->model, l, i / n, i % n)];
    }
    free(U), free(outputs);
    return ok;
}

bool system_linear_flow(band *out, system_solver *v, const system_profile *s, slong half,
                        bool odd_even) {
    return assemble(out, v, s, half, flow_entry) &&
           (!odd_even || !v->transverse || add_odd_even(out, v, s, half));
}

bool system_linear_sums(band *out, system_solver *v, const system_profile *s, slong half) {
    return assemble(out, v, s, half, sums_entry);
}

bool system_linear_step(band *out, const system_solver *v, const band *flow) {
    SCOPED(fmpq_poly, stability);
    SCOPED(fmpq, coefficient);
    tableau_stability_polynomial(stability, v->model->problem->shock.tableau);
    band sum = {0};
    bool ok = band_reset(out, flow->n, 0, 0);
    for (slong k = fmpq_poly_degree(stability); ok && k >= 0; k--) {
        fmpq_poly_get_coeff_fmpq(coefficient, stability, k);
        for (slong i = 0; i < flow->n; i++)
            *band_at(out, i, i) += fmpq_get_d(coefficient);
        if (k > 0 &&
            (ok = band_multiply(&sum, out, flow) && band_reset(out, sum.n, sum.lower, sum.upper)))
            band_add(out, &sum, v->lambda);
    }
    band_clear(&sum);
    return ok;
}
