#include "tools/simulate/line.h"

#include "trusted/base/decimal.h"
#include "trusted/scheme/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_STEPS = 200, DEFAULT_CELLS = 101, ARRAYS = 4 + MAX_STAGES };

static const double BLOW_UP = 1e12; /* times the size of the initial data */

/* Arrays hold the cells 0..cells-1, and p more at each end that keep their initial values. */
typedef struct {
    const problem *problem;
    model model;          /* for the time method; its hypotheses need not hold */
    slong period, travel; /* a shock repeats itself after `period` steps, `travel` cells on */
    slong p, cells, first_j, steps;
    program *code;
    float_machine *flux; /* lambda g */
    double limit;
    double *memory, *u, *stage, *earlier, *fluxes, *change[MAX_STAGES];
} line;

/* Evaluates a node of at most one input on n values. */
static bool evaluate(double *out, const graph *g, node formula, const double *input, size_t n,
                     fault *why) {
    program *code = graph_ok(g, why) ? program_compile(g, &formula, 1, 1, why) : NULL;
    float_machine *s = code ? float_machine_new(code, why) : NULL;
    bool ok = s != NULL;
    if (ok)
        float_machine_run(s, &out, &input, n);
    float_machine_free(s);
    program_free(code);
    return ok;
}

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
    size_t n = (size_t)(l->cells + 2 * l->p);
    if (data == NO_NODE || !evaluate(l->u - l->p, l->problem->graph, data, l->stage - l->p, n, why))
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
    double value = 0, unused = 0;
    fault ignored;
    if (!evaluate(&value, g, speed, &unused, 1, &ignored) ||
        !(fabs(value) <= (double)l->model.reach))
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
    if (!(l->memory = calloc(ARRAYS * width, sizeof(double))))
        return fault_memory(why);
    l->u = l->memory + l->p;
    l->stage = l->u + width;
    l->earlier = l->stage + width;
    l->fluxes = l->earlier + width;
    for (size_t i = 0; i < MAX_STAGES; i++)
        l->change[i] = l->fluxes + (i + 1) * width;
    node flux = graph_mul(pr->graph, shock->lambda, shock->g);
    return graph_ok(pr->graph, why) &&
           (l->code = program_compile(pr->graph, &flux, 1, (size_t)(2 * l->p), why)) &&
           (l->flux = float_machine_new(l->code, why)) && load_initial_data(l, options, why);
}

static void line_clear(line *l) {
    model_clear(&l->model);
    float_machine_free(l->flux);
    program_free(l->code);
    free(l->memory);
}

/* The change that an Euler step makes to l->stage. */
static bool find_change(double *change, line *l, slong step, fault *why) {
    const double *inputs[2 * MAX_HALF_STENCIL];
    for (slong k = 0; k < 2 * l->p; k++)
        inputs[k] = l->stage - l->p + k;
    float_machine_run(l->flux, &l->fluxes, inputs, (size_t)l->cells + 1);
    for (slong i = 0; i <= l->cells; i++)
        if (!isfinite(l->fluxes[i]))
            return fault_refuse(why,
                                "the run blew up at step %ld: g is undefined or overflows between "
                                "cell %ld and cell %ld, where u is about %s and %s",
                                step, l->first_j + i - 1, l->first_j + i,
                                decimal_of_double(l->stage[i - 1], 6, ROUND_NEAREST).text,
                                decimal_of_double(l->stage[i], 6, ROUND_NEAREST).text);
    for (slong i = 0; i < l->cells; i++)
        change[i] = l->fluxes[i] - l->fluxes[i + 1];
    return true;
}

/* Takes l->u one step on; l->stage equals it before and after. Leaves l->u if it blows up. */
static bool advance(line *l, slong step, fault *why) {
    size_t bytes = (size_t)l->cells * sizeof(double);
    for (slong s = 1; s <= l->model.stages; s++) {
        if (!find_change(l->change[s - 1], l, step, why))
            return false;
        memcpy(l->stage, l->u, bytes);
        for (slong k = 0; k < s; k++) {
            double weight = fmpq_get_d(tableau_entry(l->model.tableau, s, k));
            for (slong i = 0; i < l->cells; i++)
                l->stage[i] += weight * l->change[k][i];
        }
    }
    for (slong i = 0; i < l->cells; i++)
        if (!(fabs(l->stage[i]) <= l->limit))
            return fault_refuse(why,
                                "the run blew up at step %ld: cell %ld is past %s in size. Try a "
                                "smaller lambda",
                                step, l->first_j + i,
                                decimal_of_double(l->limit, 2, ROUND_DOWN).text);
    memcpy(l->u, l->stage, bytes);
    return true;
}

static bool record_profile(series *out, const line *l, slong step, fault *why) {
    for (slong i = 0; i < l->cells; i++)
        if (!series_add(out, (double[]){(double)step, (double)(l->first_j + i), l->u[i]}, why))
            return false;
    return true;
}

static bool record_history(series *out, line *l, slong step, fault *why) {
    double residual = 0, sum = 0, variation = 0;
    for (slong i = 0; i < l->cells; i++) {
        if (i >= l->travel && i - l->travel < l->cells)
            residual = fmax(residual, fabs(l->u[i] - l->earlier[i - l->travel]));
        sum += l->u[i];
        variation += i > 0 ? fabs(l->u[i] - l->u[i - 1]) : 0;
    }
    memcpy(l->earlier, l->u, (size_t)l->cells * sizeof(double));
    return series_add(out, (double[]){(double)step, residual, sum, variation}, why);
}

static bool run(simulation *out, line *l, const simulation_options *options, const context *ctx,
                fault *why) {
    for (slong step = 0; step <= l->steps; step++) {
        if (step > 0 && !advance(l, step, why)) {
            fault ignored;
            if (!simulation_keeps(options, step - 1, l->steps))
                record_profile(&out->profiles, l, step - 1, &ignored);
            return false;
        }
        if (!context_continue(ctx, why) ||
            (step > 0 && step % l->period == 0 && !record_history(&out->history, l, step, why)) ||
            (simulation_keeps(options, step, l->steps) &&
             !record_profile(&out->profiles, l, step, why)))
            return false;
        if (ctx->progress)
            ctx->progress(ctx->user, "simulating", (double)step / (double)(l->steps + 1));
    }
    return true;
}

bool line_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why) {
    series_name(&out->profiles, (const char *[]){"step", "j", "u", NULL});
    series_name(&out->history, (const char *[]){"step", "residual", "sum", "variation", NULL});
    out->first_field = 2;
    line l;
    bool ok = line_init(&l, pr, options, why) && run(out, &l, options, ctx, why);
    line_clear(&l);
    return ok;
}
