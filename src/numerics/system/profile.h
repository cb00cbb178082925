/* Standing shocks of systems, and of scalar laws, in doubles and with no guarantee. The coordinates
 * are those of trusted/scheme/system.h. Every array and matrix here is ordered by cell: on the
 * window |j| <= J, component a of cell j has the index (j + J) n + a. */
#ifndef NUMERICS_SYSTEM_PROFILE_H
#define NUMERICS_SYSTEM_PROFILE_H

#include "numerics/band.h"
#include "trusted/base/context.h"
#include "trusted/scheme/system.h"

/* The unknowns X on a window; they are zero outside it. Start from {0}. */
typedef struct {
    slong n, J;
    double q;
    double *X;
    double residual; /* the largest |G_j^a| on the whole line, when it was last solved */
} system_profile;

void system_profile_clear(system_profile *s);
/* `from` on the window J, cut or padded. `out` may be `from`. False if memory ran out. */
bool system_profile_copy(system_profile *out, const system_profile *from, slong J);
static inline double system_profile_at(const system_profile *s, slong j, slong a) {
    return !s->X || j < -s->J || j > s->J ? 0 : s->X[(j + s->J) * s->n + a];
}

/* One thread's machines and scratch space. Results depend on the arguments alone, and not on
 * earlier calls. */
typedef struct system_solver system_solver;

/* `parameter` is the value of the constant with a range, if there is one. */
system_solver *system_solver_new(const system_model *m, double parameter, const context *ctx,
                                 fault *why);
void system_solver_bind(system_solver *v, double parameter);
void system_solver_free(system_solver *v);

/* ---- Finding shocks: find.c. The window is chosen so that the tails fall to rounding. */

/* A shock of mass q, stable or not, from nothing. */
bool system_find(system_profile *out, system_solver *v, double q, fault *why);
/* Moves a shock along its family to the mass q, in as many steps as it takes. Unchanged on failure.
 */
bool system_follow(system_profile *s, system_solver *v, double q, fault *why);
/* Solves G = 0 from a good guess, at s->q and on the window s->J. It succeeds once the residual no
 * longer falls, so on a short window look at s->residual. */
bool system_polish(system_profile *s, system_solver *v, fault *why);

/* ---- Values and matrices: linearise.c. `half` is any window, and false means no memory. */

/* The cell values U_j for |j| <= half. */
void system_cells(double *U, const system_solver *v, const system_profile *s, slong half);
/* G_j for |j| <= half. */
bool system_residual(double *G, system_solver *v, const system_profile *s, slong half);
/* dG/dX for the rows and columns |j| <= half. This square section can be singular although the
 * operator on the line is not, unless all waves on the left run to the right. The rows
 * |j| <= J + p with the columns |j| <= J have full rank. */
bool system_jacobian(band *out, system_solver *v, const system_profile *s, slong half);
/* The linearised flow on plain cell values, w_j' = -(dg_j - dg_{j-1}), with w = 0 outside. With
 * `odd_even` it includes the flux in y for the wave number pi. */
bool system_linear_flow(band *out, system_solver *v, const system_profile *s, slong half,
                        bool odd_even);
/* The same on the running sums y_j = sum_{i <= j} w_i of all components: y_j' = -dg_j. */
bool system_linear_sums(band *out, system_solver *v, const system_profile *s, slong half);
/* One time step R(lambda flow), for either of those flows and the problem's explicit method. */
bool system_linear_step(band *out, const system_solver *v, const band *flow);

#endif
