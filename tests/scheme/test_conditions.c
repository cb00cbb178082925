/* Expected verdicts are closed forms: the comment beside a case gives the bound it straddles. */
#include "input/problem_file.h"
#include "trusted/scheme/conditions.h"
#include "trusted/scheme/model.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define ROOT_TWO "f(u) = u^2/2\nu_minus = sqrt(2)\nu_plus = -sqrt(2)\n"
#define RIGHTWARD "f(u) = u^2/2\nu_minus = 1\nu_plus = 1/2\n"
#define CENTRAL "g(a, b) = (f(a) + f(b))/2"
#define ANY_SCHEME "\nlambda = 1/9\nscheme = lax_friedrichs\n"
#define HOLDS CONDITION_HOLDS
#define FAILS CONDITION_FAILS
#define UNDECIDED CONDITION_UNDECIDED

typedef struct {
    const char *text;
    condition expected;
    const char *where; /* the value to be named, if it matters */
} example;

static void run(const example *examples, size_t count, bool entropy) {
    int wrong = 0;
    for (const example *e = examples; e < examples + count; e++) {
        fault why;
        problem *pr = problem_parse("test", e->text, strlen(e->text), NULL, 0, &why);
        if (!pr) {
            fail_msg("%s", why.message);
            return;
        }
        fmpq_t where;
        fmpq_poly_t stability;
        fmpq_init(where), fmpq_poly_init(stability);
        tableau_stability_polynomial(stability, pr->shock.tableau);
        condition found = entropy ? condition_oleinik(where, pr)
                                  : condition_von_neumann(where, pr, pr->shock.u_minus, stability);
        if (!entropy && found == HOLDS)
            found = condition_von_neumann(where, pr, pr->shock.u_plus, stability);
        char *value = fmpq_get_str(NULL, 10, where);
        if (found != e->expected || (e->where && strcmp(value, e->where) != 0)) {
            print_error("verdict %d at %s for\n%s\n", found, value, e->text);
            wrong++;
        }
        flint_free(value);
        fmpq_clear(where), fmpq_poly_clear(stability);
        problem_free(pr);
    }
    assert_int_equal(wrong, 0);
}

static void von_neumann_matches_closed_forms(void **state) {
    (void)state;
    static const example examples[] = {
        /* A Courant number of at most 1. */
        {BURGERS "lambda = 1\nscheme = godunov", HOLDS, NULL},
        {BURGERS "lambda = 1 + 1e-30\nscheme = godunov", FAILS, NULL},
        {BURGERS "lambda = 1 + 1e-65*pi\nscheme = godunov", FAILS, NULL},
        {BURGERS "lambda = 1\nscheme = rusanov", HOLDS, NULL},
        {BURGERS "lambda = 1.01\nscheme = rusanov", FAILS, NULL},
        {BURGERS "lambda = 1/2\nscheme = lax_friedrichs", HOLDS, NULL},
        {BURGERS "lambda in [1/3, 1]\nscheme = lax_wendroff", HOLDS, NULL},
        {BURGERS "lambda in [1/3, 1.001]\nscheme = lax_wendroff", FAILS, "1001/1000"},
        {BURGERS "m in [0, 1]\nlambda = 1.001 - (m - 1/4)^2\nscheme = godunov", FAILS, "1/4"},
        {BURGERS "m in [0, 1]\nlambda = 1 - (m - 1/3)^2\nscheme = godunov", HOLDS, NULL},
        {ROOT_TWO "lambda = sqrt(2)/2\nscheme = lax_wendroff", HOLDS, NULL},
        {ROOT_TWO "lambda = 0.7071\nscheme = maccormack", HOLDS, NULL},
        {ROOT_TWO "lambda = 0.7072\nscheme = maccormack", FAILS, NULL},
        {"f(u) = exp(u) - u\nu_minus = 1\nu_plus = conjugate(-9, -1)\nlambda = 1/2\n"
         "scheme = maccormack",
         HOLDS, NULL},
        {"f(u) = u^2/2\nu_minus in [1, 2]\nu_plus = -u_minus\nlambda = 1/2\nscheme = rusanov",
         HOLDS, NULL},
        /* Beam and Warming: at most 2. Downwind differences: never. */
        {RIGHTWARD "lambda = 2\ng(a, b, c, d) = f(b) + (1 - lambda*b)*(f(b) - f(a))/2", HOLDS,
         NULL},
        {RIGHTWARD "lambda = 2.1\ng(a, b, c, d) = f(b) + (1 - lambda*b)*(f(b) - f(a))/2", FAILS,
         NULL},
        {RIGHTWARD "lambda = 1/9\ng(a, b) = f(b)", FAILS, NULL},
        /* Viscosity: lambda^2 <= 2 lambda nu <= 1. */
        {BURGERS "lambda = 1/2\nnu in [1/4, 1]\n" CENTRAL " - nu*(b - a)", HOLDS, NULL},
        {BURGERS "lambda = 1/2\nnu in [0.249, 1]\n" CENTRAL " - nu*(b - a)", FAILS, "249/1000"},
        /* The imaginary axis: up to sqrt(3) for three stages, sqrt(8) for four, and not for two. */
        {BURGERS "lambda = 1/99\ntime = ssprk2\n" CENTRAL, FAILS, NULL},
        {BURGERS "lambda = 1.732\ntime = ssprk3\n" CENTRAL, HOLDS, NULL},
        {BURGERS "lambda = 1.733\ntime = ssprk3\n" CENTRAL, FAILS, NULL},
        {BURGERS "lambda = 2.828\ntime = rk4\n" CENTRAL, HOLDS, NULL},
        {BURGERS "lambda = 2.829\ntime = rk4\n" CENTRAL, FAILS, NULL},
        /* Upwind differences of order 3 and 5: never with Euler steps; up to about 1.62 and 1.43
         * with three stages. */
        {BURGERS "lambda = 1e-9\nscheme = weno3", FAILS, NULL},
        {BURGERS "lambda = 1.6\nmax_speed = 1\ntime = ssprk3\nscheme = weno3", HOLDS, NULL},
        {BURGERS "lambda in [1/9, 1.42]\nmax_speed = 1\ntime = ssprk3\nscheme = weno5", HOLDS,
         NULL},
        {BURGERS "lambda = 1.44\nmax_speed = 1\ntime = ssprk3\nscheme = weno5", FAILS, NULL},
        {ROOT_TWO "lambda = 1/2\ntime = ssprk3\nscheme = weno5_z", HOLDS, NULL},
        {"f(u) = exp(u) - u\nu_minus = 1\nu_plus = conjugate(-9, -1)\nlambda in [1/5, 1/2]\n"
         "time = rk4\nscheme = weno5",
         HOLDS, NULL},
        /* Kinks of constants: the viscosity may be at most 1. */
        {BURGERS "lambda = 1/2\n" CENTRAL " - min(pi/4, pi/2)*(b - a)", HOLDS, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - max(pi/4, pi/2)*(b - a)", FAILS, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - min(pi/2, pi/4)*(b - a)", HOLDS, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - abs(1 - pi/2)*(b - a)", HOLDS, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - if(a < pi, 1/2, 2)*(b - a)", HOLDS, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - if(a < -pi, 2, 1/2)*(b - a)", HOLDS, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - if(a < pi, 2, 1/2)*(b - a)", FAILS, NULL},
        /* A value at the state, and no slope. */
        {BURGERS "lambda = 1/5\ng(a, b) = f(a) + sqrt(b - a)", UNDECIDED, NULL},
        /* No derivative, or no value. */
        {BURGERS "lambda = 1/5\nscheme = muscl_minmod", UNDECIDED, NULL},
        {BURGERS "lambda = 1/5\ng(a, b) = f(a) + abs(b - a)/99", UNDECIDED, NULL},
        {BURGERS "lambda = 1/2\n" CENTRAL " - (b - a)/2 + (max(b - a, 0) - min(b - a, 0))",
         UNDECIDED, NULL},
        {BURGERS "lambda = 1/2\ng(a, b, c, d) = (f(b) + f(c) - (c - b))/2 + "
                 "(abs(a - b) - abs(a - d) + abs(c - d) - abs(c - b))",
         UNDECIDED, NULL},
        {BURGERS "lambda = 1/5\ng(a, b) = f(a) + 0/(b - a)", UNDECIDED, NULL},
        {BURGERS "lambda = 1/5\ng(a, b) = f(a) + 0*log(b - a - 1)", UNDECIDED, NULL},
    };
    run(examples, sizeof examples / sizeof *examples, false);
}

static void oleinik_matches_closed_forms(void **state) {
    (void)state;
    static const example examples[] = {
        {BURGERS ANY_SCHEME, HOLDS, NULL},
        {"f(u) = u^2/2\nu_minus = -1\nu_plus = 1" ANY_SCHEME, FAILS, NULL},
        {"f(u) = 3*u\nu_minus = pi\nu_plus = 1" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = (u^2 - 1)*(u^2 - 1/4)\nu_minus = 1\nu_plus = -1" ANY_SCHEME, FAILS, NULL},
        /* The chord touches at 1/3, or just crosses. */
        {"f(u) = (u^2 - 1)*(u - 1/3)^2\nu_minus = 1\nu_plus = -1" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = (u^2 - 1)*((u - 1/3)^2 - 1e-20)\nu_minus = 1\nu_plus = -1" ANY_SCHEME, FAILS,
         NULL},
        /* The cubic: u+ >= -u-/2. */
        {"f(u) = u^3\nu_minus = 1\nu_plus in [-1/2, 0]" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = u^3\nu_minus = 1\nu_plus in [-0.501, 0]" ANY_SCHEME, FAILS, "-501/1000"},
        {"f(u) = u^3\nu_minus = -0.501\nu_plus = 1" ANY_SCHEME, FAILS, NULL},
        {"f(u) = -u^3\nu_minus = -0.501\nu_plus = 1" ANY_SCHEME, FAILS, NULL},
        /* Buckley and Leverett: u- <= 1/sqrt(2). */
        {"f(u) = u^2/(u^2 + (1 - u)^2)\nu_minus = 0.707\nu_plus = 0" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = u^2/(u^2 + (1 - u)^2)\nu_minus = 0.708\nu_plus = 0" ANY_SCHEME, FAILS, NULL},
        {"f(u) = sin(u)\nu_minus = pi/4\nu_plus = 3*pi/4" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = sin(u)\nu_minus = 3*pi/4\nu_plus = pi/4" ANY_SCHEME, FAILS, NULL},
        {"f(u) = cos(u)\nu_minus = 2*pi\nu_plus = 0" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = exp(u) - u\nu_minus in [1, 2]\nu_plus = conjugate(-9, -1/2)" ANY_SCHEME, HOLDS,
         NULL},
        {"f(u) = min(u, (1 - u)/3)\nu_minus = 0.1\nu_plus = 0.7" ANY_SCHEME, HOLDS, NULL},
        /* A concave flux with a negative denominator. */
        {"f(u) = 1/u\nu_minus = -2\nu_plus = -1" ANY_SCHEME, HOLDS, NULL},
        {"f(u) = 1/u\nu_minus = -1\nu_plus = -2" ANY_SCHEME, FAILS, NULL},
        {"f(u) = -1/u\nu_minus = -2\nu_plus = -1" ANY_SCHEME, FAILS, NULL},
        /* True, with a contact at 2 pi that enclosures cannot settle. */
        {"f(u) = cos(u)\nu_minus = 4*pi\nu_plus = 0" ANY_SCHEME, UNDECIDED, NULL},
        /* Wrong only very near one end, and then only by a slope too small to enclose. */
        {"f(u) = (u^2 - 1)*(u + 0.9999)\nu_minus = 1\nu_plus = -1" ANY_SCHEME, FAILS, NULL},
        {"f(u) = (u^2 - 1)*(0.9999 - u)\nu_minus = 1\nu_plus = -1" ANY_SCHEME, FAILS, NULL},
        {"f(u) = (u^2 - 1)*(u + 1 - 1e-900*pi)\nu_minus = 1\nu_plus = -1" ANY_SCHEME, UNDECIDED,
         NULL},
        {"f(u) = (u^2 - 1)*(u + m)\nm in [0.9, 2]\nu_minus = 1\nu_plus = -1" ANY_SCHEME, FAILS,
         "9/10"},
        /* A pole on the admissible side of the chord. */
        {"f(u) = -1/u^2\nu_minus = 2\nu_plus = -1" ANY_SCHEME, UNDECIDED, NULL},
    };
    run(examples, sizeof examples / sizeof *examples, true);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(von_neumann_matches_closed_forms),
                                       cmocka_unit_test(oleinik_matches_closed_forms)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
