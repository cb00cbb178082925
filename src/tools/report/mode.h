/* The plots of an instability. */
#ifndef TOOLS_REPORT_MODE_H
#define TOOLS_REPORT_MODE_H

#include "tools/report/figure.h"
#include "trusted/proof/method.h"

/* A growing mode that outlives its record, scaled so that its largest entry is 1. Start from {0}.
 */
typedef struct {
    layout rows;
    double _Complex *w; /* NULL until one is kept */
    bool real;
    double wave_number;
} kept_mode;

/* False if memory ran out. */
bool mode_keep(kept_mode *out, const growing_mode *mode);
void mode_clear(kept_mode *m);

/* A panel for each component. */
void mode_draw(figure *f, const kept_mode *m, const problem *pr);
/* For a mode that varies along the front: the perturbed shock and the mode, in the plane. `cells`
 * is the shock, as in cells.h. */
void mode_draw_plane(figure *f, const kept_mode *m, const problem *pr, const json_t *cells);

#endif
