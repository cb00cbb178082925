/* The radii of a piece's boxes, and the length of its chains. */
#ifndef SEARCH_TRAPPING_RADII_H
#define SEARCH_TRAPPING_RADII_H

#include "search/trapping/plan.h"

/* Gives each box the radii that `size` aims at. */
void trap_radii_start(trap_piece *p, const trap_setup *s, double size);

/* The image of box n, or a guess at it; NULL after a failure. */
typedef const trap_box *trap_estimate(void *user, trap_piece *p, slong n, fault *why);
typedef struct {
    trap_stepper *stepper;
    const trap_plan *plan;
    double size;
    double room, least_room; /* shares of a radius: a row with less than the least gets `room` */
    bool roomy_core;         /* the rows next to the shock get a multiple of that */
    trap_estimate *estimate; /* NULL for the image of a single step */
    void *user;
} trap_widening;

/* Widens the boxes until they hold each other's images, with room to spare. Refuses, naming the
 * cell, if they still grow after so many rounds. */
bool trap_radii_close(trap_piece *p, const trap_widening *w, slong rounds, fault *why);
/* One round of that. If it is the `last`, it refuses when a box has grown. */
bool trap_radii_widen_once(bool *grown, trap_piece *p, const trap_widening *w, bool last,
                           fault *why);

/* Sets `steps` and `inner_J`, by running the first segment's chain. */
bool trap_chain_choose(trap_piece *p, const trap_plan *plan, fault *why);

#endif
