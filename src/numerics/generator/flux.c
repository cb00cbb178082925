#include "numerics/generator/flux.h"

#include "numerics/doubles.h"

#include <string.h>

enum { PRECISION = 192 };

flux_cells constant_cells(double z) {
    flux_cells constant;
    for (int l = 0; l < 2 * MAX_HALF_STENCIL; l++)
        constant.z[l] = z;
    return constant;
}

static void run_doubles(double *const *outputs, const float_flux *f, float_machine *code,
                        const double *z, size_t count) {
    const double *inputs[2 * MAX_HALF_STENCIL];
    for (slong l = 0; l < 2 * f->model->p; l++)
        inputs[l] = z + l;
    float_machine_run(code, outputs, inputs, count);
}

void float_flux_at(double *out, float_flux *f, double z) {
    double *outputs[MAX_FLUX_OUTPUTS];
    for (slong k = 0; k < MAX_FLUX_OUTPUTS; k++)
        outputs[k] = out + k;
    run_doubles(outputs, f, f->jacobian, constant_cells(z).z, 1);
}

/* Replaces h by its value in Arb, where that is defined. */
static void sharpen(double *h, float_flux *f, const double *z, size_t count) {
    const engine *e = &f->arb;
    vec inputs[2 * MAX_HALF_STENCIL], output = vec_at(e, f->balls, (slong)f->capacity);
    for (slong l = 0; l < 2 * f->model->p; l++)
        inputs[l] = vec_at(e, f->balls, l);
    e->set_doubles(e, f->balls, z, z, count + (size_t)(2 * f->model->p - 1));
    machine_run(f->precise, &output, inputs, count);
    for (size_t i = 0; i < count; i++) {
        double lo, hi;
        e->get_doubles(e, &lo, &hi, vec_at(e, output, (slong)i), 1);
        h[i] = isfinite(hi - lo) ? (lo + hi) / 2 : h[i];
    }
}

void float_flux_run(double *const *outputs, float_flux *f, const double *z, size_t count,
                    bool with_slopes) {
    run_doubles(outputs, f, with_slopes ? f->jacobian : f->value, z, count);
    if (f->precise)
        sharpen(outputs[0], f, z, count);
}

/* Over so short a way between constant states, all that the trapezoid rule misses is rounding. */
static double sample_noise(float_flux *f) {
    const double length = 1e-5;
    slong p = f->model->p;
    double errors[4];
    for (int i = 0; i < 4; i++) {
        double from[MAX_FLUX_OUTPUTS] = {0}, to[MAX_FLUX_OUTPUTS] = {0};
        float_flux_at(from, f, sin(i + 1) / 2);
        float_flux_at(to, f, sin(i + 1) / 2 + length);
        errors[i] = to[0] - from[0];
        for (slong k = -p; k <= p; k++)
            errors[i] -= (double)k * (from[1 + p + k] + to[1 + p + k]) * length / 2;
    }
    double largest = sup_norm(errors, 4);
    return isfinite(largest) ? largest : 0;
}

/* If memory runs out, doubles will have to do. */
static void prepare_arb(float_flux *f) {
    fault ignored;
    f->arb = engine_arb(PRECISION);
    if (!f->balls.lo)
        f->balls = f->arb.create(&f->arb, 2 * f->capacity);
    if (!f->precise && f->balls.lo)
        f->precise = machine_new(f->model->value, &f->arb, &ignored);
    SCOPED(fmpq, parameter);
    rational_of_double(parameter, f->parameter);
    if (f->precise)
        machine_bind(f->precise, parameter, parameter);
}

static void survey(float_flux *f) {
    if (f->precise || sample_noise(f) > 1e-13)
        prepare_arb(f);
    if (f->fine.jacobian) {
        fine_tails_bind(&f->fine, f->parameter);
        memcpy(f->end_slopes, f->fine.end_slopes, sizeof f->end_slopes);
        return;
    }
    for (int end = 0; end < 2; end++) {
        double out[MAX_FLUX_OUTPUTS] = {0};
        float_flux_at(out, f, 0.5 - end);
        memcpy(f->end_slopes[end], out + 1, sizeof f->end_slopes[end]);
    }
}

void float_flux_bind(float_flux *f, double parameter) {
    f->parameter = parameter;
    float_machine_bind(f->value, parameter);
    float_machine_bind(f->jacobian, parameter);
    survey(f);
}

bool float_flux_init(float_flux *f, const model *m, size_t capacity, fault *why) {
    *f = (float_flux){.model = m, .capacity = capacity};
    if (!(f->value = float_machine_new(m->value, why)) ||
        !(f->jacobian = float_machine_new(m->jacobian, why)) || !fine_tails_init(&f->fine, m, why))
        return false;
    const shock_problem *shock = &m->problem->shock;
    if (shock->parameter)
        float_flux_bind(f, fmpq_get_d(shock->parameter_lo));
    else
        survey(f);
    return true;
}

void float_flux_clear(float_flux *f) {
    machine_free(f->precise);
    fine_tails_clear(&f->fine);
    if (f->balls.lo)
        f->arb.destroy(&f->arb, f->balls, 2 * f->capacity);
    float_machine_free(f->value);
    float_machine_free(f->jacobian);
}
