#include "numerics/generator/workspace.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDE_ARRAYS = 2 + MAX_STAGES, ROW_ARRAYS = 2, CANDIDATES = 7, PRECISION = 192 };

static bool allocate(generator *g, fault *why) {
    size_t wide = (size_t)(2 * g->W + 1);
    g->step = calloc((size_t)g->model->frame.phases, sizeof *g->step);
    g->memory =
        calloc(WIDE_ARRAYS * wide + ROW_ARRAYS * g->rows + CANDIDATES * g->size, sizeof(double));
    if (!g->step || !g->memory)
        return fault_memory(why);
    g->stage = g->memory + g->W;
    g->z = g->stage + wide;
    for (size_t i = 0; i < MAX_STAGES; i++)
        g->H[i] = g->z + (i + 1) * wide;
    g->row = g->memory + WIDE_ARRAYS * wide;
    g->other_row = g->row + g->rows;
    double **candidates[CANDIDATES] = {&g->defect, &g->correction, &g->trial, &g->iterate,
                                       &g->march,  &g->earlier,    &g->shock};
    for (size_t i = 0; i < CANDIDATES; i++)
        *candidates[i] = g->row + ROW_ARRAYS * g->rows + i * g->size;
    return true;
}

/* Over so short a way between constant states, all that the trapezoid rule misses is rounding. */
static double sample_noise(generator *g) {
    const double length = 1e-5;
    slong p = g->model->p;
    double errors[4];
    for (int i = 0; i < 4; i++) {
        double from[2 * MAX_HALF_STENCIL + 2] = {0}, to[2 * MAX_HALF_STENCIL + 2] = {0};
        gen_probe(from, g, gen_constant(sin(i + 1) / 2).z);
        gen_probe(to, g, gen_constant(sin(i + 1) / 2 + length).z);
        errors[i] = to[0] - from[0];
        for (slong k = -p; k <= p; k++)
            errors[i] -= (double)k * (from[1 + p + k] + to[1 + p + k]) * length / 2;
    }
    double largest = gen_sup(errors, 4);
    return isfinite(largest) ? largest : 0;
}

/* If memory runs out, doubles will have to do. */
static void prepare_arb(generator *g) {
    fault ignored;
    g->arb = engine_arb(PRECISION);
    if (!g->balls.lo)
        g->balls = g->arb.create(&g->arb, (size_t)(4 * g->W + 2));
    if (!g->precise && g->balls.lo)
        g->precise = machine_new(g->model->value, &g->arb, &ignored);
    fmpq_t parameter;
    fmpq_init(parameter);
    rational_of_double(parameter, g->parameter);
    if (g->precise)
        machine_bind(g->precise, parameter, parameter);
    fmpq_clear(parameter);
}

void gen_sharpen(double *h, generator *g, const double *z, size_t count) {
    if (!g->precise)
        return;
    const engine *e = &g->arb;
    vec inputs[2 * MAX_HALF_STENCIL], output = vec_at(e, g->balls, 2 * g->W + 1);
    for (slong l = 0; l < 2 * g->model->p; l++)
        inputs[l] = vec_at(e, g->balls, l);
    e->set_doubles(e, g->balls, z, z, count + (size_t)(2 * g->model->p - 1));
    machine_run(g->precise, &output, inputs, count);
    for (size_t i = 0; i < count; i++) {
        double lo, hi;
        e->get_doubles(e, &lo, &hi, vec_at(e, output, (slong)i), 1);
        h[i] = isfinite(hi - lo) ? (lo + hi) / 2 : h[i];
    }
}

static void survey_flux(generator *g) {
    if (g->precise || sample_noise(g) > 1e-13)
        prepare_arb(g);
    for (int end = 0; end < 2; end++) {
        double out[2 * MAX_HALF_STENCIL + 2] = {0};
        gen_probe(out, g, gen_constant(0.5 - end).z);
        memcpy(g->end_slopes[end], out + 1, sizeof g->end_slopes[end]);
    }
}

generator *generator_new(const model *m, slong J, const context *ctx, fault *why) {
    generator *g = calloc(1, sizeof *g);
    if (!g) {
        (void)fault_memory(why);
        return NULL;
    }
    *g = (generator){.model = m, .steady = *m, .ctx = ctx, .J = J, .rows = (size_t)(2 * J + 1)};
    g->W = J + m->max_shift + m->reach;
    g->size = g->rows * (size_t)m->frame.phases;
    if (m->frame.advance == 0) {
        g->steady.stages = 1;
        g->steady.reach = m->p;
        g->steady.tableau = tableau_of(TIME_EULER);
    }
    g->value = float_machine_new(m->value, why);
    g->jacobian = g->value ? float_machine_new(m->jacobian, why) : NULL;
    if (!g->jacobian || !allocate(g, why)) {
        generator_free(g);
        return NULL;
    }
    const shock_problem *shock = &m->problem->shock;
    if (shock->parameter)
        generator_bind(g, fmpq_get_d(shock->parameter_lo));
    else
        survey_flux(g);
    return g;
}

void generator_free(generator *g) {
    if (!g)
        return;
    for (slong phase = 0; g->step && phase < g->model->frame.phases; phase++)
        diagonals_clear(g->step + phase);
    for (int i = 0; i < MAX_STAGES; i++)
        diagonals_clear(g->H_slopes + i);
    diagonals_clear(&g->slopes);
    diagonals_clear(&g->stage_slopes);
    diagonals_clear(&g->product);
    diagonals_clear(&g->period);
    band_clear(&g->factors);
    machine_free(g->precise);
    if (g->balls.lo)
        g->arb.destroy(&g->arb, g->balls, (size_t)(4 * g->W + 2));
    float_machine_free(g->value);
    float_machine_free(g->jacobian);
    free(g->step);
    free(g->memory);
    free(g);
}

void generator_bind(generator *g, double parameter) {
    g->parameter = parameter;
    float_machine_bind(g->value, parameter);
    float_machine_bind(g->jacobian, parameter);
    survey_flux(g);
}

void generator_be_terse(generator *g, bool terse) {
    g->terse = terse;
}

double gen_sup(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) <= largest))
            largest = isnan(values[i]) ? INFINITY : fabs(values[i]);
    return largest;
}

void gen_copy(double *to, const generator *g, const double *from) {
    memcpy(to, from, g->size * sizeof(double));
}

void gen_probe(double *out, generator *g, const double *z) {
    const double *inputs[2 * MAX_HALF_STENCIL];
    double *outputs[2 * MAX_HALF_STENCIL + 2];
    for (slong l = 0; l < 2 * g->model->p; l++)
        inputs[l] = z + l;
    for (slong k = 0; k < 2 * g->model->p + 2; k++)
        outputs[k] = out + k;
    float_machine_run(g->jacobian, outputs, inputs, 1);
}

stencil gen_constant(double z) {
    stencil constant;
    for (int l = 0; l < 2 * MAX_HALF_STENCIL; l++)
        constant.z[l] = z;
    return constant;
}
