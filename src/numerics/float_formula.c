#include "numerics/float_formula.h"

#include <math.h>

bool float_formula_init(float_formula *f, const graph *g, node formula, fault *why) {
    *f = (float_formula){0};
    return graph_ok(g, why) && (f->code = program_compile(g, &formula, 1, 2, why)) &&
           (f->run = float_machine_new(f->code, why));
}

void float_formula_clear(float_formula *f) {
    float_machine_free(f->run);
    program_free(f->code);
}

void float_formula_apply(double *out, const float_formula *f, const double *a, const double *b,
                         slong n) {
    float_machine_run(f->run, &out, (const double *[]){a, b ? b : a}, (size_t)n);
}

double float_formula_at(const float_formula *f, double a, double b) {
    double value = 0;
    float_formula_apply(&value, f, &a, &b, 1);
    return value;
}

double float_constant(const graph *g, node constant) {
    fault ignored;
    float_formula f;
    double value = float_formula_init(&f, g, constant, &ignored) ? float_formula_at(&f, 0, 0) : NAN;
    float_formula_clear(&f);
    return value;
}
