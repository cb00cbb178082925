/* Enclosures of the cells of a certified shock x*: docs/theory/evaluation.md. */
#ifndef TRUSTED_SCHEME_ENCLOSE_H
#define TRUSTED_SCHEME_ENCLOSE_H

#include "trusted/scheme/ball.h"

/* Guarantees ||x - x*|| <= distance, in the ball's norm. */
typedef struct {
    const shock_ball *ball;
    const fmpq *parameter; /* NULL if the problem has none */
    slong precision;
    slong J;
    arb_srcptr x; /* in model_layout(J), and zero for |j| > J; borrowed */
    mag_t distance;
    arb_t middle, jump;
} enclosure;

/* Starts from the ball's centre. Clear the enclosure even if this fails. */
bool enclosure_init(enclosure *e, const shock_ball *ball, const fmpq *parameter, slong precision,
                    fault *why);
void enclosure_clear(enclosure *e);
/* Moves to the untrusted x, if it can be shown to lie in the ball; else changes nothing. */
bool enclosure_refine(enclosure *e, arb_srcptr x, slong J, fault *why);
/* Encloses u_j of the certified shock, in the ball's phase, for any j. */
void enclosure_cell(arb_t u, const enclosure *e, slong j);

#endif
