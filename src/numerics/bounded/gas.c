#include "numerics/bounded/gas.h"

#include "numerics/doubles.h"
#include "trusted/proof/p_system/theorem.h"

#include <math.h>

static const double BLOW_UP = 1e100;

static bool admissible(const gas *m, slong j, double u, double v, fault *why) {
    if (!(fabs(u) + fabs(v) < BLOW_UP))
        return fault_refuse(why, "at j = %ld the state overflows. Try a smaller dt", j);
    return isfinite(float_formula_at(&m->p, v, 0)) ||
           fault_refuse(why, "at j = %ld the volume v = %s is outside the domain of p", j,
                        about(v, 6).text);
}

bool gas_init(gas *m, const problem *pr, fault *why) {
    const p_system_problem *ps = pr->bounded;
    *m = (gas){.cells = ps->cells};
    if (!float_system_init(&m->system, p_system_stencil, pr, why) ||
        !float_formula_init(&m->p, pr->graph, ps->p, why))
        return false;
    m->u = m->system.state + m->system.stencil.n, m->v = m->u + m->cells;
    for (slong j = 0; j < m->cells; j++)
        if (!admissible(m, j, m->u[j], m->v[j], why)) {
            fault_prepend(why, "initial data: ");
            return false;
        }
    return true;
}

void gas_clear(gas *m) {
    float_formula_clear(&m->p);
    float_system_clear(&m->system);
}

bool gas_step(gas *m, fault *why) {
    double *x = m->system.state;
    for (slong j = 1; j < m->cells; j++)
        x[2 * j - 2] = m->u[j], x[2 * j - 1] = m->v[j];
    if (!float_system_solve(&m->system, why))
        return false;
    for (slong j = 1; j < m->cells; j++)
        if (!admissible(m, j, x[2 * j - 2], x[2 * j - 1], why))
            return false;
    m->change = 0;
    for (slong j = 1; j < m->cells; j++) {
        m->change =
            fmax(m->change, fmax(fabs(x[2 * j - 2] - m->u[j]), fabs(x[2 * j - 1] - m->v[j])));
        m->u[j] = x[2 * j - 2], m->v[j] = x[2 * j - 1];
    }
    return true;
}
