/* Formulas and stencils in doubles, with no guarantee. */
#ifndef NUMERICS_BOUNDED_ROUGH_H
#define NUMERICS_BOUNDED_ROUGH_H

#include "numerics/band.h"
#include "trusted/base/context.h"
#include "trusted/proof/bounded/stencil.h"

typedef struct {
    program *code;
    float_machine *run;
} rough_formula;

/* Of at most two inputs. Clear it even if this fails. */
bool rough_formula_init(rough_formula *f, const graph *g, node formula, fault *why);
void rough_formula_clear(rough_formula *f);
/* out[i] = f(a[i], b[i]); `b` may be NULL. `out` may not overlap an input. */
void rough_apply(double *out, const rough_formula *f, const double *a, const double *b, slong n);
double rough_at(const rough_formula *f, double a, double b);
/* NaN if it is undefined. */
double rough_constant(const graph *g, node constant);

typedef struct {
    stencil stencil;
    const context *ctx; /* for Newton's method to poll; may be NULL */
    double *state, *F;
    slong pinned; /* an unknown that Newton's method leaves alone, along with its equation; or -1 */
    double *step, *start, *inputs[MAX_SLOTS], *outputs[MAX_OUTPUTS];
    float_machine *slopes;
    band A;
} rough_system;

typedef bool stencil_maker(stencil *s, const problem *pr, fault *why);

/* Works out the data; the unknowns start at 0. Clear the system even if this fails. */
bool rough_init(rough_system *r, stencil_maker *make, const problem *pr, fault *why);
void rough_clear(rough_system *r);
/* Sets F. Refuses, naming the place, if it or a slope is not finite. */
bool rough_evaluate(rough_system *r, fault *why);
/* Sets A to the Jacobian at the last evaluation. */
bool rough_jacobian(rough_system *r, fault *why);
/* Damped Newton steps from the state. If they converge, F is that of the result. */
bool rough_newton(rough_system *r, fault *why);

/* The largest absolute value, or NaN if there is one. */
double rough_size(const double *x, slong n);

#endif
