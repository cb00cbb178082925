/* The image of a box under one step: Lemma 3 of docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_IMAGE_H
#define TRUSTED_PROOF_TRAPPING_IMAGE_H

#include "trusted/proof/trapping/euler.h"

/* One thread's means of stepping boxes with the window J. */
typedef struct {
    euler_solver solver;
    euler_row *rows;
    tube *before, *after;
    trap_box stage, euler[MAX_STAGES];
} trap_stepper;

/* Clear the stepper even if this fails. */
bool trap_stepper_init(trap_stepper *s, const trap_setup *setup, slong J, const engine *e,
                       const context *ctx, fault *why);
void trap_stepper_clear(trap_stepper *s);

/* For each tau, one step is defined on `in`, and `out` holds its results, moved left by `shift`
 * cells. `in` has the stepper's window, `out` any; they may be the same box. */
bool trap_step(trap_box *out, trap_stepper *s, const trap_box *in, slong shift, fault *why);

#endif
