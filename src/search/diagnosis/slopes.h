/* Two ways in which a smooth g defeats the search: its slopes vary on too fine a scale, or its
 * formula makes interval arithmetic overestimate them. */
#ifndef SEARCH_DIAGNOSIS_SLOPES_H
#define SEARCH_DIAGNOSIS_SLOPES_H

#include "numerics/generator/generator.h"

/* The least distance from an end state, as a share of the jump, over which the slopes of g change
 * noticeably; 0 unless that is tiny. */
double slopes_fine_scale(const generator *g, int side);
/* By what factor enclosures overstate how the slopes of g vary around the shock x. */
double slopes_overestimate(generator *g, const double *x, double q);

#endif
