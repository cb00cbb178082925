/* Each verdict on the far field and on entropy gets its own sentence. Godunov's scheme for Burgers'
 * equation is stable at an end state u just if lambda |u| <= 1. */
#include "support/systems.h"
#include "trusted/proof/cautions.h"
#include "trusted/rewrite/rewrite.h"

#define BURGERS(left, right) "f(u) = u^2/2\nu_minus = " #left "\nu_plus = " #right "\n"
#define GODUNOV "scheme = godunov\n"
#define UPWIND "\nlambda = 1/10\ng(a, b) = f(a)\n"
#define KINKS "lambda = 1/2\ng(a, b) = (f(a) + f(b))/2 - (b - a) + abs(b - a)/9\n"
#define COUPLED                                                                                    \
    "f(u) = [u[1], 2*u[2]]\ng(a, b) = f(a) + [0, a[1] - b[1]]\nlambda = 1/4\n"                     \
    "u_minus = [1, 1]\nu_plus = [-1, 1]"

static void assert_said(const char *const cases[][2], size_t count) {
    for (size_t i = 0; i < count; i++) {
        problem *pr = problem_of(cases[i][0]);
        text words = {0};
        cautions_state(&words, pr, 0);
        assert_contains(words.data, cases[i][1]);
        text_clear(&words);
        problem_free(pr);
    }
}

static void the_far_field(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {BURGERS(1, -1) GODUNOV "lambda = 1", "\nFar field: with"},
        {BURGERS(1, -1) GODUNOV "lambda = 1", "is von Neumann stable at both end states.\n"},
        {BURGERS(1, -1) GODUNOV "lambda = 2", "\nWARNING, far field: with"},
        {BURGERS(1, -1) GODUNOV "lambda = 2", "unstable at u_minus and at u_plus. "},
        {BURGERS(1, -3) GODUNOV "lambda = 1", "unstable at u_plus. "},
        {BURGERS(3, -1) GODUNOV "lambda = 1", "unstable at u_minus. "},
        {BURGERS(1, -1) GODUNOV "lambda = 2", "the stability above covers only"},
        {BURGERS(1, -1) GODUNOV "lambda = 2\nproperty = exists", "whatever happens at the shock"},
        {BURGERS(1, -1) KINKS, "\nFar field: with"},
        {BURGERS(1, -1) KINKS, "undecided at u_minus and at u_plus, as happens where g has "
                               "no derivative. "},
        {BURGERS(1, -1) GODUNOV "lambda = 50\ntime = backward_euler", "stable at both end states."},
        {BURGERS(1, -1) GODUNOV "time = semi_discrete", "stable at both end states."},
        {"system = euler_2d\nmach = 3\nscheme = rusanov\nlambda = 1/10\nwave_number = pi",
         "for other waves it is undecided"},
        {COUPLED, "no derivative or couples the characteristic fields. "},
        {GAS, "stable in each characteristic field at both end states.\n"}};
    assert_said(cases, COUNT(cases));
}

static void entropy(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {BURGERS(1, -1) UPWIND, "\nEntropy: the shock meets Oleinik's condition."},
        {BURGERS(-1, 1) UPWIND, "\nWARNING, entropy: the shock violates Oleinik's condition."},
        /* f has a pole between the states. */
        {"f(u) = -1/u^2\nu_minus = 2\nu_plus = -1" UPWIND,
         "\nEntropy: Oleinik's condition is undecided"},
        {GAS, "\nEntropy: the shock meets Lax's condition."},
        {GAS, "is 0 at u_minus and 1 at u_plus."},
        {COUPLED, "\nWARNING, entropy: the shock violates Lax's condition."},
        {COUPLED, "is 0 at u_minus and 0 at u_plus, where it should rise by one."},
        /* A wave speed is zero. */
        {"f(u) = [u[1]^2/2, 2*u[2]]\nu_minus = [0, 1]\nu_plus = [-1, 1]" UPWIND,
         "\nEntropy: Lax's condition is undecided"}};
    assert_said(cases, COUNT(cases));
}

static void only_a_dropped_tolerance_is_reported_as_one(void **state) {
    (void)state;
    static const unsigned flags[] = {0, REWRITE_EXTENDED, REWRITE_UNGUARDED};
    problem *pr = problem_of(BURGERS(1, -1) UPWIND);
    for (size_t i = 0; i < COUNT(flags); i++) {
        text words = {0};
        assert_int_equal(cautions_state(&words, pr, flags[i]).unguarded,
                         flags[i] == REWRITE_UNGUARDED);
        text_clear(&words);
    }
    problem_free(pr);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_far_field), cmocka_unit_test(entropy),
        cmocka_unit_test(only_a_dropped_tolerance_is_reported_as_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
