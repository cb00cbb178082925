/* Two ways to G = 0 on a fixed window. Unknowns and residuals are in the solver's units. */
#include "numerics/system/solver.h"

#include "numerics/doubles.h"
#include "numerics/newton.h"
#include "numerics/progress.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WIDTH = MAX_SYSTEM_INPUTS + MAX_COMPONENTS, MAX_RELAXATIONS = 400 };

typedef struct {
    system_solver *v;
    system_profile *s, trial;
    slong count; /* of unknowns */
    double_buffer step;
    band matrix;
    bool current;                    /* the solver's last evaluation is that of `s` */
    double level;                    /* of that evaluation */
    const double *sides, *exponents; /* NULL but in solver_weighted_step */
} iterate;

static bool iterate_init(iterate *it, system_profile *s, system_solver *v) {
    *it = (iterate){.v = v, .s = s, .count = (2 * s->J + 1) * s->n};
    bool ok = system_profile_copy(&it->trial, s, s->J) && buffer_reset(&it->step, it->count);
    v->exhausted |= !ok;
    return ok;
}

static void iterate_clear(iterate *it) {
    system_profile_clear(&it->trial);
    free(it->step.at);
    band_clear(&it->matrix);
}

static double row_unit(const system_solver *v, slong a) {
    return v->size[a] * v->speed;
}

/* Evaluates `s`, sets its residual, and returns the level of the residual's l2 norm. */
static double measure(iterate *it, system_profile *s) {
    system_solver *v = it->v;
    double sum = 0;
    s->residual = 0;
    if (!solver_evaluate(v, s, s->J + v->p))
        return INFINITY;
    for (slong a = 0; a < v->n; a++)
        for (slong j = -v->rows; j <= v->rows; j++) {
            double G = fabs(*solver_output(v, a, j)), scaled = G / row_unit(v, a);
            s->residual = isnan(G) ? INFINITY : fmax(s->residual, G);
            sum += scaled * scaled;
        }
    it->current = s == it->s;
    return it->level = isfinite(sum) ? log2(sum + 1e-300) / 2 : INFINITY;
}

static double linearise(void *state) {
    iterate *it = state;
    return it->current ? it->level : measure(it, it->s);
}

static double try_step(void *state, double length) {
    iterate *it = state;
    for (slong i = 0; i < it->count; i++)
        it->trial.X[i] = it->s->X[i] - length * it->step.at[i] * solver_unit(it->v, i % it->v->n);
    return measure(it, &it->trial);
}

static void accept(void *state) {
    iterate *it = state;
    system_profile last = *it->s;
    *it->s = it->trial;
    it->trial = last;
    it->current = true;
}

/* Rotates an equation, whose entries start in column `first`, into the triangle and its right side.
 */
static void rotate_in(iterate *it, double *row, slong first, slong width, double side) {
    for (slong c = 0; c < width; c++) {
        if (row[c] == 0)
            continue;
        double *top = band_at(&it->matrix, first + c, first), *top_side = it->step.at + first + c;
        double length = hypot(top[c], row[c]), cosine = top[c] / length, sine = row[c] / length;
        for (slong k = c; k < width; k++) {
            double upper = top[k];
            top[k] = cosine * upper + sine * row[k];
            row[k] = cosine * row[k] - sine * upper;
        }
        double upper = *top_side;
        *top_side = cosine * upper + sine * side;
        side = cosine * side - sine * upper;
    }
}

/* A QR factorisation. No square section of the Jacobian is regular for every pattern of waves. */
static bool triangulate(void *state, double damping) {
    (void)damping;
    iterate *it = state;
    const system_solver *v = it->v;
    slong n = v->n, J = it->s->J;
    if (!buffer_reset(&it->step, it->count) ||
        !band_reset(&it->matrix, it->count, 0, (2 * v->p + 1) * n - 1))
        return !(it->v->exhausted = true);
    for (slong j = -v->rows; j <= v->rows; j++) {
        slong from = FLINT_MAX(j - v->p, -J), width = (FLINT_MIN(j + v->p, J) - from + 1) * n;
        for (slong a = 0; a < n; a++) {
            double row[MAX_WIDTH];
            slong i = (j + v->rows) * n + a, first = (from + v->rows) * n;
            for (slong c = 0; c < width; c++)
                row[c] = solver_slope(v, j, from + c / n - j, a, c % n) *
                         (it->sides ? exp2(it->exponents[first + c] - it->exponents[i])
                                    : solver_unit(v, c % n) / row_unit(v, a));
            rotate_in(it, row, (from + J) * n, width,
                      it->sides ? it->sides[i] : *solver_output(v, a, j) / row_unit(v, a));
        }
    }
    return band_factor(&it->matrix);
}

static double solve(void *state) {
    iterate *it = state;
    band_solve(it->step.at, &it->matrix);
    return sup_norm(it->step.at, (size_t)it->count);
}

bool solver_least_squares(system_profile *s, system_solver *v, int max_iterations) {
    static const newton_equations equations = {linearise, triangulate, solve, try_step, accept};
    newton_options options = {.goal = -INFINITY,
                              .max_iterations = max_iterations,
                              .patience = 6,
                              .max_halvings = 8,
                              .max_setbacks = 3,
                              .short_step = 1e-7 * v->strength,
                              .stall = 0.5,
                              .largest_noise = INFINITY};
    iterate it;
    bool rests = iterate_init(&it, s, v) &&
                 newton_solve(&it, &equations, &options, v->ctx) == NEWTON_CONVERGED;
    iterate_clear(&it);
    return rests;
}

bool solver_weighted_step(double *step, system_profile *s, system_solver *v, const double *sides,
                          const double *exponents) {
    iterate it;
    bool ok = iterate_init(&it, s, v) && isfinite(linearise(&it));
    it.sides = sides, it.exponents = exponents;
    ok = ok && triangulate(&it, 0) && isfinite(solve(&it));
    if (ok)
        memcpy(step, it.step.at, (size_t)it.count * sizeof *step);
    iterate_clear(&it);
    return ok;
}

/* ---- The flow. Row j of `value` is G_j, or its slope in a fixed unknown. */

/* -X_j^a', from x' = -G^0/jump^0 and U_j' = G_{j-1} - G_j. The window's edges let no mass pass. */
static double flow_row(const system_solver *v, slong a, const double here[2],
                       const double behind[2]) {
    double chord = v->jump[a] / v->jump[0];
    double rate = a ? here[1] - behind[1] - chord * (here[0] - behind[0]) : here[0] / v->jump[0];
    return rate / (v->speed * solver_unit(v, a));
}

static double flow_rate(const system_solver *v, slong j, slong a) {
    return flow_row(v, a, (double[]){*solver_output(v, 0, j), *solver_output(v, a, j)},
                    (double[]){*solver_output(v, 0, j - 1), *solver_output(v, a, j - 1)});
}

static double flow_slope(const system_solver *v, slong j, slong k, slong a, slong b) {
    double here[] = {solver_slope(v, j, k, 0, b), solver_slope(v, j, k, a, b)};
    double behind[] = {solver_slope(v, j - 1, k + 1, 0, b), solver_slope(v, j - 1, k + 1, a, b)};
    return flow_row(v, a, here, behind) * solver_unit(v, b);
}

static double flow_norm(const iterate *it) {
    double sum = 0;
    for (slong i = 0; i < it->count; i++)
        sum += pow(flow_rate(it->v, i / it->v->n - it->s->J, i % it->v->n), 2);
    return sqrt(sum);
}

/* Sets the correction of one linearly implicit step. */
static bool implicit_step(iterate *it, double length) {
    const system_solver *v = it->v;
    slong n = v->n, J = it->s->J;
    if (!band_reset(&it->matrix, it->count, (v->p + 2) * n - 1, (v->p + 1) * n - 1))
        return !(it->v->exhausted = true);
    for (slong i = 0; i < it->count; i++) {
        slong j = i / n - J;
        it->step.at[i] = flow_rate(v, j, i % n);
        for (slong k = FLINT_MAX(-v->p - 1, -J - j); k <= FLINT_MIN(v->p, J - j); k++)
            for (slong b = 0; b < n; b++)
                *band_at(&it->matrix, i, (j + k + J) * n + b) = flow_slope(v, j, k, i % n, b);
        *band_at(&it->matrix, i, i) += 1 / length;
    }
    return band_factor(&it->matrix) && isfinite(solve(it));
}

/* The largest change that the correction makes to a cell, as a share of the jump. */
static double cell_change(const iterate *it) {
    double largest = 0;
    for (slong i = it->v->n; i < it->count; i++)
        largest =
            fmax(largest, fabs(it->step.at[i] - (i % it->v->n ? 0 : it->step.at[i - it->v->n])));
    return largest / it->v->strength;
}

/* Long steps damp growing modes too, so this also reaches many shocks that marching leaves. */
bool solver_relax(system_profile *s, system_solver *v) {
    iterate it;
    bool ok = iterate_init(&it, s, v) && isfinite(linearise(&it));
    double length = 0.25, norm = ok ? flow_norm(&it) : INFINITY, goal = 1e3 * v->noise;
    for (int i = 0; ok && norm > goal && i < MAX_RELAXATIONS && length > 1e-6; i++) {
        ok = search_running(v->ctx) && isfinite(linearise(&it));
        bool modest = ok && implicit_step(&it, length) && cell_change(&it) < 0.15;
        double next = modest && isfinite(try_step(&it, 1)) ? flow_norm(&it) : INFINITY;
        if (next < 2 * norm) {
            accept(&it);
            length = fmin(length * (next < norm / 2 ? 3 : next < norm ? 1.6 : 1.1), 1e12);
            norm = next;
        } else {
            length /= 4;
        }
    }
    iterate_clear(&it);
    return ok && norm <= goal;
}
