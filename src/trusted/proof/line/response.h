/* Lemma 2: how each row answers to what enters the rows over several steps of a fixed matrix T0.
 *
 * Row i follows vectors p_0 = e_i, p_{m+1} close to p_m T0, until p_n is small. Its response is
 * S_i = |p_0| + ... + |p_{n-1}|. The work is in plain doubles: apart from p_m T0, whose error is
 * bounded in advance, it adds and multiplies non-negative numbers, which round_up makes safe. */
#ifndef TRUSTED_PROOF_LINE_RESPONSE_H
#define TRUSTED_PROOF_LINE_RESPONSE_H

#include "trusted/base/context.h"
#include "trusted/proof/line/banded.h"

/* Bounds a sum of products of non-negative doubles below 2^70, worked out with chains of under
 * 2^26 roundings in any mode, flushed to zero or not. */
static inline double round_up(double sum) {
    return sum * (1 + 0x1p-24) + 0x1p-200;
}

typedef struct {
    slong phase, component, j;
    slong steps;       /* n */
    double rest;       /* |p_n|, and all that p_{m+1} differs from p_m T0, summed */
    double growth;     /* the largest sum of |p_m| for 0 < m < n */
    double gain;       /* the sum of S_i */
    size_t first, end; /* its entries of S */
} response_row;

typedef struct {
    double value;
    slong column; /* a banded_row; the rows beyond K or -K count as that row */
} response_entry;

/* Each row that is not listed is a translate of a listed one. */
typedef struct {
    response_row *rows;
    size_t count;
    response_entry *entries;
    slong delay;        /* with kink terms, a row's n is its `steps` and this */
    const context *ctx; /* if set, response_build can be cancelled */
    struct response_scratch *scratch;
} response;

/* For maps of T's shape, and at most `steps` steps a row. Clear it even if this fails. */
bool response_init(response *r, const banded_map *T, slong steps, fault *why);
void response_clear(response *r);

/* Takes T0 from the middle of [T]; for a single step T0 = 0. The kink terms of T become part of
 * the rows, so a response that has any serves for this T alone. */
bool response_build(response *r, const banded_map *T, fault *why);

/* Compares [T] with T0. Call it before response_sums, for each map. */
void response_compare(response *r, const banded_map *T);
/* Upper bounds of z = rest + S_i |T - T0| 1 and y = S_i y. Either may be NaN or infinite. */
void response_sums(double *z, double *y, const response *r, const response_row *row,
                   const banded_map *T);

#endif
