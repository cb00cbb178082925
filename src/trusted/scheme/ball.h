/* What a proof says at one q: a ball that holds the shock and no other. */
#ifndef TRUSTED_SCHEME_BALL_H
#define TRUSTED_SCHEME_BALL_H

#include "trusted/scheme/model.h"

/* What a proof at any speed says of all orbits near its profile X, in its own radii at each q. An
 * orbit from the centre whose steps each err by at most `tolerance` stays in the balls, and a
 * disturbance on it is at most constant (1 + 1/lifetime)^-n times as large n steps later. */
typedef struct {
    double lifetime, constant, tolerance;
    double least, widest; /* at most every radius_j w_j, and at least every radius_j */
    double slope;         /* of each row of X in q */
} orbit_bounds;

/* The norm of v is the supremum, or the l2 norm, of v_j / radius_j over all phases and rows.
 * Outside the window the centre is zero, and each row's radius is that of its inner neighbour
 * over alpha (right) or beta (left). The certified shock x* has ||x* - centre|| <= error, and
 *     ||x - x*|| <= gain ||defect(x)||   whenever ||x - centre|| <= 1. */
typedef struct {
    const model *model; /* whose defect is meant */
    fmpq_t q;           /* the mass of phase 0 */
    slong phase;        /* the phase that was asked for */
    slong J;
    arb_ptr centre, radius; /* in ball_layout */
    fmpq_t alpha, beta;
    bool euclidean;
    double error, gain;
    orbit_bounds orbit; /* for a model at any speed, whose gain is infinite */
} shock_ball;

static inline layout ball_layout(const shock_ball *ball) {
    return model_layout(ball->model, ball->J);
}

/* Everything zero but the model and the window. */
void ball_init(shock_ball *ball, const model *m, slong J);
/* Does nothing to {0}. */
void ball_clear(shock_ball *ball);
/* The centre and the radius in any row. */
void ball_row(arb_t centre, arb_t radius, const shock_ball *ball, site row, slong precision);

#endif
