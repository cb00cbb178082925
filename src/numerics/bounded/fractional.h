/* Engquist and Osher's fractional steps (3.7)-(3.11) around the airfoil, in doubles. */
#ifndef NUMERICS_BOUNDED_FRACTIONAL_H
#define NUMERICS_BOUNDED_FRACTIONAL_H

#include "numerics/bounded/system.h"

typedef struct {
    const float_system *system; /* of airfoil_stencil; its unknowns are the current phi */
    double dx, dy, cfl, t;
    double change; /* the largest change of phi in the last step, over its length */
    double *u;     /* [j * rows + k] = (phi_jk - phi_{j-1,k})/dx, for j = 0..N */
    double *flux, *half, *column;
    float_formula g, speed;
    band implicit;
} fractional;

/* Starts from phi = 0. Clear it even if this fails. */
bool fractional_init(fractional *m, const float_system *system, fault *why);
void fractional_clear(fractional *m);
/* Refuses, naming the place and changing nothing, if the run has blown up. */
bool fractional_step(fractional *m, fault *why);

#endif
