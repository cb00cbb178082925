/* The derivative of the defect, in the stepper's own precision. Applying it to a short correction
 * costs far less than a step, and stays right until the number of correct bits has doubled. */
#ifndef NUMERICS_GENERATOR_TANGENT_H
#define NUMERICS_GENERATOR_TANGENT_H

#include "trusted/scheme/rows.h"
#include "trusted/scheme/step.h"

typedef struct {
    stepper *stepper;
    machine *jacobian;
    row_pool pool;
    vec *slopes; /* [(phase * stages + i) * (2p + 1) + p + k]: dH_j/dx_{j+k} in stage i */
    vec *H;      /* [i]: the change of H in stage i */
    vec stage;
    slong phase; /* that is being stepped */
} tangent;

/* `parameter` is NULL if there is none. Clear the tangent even if this fails. */
bool tangent_init(tangent *t, stepper *s, const fmpq *parameter, fault *why);
void tangent_clear(tangent *t);
/* Linearises at the candidate that the stepper last ran. */
void tangent_fix(tangent *t);
/* Takes the stepper's x as a correction, and adds its effect to the defect on the window. */
void tangent_apply(tangent *t);

#endif
