#include "trusted/scheme/model.h"

#include "trusted/base/decimal.h"
#include "trusted/interval/constant.h"

/* h(z) = (lambda/jump) (f(u-) - g(middle + jump z)) */
static void build_h(model *m) {
    const shock_problem *shock = &m->problem->shock;
    graph *g = m->problem->graph;
    m->jump = graph_sub(g, shock->u_minus, shock->u_plus);
    m->middle = graph_mul(g, graph_fraction(g, 1, 2), graph_add(g, shock->u_minus, shock->u_plus));
    node z[2 * MAX_HALF_STENCIL] = {0}, u[2 * MAX_HALF_STENCIL];
    for (int l = 0; l < 2 * m->p; l++) {
        z[l] = graph_input(g, l);
        u[l] = graph_add(g, m->middle, graph_mul(g, m->jump, z[l]));
    }
    node flux = graph_substitute(g, shock->g, z, u, (size_t)(2 * m->p));
    node inflow = graph_substitute(g, shock->f, z, &shock->u_minus, 1);
    m->h = graph_mul(g, graph_div(g, shock->lambda, m->jump), graph_sub(g, inflow, flux));
    node outflow = graph_substitute(g, shock->f, z, &shock->u_plus, 1);
    node rise = shock->conjugate ? graph_fraction(g, 0, 1) : graph_sub(g, inflow, outflow);
    m->speed = graph_div(g, graph_mul(g, shock->lambda, rise), m->jump);
    SCOPED(fmpq, sum);
    tableau_time(sum, m->tableau, m->stages);
    m->travel = graph_mul(g, graph_rational(g, sum), m->speed);
}

bool model_enclose_scale(arb_t middle, arb_t jump, const model *m, const fmpq *lo, const fmpq *hi,
                         slong precision, fault *why) {
    const graph *g = m->problem->graph;
    return constant_enclose(middle, g, m->middle, lo, hi, precision, why) &&
           constant_enclose(jump, g, m->jump, lo, hi, precision, why);
}

void model_jacobian_nodes(node *out, const model *m) {
    graph *g = m->problem->graph;
    out[0] = m->h;
    /* x_{j+k} raises z_{j+k} and lowers z_{j+k+1}. Differentiating in x, not z, keeps what the
     * two sides of a kink have in common. */
    for (int k = 0; k <= 2 * m->p; k++) {
        node leaves[2], rates[2];
        size_t count = 0;
        for (int l = FLINT_MAX(k - 1, 0); l <= k && l < 2 * m->p; l++, count++) {
            leaves[count] = graph_input(g, l);
            rates[count] = graph_fraction(g, l == k ? -1 : 1, 1);
        }
        out[1 + k] = graph_tangent(g, m->h, leaves, rates, count);
    }
}

static bool read_speed(model *m, fault *why) {
    SCOPED(fmpq, speed);
    if (!hypotheses_check(speed, &m->unmet, m->problem, why))
        return false;
    m->frame.phases = fmpz_get_si(fmpq_denref(speed));
    SCOPED(fmpz, limit);
    fmpz_set_si(limit, m->reach * m->frame.phases);
    if (fmpz_cmpabs(fmpq_numref(speed), limit) > 0)
        return fault_refuse(why,
                            "the shock moves %s cells a step, but a step reaches only %ld: "
                            "lower lambda",
                            decimal_of_rational(speed).text, m->reach);
    m->frame.advance = fmpz_get_si(fmpq_numref(speed));
    return true;
}

/* A step moves the mass by the speed times the sum of the weights, and the frame by the speed. */
static bool step_keeps_up(const model *m, fault *why) {
    SCOPED(fmpq, sum);
    tableau_time(sum, m->tableau, m->stages);
    bool ok = m->frame.advance == 0 || fmpq_is_one(sum);
    return ok || fault_refuse(why, "a moving shock needs Runge-Kutta weights that sum to 1");
}

static bool init(model *m, const problem *pr, const tableau *time, bool any_speed, fault *why) {
    *m = (model){.problem = pr, .p = pr->shock.p, .tableau = time, .stages = time->stages};
    assert(1 <= m->stages && m->stages <= MAX_STAGES && m->p <= MAX_HALF_STENCIL);
    if (!problem_within(pr, ~(unsigned)(KIND_SYSTEM | KIND_WAVE_NUMBER), "a scalar theorem", why))
        return false;
    m->reach = m->stages * m->p;
    m->any_speed = any_speed;
    m->frame = (frame){.phases = 1};
    if (any_speed ? !hypotheses_check(NULL, &m->unmet, pr, why)
                  : !read_speed(m, why) || !step_keeps_up(m, why))
        return false;
    m->max_shift = frame_max_shift(m->frame);
    build_h(m);
    node outputs[2 * MAX_HALF_STENCIL + 2];
    model_jacobian_nodes(outputs, m);
    if (!graph_ok(pr->graph, why))
        return false;
    size_t inputs = (size_t)(2 * m->p);
    m->value = program_compile(pr->graph, outputs, 1, inputs, why);
    m->jacobian = m->value ? program_compile(pr->graph, outputs, inputs + 2, inputs, why) : NULL;
    return m->jacobian != NULL;
}

bool model_init(model *m, const problem *pr, const tableau *time, fault *why) {
    return init(m, pr, time, false, why);
}

bool model_init_any_speed(model *m, const problem *pr, const tableau *time, fault *why) {
    return init(m, pr, time, true, why);
}

void model_clear(model *m) {
    program_free(m->value);
    program_free(m->jacobian);
    m->value = m->jacobian = NULL;
}
