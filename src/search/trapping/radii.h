/* The radii of a piece's boxes, and the length of its chains. */
#ifndef SEARCH_TRAPPING_RADII_H
#define SEARCH_TRAPPING_RADII_H

#include "search/trapping/plan.h"

/* Gives each box the radii that `size` aims at. */
void trap_radii_start(trap_piece *p, const trap_setup *s, double size);
/* Widens the boxes until a step maps them into each other, with room to spare. Refuses, naming the
 * cell, if they only grow. */
bool trap_radii_close(trap_piece *p, trap_stepper *s, const trap_plan *plan, double size,
                      fault *why);
/* Sets `steps` and `inner_J`, by running the first segment's chain. */
bool trap_chain_choose(trap_piece *p, const trap_plan *plan, fault *why);

#endif
