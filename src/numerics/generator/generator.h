/* One thread's means of finding approximate shocks in doubles. The other files of this folder work
 * on it; their results depend on their arguments alone. */
#ifndef NUMERICS_GENERATOR_GENERATOR_H
#define NUMERICS_GENERATOR_GENERATOR_H

#include "numerics/generator/step.h"
#include "numerics/progress.h"

typedef struct {
    const model *model;
    /* The equations that Newton solves. A standing shock needs only H = 0, whatever the time
     * method, so there this is the Euler step; otherwise it is the model. */
    model steady;
    const context *ctx;
    layout window;     /* of a candidate */
    size_t rows, size; /* of one phase, and of a candidate */
    float_stepper stepper;
    double travel; /* the cells that the shock moves in a step */

    double *row, *other_row;                       /* one phase */
    double *defect, *correction, *trial, *iterate; /* Newton's candidates */
    double *march, *earlier, *shock;               /* the others' candidates */

    band *step; /* [phase]: the step from that phase, linearised, on the window */
    band products[2], factors;
    double retention; /* 1 / (1 + damping) of the factors */
} generator;

/* For candidates of model_layout(m, J). */
generator *generator_new(const model *m, slong J, const context *ctx, fault *why);
void generator_free(generator *g);
void generator_bind(generator *g, double parameter);

static inline double generator_speed(const generator *g) {
    return g->travel;
}

/* False once the caller has asked to stop. What is computed after that must not be reported. */
static inline bool generator_running(const generator *g) {
    return search_running(g->ctx);
}
void generator_copy(double *to, const generator *g, const double *from);

/* Fills g->defect for the steady equations, and returns its sup_norm. */
double generator_defect(generator *g, const double *x, double q);
/* The same for the method `t`, and fills g->step. INFINITY if memory or time ran out. */
double generator_linearise(generator *g, const tableau *t, const double *x, double q);

#endif
