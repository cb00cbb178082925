/* Lorenz's explicit scheme (1.5): Euler steps for du/dt = -T(u). */
#include "trusted/proof/duct/theorem.h"

#include "numerics/bounded/system.h"
#include "numerics/doubles.h"
#include "tools/simulate/models.h"

#include <math.h>
#include <string.h>

enum { STEPS_PER_CELL = 250, MAX_DEFAULT_STEPS = 50000 };

static const double COURANT = 0.9, BLOW_UP = 1e12;

typedef struct {
    float_system system; /* F is always that of the state */
    double t;
} flow;

/* Keeps dt times half of each row's absolute sum, which is |f'|/h when upwind, below 1. */
static double time_step(const float_system *r) {
    double fastest = 0;
    for (slong i = 0; i < r->stencil.n; i++) {
        double diagonal = fabs(r->outputs[2][i]);
        double sum = fabs(r->outputs[1][i]) + diagonal + fabs(r->outputs[3][i]);
        fastest = fmax(fastest, fmax(diagonal, sum / 2));
    }
    return COURANT / (fastest > 0 ? fastest : (double)r->stencil.n);
}

static bool step(void *run, fault *why) {
    flow *m = run;
    float_system *r = &m->system;
    size_t bytes = (size_t)r->stencil.n * sizeof(double);
    double dt = time_step(r), limit = BLOW_UP * (1 + sup_norm(r->state + r->stencil.n, 2));
    bool bounded = true;
    memcpy(r->start, r->state, bytes);
    for (slong i = 0; i < r->stencil.n && bounded; i++)
        bounded = fabs(r->state[i] -= dt * r->F[i]) < limit ||
                  fault_refuse(why, "at j = %ld the state has grown by a factor 1e12", i + 1);
    if (!bounded || !float_system_evaluate(r, why)) {
        memcpy(r->state, r->start, bytes);
        return false;
    }
    m->t += dt;
    return true;
}

static bool profile(series *out, void *run, double at, fault *why) {
    const flow *m = run;
    slong N = m->system.stencil.n + 1;
    for (slong j = 0; j <= N; j++) {
        double u = m->system.state[duct_cell(&m->system.stencil, j)];
        if (!series_add(out, (double[]){at, m->t, (double)j, (double)j / (double)N, u}, why))
            return false;
    }
    return true;
}

static bool history(series *out, void *run, double at, fault *why) {
    const flow *m = run;
    return series_add(out, (double[]){at, m->t, sup_norm(m->system.F, (size_t)m->system.stencil.n)},
                      why);
}

/* The user's u0, or a jump between the boundary values in the middle. */
static bool start(float_system *r, const problem *pr, fault *why) {
    const duct_problem *d = pr->bounded;
    graph *g = pr->graph;
    node x = graph_input(g, 0);
    node u0 = source_arity(pr->source, "u0") >= 0
                  ? source_call(pr->source, "u0", &x, 1, why)
                  : graph_ternary(g, OP_IF, graph_sub(g, x, graph_fraction(g, 1, 2)), d->u_minus,
                                  d->u_plus);
    float_formula data = {0};
    bool ok = graph_ok(g, why) && u0 != NO_NODE && float_formula_init(&data, g, u0, why);
    for (slong j = 1; ok && j < d->N; j++)
        ok = isfinite(r->state[j - 1] = float_formula_at(&data, (double)j / (double)d->N, 0)) ||
             source_blame(pr->source, "u0", why, "u0(x) is undefined at j = %ld", j);
    float_formula_clear(&data);
    return ok && float_system_evaluate(r, why);
}

bool duct_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why) {
    series_name(&out->profiles, (const char *[]){"step", "t", "j", "x", "u", NULL});
    series_name(&out->history, (const char *[]){"step", "t", "residual", NULL});
    out->first_field = 4;
    flow m = {0};
    slong N = ((const duct_problem *)pr->bounded)->N;
    stepping model = {&m,      FLINT_MIN(STEPS_PER_CELL * N, MAX_DEFAULT_STEPS),
                      step,    profile,
                      history, .on_line = false};
    bool ok = float_system_init(&m.system, duct_stencil, pr, why) && start(&m.system, pr, why) &&
              stepping_run(out, &model, options, ctx, why);
    float_system_clear(&m.system);
    return ok;
}
