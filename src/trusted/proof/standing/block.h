/* Lemma 1 of docs/theory/inverse.md: the slopes and the defect of G on a block of segments. */
#ifndef TRUSTED_PROOF_STANDING_BLOCK_H
#define TRUSTED_PROOF_STANDING_BLOCK_H

#include "trusted/proof/standing/operator.h"
#include "trusted/proof/standing/view.h"

/* One thread's. Its lanes are those of the operator, whose K is J + p + 1. */
typedef struct {
    const standing_setup *setup;
    standing_view view;
    line_operator t; /* with the defects at the piece's two seams as defect[1] and defect[2] */
    machine *value, *slopes;
    vec *outputs;
    vec now;   /* the outputs of setup->slopes on a segment, with the defect in place of G */
    vec all;   /* the hull of the defect and the slopes, over the segments so far */
    vec z;     /* the hull of the boxes of z, over all segments ever added */
    vec G;     /* at the candidate */
    vec loud;  /* 0 in the cells where the candidate's stencil is an end state, else 1 */
    vec speed; /* of mu, in its place */
    bool empty;
    bool undefined;  /* whether that is why the last call refused */
    double bound[2]; /* the places in mu that `slopes` is bound to */
} standing_block;

/* The piece's blocks and reach are not read. Clear the block even if this fails. */
bool block_init(standing_block *b, const standing_setup *setup, const standing_piece *p,
                fault *why);
void block_clear(standing_block *b);
void block_add(standing_block *b, patch segment);
/* Lemma 2 for the segments added since the last call, at least one. The caller judges the bounds.
 */
bool block_bound(inverse_bounds *out, standing_block *b, slong reach, fault *why);
/* Adds the segments of one block on each axis, which start at the ticks `start`, and bounds them.
 */
bool block_run(inverse_bounds *out, standing_block *b, const slong start[2],
               const axis_block blocks[2], slong reach, fault *why);

#endif
