/* The travelling theorem, on one circle. */
#ifndef TRUSTED_PROOF_TRAVELLING_THEOREM_H
#define TRUSTED_PROOF_TRAVELLING_THEOREM_H

#include "trusted/proof/travelling/itinerary.h"

enum { CIRCLE_PARTS = 32 };

/* Upper bounds over the whole circle, in the norm sup |v_j| / radius_j. */
typedef struct {
    double sum;          /* of z + y in any row: below 1 */
    double error;        /* the profile's distance from the candidate: below 1 */
    double growth;       /* G: the factor by which a distance may grow on the way */
    double lifetime;     /* after n steps it is at most 8 G (1 + 1/lifetime)^-n times its start */
    double gain;         /* by which a further defect adds to `sum` */
    double slope;        /* of the profile's x in q */
    double below, above; /* every state in the balls has -below <= z <= above */
    double sums[CIRCLE_PARTS]; /* `sum` for the blocks centred in each part of q, for plots */
} circle_bounds;

/* Is shown the answers of each block. Calls for different pieces may run at the same time. */
typedef struct {
    void (*show)(void *user, slong block, const itinerary *answers);
    void *user;
} circle_observer;

/* Proves, for each value of the parameter, that the balls hold exactly one travelling profile. */
bool circle_check(circle_bounds *out, const segment_setup *setup, const circle *c, const engine *e,
                  const context *ctx, fault *why);
/* For the search: works out the same answers, and shows them in place of judging them. */
bool circle_survey(const circle_observer *observer, const segment_setup *setup, const circle *c,
                   const engine *e, const context *ctx, fault *why);

#endif
