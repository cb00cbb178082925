/* The boxes of a trapping proof, for plots. */
#ifndef TOOLS_REPORT_BOXES_H
#define TOOLS_REPORT_BOXES_H

#include "tools/report/figure.h"
#include "trusted/cert/verifier.h"

/* The range of each cell over the box of mass q, as a list like those of cells.h, in floating
 * point. The record is one that traps orbits at q, and `end` holds u- and u+. */
json_t *boxes_outer_cells(const cert_record *r, double q, const double end[2], fault *why);
/* One panel: how wide the two boxes of mass q are in each cell. `inner` may be NULL. */
void boxes_draw_widths(figure *f, const json_t *outer, const json_t *inner, const fmpq_t q);

#endif
