/* A formula of the problem in doubles, with no guarantee. */
#ifndef NUMERICS_FLOAT_FORMULA_H
#define NUMERICS_FLOAT_FORMULA_H

#include "numerics/float_machine.h"

typedef struct {
    program *code;
    float_machine *run;
} float_formula;

/* Of at most two inputs. Clear it even if this fails. */
bool float_formula_init(float_formula *f, const graph *g, node formula, fault *why);
void float_formula_clear(float_formula *f);
/* out[i] = f(a[i], b[i]); `b` may be NULL. `out` may not overlap an input. */
void float_formula_apply(double *out, const float_formula *f, const double *a, const double *b,
                         slong n);
double float_formula_at(const float_formula *f, double a, double b);
/* NaN if it is undefined. */
double float_constant(const graph *g, node constant);

#endif
