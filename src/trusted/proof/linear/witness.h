/* The witness of linear stability: see docs/format/linear.md. */
#ifndef TRUSTED_PROOF_LINEAR_WITNESS_H
#define TRUSTED_PROOF_LINEAR_WITNESS_H

#include "trusted/proof/linear/step.h"
#include "trusted/proof/standing/view.h"

enum {
    MAX_LINEAR_WINDOW = 2000,
    MAX_LINEAR_STEPS = 100000,
    MAX_CUTS = 1 << 16,
    MAX_SPLITS = 4,
    MAX_COVER_ITEMS = 100000,
    MAX_BLOCK_DEPTH = 64
};

/* It must not move once initialised. */
typedef struct {
    const standing_setup *shock;
    flux_slopes slopes;
} linear_setup;

/* Proves the hypotheses, with that many outgoing fields on each side. Clear it even if this fails.
 */
bool linear_setup_init(linear_setup *setup, const standing_setup *shock, const slong outgoing[2],
                       fault *why);
/* Accepts {0}. */
void linear_setup_clear(linear_setup *setup);

/* A part of a piece that has one matrix T0. */
typedef struct {
    patch where;
    slong cuts[2]; /* along each axis */
    slong split_count;
    slong splits[MAX_SPLITS]; /* interfaces */
} linear_block;

typedef struct {
    standing_piece shock;
    linear_norm norm;
    slong steps;
    size_t count;
    linear_block *blocks; /* they cover the piece */
} linear_piece;

/* Initialises the piece. Clear it even if this fails. */
bool linear_piece_decode(linear_piece *p, const linear_setup *setup, const json_t *record,
                         fault *why);
void linear_piece_clear(linear_piece *p);

/* Part i of `count` along an axis. Together the parts cover `whole`. */
patch patch_part(patch whole, int axis, slong i, slong count);

#endif
