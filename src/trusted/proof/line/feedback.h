/* Lemma 2 with kink terms: bounds each term by the rows alone, by putting the bounds of the terms
 * into one another (docs/theory/kinks.md). All numbers here are non-negative. */
#ifndef TRUSTED_PROOF_LINE_FEEDBACK_H
#define TRUSTED_PROOF_LINE_FEEDBACK_H

#include "trusted/proof/line/banded.h"

/* A bound is a list of coefficients: those of a response_row, what is left of the first bound
 * |w| <= D, and from BOUND_ROWS on those of S. */
enum { BOUND_REST, BOUND_GROWTH, BOUND_GAIN, BOUND_LEFT, BOUND_ROWS };

typedef struct {
    slong size;                        /* of a bound */
    double loop[MAX_KINKS][MAX_KINKS]; /* term n is at most direct_n + sum_k loop_nk (term k) */
    double *direct, *closed, *before;  /* [term * size + coefficient] */
} feedback;

/* NULL if memory runs out. */
feedback *feedback_new(slong rows);
void feedback_free(feedback *f);

/* Fills `closed` for the first `count` terms, and returns the number of rounds that it took.
 * Returns 0 if the bounds grow too large. */
slong feedback_close(feedback *f, slong count);
/* bound += sum_k weights_k closed_k */
void feedback_add(double *bound, const feedback *f, const double *weights, slong count);

#endif
