/* Lemma 1 at a kink. The hull of a kink's slopes is wide along one row vector only, so that part
 * of a row of A is taken out and followed as a term of its own (docs/theory/kinks.md). */
#ifndef TRUSTED_PROOF_LINE_KINKS_H
#define TRUSTED_PROOF_LINE_KINKS_H

#include "trusted/proof/line/banded.h"
#include "trusted/proof/line/piece.h"

/* One stage of a step, with its arrays as segment.c keeps them. The slopes in the term w_n are in
 * channel first_term + n. */
typedef struct {
    slong phase, stage, J, first_term;
    slong r;            /* A is the Jacobian of r x + H */
    vec box;            /* of z */
    const vec *A;       /* [k]: the slope of row j in row j + k - p */
    const vec *x_slope; /* [channel] */
    const vec *H_slope; /* [channel] */
} stage_view;

typedef struct kink_splitter kink_splitter;

kink_splitter *kink_splitter_new(const segment_setup *setup, machine *slopes, const engine *e,
                                 fault *why);
void kink_splitter_free(kink_splitter *s);

/* For each row that it splits: narrows A, adds a term to T, and enters the term in H_slope. */
void kinks_split(banded_map *T, kink_splitter *s, const stage_view *v);
/* Completes a term. lo and hi enclose the slopes of the step's result in it, in units of the
 * radii, on the rows within the reach of its `target`. Widens [T], which must be in place. */
void kink_finish(kink_term *term, banded_map *T, const double *lo, const double *hi);

#endif
