/* What a proof says about a standing shock at one q: a ball that holds it and no other. */
#ifndef TRUSTED_SCHEME_SYSTEM_BALL_H
#define TRUSTED_SCHEME_SYSTEM_BALL_H

#include "trusted/base/context.h"
#include "trusted/scheme/system.h"

/* The norm is sup |X_j^a| / radius_j^a. Outside the window the centre is zero, and each radius is
 * its inner neighbour over alpha (right) or beta (left). The certified shock X* has
 * ||X* - centre|| <= error, and ||X - X*|| <= gain ||G(X)|| whenever ||X - centre|| <= 1. */
typedef struct {
    const system_model *model;
    fmpq_t q, mu; /* mu is the parameter, or 0 */
    slong J;
    arb_ptr centre, radius; /* in system_layout(model, J) */
    fmpq_t alpha, beta;
    double error, gain;
} system_ball;

/* Everything zero but the model and the window. */
void system_ball_init(system_ball *ball, const system_model *m, slong J);
/* Does nothing to {0}. */
void system_ball_clear(system_ball *ball);
/* The centre and the radius in any row. */
void system_ball_row(arb_t centre, arb_t radius, const system_ball *ball, site row,
                     slong precision);

/* From any unknowns X in system_layout(model, J), J >= ball->J, encloses G(X) and the certified
 * shock's cell values U. Both are in system_layout(model, J + p + 1). The nearer X is to the shock,
 * the narrower is U. */
bool system_ball_enclose(arb_ptr U, arb_ptr G, const system_ball *ball, arb_srcptr X, slong J,
                         slong precision, fault *why);

#endif
