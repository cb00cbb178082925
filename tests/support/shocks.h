/* Models for tests that need no proof. */
#ifndef SUPPORT_SHOCKS_H
#define SUPPORT_SHOCKS_H

#include "numerics/generator/generator.h"
#include "support/harness.h"

#define BURGERS "f(u) = u^2/2\n"
#define STANDING_BURGERS BURGERS "u_minus = 1\nu_plus = -1\n"
#define MOVING_BURGERS BURGERS "u_minus = 3/2\nu_plus = -1/2\nlambda = 2/5\n"

typedef struct {
    context ctx;
    problem *problem;
    model model;
    slong J;
    generator *generator;
    double *x; /* a candidate, zero at first */
} shock_fixture;

/* The problem must be well formed and satisfy the exact hypotheses. */
void fixture_init(shock_fixture *f, const char *contents, slong J);
void fixture_clear(shock_fixture *f);

#endif
