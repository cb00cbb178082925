/* From a piece that exists to the record that proves it unstable. */
#ifndef SEARCH_EIGENPAIR_ENCLOSE_H
#define SEARCH_EIGENPAIR_ENCLOSE_H

#include "search/eigenpair/modes.h"
#include "search/standing/plan.h"
#include "trusted/proof/eigenpair/theorem.h"

/* Ends the refusal of a piece on which nothing seems to grow. */
#define NO_GROWING_MODE "no growing mode was found"

/* It serves one piece after another, on one thread. */
typedef struct {
    const standing_plan *plan;
    bool thorough;     /* also looks on a wider window before it gives up */
    bool saw_growth;   /* on the last piece, in floating point, in a mode that decays */
    bool saw_waves;    /* that grow in the far field */
    slong pieces;      /* proved so far */
    double complex nu; /* of the last of them */
    double ends[4];    /* the hull of their eigenvalue boxes */
} eigen_hunt;

/* For standing_wishes.amend, with an eigen_hunt as `user`. */
bool eigen_amend(json_t **record, const standing_piece *p, void *user, fault *why);

#endif
