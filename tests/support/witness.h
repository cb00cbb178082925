/* Witnesses of the segment theorem that are small enough to work out by hand.
 *
 * Godunov's shock for Burgers' equation is x = 0 for q in [0, 1/2]. At lambda = 1/2 each row of T
 * is 1/2 on the diagonal and 1/2 on its outer side. With radii R/4^|j| the rows sum to 5/8. */
#ifndef SUPPORT_WITNESS_H
#define SUPPORT_WITNESS_H

#include "support/proofs.h"
#include "trusted/proof/segments/theorem.h"

#define GODUNOV "f(u) = u^2/2\nscheme = godunov\n"
#define STANDING GODUNOV "u_minus = 1\nu_plus = -1\nlambda = 1/2\n"
#define MOVING GODUNOV "u_minus = 1\nu_plus = 1/3\nlambda = 1/2\n"
#define RANGED GODUNOV "u_minus = 1\nu_plus = -1\nlambda in [1/4, 1/2]\n"
#define R 0x1p-20

typedef struct {
    problem *problem;
    segment_setup setup;
    piece piece;
    piece_bounds bounds;
    fault why;
} witness;

/* The candidate 0 for q from lo/24 to hi/24, with J = 2 and alpha = beta = 4. */
void witness_init(witness *w, const char *contents, slong lo, slong hi);
/* Starts again from the candidate 0 and those radii, after a change of J or of a degree. */
void witness_reset(witness *w);
void witness_clear(witness *w);

/* The ends are in 24ths. */
void set_axis(axis *a, slong lo, slong hi);
/* In row j, that of the path's term `term`. */
double *coefficient(witness *w, slong term, slong j);

bool holds(witness *w);
void assert_fails(witness *w, const char *reason);
/* Whether the end of a glues to the start of b, if both have this error. */
bool glues(witness *a, witness *b, double error, slong turn);

/* A bound is on the safe side of the exact value, and close to it. */
#define assert_above(bound, exact) assert_true((bound) >= (exact) && (bound) < (exact)*1.001 + 1e-6)

/* A bound worked out in plain doubles leaves room for 2^26 roundings, and little more. */
#define assert_room(bound, value)                                                                  \
    assert_true((bound) >= (value) * (1 + 0x1p-26) && (bound) < (value) * (1 + 0x1p-22))

#endif
