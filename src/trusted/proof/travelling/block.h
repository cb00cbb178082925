/* What a step does on a block of segments, in plain units. */
#ifndef TRUSTED_PROOF_TRAVELLING_BLOCK_H
#define TRUSTED_PROOF_TRAVELLING_BLOCK_H

#include "trusted/base/context.h"
#include "trusted/proof/travelling/defect.h"

/* Arrays on the rows |j| <= K, indexed from row 0. Beyond K each row is row K: the slopes as they
 * are, the others over alpha (right) or beta (left) for each row further. All are finite. */
enum {
    BLOCK_RADIUS, /* rho_j, to a relative 2^-40 */
    BLOCK_EXCESS, /* sum_l |A_jl - A0_jl| rho_{j+l}, for the slopes A between any two states */
    BLOCK_DEFECT,
    BLOCK_PULL,  /* the slope of row j of a step in q, at fixed x */
    BLOCK_SLOPES /* A0_jl is array BLOCK_SLOPES + reach + l */
};

typedef struct {
    slong count, K, reach;
    double alpha, beta;
    double *values;
} block_table;

static inline double *block_array(const block_table *t, slong block, slong array) {
    return t->values + (block * (BLOCK_SLOPES + 2 * t->reach + 1) + array) * (2 * t->K + 1) + t->K;
}

/* For `count` blocks with the window J. Clear the table even if this fails. */
bool block_table_init(block_table *t, const segment_setup *setup, slong J, slong count, fault *why);
void block_table_clear(block_table *t);

/* One thread's means of enclosing the blocks of one piece. */
typedef struct {
    const circle *circle;
    const context *ctx;
    slong piece;
    segment *segment;
    banded_map slopes; /* the hull over a block */
    double *radius, *work;
    double z_lo, z_hi; /* as in segment.h, for all blocks so far */
} block_encloser;

/* Clear the encloser even if this fails. */
bool block_encloser_init(block_encloser *w, const segment_setup *setup, const circle *c,
                         slong index, const engine *e, const context *ctx, fault *why);
void block_encloser_clear(block_encloser *w);

/* Fills a block of the table for `along` by `across` cells, from `first` on. first.speed is an
 * array of `across`. */
bool block_enclose(block_table *t, slong block, block_encloser *w, cell first, slong along,
                   slong across, fault *why);

#endif
