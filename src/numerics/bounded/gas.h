/* A run of the p-system in doubles. */
#ifndef NUMERICS_BOUNDED_GAS_H
#define NUMERICS_BOUNDED_GAS_H

#include "numerics/bounded/system.h"

typedef struct {
    float_system system;
    slong cells;
    double *u, *v; /* for j = 0..cells-1; j = 0 stands for both ends */
    double change; /* the largest in the last step */
    float_formula p;
} gas;

/* Starts from the initial data. Clear it even if this fails. */
bool gas_init(gas *m, const problem *pr, fault *why);
void gas_clear(gas *m);
/* Refuses, naming the place and changing nothing, if the step fails or leaves the domain of p. */
bool gas_step(gas *m, fault *why);

#endif
