/* A scheme on the whole line. */
#include "tools/simulate/models.h"

#include "numerics/float_formula.h"
#include "numerics/runge_kutta.h"
#include "tools/simulate/implicit.h"
#include "trusted/base/decimal.h"
#include "trusted/scheme/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_STEPS = 200, DEFAULT_CELLS = 101 };

static const double BLOW_UP = 1e12; /* times the size of the initial data */

/* Arrays hold the cells 0..cells-1, and p more at each end that keep their initial values. */
typedef struct {
    const problem *problem;
    model model;          /* for the time method; its hypotheses need not hold */
    slong period, travel; /* a shock repeats itself after `period` steps, `travel` cells on */
    slong p, cells, first_j, steps;
    program *code;
    float_machine *flux;        /* lambda g */
    implicit_stepper *implicit; /* NULL for explicit steps */
    double limit;
    double *memory, *u, *stage, *earlier, *fluxes, *changes; /* `cells` changes for each stage */
    fault *why;                                              /* of the present step */
} line;

static bool has_initial_data(const problem *pr) {
    return source_arity(pr->source, "u0") >= 0;
}

/* The user's u0, or the cell averages of a jump at x = q, as a function of the cell's index. */
static node initial_data(const problem *pr, const simulation_options *options, fault *why) {
    graph *g = pr->graph;
    node x = graph_input(g, 0);
    if (has_initial_data(pr)) {
        if (!options->q)
            return source_call(pr->source, "u0", &x, 1, why);
        source_blame(pr->source, "u0", why, "u0 gives the initial data, so --q has no meaning");
        return NO_NODE;
    }
    const shock_problem *shock = &pr->shock;
    node one = graph_fraction(g, 1, 1),
         q = graph_rational(g, options->q ? options->q : shock->q_lo);
    node left = graph_sub(g, graph_add(g, q, graph_fraction(g, 1, 2)), x);
    left = graph_binary(g, OP_MIN, one, graph_binary(g, OP_MAX, graph_fraction(g, 0, 1), left));
    node data = graph_add(g, graph_mul(g, left, shock->u_minus),
                          graph_mul(g, graph_sub(g, one, left), shock->u_plus));
    return graph_ok(g, why) ? data : NO_NODE;
}

static bool load_initial_data(line *l, const simulation_options *options, fault *why) {
    node data = initial_data(l->problem, options, why);
    for (slong i = -l->p; i < l->cells + l->p; i++)
        l->stage[i] = (double)(l->first_j + i);
    float_formula u0 = {0};
    bool ok = data != NO_NODE && float_formula_init(&u0, l->problem->graph, data, why);
    if (ok)
        float_formula_apply(l->u - l->p, &u0, l->stage - l->p, NULL, l->cells + 2 * l->p);
    float_formula_clear(&u0);
    if (!ok)
        return false;
    l->limit = BLOW_UP;
    for (slong i = -l->p; i < l->cells + l->p; i++) {
        if (!isfinite(l->u[i]))
            return source_blame(l->problem->source, "u0", why,
                                "the initial data are undefined or too large at x = %ld",
                                l->first_j + i);
        l->limit = fmax(l->limit, BLOW_UP * fabs(l->u[i]));
        l->stage[i] = l->earlier[i] = l->u[i];
    }
    return true;
}

/* Wide enough by default for a moving shock to stay inside. */
static slong default_cells(const line *l) {
    const shock_problem *shock = &l->problem->shock;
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
    *l = (line){.problem = pr, .p = shock->p, .period = 1};
    if (!problem_within(pr, KIND_NEGATIVE_MASS | KIND_BACKWARD_EULER | KIND_SEMI_DISCRETE,
                        "the simulation", why))
        return false;
    if (shock->parameter)
        return fault_set(why, FAULT_INPUT, "a simulation needs one value of %s: add --set %s=VALUE",
                         shock->parameter, shock->parameter);
    fault no_shock;
    if (model_init(&l->model, pr, shock->tableau, &no_shock) && !has_initial_data(pr)) {
        l->period = l->model.frame.phases;
        l->travel = l->model.frame.advance;
    }
    if (!read_size(l, options, why))
        return false;
    l->first_j = -(l->cells / 2);
    size_t width = (size_t)(l->cells + 2 * l->p);
    if (!(l->memory = calloc((size_t)(4 + shock->tableau->stages) * width, sizeof(double))))
        return fault_memory(why);
    l->u = l->memory + l->p;
    l->stage = l->u + width;
    l->earlier = l->stage + width;
    l->fluxes = l->earlier + width;
    l->changes = l->fluxes + width;
    node flux = graph_mul(pr->graph, shock->lambda, shock->g);
    return graph_ok(pr->graph, why) &&
           (l->code = program_compile(pr->graph, &flux, 1, (size_t)(2 * l->p), why)) &&
           (l->flux = float_machine_new(l->code, why)) && load_initial_data(l, options, why);
}

static void line_clear(line *l) {
    model_clear(&l->model);
    implicit_free(l->implicit);
    float_machine_free(l->flux);
    program_free(l->code);
    free(l->memory);
}

static void form_stage(void *run, slong stage, const double *weights) {
    line *l = run;
    memcpy(l->stage, l->u, (size_t)l->cells * sizeof(double));
    for (slong k = 0; k < stage; k++)
        for (slong i = 0; i < l->cells; i++)
            l->stage[i] += weights[k] * l->changes[k * l->cells + i];
}

static bool find_change(double *change, void *run, const double *u, fault *why) {
    line *l = run;
    const double *inputs[2 * MAX_HALF_STENCIL];
    for (slong k = 0; k < 2 * l->p; k++)
        inputs[k] = u - l->p + k;
    float_machine_run(l->flux, &l->fluxes, inputs, (size_t)l->cells + 1);
    for (slong i = 0; i <= l->cells; i++)
        if (!isfinite(l->fluxes[i]))
            return fault_refuse(
                why,
                "g is undefined or overflows between cell %ld and cell %ld, where u "
                "is about %s and %s",
                l->first_j + i - 1, l->first_j + i,
                decimal_of_double(u[i - 1], 6, ROUND_NEAREST).text,
                decimal_of_double(u[i], 6, ROUND_NEAREST).text);
    for (slong i = 0; i < l->cells; i++)
        change[i] = l->fluxes[i] - l->fluxes[i + 1];
    return true;
}

static bool evaluate_stage(void *run, slong stage) {
    line *l = run;
    return find_change(l->changes + stage * l->cells, l, l->stage, l->why);
}

static bool advance(void *run, fault *why) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    line *l = run;
    l->why = why;
    form_stage(l, 0, NULL);
    if (!(l->implicit ? implicit_advance(l->stage, l->implicit, why)
                      : runge_kutta_step(l, &operations, l->problem->shock.tableau)))
        return false;
    for (slong i = 0; i < l->cells; i++)
        if (!(fabs(l->stage[i]) <= l->limit))
            return fault_refuse(why, "cell %ld is past %s in size%s", l->first_j + i,
                                decimal_of_double(l->limit, 2, ROUND_DOWN).text,
                                l->implicit ? "" : ". Try a smaller lambda");
    memcpy(l->u, l->stage, (size_t)l->cells * sizeof(double));
    return true;
}

static bool record_profile(series *out, void *run, double step, fault *why) {
    const line *l = run;
    for (slong i = 0; i < l->cells; i++)
        if (!series_add(out, (double[]){step, (double)(l->first_j + i), l->u[i]}, why))
            return false;
    return true;
}

static bool record_history(series *out, void *run, double step, fault *why) {
    line *l = run;
    if (step == 0 || (slong)step % l->period != 0)
        return true;
    double residual = 0, sum = 0, variation = 0;
    for (slong i = 0; i < l->cells; i++) {
        if (i >= l->travel && i - l->travel < l->cells)
            residual = fmax(residual, fabs(l->u[i] - l->earlier[i - l->travel]));
        sum += l->u[i];
        variation += i > 0 ? fabs(l->u[i] - l->u[i - 1]) : 0;
    }
    memcpy(l->earlier, l->u, (size_t)l->cells * sizeof(double));
    return series_add(out, (double[]){step, residual, sum, variation}, why);
}

bool line_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why) {
    series_name(&out->profiles, (const char *[]){"step", "j", "u", NULL});
    series_name(&out->history, (const char *[]){"step", "residual", "sum", "variation", NULL});
    out->first_field = 2;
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
