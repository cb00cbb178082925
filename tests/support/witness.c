#include "support/witness.h"

#include "trusted/proof/line/glue.h"

#include <math.h>

void witness_init(witness *w, const char *contents, slong lo, slong hi) {
    w->problem = problem_of(contents);
    assert_true(segment_setup_init(&w->setup, w->problem, &w->why));
    fmpq_set_si(w->setup.alpha, 4, 1);
    fmpq_set_si(w->setup.beta, 4, 1);
    piece_init(&w->piece);
    set_axis(&w->piece.q, lo, hi);
    w->piece.J = 2;
    w->piece.q.degree = 2;
    witness_reset(w);
}

void witness_reset(witness *w) {
    slong J = w->piece.J;
    assert_true(piece_allocate(&w->piece, &w->setup.model, &w->why));
    for (slong n = 0; n < piece_size(&w->piece, &w->setup.model); n++)
        w->piece.radius[n] = R / pow(4, fabs((double)(n % (2 * J + 1) - J)));
}

void witness_clear(witness *w) {
    piece_clear(&w->piece);
    segment_setup_clear(&w->setup);
    problem_free(w->problem);
}

void set_axis(axis *a, slong lo, slong hi) {
    fmpq_set_si(a->lo, lo, 24);
    fmpq_set_si(a->hi, hi, 24);
}

double *coefficient(witness *w, slong term, slong j) {
    return w->piece.path + term * piece_size(&w->piece, &w->setup.model) +
           piece_index(&w->piece, 0, j);
}

bool holds(witness *w) {
    return piece_check(&w->bounds, &w->setup, &w->piece, engine_fast(), NULL, &(context){.jobs = 1},
                       &w->why);
}

void assert_fails(witness *w, const char *reason) {
    assert_false(holds(w));
    assert_contains(w->why.message, reason);
}

bool glues(witness *a, witness *b, double error, slong turn) {
    shock_ball first, second;
    piece_ball(&first, &a->setup, &a->piece, a->piece.q.hi, a->piece.mu.lo);
    piece_ball(&second, &b->setup, &b->piece, b->piece.q.lo, b->piece.mu.lo);
    first.error = second.error = error;
    bool glued = balls_glue(&first, &second, turn);
    ball_clear(&first);
    ball_clear(&second);
    return glued;
}
