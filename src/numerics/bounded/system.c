#include "numerics/bounded/system.h"

#include "numerics/doubles.h"
#include "numerics/newton.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool load_data(double *out, const graph *g, const stencil_data *d, fault *why) {
    float_formula f;
    bool ok = float_formula_init(&f, g, d->formula, why);
    for (slong i = 0; ok && i < d->count; i++)
        ok = isfinite(out[i] = float_formula_at(&f, (double)(d->first + i), 0)) ||
             fault_refuse(why, "%s is undefined at j = %ld", d->name, d->first + i);
    float_formula_clear(&f);
    return ok;
}

bool float_system_init(float_system *r, stencil_maker *make, const problem *pr, fault *why) {
    *r = (float_system){.pinned = -1};
    const stencil *s = &r->stencil;
    if (!make(&r->stencil, pr, why) || !(r->slopes = float_machine_new(s->slopes, why)))
        return false;
    int outputs = s->fields * (s->live + 1);
    r->state =
        calloc((size_t)(s->size + 3 * s->n + (s->slots + outputs) * s->points), sizeof(double));
    if (!r->state)
        return fault_memory(why);
    r->F = r->state + s->size, r->step = r->F + s->n, r->start = r->step + s->n;
    for (int i = 0; i < s->slots + outputs; i++)
        *(i < s->slots ? &r->inputs[i] : &r->outputs[i - s->slots]) =
            r->start + s->n + i * s->points;
    double *out = r->state + s->n;
    for (int d = 0; d < MAX_DATA && s->data[d].count > 0; out += s->data[d++].count)
        if (!load_data(out, pr->graph, &s->data[d], why))
            return false;
    return true;
}

void float_system_clear(float_system *r) {
    float_machine_free(r->slopes);
    stencil_clear(&r->stencil);
    band_clear(&r->A);
    free(r->state);
}

static bool refuse_point(const float_system *r, slong point, fault *why) {
    const stencil *s = &r->stencil;
    (void)fault_refuse(why, "at %s the scheme is undefined or overflows on the values",
                       stencil_where(s, point * s->fields).text);
    for (int slot = 0; slot < s->live; slot++)
        fault_append(why, " %s", about(r->inputs[slot][point], 6).text);
    return false;
}

bool float_system_evaluate(float_system *r, fault *why) {
    const stencil *s = &r->stencil;
    for (int slot = 0; slot < s->slots; slot++)
        for (slong point = 0; point < s->points; point++)
            r->inputs[slot][point] = r->state[s->at[slot * s->points + point]];
    float_machine_run(r->slopes, r->outputs, (const double *const *)r->inputs, (size_t)s->points);
    for (int output = 0; output < s->fields * (s->live + 1); output++)
        for (slong point = 0; point < s->points; point++)
            if (!isfinite(r->outputs[output][point]))
                return refuse_point(r, point, why);
    for (slong row = 0; row < s->n; row++)
        r->F[row] = r->outputs[row % s->fields * (s->live + 1)][row / s->fields];
    return true;
}

bool float_system_jacobian(float_system *r, fault *why) {
    const stencil *s = &r->stencil;
    if (!band_reset(&r->A, s->n, s->below, s->above))
        return fault_memory(why);
    for (slong row = 0; row < s->n; row++) {
        double *const *slopes = r->outputs + row % s->fields * (s->live + 1) + 1;
        for (int slot = 0; slot < s->live && row != r->pinned; slot++) {
            slong column = s->at[slot * s->points + row / s->fields];
            if (column < s->n)
                *band_at(&r->A, row, column) += slopes[slot][row / s->fields];
        }
    }
    if (r->pinned >= 0)
        *band_at(&r->A, r->pinned, r->pinned) = 1;
    return true;
}

/* Newton's trials are made in place, so F is always that of the state. */
typedef struct {
    float_system *system;
    double level;
    fault *why;
} system_solver;

/* The residual's size is its sum of squares. */
static double measure(float_system *r, fault *why) {
    if (!float_system_evaluate(r, why))
        return INFINITY;
    double sum = 0;
    for (slong i = 0; i < r->stencil.n; i++)
        sum += i == r->pinned ? 0 : r->F[i] * r->F[i];
    return log2(fmax(DBL_MIN, fmin(sum, DBL_MAX)));
}

static double last_level(void *state) {
    return ((system_solver *)state)->level;
}

static bool factor(void *state, double damping) {
    system_solver *s = state;
    (void)damping;
    return float_system_jacobian(s->system, s->why) &&
           (band_factor(&s->system->A) ||
            fault_refuse(s->why, "Newton's method met a Jacobian that is singular in doubles"));
}

/* Returns the size of the step over that of the state. */
static double solve(void *state) {
    float_system *r = ((system_solver *)state)->system;
    size_t n = (size_t)r->stencil.n;
    memcpy(r->start, r->state, n * sizeof(double));
    memcpy(r->step, r->F, n * sizeof(double));
    if (r->pinned >= 0)
        r->step[r->pinned] = 0;
    band_solve(r->step, &r->A);
    return sup_norm(r->step, n) / fmax(sup_norm(r->state, n), DBL_MIN);
}

static double try_step(void *state, double length) {
    system_solver *s = state;
    float_system *r = s->system;
    for (slong i = 0; i < r->stencil.n; i++)
        r->state[i] = r->start[i] - length * r->step[i];
    return s->level = measure(r, s->why);
}

bool float_system_solve(float_system *r, fault *why) {
    static const newton_equations equations = {last_level, factor, solve, try_step, NULL};
    /* After two steps that are so short only rounding errors are left. */
    static const newton_options options = {.goal = -INFINITY,
                                           .max_iterations = 40,
                                           .max_halvings = 10,
                                           .short_step = 1e-7,
                                           .largest_noise = INFINITY};
    system_solver s = {r, measure(r, why), why};
    newton_end end = newton_solve(&s, &equations, &options, r->ctx);
    if (isinf(s.level) || end == NEWTON_SINGULAR)
        return false;
    if (end == NEWTON_CONVERGED)
        return true;
    if (r->ctx && !context_continue(r->ctx, why))
        return false;
    slong worst = 0;
    for (slong i = 0; i < r->stencil.n; i++)
        worst = fabs(r->F[i]) > fabs(r->F[worst]) ? i : worst;
    return fault_refuse(why, "Newton's method did not converge: the residual at %s is about %s",
                        stencil_where(&r->stencil, worst).text, about(r->F[worst], 3).text);
}
