/* The polynomial through a piece's shocks. */
#ifndef SEARCH_SEGMENTS_PATH_H
#define SEARCH_SEGMENTS_PATH_H

#include "search/segments/plan.h"

typedef struct {
    const segment_plan *plan;
    generator *generator;
    double *x, q;      /* the shock found last, and its mass */
    double *chebyshev; /* laid out as a piece's path, on the plan's window */
} path;

/* Starts from a guess x of the shock of mass q. Clear the path even if this fails. */
bool path_init(path *w, const segment_plan *plan, const double *x, double q, fault *why);
void path_clear(path *w);

/* Sets the piece's degrees, and interpolates the shocks on its rectangle. */
bool path_fit(path *w, piece *p, fault *why);
/* The least window outside which the shocks are negligible against these radii. */
slong path_window(const path *w, const piece *p, const tuning *t);
/* The largest last coefficient along q (direction 0) or the parameter (1), over the radius. */
double path_misfit(const path *w, const piece *p, const tuning *t, int direction);
/* Writes the polynomial into the piece. Each row is cut short and rounded as far as `tolerance`
 * times its radius allows, with its ends kept much closer, since that is where pieces glue. */
void path_store(piece *p, const path *w, double tolerance);

#endif
