/* One step of an itinerary, which may start in any of a few neighbouring blocks. */
#ifndef TRUSTED_PROOF_TRAVELLING_LEG_H
#define TRUSTED_PROOF_TRAVELLING_LEG_H

#include "trusted/interval/lanes.h"
#include "trusted/proof/travelling/block.h"

#include <math.h>

/* The blocks first..last, counted on the whole line. Their turns differ by at most MAX_LEG_TURNS.
 */
typedef struct {
    slong first, last;
} span;
enum { MAX_LEG_TURNS = 3 };

/* One matrix A0, and arrays as in block.h that bound those of every block of a span against that
 * matrix. The excess also covers the rounding of a product with A0. Rows are counted as in the
 * span's first block. */
typedef struct {
    const block_table *table;
    slong half;   /* arrays hold the rows |j| <= half */
    double *fall; /* 1 up to row K, then falling as the radii do */
    double *values;
} leg;

static inline double *leg_array(const leg *g, slong array) {
    return g->values + array * (2 * g->half + 1) + g->half;
}

/* For legs on rows up to `edge`. Clear it even if this fails. */
bool leg_init(leg *g, const block_table *t, slong edge, fault *why);
void leg_clear(leg *g);
/* Fills the rows lo..hi, and the radii within `reach` of them. All else stays finite. */
void leg_fill(leg *g, span blocks, slong lo, slong hi);

#endif
