/* Standing shocks of systems, for tests that need no proof. */
#ifndef SUPPORT_SYSTEMS_H
#define SUPPORT_SYSTEMS_H

#include "numerics/system/profile.h"
#include "support/proofs.h"

#define GAS_LAW "f(u) = [u[2], u[2]^2/u[1] + u[1]^2]\n"
#define GAS_ENDS "u_minus = [2/3, 4/3]\nu_plus = [4/3, 4/3]\n"
#define GAS_FLUX "g(a, b) = (f(a) + f(b))/2 - 2*(b - a)\n"
#define GAS GAS_LAW GAS_ENDS GAS_FLUX "lambda = 1/5\n"
#define BOOK_HLL                                                                                   \
    "g(a, b) = (r*f(a) - l*f(b) + l*r*(b - a))/(r - l)\n"                                          \
    "  where l = min(slowest(a), slowest(b), 0), r = max(fastest(a), fastest(b), 0)\n"
#define EULER(mach, scheme)                                                                        \
    "system = euler\nmach = " #mach "\nscheme = " #scheme "\nlambda = 3/10\n"

typedef struct {
    context ctx;
    problem *problem;
    system_model model;
    system_solver *solver;
} system_fixture;

/* The problem must be well formed and satisfy the exact hypotheses. */
void system_fixture_init(system_fixture *f, const char *contents);
void system_fixture_clear(system_fixture *f);
/* g in doubles, on the 2p states that `cells` lists one after another. */
void system_fixture_flux(double *g, const system_fixture *f, const double *cells);

#endif
