/* The stages of an explicit Runge-Kutta step, for every kind of state outside the checker. */
#ifndef NUMERICS_RUNGE_KUTTA_H
#define NUMERICS_RUNGE_KUTTA_H

#include "trusted/lang/tableau.h"

/* A state u, a stage, and for each stage i the change H_i that an Euler step makes to it. */
typedef struct {
    /* stage = u + sum_{k<i} weights[k] H_k, where the weights are the a_ik, rounded. */
    void (*form)(void *state, slong i, const double *weights);
    /* H_i = H(stage). False ends the step. */
    bool (*evaluate)(void *state, slong i);
} stage_operations;

/* If true, the stage holds the result of the step. */
bool runge_kutta_step(void *state, const stage_operations *operations, const tableau *t);

/* The same for one number. `time` is that of the stage, in steps. */
typedef double _Complex scalar_change(const void *user, double time, double _Complex u);
double _Complex runge_kutta_scalar(double _Complex u, scalar_change *H, const void *user,
                                   const tableau *t);

#endif
