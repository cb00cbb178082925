/* Enclosures of a travelling profile X, by marching from the centre of a certified ball:
 * "Evaluating the profile" in docs/theory/travelling.md. */
#ifndef TRUSTED_SCHEME_ORBIT_H
#define TRUSTED_SCHEME_ORBIT_H

#include "trusted/scheme/ball.h"
#include "trusted/scheme/step.h"

/* Guarantees ||x - X(q)|| <= start->orbit.constant * distance. It must not move once initialised.
 */
typedef struct {
    const shock_ball *start;
    const fmpq *parameter; /* NULL if the problem has none */
    slong precision;       /* of the masses */
    engine arb;
    stepper *stepper;
    arb_t q, sigma;
    slong J;
    arb_ptr x, next; /* [J + j]; zero for |j| > J */
    mag_t distance, rate;
} orbit;

/* Starts from the centre of a ball at any speed. Clear the orbit even if this fails. */
bool orbit_init(orbit *o, const shock_ball *start, const fmpq *parameter, slong precision,
                fault *why);
void orbit_clear(orbit *o);
/* To a window that is no narrower, and steps of this precision. */
bool orbit_widen(orbit *o, slong J, slong precision, fault *why);
/* One step, moved left by `shift` cells, then rounded and cut to the window. False, with nothing
 * changed, if q would leave [-1/2, 3/2], or if that errs by more than `limit` or the tolerance. */
bool orbit_step(orbit *o, slong shift, const mag_t limit);
/* Initialises a ball, with the same radius in all rows, that holds X(q), for q in [0, 1]. */
void orbit_ball(shock_ball *ball, const orbit *o, const fmpq_t q);

/* At a rational speed the orbit repeats. `phases` is the same problem's model from model_init, and
 * each[k] the ball of one circle at the mass q + k/(the number of phases). Initialises a ball of
 * that model, with a finite gain. */
void orbit_phases(shock_ball *ball, const model *phases, const shock_ball *each);

#endif
