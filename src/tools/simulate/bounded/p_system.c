/* Hoff's schemes, with his energy. */
#include "numerics/bounded/gas.h"
#include "tools/simulate/models.h"

#include <math.h>

enum { PANELS = 16 };

typedef struct {
    gas gas;
    double dx, dt;
} run;

static bool step(void *r, fault *why) {
    return gas_step(&((run *)r)->gas, why);
}

static bool profile(series *out, void *r, double at, fault *why) {
    const run *m = r;
    for (slong j = 0; j <= m->gas.cells; j++) {
        slong i = j % m->gas.cells;
        double row[] = {at, at * m->dt, (double)j, (double)j * m->dx, m->gas.u[i], m->gas.v[i]};
        if (!series_add(out, row, why))
            return false;
    }
    return true;
}

/* The integral of p(v_b) - p from v_b to v, by three-point Gauss rules. */
static double potential(const gas *m, double v) {
    double h = (v - m->v[0]) / PANELS, at[3 * PANELS], p[3 * PANELS], sum = 0;
    for (int panel = 0; panel < PANELS; panel++)
        for (int i = 0; i < 3; i++)
            at[3 * panel + i] = m->v[0] + h * (panel + 0.5 + (i - 1) * sqrt(0.15));
    float_formula_apply(p, &m->p, at, NULL, 3 * PANELS);
    double rest = float_formula_at(&m->p, m->v[0], 0);
    for (int i = 0; i < 3 * PANELS; i++)
        sum += (i % 3 == 1 ? 8 : 5) * (rest - p[i]);
    return sum * h / 18;
}

static bool history(series *out, void *r, double at, fault *why) {
    const run *m = r;
    double energy = 0;
    for (slong j = 1; j < m->gas.cells; j++)
        energy += m->dx * (m->gas.u[j] * m->gas.u[j] / 2 + potential(&m->gas, m->gas.v[j]));
    return series_add(out, (double[]){at, at * m->dt, m->gas.change / m->dt, energy}, why);
}

bool p_system_simulate(simulation *out, const problem *pr, const simulation_options *options,
                       const context *ctx, fault *why) {
    series_name(&out->profiles, (const char *[]){"step", "t", "j", "x", "u", "v", NULL});
    series_name(&out->history, (const char *[]){"step", "t", "residual", "energy", NULL});
    out->first_field = 4;
    const p_system_problem *ps = pr->bounded;
    run m = {.dx = float_constant(pr->graph, ps->dx), .dt = float_constant(pr->graph, ps->dt)};
    stepping model = {&m, ps->steps, step, profile, history, .on_line = false};
    bool ok = gas_init(&m.gas, pr, why) && stepping_run(out, &model, options, ctx, why);
    gas_clear(&m.gas);
    return ok;
}
