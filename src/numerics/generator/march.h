/* Running the scheme on the window, as in section 6.1 of Jiang and Yu. */
#ifndef NUMERICS_GENERATOR_MARCH_H
#define NUMERICS_GENERATOR_MARCH_H

#include "numerics/generator/generator.h"

typedef enum {
    MARCH_SETTLED,
    MARCH_BLEW_UP,
    MARCH_UNDEFINED,
    MARCH_OSCILLATES,
    MARCH_UNSETTLED
} march_end;
typedef struct {
    march_end end;
    slong steps, cell, period;
    double change; /* in the last round of all phases */
} march_report;

/* A candidate with an entry beyond this has blown up. */
static inline double march_blow_up_size(const generator *g) {
    return 100 * (double)layout_width(g->window);
}

/* A monotone profile of mass q, `width` cells wide; width 0 is the step. */
void march_start(double *x, const generator *g, double q, double width);
/* Moves x by `fraction` of each step, until a round changes it by less than `tolerance`. After a
 * blow-up x is the last bounded state. */
march_report march_run(double *x, generator *g, double q, double fraction, slong steps,
                       double tolerance);
/* Marches the scheme itself from the step, for long enough to say what it does, in g->march. */
march_report march_observe(generator *g, double q);

#endif
