/* The flow around the airfoil from rest. */
#include "trusted/proof/airfoil/theorem.h"

#include "numerics/bounded/fractional.h"
#include "tools/simulate/models.h"

enum { DEFAULT_STEPS = 200 };

static bool step(void *run, fault *why) {
    return fractional_step(run, why);
}

/* u is the forward difference of phi, as in the paper's Table 6.1. */
static bool profile(series *out, void *run, double at, fault *why) {
    const fractional *m = run;
    const stencil *s = &m->system->stencil;
    for (slong k = 0; k < s->rows; k++)
        for (slong j = 0; j <= s->columns + 1; j++) {
            double phi = m->system->state[airfoil_cell(s, j, k)];
            double u = (m->system->state[airfoil_cell(s, j + 1, k)] - phi) / m->dx;
            double row[] = {at, m->t, (double)j, (double)k, (double)j * m->dx, (double)k * m->dy,
                            u,  phi};
            if (!series_add(out, row, why))
                return false;
        }
    return true;
}

static bool history(series *out, void *run, double at, fault *why) {
    const fractional *m = run;
    return series_add(out, (double[]){at, m->t, m->change}, why);
}

bool airfoil_simulate(simulation *out, const problem *pr, const simulation_options *options,
                      const context *ctx, fault *why) {
    series_name(&out->profiles,
                (const char *[]){"step", "t", "j", "k", "x", "y", "u", "phi", NULL});
    series_name(&out->history, (const char *[]){"step", "t", "residual", NULL});
    out->first_field = 6;
    float_system system;
    fractional m = {0};
    stepping model = {&m, DEFAULT_STEPS, step, profile, history, .on_line = false};
    bool ok = float_system_init(&system, airfoil_stencil, pr, why) &&
              fractional_init(&m, &system, why) && stepping_run(out, &model, options, ctx, why);
    fractional_clear(&m);
    float_system_clear(&system);
    return ok;
}
