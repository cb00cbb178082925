/* The witness of the travelling theorem (docs/theory/travelling.md). */
#ifndef TRUSTED_PROOF_TRAVELLING_CIRCLE_H
#define TRUSTED_PROOF_TRAVELLING_CIRCLE_H

#include "trusted/proof/line/piece.h"

#include <jansson.h>

enum { MAX_CIRCLE_PIECES = 1 << 12, MAX_CIRCLE_BLOCKS = 1 << 16 };

/* For a model at any speed. Clear it with segment_setup_clear, even if this fails. */
bool circle_setup_init(segment_setup *setup, const problem *pr, fault *why);

/* Equal pieces that fill 0 <= q <= 1, over one stretch of the parameter. They differ only in their
 * degrees, radii, paths and cells of q. Adding 1 to q moves a state one cell to the right, so piece
 * k + count is piece k moved so, and likewise for blocks. */
typedef struct {
    slong count;
    piece *pieces;
} circle;

/* Initialised pieces with their ends in q. Clear the circle even if this fails. */
bool circle_init(circle *c, slong count, fault *why);
void circle_clear(circle *c);
/* Into {0}. Guarantees the shape above. */
bool circle_decode(circle *c, const segment_setup *setup, const json_t *record, fault *why);

static inline slong circle_blocks(const circle *c) {
    return c->count * c->pieces->q.blocks;
}
/* floor(k / count): the cells by which number k of `count` on a circle is moved. */
static inline slong turns(slong k, slong count) {
    return (k - (k % count + count) % count) / count;
}

/* The speed on one segment of the parameter. */
typedef struct {
    double end[2], error; /* sigma is within `error` of the line between these */
    double lo, hi;
} speed;

bool speed_enclose(speed *out, const segment_setup *setup, const axis *mu, slong k, fault *why);

#endif
