/* Narrowing the enclosure of a travelling profile, by following its orbit from far enough back.
 * The schedule is untrusted: trusted/scheme/orbit.h proves every bound. */
#ifndef NUMERICS_FOLLOW_H
#define NUMERICS_FOLLOW_H

#include "trusted/base/context.h"
#include "trusted/scheme/ball.h"

typedef struct {
    const shock_ball *goal; /* at the mass that is asked for */
    const fmpq *parameter;  /* NULL if the problem has none */
    slong steps, precision;
    double bits; /* by which the distance must fall */
} schedule;

/* For cells to within 10^-places. Sets `start` to the mass, in [0, 1], to march from. */
bool follow_schedule(schedule *plan, fmpq_t start, const shock_ball *goal, const fmpq *parameter,
                     slong places, fault *why);
/* From the ball at that mass. Initialises `out` on success. */
bool follow_orbit(shock_ball *out, const schedule *plan, const shock_ball *start,
                  const context *ctx, fault *why);

#endif
