/* Backward Euler and the semi-discrete flow on a finite grid, in doubles. */
#ifndef TOOLS_SIMULATE_IMPLICIT_H
#define TOOLS_SIMULATE_IMPLICIT_H

#include "trusted/base/context.h"
#include "trusted/lang/problem.h"

/* Sets the change that an Euler step makes to the cells u. */
typedef bool euler_change(double *change, void *user, const double *u, fault *why);

/* States are those of edges.h. The p cells at each end never change. */
typedef struct implicit_stepper implicit_stepper;

implicit_stepper *implicit_new(const problem *pr, slong cells, euler_change *change, void *user,
                               const context *ctx, fault *why);
void implicit_free(implicit_stepper *s);
/* Replaces u by the state a backward Euler step, or a unit of the flow's time, later. */
bool implicit_advance(double *u, implicit_stepper *s, fault *why);

#endif
