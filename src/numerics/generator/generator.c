#include "numerics/generator/generator.h"

#include "numerics/doubles.h"
#include "trusted/interval/constant.h"

#include <stdlib.h>
#include <string.h>

static bool allocate(generator *g, fault *why) {
    double **candidates[] = {&g->defect, &g->correction, &g->trial, &g->iterate,
                             &g->march,  &g->earlier,    &g->shock};
    size_t count = sizeof candidates / sizeof *candidates;
    g->step = calloc((size_t)g->window.phases, sizeof *g->step);
    g->row = calloc(2 * g->rows + count * g->size, sizeof(double));
    if (!g->step || !g->row)
        return fault_memory(why);
    g->other_row = g->row + g->rows;
    for (size_t i = 0; i < count; i++)
        *candidates[i] = g->other_row + g->rows + i * g->size;
    return true;
}

static void set_travel(generator *g) {
    const model *m = g->model;
    g->travel = (double)m->frame.advance / (double)m->frame.phases;
    if (!m->any_speed)
        return;
    fault ignored;
    SCOPED(fmpq, value);
    SCOPED(arb, travel);
    double parameter = g->stepper.flux.parameter;
    rational_of_double(value, isfinite(parameter) ? parameter : 0);
    bool known =
        constant_enclose(travel, m->problem->graph, m->travel, value, value, 128, &ignored);
    g->travel = known ? middle_of(travel) : NAN;
}

generator *generator_new(const model *m, slong J, const context *ctx, fault *why) {
    generator *g = calloc(1, sizeof *g);
    if (!g) {
        (void)fault_memory(why);
        return NULL;
    }
    *g = (generator){.model = m, .steady = *m, .ctx = ctx, .window = model_layout(m, J)};
    g->size = (size_t)layout_size(g->window);
    g->rows = g->size / (size_t)g->window.phases;
    if (m->frame.advance == 0 && !m->any_speed) {
        g->steady.stages = 1;
        g->steady.reach = m->p;
        g->steady.tableau = tableau_of(TIME_EULER);
    }
    if (float_stepper_init(&g->stepper, m, J, why) && allocate(g, why)) {
        set_travel(g);
        return g;
    }
    generator_free(g);
    return NULL;
}

void generator_free(generator *g) {
    if (!g)
        return;
    for (slong phase = 0; g->step && phase < g->window.phases; phase++)
        band_clear(g->step + phase);
    band_clear(g->products);
    band_clear(g->products + 1);
    band_clear(&g->factors);
    float_stepper_clear(&g->stepper);
    free(g->step);
    free(g->row);
    free(g);
}

void generator_bind(generator *g, double parameter) {
    float_flux_bind(&g->stepper.flux, parameter);
    set_travel(g);
}

void generator_copy(double *to, const generator *g, const double *from) {
    memcpy(to, from, g->size * sizeof(double));
}

/* defect_next = step(x_phase) - x_next */
static double find_defect(generator *g, band *steps, const tableau *t, const double *x, double q) {
    for (slong phase = 0; phase < g->window.phases; phase++) {
        double *out = g->defect + phase_start(g->window, frame_next(g->model->frame, phase));
        if ((steps && !generator_running(g)) ||
            !float_stepper_run(out, steps ? steps + phase : NULL, &g->stepper, t, x, phase, q))
            return INFINITY;
    }
    for (size_t i = 0; i < g->size; i++)
        g->defect[i] -= x[i];
    return sup_norm(g->defect, g->size);
}

double generator_defect(generator *g, const double *x, double q) {
    return find_defect(g, NULL, g->steady.tableau, x, q);
}

double generator_linearise(generator *g, const tableau *t, const double *x, double q) {
    return find_defect(g, g->step, t, x, q);
}
