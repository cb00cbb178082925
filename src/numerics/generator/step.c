#include "numerics/generator/step.h"

#include "numerics/runge_kutta.h"

#include <stdlib.h>
#include <string.h>

bool float_stepper_init(float_stepper *s, const model *m, slong J, fault *why) {
    *s = (float_stepper){.window = model_layout(m, J)};
    s->wide = (layout){1, s->window.components, J + m->max_shift + m->reach};
    slong size = layout_size(s->wide), stages = m->tableau->stages;
    if (!float_flux_init(&s->flux, m, (size_t)size, why))
        return false;
    s->stage = calloc((size_t)((2 + stages + 2 * m->p + 1) * size), sizeof(double));
    s->H_derivatives = calloc((size_t)stages, sizeof(band));
    if (!s->stage || !s->H_derivatives)
        return fault_memory(why);
    s->z = s->stage + size;
    s->H = s->z + size;
    s->slopes = s->H + stages * size;
    return true;
}

void float_stepper_clear(float_stepper *s) {
    for (slong i = 0; s->H_derivatives && i < s->flux.model->tableau->stages; i++)
        band_clear(s->H_derivatives + i);
    band_clear(&s->local);
    band_clear(&s->stage_derivative);
    float_flux_clear(&s->flux);
    free(s->H_derivatives);
    free(s->stage);
}

/* Row j of the first component in array n of a list. */
static double *wide_at(const float_stepper *s, double *arrays, slong n, slong j) {
    return arrays + n * layout_size(s->wide) + layout_index(s->wide, (site){0, 0, j});
}

static void load(float_stepper *s, const double *x, slong phase) {
    memset(s->stage, 0, (size_t)layout_size(s->wide) * sizeof(double));
    for (slong c = 0; c < s->window.components; c++)
        memcpy(s->stage + layout_index(s->wide, (site){0, c, -s->window.half}),
               x + layout_index(s->window, (site){phase, c, -s->window.half}),
               (size_t)layout_width(s->window) * sizeof(double));
}

/* z_j = -sign(j)/2 + mass [j = 0] + x_j - x_{j-1}, for the stage x. */
static const double *form_cells(float_stepper *s, double mass) {
    const double *x = wide_at(s, s->stage, 0, 0);
    double *z = wide_at(s, s->z, 0, 0);
    for (slong j = 1; j <= s->wide.half; j++)
        z[j] = (x[j] - x[j - 1]) - 0.5;
    for (slong j = 1 - s->wide.half; j < 0; j++)
        z[j] = (x[j] - x[j - 1]) + 0.5;
    z[0] = (x[0] - x[-1]) + mass;
    return z;
}

const double *float_stepper_cells(float_stepper *s, const double *x, slong phase, double q) {
    load(s, x, phase);
    return form_cells(s, phase_mass(s->window, phase, q));
}

typedef struct {
    float_stepper *s;
    const double *x;
    slong phase, p;
    double q, speed;
    double mass;     /* of the stage */
    bool linearised; /* the derivatives are carried along */
    bool enough_memory;
} step_state;

static void form_stage(void *state, slong i, const double *weights) {
    step_state *t = state;
    float_stepper *s = t->s;
    slong size = layout_size(s->wide);
    load(s, t->x, t->phase);
    t->mass = phase_mass(s->window, t->phase, t->q);
    for (slong k = 0; k < i; k++) {
        double weight = weights[k];
        for (slong n = 0; n < size; n++)
            s->stage[n] += weight * s->H[k * size + n];
        t->mass += weight * t->speed;
    }
    if (!t->linearised || i == 0)
        return;
    t->enough_memory = band_reset(&s->stage_derivative, size, i * t->p, i * t->p);
    band_add_identity(&s->stage_derivative);
    for (slong k = 0; t->enough_memory && k < i; k++)
        band_add(&s->stage_derivative, s->H_derivatives + k, weights[k]);
}

/* The chain rule, for the slopes on the rows |j| <= half. Stage 0 is x itself. */
static bool differentiate(float_stepper *s, slong i, slong half) {
    slong p = s->flux.model->p, size = layout_size(s->wide);
    band *local = i == 0 ? s->H_derivatives : &s->local;
    if (!band_reset(local, size, p, p))
        return false;
    for (slong row = s->wide.half - half; row <= s->wide.half + half; row++)
        for (slong k = -p; k <= p; k++)
            *band_at(local, row, row + k) = s->slopes[(p + k) * size + row];
    return i == 0 || band_multiply(s->H_derivatives + i, local, &s->stage_derivative);
}

/* H_j = h(z_{j-p+1}, ..., z_{j+p}) - speed [j >= 0]. Each stage loses p rows at either end. */
static bool evaluate_stage(void *state, slong i) {
    step_state *t = state;
    float_stepper *s = t->s;
    slong p = t->p, half = s->wide.half - (i + 1) * p;
    double *H = wide_at(s, s->H, i, 0), *outputs[MAX_FLUX_OUTPUTS] = {H - half};
    for (slong k = 0; t->linearised && k <= 2 * p; k++)
        outputs[1 + k] = wide_at(s, s->slopes, k, -half);
    float_flux_run(outputs, &s->flux, form_cells(s, t->mass) - half - p + 1,
                   (size_t)layout_width(layout_resized(s->wide, half)), t->linearised);
    for (slong j = 0; t->speed != 0 && j <= half; j++)
        H[j] -= t->speed;
    if (s->flux.fine.jacobian && t->linearised)
        fine_tails_run(outputs, &s->flux.fine, wide_at(s, s->stage, 0, 0), half);
    return !t->linearised || (t->enough_memory && differentiate(s, i, half));
}

bool float_stepper_run(double *out, band *derivative, float_stepper *s, const tableau *t,
                       const double *x, slong phase, double q) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    const model *m = s->flux.model;
    step_state state = {.s = s,
                        .x = x,
                        .phase = phase,
                        .p = m->p,
                        .q = q,
                        .speed = (double)m->frame.advance / (double)m->frame.phases,
                        .linearised = derivative != NULL,
                        .enough_memory = true};
    if (!runge_kutta_step(&state, &operations, t) || !state.enough_memory)
        return false;
    /* The result moves back to the window. */
    slong J = s->window.half, width = layout_width(s->window);
    slong shift = frame_shift(m->frame, phase), near = FLINT_MIN(m->max_shift, J);
    memcpy(out, wide_at(s, s->stage, 0, shift - J), (size_t)width * sizeof(double));
    for (slong j = -near; j <= near; j++) {
        shift_term term = frame_shift_term(j, shift);
        out[J + j] += (double)term.slope * state.mass + (double)term.halves / 2;
    }
    return !derivative || band_window(derivative, &s->stage_derivative, width, shift);
}
