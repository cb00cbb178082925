/* Lemma 6: how each row of a block answers to all that entered the steps before it.
 *
 * Row i follows p_0 = e_i/rho_i and p_{m+1} close to p_m A0 backwards along the legs, until p_n is
 * small. The norm of p_m is sum_j |p_mj| rho_j, with the radii of its own leg. */
#ifndef TRUSTED_PROOF_TRAVELLING_ITINERARY_H
#define TRUSTED_PROOF_TRAVELLING_ITINERARY_H

#include "trusted/proof/travelling/leg.h"

/* The blocks that hold q - m sigma for some q in block 0 and lo <= sigma <= hi, on a circle of
 * `count` closed blocks. */
span span_before(slong m, slong count, double lo, double hi);

/* Upper bounds for one row, once round_up has been applied. They may be NaN or infinite. */
typedef struct {
    slong j, steps;
    double z;      /* sum |p_m| excess, and `rest` */
    double rest;   /* the norms of p_n and of all that was dropped */
    double age;    /* the terms of z, each times the steps that it lies back */
    double y;      /* sum |p_m| defect */
    double pull;   /* sum |p_m| pull */
    double growth; /* the largest norm of p_m for 0 < m < n */
    double gain;   /* the sum of the norms for m < n */
} answer;

typedef struct {
    leg leg;
    const context *ctx;
    slong steps, edge, capacity;
    span *spans; /* [m], for 0 < m <= steps, from block 0; the caller fills them */
    struct follower *followers;
    double *vectors;
    answer *answers; /* each row that is not listed is a translate of one that is */
    slong count;
} itinerary;

/* For at most `steps` steps a row. Clear it even if this fails. */
bool itinerary_init(itinerary *w, const block_table *t, slong steps, const context *ctx,
                    fault *why);
void itinerary_clear(itinerary *w);
/* Fills the answers for one block of the table. */
bool itinerary_follow(itinerary *w, slong block, fault *why);

#endif
