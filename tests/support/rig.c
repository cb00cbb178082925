#include "support/rig.h"

#include <math.h>

void rig_init(rig *b, const char *contents) {
    fault why;
    b->problem = problem_of(contents);
    jy_setup_init(&b->setup);
    fmpq_set_si(b->setup.alpha, 3, 2);
    fmpq_set_si(b->setup.beta, 5, 4);
    fmpq_set_si(b->setup.sigma, 1, 1000);
    b->setup.J = 3;
    b->setup.M = b->problem->shock.claim == CLAIM_SAMPLES ? b->problem->shock.samples : 100;
    if (b->problem->shock.claim == CLAIM_SINGLE) {
        b->setup.M = 1;
        fmpq_set(b->setup.origin, b->problem->shock.q_lo);
    }
    b->setup.Y = 1e-5;
    b->setup.gamma = (jy_gamma){.lo = -2, .hi = 2, .gamma1 = 1e-3, .gamma2 = 0.5};
    assert_true(jy_model_init(&b->model, b->problem, &why));
    assert_true(jy_theorem_init(&b->theorem, &b->model, &b->setup, &why));
}

void rig_clear(rig *b) {
    jy_theorem_clear(&b->theorem);
    jy_setup_clear(&b->setup);
    model_clear(&b->model);
    problem_free(b->problem);
}

jy_piece linear_piece(slong first, slong count, const double *c) {
    jy_piece piece = {.first = first, .count = count, .left = -1, .right = 1, .degree = 1};
    jy_piece_allocate(&piece);
    for (int i = 0; i < 6; i++) {
        piece.exponent[i / 2] = 50;
        fmpz_set_d(piece.mantissa + i, ldexp(c[i], 50));
    }
    return piece;
}
