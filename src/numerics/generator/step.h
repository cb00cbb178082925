/* One step of the scheme in doubles, and its linearisation: trusted/scheme/step.h without the
 * rigour. A *candidate* is an array x on the window, in the coordinates of trusted/scheme/model.h,
 * and is zero beyond it. */
#ifndef NUMERICS_GENERATOR_STEP_H
#define NUMERICS_GENERATOR_STEP_H

#include "numerics/band.h"
#include "numerics/generator/flux.h"

typedef struct {
    float_flux flux;
    layout window; /* of a candidate */
    layout wide;   /* of the arrays below: one phase, with all the rows that a step reads */
    double *stage, *z;
    double *H;      /* an array for each stage */
    double *slopes; /* an array for each k: dH_j/dx_{j+k} in the present stage */
    /* Derivatives: of H by the present stage, and by x of that stage and of each stage's H. */
    band local, stage_derivative, *H_derivatives;
} float_stepper;

/* Clear the stepper even if this fails. */
bool float_stepper_init(float_stepper *s, const model *m, slong J, fault *why);
void float_stepper_clear(float_stepper *s);

/* The mass of a phase, where phase 0 has mass q. */
static inline double phase_mass(layout l, slong phase, double q) {
    return q + (double)phase / (double)l.phases;
}
/* Where a phase of a candidate begins. */
static inline slong phase_start(layout l, slong phase) {
    return layout_index(l, (site){phase, 0, -l.half});
}

/* The cells z of one phase of x, indexed from cell 0. They last until the next call. */
const double *float_stepper_cells(float_stepper *s, const double *x, slong phase, double q);
/* One step by the method `t`, which has no more stages than the model's, from one phase of x. `out`
 * gets the rows of the next phase, and `derivative`, unless NULL, the linearised step on the
 * window. False if memory for that ran out. */
bool float_stepper_run(double *out, band *derivative, float_stepper *s, const tableau *t,
                       const double *x, slong phase, double q);

#endif
