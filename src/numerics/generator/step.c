/* One step of the scheme in doubles, and its linearisation: trusted/scheme/step.c without the
 * rigour. */
#include "numerics/generator/workspace.h"

#include <math.h>
#include <string.h>

static double weight(const model *m, slong i, slong k) {
    const fmpq *a = tableau_entry(m->tableau, i, k);
    return fmpz_get_d(fmpq_numref(a)) / fmpz_get_d(fmpq_denref(a));
}

void gen_load(generator *g, const double *x, slong phase) {
    memset(g->stage - g->W, 0, (size_t)(2 * g->W + 1) * sizeof(double));
    memcpy(g->stage - g->J, x + (size_t)phase * g->rows, g->rows * sizeof(double));
}

void gen_cells(generator *g, double mass) {
    const double *x = g->stage;
    for (slong j = 1; j <= g->W; j++)
        g->z[j] = (x[j] - x[j - 1]) - 0.5;
    for (slong j = 1 - g->W; j < 0; j++)
        g->z[j] = (x[j] - x[j - 1]) + 0.5;
    g->z[0] = (x[0] - x[-1]) + mass;
}

/* Puts the x of stage i in g->stage, and returns its mass. */
static double form_stage(generator *g, const model *m, const double *x, slong phase, slong i,
                         double q) {
    double mass = q + (double)phase / (double)m->frame.phases;
    slong half = g->W - i * m->p;
    gen_load(g, x, phase);
    for (slong k = 0; k < i; k++) {
        double factor = weight(m, i, k);
        for (slong j = -half; j <= half; j++)
            g->stage[j] += factor * g->H[k][j];
        mass += factor * gen_speed(g);
    }
    return mass;
}

/* H of stage i from g->z, and its slopes in g->slopes if they are wanted. */
static void run_stage(generator *g, slong i, bool with_slopes) {
    slong p = g->model->p, half = g->W - (i + 1) * p;
    const double *inputs[2 * MAX_HALF_STENCIL];
    double *outputs[2 * MAX_HALF_STENCIL + 2] = {g->H[i] - half};
    for (slong l = 0; l < 2 * p; l++)
        inputs[l] = g->z - half - p + 1 + l;
    for (slong k = -p; with_slopes && k <= p; k++)
        outputs[1 + p + k] = diagonal(&g->slopes, k) + g->W - half;
    float_machine_run(with_slopes ? g->jacobian : g->value, outputs, inputs,
                      (size_t)(2 * half + 1));
    gen_sharpen(outputs[0], g, inputs[0], (size_t)(2 * half + 1));
    double speed = gen_speed(g);
    for (slong j = 0; speed != 0 && j <= half; j++)
        g->H[i][j] -= speed;
}

/* The derivative of the x of stage i, in g->stage_slopes. */
static bool differentiate_stage(generator *g, const model *m, slong i) {
    slong n = 2 * g->W + 1;
    if (!diagonals_reset(&g->stage_slopes, n, -i * m->p, i * m->p))
        return false;
    double *identity = diagonal(&g->stage_slopes, 0);
    for (slong row = 0; row < n; row++)
        identity[row] = 1;
    for (slong k = 0; k < i; k++)
        diagonals_add(&g->stage_slopes, g->H_slopes + k, weight(m, i, k));
    return true;
}

/* The derivative of the H of stage i, by the chain rule. */
static bool differentiate_H(generator *g, const model *m, slong i) {
    if (i > 0)
        return differentiate_stage(g, m, i) &&
               diagonals_multiply(g->H_slopes + i, &g->slopes, &g->stage_slopes);
    diagonals_swap(g->H_slopes, &g->slopes);
    return true;
}

/* The result of the step, moved back to the window. */
static void finish_step(double *out, generator *g, const model *m, const double *x, slong phase,
                        double q) {
    double mass = form_stage(g, m, x, phase, m->stages, q);
    slong shift = frame_shift(m->frame, phase), near = FLINT_MIN(m->max_shift, g->J);
    memcpy(out, g->stage - g->J + shift, g->rows * sizeof(double));
    for (slong j = -near; j <= near; j++) {
        shift_term term = frame_shift_term(j, shift);
        out[g->J + j] += (double)term.slope * mass + (double)term.halves / 2;
    }
}

void gen_step(double *out, generator *g, const model *m, const double *x, slong phase, double q) {
    for (slong i = 0; i < m->stages; i++) {
        gen_cells(g, form_stage(g, m, x, phase, i, q));
        run_stage(g, i, false);
    }
    finish_step(out, g, m, x, phase, q);
}

static double *defect_after(generator *g, slong phase) {
    return g->defect + (size_t)frame_next(g->model->frame, phase) * g->rows;
}

/* Turns the steps in g->defect into defects. */
static double subtract_candidate(generator *g, const double *x) {
    for (size_t i = 0; i < g->size; i++)
        g->defect[i] -= x[i];
    return gen_sup(g->defect, g->size);
}

double gen_defect(generator *g, const double *x, double q) {
    for (slong phase = 0; phase < g->model->frame.phases; phase++)
        gen_step(defect_after(g, phase), g, &g->steady, x, phase, q);
    return subtract_candidate(g, x);
}

double gen_linearise(generator *g, const model *m, const double *x, double q) {
    for (slong phase = 0; phase < m->frame.phases; phase++) {
        for (slong i = 0; i < m->stages; i++) {
            if (!gen_running(g) || !diagonals_reset(&g->slopes, 2 * g->W + 1, -m->p, m->p))
                return INFINITY;
            gen_cells(g, form_stage(g, m, x, phase, i, q));
            run_stage(g, i, true);
            if (!differentiate_H(g, m, i))
                return INFINITY;
        }
        finish_step(defect_after(g, phase), g, m, x, phase, q);
        if (!differentiate_stage(g, m, m->stages) ||
            !diagonals_window(g->step + phase, &g->stage_slopes, (slong)g->rows,
                              frame_shift(m->frame, phase)))
            return INFINITY;
    }
    return subtract_candidate(g, x);
}
