/* The solver's machines and units, and the evaluation of G. */
#include "numerics/system/solver.h"

#include "numerics/doubles.h"
#include "numerics/system/waves.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OUTPUTS = MAX_COMPONENTS * (1 + MAX_SYSTEM_INPUTS) };

/* Below this distance from an end state, G is its linear part to rounding. */
static const double LINEAR = 1e-9;

bool buffer_reset(double_buffer *w, slong count) {
    if (!w->at || (size_t)count > w->capacity) {
        free(w->at);
        w->capacity = (size_t)count;
        return (w->at = calloc(w->capacity + 1, sizeof(double))) != NULL;
    }
    memset(w->at, 0, (size_t)count * sizeof(double));
    return true;
}

void system_profile_clear(system_profile *s) {
    free(s->X);
    *s = (system_profile){0};
}

bool system_profile_copy(system_profile *out, const system_profile *from, slong J) {
    system_profile copy = *from;
    copy.J = J;
    if (!(copy.X = calloc((size_t)((2 * J + 1) * from->n), sizeof(double))))
        return false;
    slong shared = FLINT_MIN(J, from->J);
    if (from->X)
        memcpy(copy.X + (J - shared) * from->n, from->X + (from->J - shared) * from->n,
               (size_t)((2 * shared + 1) * from->n) * sizeof(double));
    free(out->X);
    *out = copy;
    return true;
}

static double constant_at(const graph *g, node n, double parameter) {
    fault ignored;
    SCOPED(fmpq, value);
    SCOPED(arb, x);
    const fmpq *at = isfinite(parameter) ? value : NULL;
    if (at)
        rational_of_double(value, parameter);
    if (!constant_enclose(x, g, n, at, at, 128, &ignored))
        return NAN;
    return arb_contains_zero(x) ? 0 : middle_of(x);
}

static void choose_units(system_solver *v) {
    v->strength = v->speed = 0;
    v->sonic = false;
    for (slong a = 0; a < v->n; a++) {
        double size = fmax(fabs(v->ends[0][a]), fabs(v->ends[1][a]));
        v->size[a] = size > 0 ? size : a ? v->size[a - 1] : 1;
        v->strength = fmax(v->strength, fabs(v->jump[a]) / v->size[a]);
    }
    for (int side = 0; side < 2; side++) {
        wave_speeds speeds;
        system_wave_speeds(&speeds, v, v->ends[side]);
        v->speed = fmax(v->speed, speeds.largest);
        for (slong a = 0; a < v->n; a++)
            v->sonic |= hypot(speeds.re[a], speeds.im[a]) <= 1e-12 * speeds.largest;
    }
    v->speed = v->speed > 0 ? v->speed : 1;
    v->noise = DBL_EPSILON;
    for (slong a = 0; a < v->n; a++)
        v->noise = fmax(v->noise, DBL_EPSILON * fabs(v->end_flux[0][a]) / (v->size[a] * v->speed));
}

void system_solver_bind(system_solver *v, double parameter) {
    const system_model *m = v->model;
    const graph *g = m->problem->graph;
    float_machine_bind(v->flux, parameter);
    float_machine_bind(v->speeds, parameter);
    if (v->transverse)
        float_machine_bind(v->transverse, parameter);
    v->lambda = constant_at(g, m->problem->shock.lambda, parameter);
    for (slong a = 0; a < v->n; a++) {
        v->ends[0][a] = constant_at(g, m->u_minus[a], parameter);
        v->ends[1][a] = constant_at(g, m->u_plus[a], parameter);
        v->jump[a] = constant_at(g, m->jump[a], parameter);
    }
    for (int side = 0; side < 2; side++) {
        double ignored, *outputs[MAX_OUTPUTS] = {0};
        const double *inputs[MAX_SYSTEM_INPUTS] = {0};
        for (slong i = 0; i < 2 * v->p * v->n; i++)
            inputs[i] = v->ends[side] + i % v->n;
        for (slong i = 0; i < (slong)system_outputs(m, 2 * v->p); i++)
            outputs[i] = i < v->n ? v->end_flux[side] + i : &ignored;
        float_machine_run(v->flux, outputs, inputs, 1);
    }
    choose_units(v);
}

system_solver *system_solver_new(const system_model *m, double parameter, const context *ctx,
                                 fault *why) {
    system_solver *v = calloc(1, sizeof *v);
    if (!v) {
        (void)fault_memory(why);
        return NULL;
    }
    *v = (system_solver){.model = m, .ctx = ctx, .n = m->n, .p = m->p};
    if (!(v->flux = float_machine_new(m->flux_jacobian, why)) ||
        !(v->speeds = float_machine_new(m->speeds, why)) ||
        (m->transverse && !(v->transverse = float_machine_new(m->transverse, why)))) {
        system_solver_free(v);
        return NULL;
    }
    system_solver_bind(v, m->problem->shock.parameter ? parameter : NAN);
    return v;
}

void system_solver_free(system_solver *v) {
    if (!v)
        return;
    float_machine_free(v->flux), float_machine_free(v->speeds), float_machine_free(v->transverse);
    free(v->cells.at), free(v->deviations.at), free(v->outputs.at), free(v);
}

/* U_j^a less the end state on its side, which for j = 0 is u+. */
static double deviation(const system_solver *v, const system_profile *s, slong j, slong a) {
    double z = system_profile_at(s, j, 0) - system_profile_at(s, j - 1, 0) + (j ? 0 : s->q + 0.5);
    return v->jump[a] * z + (a ? system_profile_at(s, j, a) : 0);
}

void system_cells(double *U, const system_solver *v, const system_profile *s, slong half) {
    for (slong j = -half; j <= half; j++)
        for (slong a = 0; a < v->n; a++)
            *U++ = v->ends[j >= 0][a] + deviation(v, s, j, a);
}

/* The lane of component a of an array of the cells that the rows read, at cell j. */
static double *cell_lane(const system_solver *v, const double_buffer *w, slong a, slong j) {
    slong half = v->rows + v->p;
    return w->at + a * (2 * half + 1) + half + j;
}

static bool is_in_tail(const system_solver *v, slong j) {
    bool small = j + v->p < 0 || j - v->p >= 0;
    for (slong k = 1 - v->p; small && k <= v->p; k++)
        for (slong b = 0; b < v->n; b++)
            small = small && fabs(*cell_lane(v, &v->deviations, b, j + k)) <
                                 LINEAR * v->strength * v->size[b];
    return small;
}

/* Turns g_j into G_j. In a tail that is done without cancellation, so tails have no noise. */
static void finish_row(system_solver *v, slong j) {
    bool linear = is_in_tail(v, j);
    double added = v->viscosity * v->speed / 2;
    for (slong a = 0; a < v->n; a++) {
        *solver_output(v, system_slope(v->model, v->p - 1, a, a), j) += added;
        *solver_output(v, system_slope(v->model, v->p, a, a), j) -= added;
        double *G = solver_output(v, a, j);
        const double *U = cell_lane(v, &v->cells, a, j);
        double sum = 0;
        for (slong k = 1 - v->p; linear && k <= v->p; k++)
            for (slong b = 0; b < v->n; b++)
                sum += solver_cell_slope(v, j, k, a, b) * *cell_lane(v, &v->deviations, b, j + k);
        *G = linear && isfinite(sum) ? sum : *G - v->end_flux[j >= 0][a] - added * (U[1] - U[0]);
    }
}

bool solver_evaluate(system_solver *v, const system_profile *s, slong half) {
    slong n = v->n, reach = half + v->p, count = (slong)system_outputs(v->model, 2 * v->p);
    v->rows = half;
    if (!buffer_reset(&v->cells, n * (2 * reach + 1)) ||
        !buffer_reset(&v->deviations, n * (2 * reach + 1)) ||
        !buffer_reset(&v->outputs, count * (2 * half + 1)))
        return !(v->exhausted = true);
    for (slong a = 0; a < n; a++)
        for (slong j = -reach; j <= reach; j++) {
            double d = *cell_lane(v, &v->deviations, a, j) = deviation(v, s, j, a);
            *cell_lane(v, &v->cells, a, j) = v->ends[j >= 0][a] + d;
        }
    double *outputs[MAX_OUTPUTS] = {0};
    const double *inputs[MAX_SYSTEM_INPUTS] = {0};
    for (slong i = 0; i < 2 * v->p * n; i++)
        inputs[i] = cell_lane(v, &v->cells, i % n, -half + i / n + 1 - v->p);
    for (slong i = 0; i < count; i++)
        outputs[i] = solver_output(v, i, -half);
    float_machine_run(v->flux, outputs, inputs, (size_t)(2 * half + 1));
    for (slong j = -half; j <= half; j++)
        finish_row(v, j);
    return true;
}

double solver_slope(const system_solver *v, slong j, slong k, slong a, slong b) {
    if (b)
        return solver_cell_slope(v, j, k, a, b);
    double sum = 0;
    for (slong c = 0; c < v->n; c++)
        sum +=
            (solver_cell_slope(v, j, k, a, c) - solver_cell_slope(v, j, k + 1, a, c)) * v->jump[c];
    return sum;
}
