/* The tails of a shock whose flux has a tiny epsilon. There the slopes of g vary on a scale that
 * vanishes when it is added to an end state in doubles. So H and its slopes are worked out again in
 * Arb, from the differences of x, and a tail in doubles keeps its relative accuracy. */
#ifndef NUMERICS_GENERATOR_FINE_H
#define NUMERICS_GENERATOR_FINE_H

#include "trusted/scheme/model.h"

typedef struct {
    const model *model;
    /* Within this distance of either end state, as a share of the jump, g is about linear. It is 0
     * unless that is tiny, and for a limiter, which is nonlinear at every scale. */
    double scale;
    /* There, the width of the enclosed slopes over the relative width of the cells' box. */
    double excess;
    engine engine;
    machine *jacobian; /* NULL unless doubles cannot resolve the scale */
    vec slots;
    double end_slopes[2][2 * MAX_HALF_STENCIL + 1];
} fine_tails;

/* Measures the scale at the lower end of a parameter's range. It must not move afterwards. Clear it
 * even if this fails. */
bool fine_tails_init(fine_tails *f, const model *m, fault *why);
void fine_tails_clear(fine_tails *f);

/* The rest need `jacobian`. */

/* Sets the end slopes, as those of float_flux. */
void fine_tails_bind(fine_tails *f, double parameter);
/* Corrects H, outputs[0], and its slopes, in the rows |j| <= half that read only small
 * differences of x. The outputs start at row -half, and x is indexed from row 0. */
void fine_tails_run(double *const *outputs, fine_tails *f, const double *x, slong half);

#endif
