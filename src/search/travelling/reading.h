/* What the checker's own code says of a circle: of all of it, or of a few segments as a model. */
#ifndef SEARCH_TRAVELLING_READING_H
#define SEARCH_TRAVELLING_READING_H

#include "search/travelling/plan.h"

/* Zones are equal parts of the circle, in each of which the pieces share their radii. No two of the
 * tasks of a reading may share a zone. */
enum { SAMPLE_ZONES = 8, USUAL_ZONES = 16, MOST_ZONES = 512 };

/* The largest of each over the blocks of a zone. Rows beyond the window count as its last. */
typedef struct {
    double *widths, *load; /* [J + j]: z less the rest; that plus y */
    double *excess;        /* [J + j]: the row's own, over its radius */
    double sum, rest, gain;
    double feedback; /* the mean of `widths`, weighted towards the rows where widths arise */
    double work;     /* entries of A0 read for a block's answers, roughly */
    slong steps, worst_row;
} zone_reading;

typedef struct {
    const travel_plan *plan;
    const circle *circle;
    slong zones;
    zone_reading zone[MOST_ZONES], all; /* `all` has no rows */
    slong worst_zone;
    /* Of a sample only, summed over its rows in units of the radii: the excess of a segment, what
     * a block as long as the circle would add to it, and the defect. */
    double width, drift, defect;
} reading;

/* Clear the reading even if this fails. */
bool reading_init(reading *r, const travel_plan *plan, fault *why);
void reading_clear(reading *r);

bool reading_of_circle(reading *r, const circle *c, slong zones, fault *why);
/* From `count` segments, a multiple of SAMPLE_ZONES, and the answers of every `stride`-th. With a
 * stride of 0 only the width and the defect are found. */
bool reading_of_sample(reading *r, const circle *c, slong count, slong stride, fault *why);

#endif
