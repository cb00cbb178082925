/* The function h of trusted/scheme/model.h and its slopes, in doubles. */
#ifndef NUMERICS_GENERATOR_FLUX_H
#define NUMERICS_GENERATOR_FLUX_H

#include "numerics/float_machine.h"
#include "numerics/generator/fine.h"

enum { MAX_FLUX_OUTPUTS = 2 * MAX_HALF_STENCIL + 2 };

/* The arguments of h. */
typedef struct {
    double z[2 * MAX_HALF_STENCIL];
} flux_cells;
flux_cells constant_cells(double z);

typedef struct {
    const model *model;
    double parameter;
    double end_slopes[2][MAX_FLUX_OUTPUTS - 1]; /* [p + k]: dH_j/dx_{j+k}, at u- and at u+ */
    float_machine *value, *jacobian;
    engine arb;
    machine *precise; /* h in Arb, only where cancellation ruins it in doubles */
    vec balls;        /* its `capacity` inputs, then as many outputs */
    size_t capacity;
    fine_tails fine;
} float_flux;

/* For runs of at most `capacity` cells. A parameter starts at its lower end. Clear the flux even if
 * this fails. */
bool float_flux_init(float_flux *f, const model *m, size_t capacity, fault *why);
void float_flux_clear(float_flux *f);
void float_flux_bind(float_flux *f, double parameter);

/* outputs[0][i] = h(z[i], ..., z[i + 2p - 1]) for i < count; its 2p + 1 slopes follow if wanted. */
void float_flux_run(double *const *outputs, float_flux *f, const double *z, size_t count,
                    bool with_slopes);
/* h, then its slopes, on the constant state z, in doubles alone. */
void float_flux_at(double *out, float_flux *f, double z);

#endif
