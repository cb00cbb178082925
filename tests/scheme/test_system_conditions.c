/* Expected verdicts are closed forms. The gas has the wave speeds 2 -+ sqrt(4/3) upstream and
 * 1 -+ sqrt(8/3) downstream; Euler's equations at Mach 3 have 2/3, 1 and 4/3 upstream. */
#include "support/systems.h"
#include "trusted/proof/cautions.h"
#include "trusted/scheme/system_conditions.h"

#define HOLDS CONDITION_HOLDS
#define FAILS CONDITION_FAILS
#define UNDECIDED CONDITION_UNDECIDED
#define ANY_FLUX "\nlambda = 1/9\ng(a, b) = f(a)\n"
#define PAIR "\nu_minus = [1, 1]\nu_plus = [-1, 1]"
#define FOUR(x, y, z)                                                                              \
    "f(u) = [u[1]^2/2 + u[2], " #x "*u[2], " #y "*u[3], " #z "*u[4]]\n"                            \
    "u_minus = [1, 0, 0, 0]\nu_plus = [-1, 0, 0, 0]"
#define AIR "system = euler\nmach = 3\n"

static void lax_counts_the_negative_speeds(void **state) {
    (void)state;
    static const struct {
        const char *text;
        condition expected;
        int before, after;
    } cases[] = {
        {GAS_LAW GAS_ENDS, HOLDS, 0, 1},
        {GAS_LAW "u_plus = [2/3, 4/3]\nu_minus = [4/3, 4/3]", FAILS, 1, 0},
        {AIR, HOLDS, 0, 1},
        {"system = euler\nmach in [3/2, 10]", HOLDS, 0, 1},
        {"system = euler_2d\nmach = 6", HOLDS, 0, 1},
        {"system = euler_2d\nu_minus = [4, -1, 0, 9]\nu_plus = [1, -1, 0, 3/5]", HOLDS, 3, 4},
        {"system = shallow_water\nfroude in [2, 3]", HOLDS, 0, 1},
        {FOUR(-2, -2, -2), HOLDS, 3, 4},
        {FOUR(2, 2, 2), HOLDS, 0, 1},
        {FOUR(-2, -2, 2), HOLDS, 2, 3},
        {FOUR(-2, 2, 2), HOLDS, 1, 2},
        {FOUR(2, -1, -1), HOLDS, 2, 3},
        {FOUR(-3, -2, 2), HOLDS, 2, 3},
        {"f(u) = [u[1]^2/2, u[2]^2/2]\nu_minus = [1, 1]\nu_plus = [-1, -1]", FAILS, 0, 2},
        {"f(u) = [u[2], u[1]]" PAIR, FAILS, 1, 1},
        /* A speed is zero, or changes sign within the range. */
        {FOUR(0, 2, 2), UNDECIDED, 0, 0},
        {"f(u) = [u[1]^2/2, 2*u[2]]\nu_minus = [0, 1]\nu_plus = [-1, 1]", UNDECIDED, 0, 0},
        {"f(u) = [u[1]^2/2, 2*u[2]]\nu_minus = [1, 1]\nu_plus = [0, 1]", UNDECIDED, 0, 0},
        {"k in [-1/2, 1/2]\nf(u) = [u[1]^2/2, k*u[2]]" PAIR, UNDECIDED, 0, 0},
        /* Complex speeds, and missing eigenvectors. */
        {"f(u) = [u[1]^2/2 - u[2], u[1] + u[1]*u[2]]" PAIR, UNDECIDED, 0, 0},
        {"f(u) = [u[1]^2/2 + u[2], u[2]]" PAIR, UNDECIDED, 0, 0},
        {FOUR(-1, 2, 3), UNDECIDED, 0, 0},
        /* f has no derivative, or no value. */
        {"f(u) = [u[1]^2/2, 3*u[2] + abs(u[2] - 1)]" PAIR, UNDECIDED, 0, 0},
        {"f(u) = [log(u[1]), 3*u[2]]" PAIR, UNDECIDED, 0, 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(formatted("%s" ANY_FLUX, cases[i].text));
        int negative[2];
        condition verdict = system_lax(negative, pr);
        if (verdict != cases[i].expected ||
            (verdict != UNDECIDED &&
             (negative[0] != cases[i].before || negative[1] != cases[i].after)))
            fail_msg("%s\nverdict %d, with %d and %d", cases[i].text, verdict, negative[0],
                     negative[1]);
        problem_free(pr);
    }
}

static void von_neumann_is_decided_in_each_field(void **state) {
    (void)state;
    static const struct {
        const char *text;
        condition upstream, downstream;
    } cases[] = {
        /* (lambda speed)^2 <= 4 lambda <= 1 */
        {GAS_LAW GAS_ENDS GAS_FLUX "lambda = 1/4", HOLDS, HOLDS},
        {GAS_LAW GAS_ENDS GAS_FLUX "lambda = 0.2501", FAILS, FAILS},
        /* |lambda speed| <= 1, where 1/speed is 0.31699 and 0.37980 */
        {GAS_LAW GAS_ENDS "scheme = lax_wendroff\nlambda = 0.3169", HOLDS, HOLDS},
        {GAS_LAW GAS_ENDS "scheme = lax_wendroff\nlambda = 0.317", FAILS, HOLDS},
        {GAS_LAW GAS_ENDS "scheme = lax_wendroff\nlambda in [0.3, 0.38]", FAILS, FAILS},
        /* Only the first field runs against the difference. */
        {GAS_LAW GAS_ENDS "g(a, b) = f(a)\nlambda = 1/5", HOLDS, FAILS},
        {AIR "scheme = roe\nlambda = 0.749", HOLDS, HOLDS},
        {AIR "scheme = roe\nlambda = 0.751", FAILS, HOLDS},
        {AIR "scheme = hllc\nlambda = 0.749", HOLDS, HOLDS},
        {"system = euler_2d\nmach = 3\nscheme = hll\nlambda = 0.749", HOLDS, HOLDS},
        {AIR "scheme = weno5\nlambda = 1/10", FAILS, FAILS},
        {AIR "scheme = weno5\nlambda = 3/10\ntime = ssprk3", HOLDS, HOLDS},
        /* Two kinks at the end state, whose factors vanish only after cancellation. */
        {AIR "lambda = 3/10\n" BOOK_HLL, HOLDS, HOLDS},
        {"system = euler\nmach in [2, 3]\nscheme = weno5\nlambda = 3/10\ntime = ssprk3", HOLDS,
         HOLDS},
        /* The first field is unstable, by too little to see; the later ones are stable. */
        {"f(u) = [-3/7*u[1], u[2]/9, u[3]/5]\nu_minus = [1, 0, 0]\nu_plus = [2, 0, 0]\n"
         "scheme = lax_friedrichs\nlambda = 7/3 + 1e-200",
         UNDECIDED, UNDECIDED},
        /* The fields are coupled. */
        {AIR "scheme = van_leer\nlambda = 3/10", HOLDS, UNDECIDED},
        {"f(u) = [u[1], 2*u[2]]\ng(a, b) = f(a) + [0, a[1] - b[1]]\nlambda = 1/4" PAIR, UNDECIDED,
         UNDECIDED},
        /* The slopes of g in its first argument are a polynomial in f', and the others are not. */
        {"f(u) = [u[1], 2*u[2]]\ng(a, b) = f(a) + [0, b[1]]\nlambda = 1/4" PAIR, UNDECIDED,
         UNDECIDED},
        /* No eigenvectors; no derivative; no value. */
        {"f(u) = [u[1] + u[2], u[2]]\ng(a, b) = a\nlambda = 1/4" PAIR, UNDECIDED, UNDECIDED},
        {"f(u) = u\ng(a, b) = a + abs(b - a)/9\nlambda = 1/4" PAIR, UNDECIDED, UNDECIDED},
        {"f(u) = u\ng(a, b) = a + [0, 0*log(a[1])]\nlambda = 1/4" PAIR, HOLDS, UNDECIDED}};
    SCOPED(fmpq, where);
    SCOPED(fmpq_poly, stability);
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(cases[i].text);
        tableau_stability_polynomial(stability, pr->shock.tableau);
        condition upstream = system_von_neumann(where, pr, pr->shock.system.u_minus, stability);
        condition downstream = system_von_neumann(where, pr, pr->shock.system.u_plus, stability);
        if (upstream != cases[i].upstream || downstream != cases[i].downstream)
            fail_msg("%s\nverdicts %d and %d", cases[i].text, upstream, downstream);
        problem_free(pr);
    }
}

static void verdicts_reach_the_statement(void **state) {
    (void)state;
    static const struct {
        const char *text;
        cautions expected;
        const char *words;
    } cases[] = {
        {GAS, {HOLDS, HOLDS, false}, "stable in each characteristic field at both end states"},
        {GAS, {HOLDS, HOLDS, false}, "negative is 0 at u_minus and 1 at u_plus."},
        {GAS_LAW GAS_FLUX "u_plus = [2/3, 4/3]\nu_minus = [4/3, 4/3]\nlambda = 1/5",
         {HOLDS, FAILS, false},
         "WARNING, entropy: the shock violates Lax's"},
        {FOUR(0, 2, 2) ANY_FLUX, {FAILS, UNDECIDED, false}, "Lax's condition is undecided"},
        {EULER(3, van_leer), {UNDECIDED, HOLDS, false}, "undecided at u_plus"},
        {"system = euler_2d\nmach = 3\nscheme = roe\nlambda = 3/10\nwave_number = pi",
         {UNDECIDED, HOLDS, false},
         "for other waves it is undecided"},
        {"system = euler_2d\nmach = 3\nscheme = roe\nlambda = 4/5\nwave_number = pi",
         {FAILS, HOLDS, false},
         "unstable at u_minus"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(cases[i].text);
        text words = {0};
        cautions found = cautions_state(&words, pr, 0);
        assert_contains(words.data, cases[i].words);
        assert_int_equal(found.far_field, cases[i].expected.far_field);
        assert_int_equal(found.entropy, cases[i].expected.entropy);
        text_clear(&words);
        problem_free(pr);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lax_counts_the_negative_speeds),
        cmocka_unit_test(von_neumann_is_decided_in_each_field),
        cmocka_unit_test(verdicts_reach_the_statement),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
