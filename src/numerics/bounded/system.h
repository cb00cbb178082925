/* The finite system of a stencil in doubles, with no guarantee. */
#ifndef NUMERICS_BOUNDED_SYSTEM_H
#define NUMERICS_BOUNDED_SYSTEM_H

#include "numerics/band.h"
#include "numerics/float_formula.h"
#include "trusted/base/context.h"
#include "trusted/proof/bounded/stencil.h"

typedef struct {
    stencil stencil;
    const context *ctx; /* for Newton's method to poll; may be NULL */
    double *state, *F;
    slong pinned; /* an unknown that Newton's method leaves alone, along with its equation; or -1 */
    double *step, *start, *inputs[MAX_SLOTS], *outputs[MAX_OUTPUTS];
    float_machine *slopes;
    band A;
} float_system;

typedef bool stencil_maker(stencil *s, const problem *pr, fault *why);

/* Works out the data; the unknowns start at 0. Clear the system even if this fails. */
bool float_system_init(float_system *r, stencil_maker *make, const problem *pr, fault *why);
void float_system_clear(float_system *r);
/* Sets F. Refuses, naming the place, if it or a slope is not finite. */
bool float_system_evaluate(float_system *r, fault *why);
/* Sets A to the Jacobian at the last evaluation. */
bool float_system_jacobian(float_system *r, fault *why);
/* Damped Newton steps from the state. If they converge, F is that of the result. */
bool float_system_solve(float_system *r, fault *why);

#endif
