#include "numerics/bounded/rough.h"

#include "trusted/base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ITERATIONS = 40, MAX_HALVINGS = 10 };

/* After two steps of this relative size only rounding errors are left. */
static const double SHORT_STEP = 1e-7;

bool rough_formula_init(rough_formula *f, const graph *g, node formula, fault *why) {
    *f = (rough_formula){0};
    return graph_ok(g, why) && (f->code = program_compile(g, &formula, 1, 2, why)) &&
           (f->run = float_machine_new(f->code, why));
}

void rough_formula_clear(rough_formula *f) {
    float_machine_free(f->run);
    program_free(f->code);
}

void rough_apply(double *out, const rough_formula *f, const double *a, const double *b, slong n) {
    float_machine_run(f->run, &out, (const double *[]){a, b ? b : a}, (size_t)n);
}

double rough_at(const rough_formula *f, double a, double b) {
    double value = 0;
    rough_apply(&value, f, &a, &b, 1);
    return value;
}

double rough_constant(const graph *g, node constant) {
    fault ignored;
    rough_formula f;
    double value = rough_formula_init(&f, g, constant, &ignored) ? rough_at(&f, 0, 0) : NAN;
    rough_formula_clear(&f);
    return value;
}

double rough_size(const double *x, slong n) {
    double size = 0;
    for (slong i = 0; i < n && !isnan(size); i++)
        size = fabs(x[i]) <= size ? size : fabs(x[i]);
    return size;
}

static bool load_data(double *out, const graph *g, const stencil_data *d, fault *why) {
    rough_formula f;
    bool ok = rough_formula_init(&f, g, d->formula, why);
    for (slong i = 0; ok && i < d->count; i++)
        ok = isfinite(out[i] = rough_at(&f, (double)(d->first + i), 0)) ||
             fault_refuse(why, "%s is undefined at j = %ld", d->name, d->first + i);
    rough_formula_clear(&f);
    return ok;
}

bool rough_init(rough_system *r, stencil_maker *make, const problem *pr, fault *why) {
    *r = (rough_system){.pinned = -1};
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

void rough_clear(rough_system *r) {
    float_machine_free(r->slopes);
    stencil_clear(&r->stencil);
    band_clear(&r->A);
    free(r->state);
}

static bool refuse_point(const rough_system *r, slong point, fault *why) {
    const stencil *s = &r->stencil;
    (void)fault_refuse(why, "at %s the scheme is undefined or overflows on the values",
                       stencil_where(s, point * s->fields).text);
    for (int slot = 0; slot < s->live; slot++)
        fault_append(why, " %s", decimal_of_double(r->inputs[slot][point], 6, ROUND_NEAREST).text);
    return false;
}

bool rough_evaluate(rough_system *r, fault *why) {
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

bool rough_jacobian(rough_system *r, fault *why) {
    const stencil *s = &r->stencil;
    if (!band_reset(&r->A, s->n, s->below, s->above, why))
        return false;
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

static double misfit(const rough_system *r) {
    double sum = 0;
    for (slong i = 0; i < r->stencil.n; i++)
        sum += i == r->pinned ? 0 : r->F[i] * r->F[i];
    return sum;
}

/* Halves the step until the misfit is at most `bound`, or as far as it may. */
static bool take_step(rough_system *r, double bound, fault *why) {
    slong n = r->stencil.n;
    memcpy(r->start, r->state, (size_t)n * sizeof(double));
    for (int halvings = 0;; halvings++) {
        for (slong i = 0; i < n; i++)
            r->state[i] = r->start[i] - ldexp(r->step[i], -halvings);
        bool defined = rough_evaluate(r, why);
        if (halvings == MAX_HALVINGS || (defined && misfit(r) <= bound))
            return defined;
    }
}

bool rough_newton(rough_system *r, fault *why) {
    slong n = r->stencil.n;
    if (!rough_evaluate(r, why))
        return false;
    for (int iteration = 0, short_steps = 0; iteration < MAX_ITERATIONS; iteration++) {
        if ((r->ctx && !context_continue(r->ctx, why)) || !rough_jacobian(r, why))
            return false;
        if (!band_factor(&r->A))
            return fault_refuse(why, "Newton's method met a Jacobian that is singular in doubles");
        memcpy(r->step, r->F, (size_t)n * sizeof(double));
        if (r->pinned >= 0)
            r->step[r->pinned] = 0;
        band_solve(r->step, &r->A);
        bool is_short = rough_size(r->step, n) <= SHORT_STEP * rough_size(r->state, n);
        if (!take_step(r, is_short ? INFINITY : misfit(r), why))
            return false;
        if ((short_steps += is_short) == 2)
            return true;
    }
    slong worst = 0;
    for (slong i = 0; i < n; i++)
        worst = fabs(r->F[i]) > fabs(r->F[worst]) ? i : worst;
    return fault_refuse(why, "Newton's method did not converge: the residual at %s is about %s",
                        stencil_where(&r->stencil, worst).text,
                        decimal_of_double(r->F[worst], 3, ROUND_NEAREST).text);
}
