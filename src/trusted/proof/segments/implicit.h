/* Lemma 5: backward Euler, the semi-discrete flow and SSP methods are averages of Euler steps. So
 * the pieces are checked for Euler's method, at a step that the certificate chooses. */
#ifndef TRUSTED_PROOF_SEGMENTS_IMPLICIT_H
#define TRUSTED_PROOF_SEGMENTS_IMPLICIT_H

#include "trusted/lang/problem.h"
#include "trusted/scheme/shu_osher.h"

typedef struct {
    const problem *given;
    problem euler; /* borrows all from `given` but its lambda and tableau; g is unchanged */
} euler_view;

/* "backward Euler", or the like. */
const char *euler_view_method(const problem *given);

/* Refuses a step that is not positive, or too short for an explicit method to average, and a shock
 * that is known to move. */
bool euler_view_init(euler_view *view, const problem *given, const fmpq_t step, fault *why);
/* Always false: says that only standing shocks are covered. */
bool euler_view_refuse_motion(const problem *given, fault *why);

/* From the Euler step's rate to that of a given step, or of a unit of the flow's time.
 * Refuses unless the given lambda is shown to be positive. */
bool euler_view_rate(double *rate, const euler_view *view, fault *why);

#endif
