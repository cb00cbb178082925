#include "numerics/bounded/fractional.h"

#include "numerics/doubles.h"

#include <math.h>
#include <stdlib.h>

/* No meaningful velocity is near this. */
static const double BLOW_UP = 1e6;

bool fractional_init(fractional *m, const float_system *system, fault *why) {
    const stencil *s = &system->stencil;
    const graph *g = s->problem->graph;
    const airfoil_problem *a = s->problem->bounded;
    slong cells = (a->N + 1) * s->rows;
    *m = (fractional){.system = system, .dx = float_constant(g, a->dx)};
    m->dy = float_constant(g, a->dy), m->cfl = float_constant(g, a->cfl);
    if (!(m->u = calloc((size_t)(3 * cells + s->rows), sizeof(double))))
        return fault_memory(why);
    m->flux = m->u + cells, m->half = m->flux + cells, m->column = m->half + cells;
    return float_formula_init(&m->g, g, a->g, why) &&
           float_formula_init(&m->speed, g, a->speed, why);
}

void fractional_clear(fractional *m) {
    float_formula_clear(&m->g), float_formula_clear(&m->speed);
    band_clear(&m->implicit);
    free(m->u);
}

/* (3.7): leaves phi after the half step in `half`, for j = 1..N-1. */
static bool sweep_x(fractional *m, double dt, fault *why) {
    const stencil *s = &m->system->stencil;
    float_formula_apply(m->flux, &m->g, m->u, m->u + s->rows, s->n + s->rows);
    for (slong i = 0; i < s->n; i++) {
        double u = m->u[i + s->rows] - dt / m->dx * (m->flux[i + s->rows] - m->flux[i]);
        if (!(fabs(u) < BLOW_UP))
            return fault_refuse(why,
                                "at %s the velocity is undefined or past %s. Try a smaller cfl",
                                stencil_where(s, i).text, about(BLOW_UP, 1).text);
        m->half[i] = (i < s->rows ? 0 : m->half[i - s->rows]) + m->dx * u;
    }
    return true;
}

/* 1 - weight D, where D is the second difference in y with reflecting ends. */
static bool factor_column(fractional *m, slong rows, double weight, fault *why) {
    if (!band_reset(&m->implicit, rows, 1, 1))
        return fault_memory(why);
    for (slong k = 0; k < rows; k++) {
        *band_at(&m->implicit, k, k - 1) = *band_at(&m->implicit, k, k + 1) = -weight;
        *band_at(&m->implicit, k, k) = 1 + weight * ((k > 0) + (k < rows - 1));
    }
    return band_factor(&m->implicit) || fault_refuse(why, "the time step is undefined");
}

/* (3.10): Crank-Nicolson in y, one column after another from the left. */
static bool sweep_y(fractional *m, double dt, fault *why) {
    const stencil *s = &m->system->stencil;
    slong rows = s->rows;
    double weight = dt * m->dx / (2 * m->dy * m->dy), *phi = m->system->state;
    if (!factor_column(m, rows, weight, why))
        return false;
    m->change = 0;
    for (slong j = 1; j <= s->columns; j++, phi += rows) {
        const double *half = m->half + (j - 1) * rows;
        for (slong k = 0; k < rows; k++)
            m->column[k] = half[k] + (j > 1 ? phi[k - rows] - half[k - rows] : 0) +
                           weight * (half[FLINT_MAX(k - 1, 0)] - 2 * half[k] +
                                     half[FLINT_MIN(k + 1, rows - 1)]);
        m->column[0] -= dt * m->dx / m->dy * m->system->state[s->n + j];
        band_solve(m->column, &m->implicit);
        for (slong k = 0; k < rows; k++) {
            m->change = fmax(m->change, fabs(m->column[k] - phi[k]) / dt);
            phi[k] = m->column[k];
            m->u[j * rows + k] = (phi[k] - (j > 1 ? phi[k - rows] : 0)) / m->dx;
        }
    }
    return true;
}

bool fractional_step(fractional *m, fault *why) {
    const stencil *s = &m->system->stencil;
    float_formula_apply(m->flux, &m->speed, m->u, NULL, s->n + s->rows);
    /* An undefined speed leaves dt undefined, which the sweep reports. */
    double fastest = 0;
    for (slong i = 0; i < s->n + s->rows && !isnan(fastest); i++)
        fastest = fabs(m->flux[i]) <= fastest ? fastest : fabs(m->flux[i]);
    double dt = m->cfl * m->dx / (fastest == 0 ? 1 : fastest);
    if (!sweep_x(m, dt, why) || !sweep_y(m, dt, why))
        return false;
    m->t += dt;
    return true;
}
