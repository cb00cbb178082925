/* The choices that make a circle of a curve: its grid, its window and its radii. */
#ifndef SEARCH_TRAVELLING_SHAPE_H
#define SEARCH_TRAVELLING_SHAPE_H

#include "search/travelling/curve.h"
#include "search/travelling/reading.h"

typedef struct {
    curve *curve;
    double length;   /* of a segment of q */
    double aspect;   /* a segment of the parameter over one of q */
    double block;    /* segments along a block's side in q */
    double mu_block; /* the length of its other side over that of this one */
    double floor;    /* no radius is below floor * length / weight */
    double gain;
    slong steps, most_steps; /* that a row may take, now and at the most */
    slong zones;
    double *radius; /* [zone * travel_rows + J + j] */
    circle circle;
} shape;

/* Clear the shape even if this fails. */
bool shape_init(shape *s, curve *w, fault *why);
void shape_clear(shape *s);
/* Radii in proportion to how far each row moves along a segment. */
void shape_guess_radii(shape *s);
/* Gives each piece radii of its own. */
bool shape_split_zones(shape *s, fault *why);
/* Makes the circle, fitting the curve anew if its degree no longer suits. */
bool shape_build(shape *s, fault *why);
/* Moves to segments `factor` times as long, with radii under which the rows read would fill `room`.
 */
void shape_rebalance(shape *s, const reading *r, double factor, double room);
/* About what `errors`, one of the curve's arrays, add to y in the rows where widths arise. */
double shape_weigh(const shape *s, const reading *r, const double *errors);

#endif
