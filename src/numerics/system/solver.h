/* What the files of this folder share. */
#ifndef NUMERICS_SYSTEM_SOLVER_H
#define NUMERICS_SYSTEM_SOLVER_H

#include "numerics/float_machine.h"
#include "numerics/system/profile.h"

typedef struct {
    double *at;
    size_t capacity;
} double_buffer;

/* Makes it `count` zeros. False if memory ran out. */
bool buffer_reset(double_buffer *w, slong count);

struct system_solver {
    const system_model *model;
    const context *ctx;
    slong n, p;
    float_machine *flux, *speeds, *transverse;
    double ends[2][MAX_COMPONENTS], jump[MAX_COMPONENTS], lambda;
    double end_flux[2][MAX_COMPONENTS]; /* g there, with its own rounding error */

    /* Units, so that no choice depends on those of the problem: the size of each component, the
     * largest wave speed, and the largest jump over its component's size. */
    double size[MAX_COMPONENTS], speed, strength;
    double noise; /* of G, in these units */
    bool sonic;   /* a wave speed is zero at an end state */

    double viscosity; /* added to g, in units of the largest wave speed; 0 between calls */

    /* The last evaluation: its rows |j| <= rows, with a lane for each input and output. */
    slong rows;
    double_buffer cells, deviations, outputs;
    bool exhausted; /* memory ran out at some time */
};

/* Finds G and its slopes in the rows |j| <= half. */
bool solver_evaluate(system_solver *v, const system_profile *s, slong half);

static inline double *solver_output(const system_solver *v, slong output, slong j) {
    return v->outputs.at + output * (2 * v->rows + 1) + v->rows + j;
}
/* dg_j^a/dU_{j+k}^b, for any k. */
static inline double solver_cell_slope(const system_solver *v, slong j, slong k, slong a, slong b) {
    slong l = k + v->p - 1;
    return l < 0 || l >= 2 * v->p ? 0 : *solver_output(v, system_slope(v->model, l, a, b), j);
}
/* dG_j^a/dX_{j+k}^b, for any k. */
double solver_slope(const system_solver *v, slong j, slong k, slong a, slong b);

/* The size of an unknown that changes U by about one unit. */
static inline double solver_unit(const system_solver *v, slong a) {
    return a ? v->size[a] : 1 / v->strength;
}

/* ---- solve.c. Both work on the window of `s`, set its residual, and leave their last iterate. */

/* Gauss and Newton's method on all rows that the window reaches. True if it came to rest. */
bool solver_least_squares(system_profile *s, system_solver *v, int max_iterations);
/* One such step for given residuals, with the slopes at `s`. `sides` and `exponents` are for the
 * rows |j| <= J + p. Row i of the sides and of the step is in units of 2^exponents[i]. */
bool solver_weighted_step(double *step, system_profile *s, system_solver *v, const double *sides,
                          const double *exponents);
/* Implicit steps of growing length along the scheme's flow. True if it came to rest. */
bool solver_relax(system_profile *s, system_solver *v);

#endif
