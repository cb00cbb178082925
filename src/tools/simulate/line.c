/* A scheme on the whole line. */
#include "tools/simulate/models.h"

#include "numerics/float_formula.h"
#include "numerics/runge_kutta.h"
#include "tools/simulate/front.h"
#include "tools/simulate/implicit.h"
#include "trusted/base/decimal.h"
#include "trusted/scheme/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_STEPS = 200, DEFAULT_CELLS = 101 };

static const double BLOW_UP = 1e12; /* times the size of the initial data */
static const double SEED = 1e-6;    /* of a wave along the front, as a share of cell 0 */

/* States are those of edges.h. The p cells at each end keep their initial values. With a wave
 * number, several such rows follow one another. */
typedef struct {
    const problem *problem;
    model model;          /* for the time method; its hypotheses need not hold */
    slong period, travel; /* a shock repeats itself after `period` steps, `travel` cells on */
    slong n, p, cells, first_j, steps;
    front front;
    slong stride; /* from one row to the next */
    slong count;  /* of the numbers from the first cell of the first row to the last of the last */
    edge_formulas flux;         /* lambda g */
    implicit_stepper *implicit; /* NULL for explicit steps */
    double limit;
    double *memory, *u, *stage, *earlier, *changes; /* `count` changes for each stage */
    fault *why;                                     /* of the present step */
} line;

static bool has_initial_data(const problem *pr) {
    return source_arity(pr->source, "u0") >= 0;
}

/* The user's u0, or the cell averages of a jump at x = q, as functions of the cell's index. */
static bool initial_data(node *data, const problem *pr, const simulation_options *options,
                         fault *why) {
    graph *g = pr->graph;
    node x = graph_input(g, 0);
    const shock_system *system = &pr->shock.system;
    if (has_initial_data(pr) && options->q)
        return source_blame(pr->source, "u0", why,
                            "u0 gives the initial data, so --q has no meaning");
    if (has_initial_data(pr))
        return source_components(data, pr->source, "u0", &x, 1, system->n, why);
    node one = graph_fraction(g, 1, 1),
         q = graph_rational(g, options->q ? options->q : pr->shock.q_lo);
    node left = graph_sub(g, graph_add(g, q, graph_fraction(g, 1, 2)), x);
    left = graph_binary(g, OP_MIN, one, graph_binary(g, OP_MAX, graph_fraction(g, 0, 1), left));
    for (int a = 0; a < system->n; a++)
        data[a] = graph_add(g, graph_mul(g, left, system->u_minus[a]),
                            graph_mul(g, graph_sub(g, one, left), system->u_plus[a]));
    return graph_ok(g, why);
}

static bool load_component(line *l, slong a, node data, fault *why) {
    double *places = l->stage - l->p, *values = l->earlier - l->p;
    slong width = l->cells + 2 * l->p;
    for (slong i = 0; i < width; i++)
        places[i] = (double)(l->first_j - l->p + i);
    float_formula u0 = {0};
    bool ok = float_formula_init(&u0, l->problem->graph, data, why);
    if (ok)
        float_formula_apply(values, &u0, places, NULL, width);
    float_formula_clear(&u0);
    for (slong i = 0; ok && i < width; i++) {
        if (!isfinite(values[i]))
            return source_blame(l->problem->source, "u0", why,
                                "the initial data are undefined or too large at x = %ld",
                                l->first_j - l->p + i);
        l->limit = fmax(l->limit, BLOW_UP * fabs(values[i]));
        l->u[(i - l->p) * l->n + a] = values[i];
    }
    return ok;
}

static bool load_initial_data(line *l, const simulation_options *options, fault *why) {
    node data[MAX_COMPONENTS] = {0};
    if (!initial_data(data, l->problem, options, why))
        return false;
    l->limit = BLOW_UP;
    for (slong a = 0; a < l->n; a++)
        if (!load_component(l, a, data[a], why))
            return false;
    for (slong k = l->front.rows - 1; l->front.rows > 1 && k >= 0; k--) {
        double *row = l->u + k * l->stride;
        memmove(row - l->p * l->n, l->u - l->p * l->n, (size_t)l->stride * sizeof(double));
        row[-l->first_j * l->n] *= 1 + SEED * cos(l->front.wave_number * (double)k);
    }
    for (slong i = -l->p * l->n; i < l->count + l->p * l->n; i++)
        l->stage[i] = l->earlier[i] = l->u[i];
    return true;
}

/* Wide enough by default for a moving shock to stay inside. */
static slong default_cells(const line *l) {
    const shock_problem *shock = &l->problem->shock;
    if (l->n > 1)
        return DEFAULT_CELLS;
    graph *g = l->problem->graph;
    node u = graph_input(g, 0);
    node rise = graph_sub(g, graph_substitute(g, shock->f, &u, &shock->u_minus, 1),
                          graph_substitute(g, shock->f, &u, &shock->u_plus, 1));
    node speed = graph_div(g, graph_mul(g, shock->lambda, rise),
                           graph_sub(g, shock->u_minus, shock->u_plus));
    double value = float_constant(g, speed);
    bool explicit = shock->stepping == STEP_EXPLICIT;
    if (!(fabs(value) <=
          (explicit ? (double)(shock->tableau->stages * l->p) : MAX_SIMULATED_CELLS)))
        value = 0;
    return FLINT_MIN(DEFAULT_CELLS + 2 * lround(fabs(value) * (double)l->steps),
                     MAX_SIMULATED_CELLS);
}

/* An option overrides the problem's own setting, which overrides the default. */
static bool read_size(line *l, const simulation_options *options, fault *why) {
    source *s = l->problem->source;
    l->steps = options->steps >= 0 ? options->steps : DEFAULT_STEPS;
    if (options->steps < 0 && source_arity(s, "steps") >= 0 &&
        !source_integer(&l->steps, s, "steps", 0, MAX_SIMULATED_STEPS, why))
        return false;
    l->cells = options->cells > 0 ? options->cells : default_cells(l);
    return options->cells > 0 || source_arity(s, "cells") < 0 ||
           source_integer(&l->cells, s, "cells", 1, MAX_SIMULATED_CELLS, why);
}

static bool line_init(line *l, const problem *pr, const simulation_options *options, fault *why) {
    const shock_problem *shock = &pr->shock;
    *l = (line){.problem = pr, .n = shock->system.n, .p = shock->p, .period = 1};
    if (!problem_within(pr,
                        KIND_SYSTEM | KIND_WAVE_NUMBER | KIND_NEGATIVE_MASS | KIND_BACKWARD_EULER |
                            KIND_SEMI_DISCRETE | KIND_WEIGHT_SUM,
                        "the simulation", why))
        return false;
    if (shock->parameter)
        return fault_set(why, FAULT_INPUT, "a simulation needs one value of %s: add --set %s=VALUE",
                         shock->parameter, shock->parameter);
    fault no_shock;
    if (l->n == 1 && model_init(&l->model, pr, shock->tableau, &no_shock) &&
        !has_initial_data(pr)) {
        l->period = l->model.frame.phases;
        l->travel = l->model.frame.advance;
    }
    if (!read_size(l, options, why) || !front_init(&l->front, pr, why))
        return false;
    if (l->cells * l->front.rows > MAX_SIMULATED_CELLS)
        return fault_set(why, FAULT_INPUT, "the grid is too large: the limit is %d cells in all",
                         MAX_SIMULATED_CELLS);
    l->first_j = -(l->cells / 2);
    l->stride = l->n * (l->cells + 2 * l->p);
    l->count = (l->front.rows - 1) * l->stride + l->n * l->cells;
    size_t width = (size_t)(l->count + 2 * l->p * l->n);
    if (!(l->memory = calloc((size_t)(3 + shock->tableau->stages) * width, sizeof(double))))
        return fault_memory(why);
    l->u = l->memory + l->p * l->n;
    l->stage = l->u + width;
    l->earlier = l->stage + width;
    l->changes = l->earlier + width;
    node flux[MAX_COMPONENTS];
    for (slong a = 0; a < l->n; a++)
        flux[a] = graph_mul(pr->graph, shock->lambda, shock->system.g[a]);
    return edges_init(&l->flux, pr, flux, l->n, l->cells, why) &&
           load_initial_data(l, options, why);
}

static void line_clear(line *l) {
    model_clear(&l->model);
    implicit_free(l->implicit);
    edges_clear(&l->flux);
    front_clear(&l->front);
    free(l->memory);
}

static void form_stage(void *run, slong stage, const double *weights) {
    line *l = run;
    memcpy(l->stage, l->u, (size_t)l->count * sizeof(double));
    for (slong k = 0; k < stage; k++)
        for (slong i = 0; i < l->count; i++)
            l->stage[i] += weights[k] * l->changes[k * l->count + i];
}

static void name_state(fault *why, const line *l, const double *cell) {
    for (slong a = 0; a < l->n; a++)
        fault_append(why, "%s%s%s",
                     a          ? ", "
                     : l->n > 1 ? "["
                                : "",
                     decimal_of_double(cell[a], 6, ROUND_NEAREST).text,
                     a > 0 && a == l->n - 1 ? "]" : "");
}

static bool blame_edge(const line *l, const double *u, slong edge, fault *why) {
    fault_write(why, FAULT_REFUSED,
                "g is undefined or overflows between cell %ld and cell %ld, where u is about ",
                l->first_j + edge - 1, l->first_j + edge);
    name_state(why, l, u + (edge - 1) * l->n);
    fault_append(why, " and ");
    name_state(why, l, u + edge * l->n);
    if (l->n > 1)
        fault_append(why, ". A density, pressure or depth may have turned negative: try a smaller "
                          "lambda or a more diffusive scheme");
    return false;
}

static bool find_row_change(double *change, line *l, const double *u, fault *why) {
    edges_run(&l->flux, u);
    for (slong a = 0; a < l->n; a++) {
        const double *flux = l->flux.values[a];
        for (slong i = 0; i <= l->cells; i++)
            if (!isfinite(flux[i]))
                return blame_edge(l, u, i, why);
        for (slong i = 0; i < l->cells; i++)
            change[i * l->n + a] = flux[i] - flux[i + 1];
    }
    return true;
}

static bool find_change(double *change, void *run, const double *u, fault *why) {
    line *l = run;
    for (slong k = 0; k < l->front.rows; k++)
        if (!find_row_change(change + k * l->stride, l, u + k * l->stride, why))
            return false;
    for (slong i = 0; l->front.rows > 1 && i < l->cells; i++)
        if (!front_change(change + i * l->n, &l->front, u + i * l->n, l->stride))
            return fault_refuse(why, "g_y is undefined or overflows at j = %ld", l->first_j + i);
    return true;
}

static bool evaluate_stage(void *run, slong stage) {
    line *l = run;
    return find_change(l->changes + stage * l->count, l, l->stage, l->why);
}

static bool advance(void *run, fault *why) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    line *l = run;
    l->why = why;
    form_stage(l, 0, NULL);
    if (!(l->implicit ? implicit_advance(l->stage, l->implicit, why)
                      : runge_kutta_step(l, &operations, l->problem->shock.tableau)))
        return false;
    for (slong i = 0; i < l->count; i++)
        if (!(fabs(l->stage[i]) <= l->limit))
            return fault_refuse(why, "cell %ld is past %s in size%s",
                                l->first_j + i % l->stride / l->n,
                                decimal_of_double(l->limit, 2, ROUND_DOWN).text,
                                l->implicit ? "" : ". Try a smaller lambda");
    memcpy(l->u, l->stage, (size_t)l->count * sizeof(double));
    return true;
}

static bool record_profile(series *out, void *run, double step, fault *why) {
    const line *l = run;
    for (slong i = 0; i < l->front.rows * l->cells; i++) {
        slong j = i % l->cells, k = i / l->cells;
        double row[3 + MAX_COMPONENTS] = {step, (double)(l->first_j + j), (double)k};
        memcpy(row + out->columns - l->n, l->u + k * l->stride + j * l->n,
               (size_t)l->n * sizeof(double));
        if (!series_add(out, row, why))
            return false;
    }
    return true;
}

static bool record_history(series *out, void *run, double step, fault *why) {
    line *l = run;
    if (step == 0 || (slong)step % l->period != 0)
        return true;
    double residual = 0, sum = 0, variation = 0;
    for (slong i = 0; i < l->count; i++)
        if (i >= l->travel && i - l->travel < l->count)
            residual = fmax(residual, fabs(l->u[i] - l->earlier[i - l->travel]));
    for (slong i = 0; i < l->cells * l->n; i += l->n) {
        sum += l->u[i];
        variation += i > 0 ? fabs(l->u[i] - l->u[i - l->n]) : 0;
    }
    memcpy(l->earlier, l->u, (size_t)l->count * sizeof(double));
    return series_add(out, (double[]){step, residual, sum, variation}, why);
}

static void name_columns(simulation *out, const shock_system *law) {
    static const char *const fields[MAX_COMPONENTS] = {"u1", "u2", "u3", "u4",
                                                       "u5", "u6", "u7", "u8"};
    const char *names[3 + MAX_COMPONENTS + 1] = {"step", "j", "k"};
    out->first_field = law->wave_number == NO_NODE ? 2 : 3;
    for (int a = 0; a < law->n; a++)
        names[out->first_field + (size_t)a] = law->n > 1 ? fields[a] : "u";
    series_name(&out->profiles, names);
}

bool line_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why) {
    name_columns(out, &pr->shock.system);
    series_name(&out->history, (const char *[]){"step", "residual", "sum", "variation", NULL});
    line l;
    bool ok =
        line_init(&l, pr, options, why) &&
        (pr->shock.stepping == STEP_EXPLICIT ||
         (l.implicit = implicit_new(pr, l.cells, find_change, &l, ctx, why))) &&
        stepping_run(
            out, &(stepping){&l, l.steps, advance, record_profile, record_history, .on_line = true},
            options, ctx, why);
    line_clear(&l);
    return ok;
}
