/* Enclosures of a travelling profile X, by marching from the centre of a certified ball:
 * "Evaluating the profile" in docs/theory/travelling.md. */
#ifndef TRUSTED_SCHEME_ORBIT_H
#define TRUSTED_SCHEME_ORBIT_H

#include "trusted/scheme/ball.h"
#include "trusted/scheme/step.h"
#include "trusted/scheme/tail.h"

/* Guarantees ||x - X(q)|| <= start->orbit.constant * distance. It must not move once initialised.
 */
typedef struct {
    const shock_ball *start;
    const fmpq *parameter; /* NULL if the problem has none */
    slong precision;       /* of the masses */
    engine engine;
    stepper *stepper;     /* of the core: the rows that are in neither tail */
    linear_tail tails[2]; /* left and right */
    arb_t q, sigma;
    slong J;
    arb_ptr x, next; /* [J + j]; zero for |j| > J */
    mag_t distance, rate;
    slong worst_row; /* where the last step that was tried erred most */
} orbit;

/* Starts from the centre of a ball at any speed, on Arb, with tails that serve only zeros.
 * Clear the orbit even if this fails. */
bool orbit_init(orbit *o, const shock_ball *start, const fmpq *parameter, slong precision,
                fault *why);
void orbit_clear(orbit *o);
/* To a window that is no narrower. */
void orbit_widen(orbit *o, slong J);
/* Takes the later steps on this engine, which is copied, for a core of at most `core` rows each
 * way. */
bool orbit_focus(orbit *o, slong core, const engine *e, fault *why);
/* How far the core reaches on this side, -1 or 1: every row beyond meets its tail's condition. */
slong orbit_core(const orbit *o, slong side);
/* One step, moved left by `shift` cells, then rounded and cut to the window. False, with the state
 * unchanged, if the core is too wide for the focus, if q would leave [-1/2, 3/2], or if the step
 * errs by more than `limit` or the tolerance. */
bool orbit_step(orbit *o, slong shift, const mag_t limit);
/* Initialises a ball, with the same radius in all rows, that holds X(q), for q in [0, 1]. */
void orbit_ball(shock_ball *ball, const orbit *o, const fmpq_t q);

/* At a rational speed the orbit repeats. `phases` is the same problem's model from model_init, and
 * each[k] the ball of one circle at the mass q + k/(the number of phases). Initialises a ball of
 * that model, with a finite gain. */
void orbit_phases(shock_ball *ball, const model *phases, const shock_ball *each);

#endif
