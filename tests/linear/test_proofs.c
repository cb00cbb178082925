/* From a problem to its theorem of linear stability, or to a refusal. */
#include "support/proofs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define EULER(mach, scheme) "system = euler\nlambda = 3/10\nmach = " mach "\nscheme = " scheme "\n"
#define PLANE(mach, scheme)                                                                        \
    "system = euler_2d\nlambda = 3/10\nmach = " mach "\nscheme = " scheme "\nq = 1/4\n"
#define ODD_EVEN "wave_number = pi\nproperty = linearly_stable\n"
#define GAS                                                                                        \
    "f(u) = [u[2], u[2]^2/u[1] + u[1]^2]\nu_minus = [2/3, 4/3]\nu_plus = [4/3, 4/3]\n"             \
    "lambda = 1/5\ng(a, b) = (f(a) + f(b))/2 - 2*(b - a)\n"
#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = linearly_stable\n"

static const char *statement_of(const char *contents) {
    theorem t;
    fault why;
    if (!prove_text(&t, contents, scratch_path("proof.cert"), &why))
        fail_msg("%s", why.message);
    assert_string_equal(t.result.property, "linearly_stable");
    assert_true(t.result.exists);
    const char *statement = formatted("%s", t.statement);
    theorem_clear(&t);
    assert_contains(statement, "Not claimed: nonlinear stability");
    return statement;
}

/* The values are from a separate computation in floating point, on two windows. */
static void the_shocks_are_the_known_ones(void **state) {
    (void)state;
    const struct {
        const char *problem;
        double cell[3];
    } cases[] = {{GAS, {0.99900441, 1.45106564}},
                 {EULER("3", "rusanov"), {2.33653769, 1.26387882, 1.30368855}},
                 {EULER("3", "hll"), {2.18225222, 1.23771837, 1.24028107}},
                 {EULER("3", "hllc"), {2.09880268, 1.21132259, 1.18287657}},
                 {EULER("6", "roe"), {2.06707317, 1.28162049, 0.89841280}}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_contains(statement_of(formatted("%sq = 1/4\n", cases[i].problem)),
                        "zero mass in every component");
        json_t *result =
            json_loads(run_shockcert("eval", scratch_path("proof.cert"), "--json").out, 0, NULL);
        size_t k = 0, seen = 0;
        json_t *cell = NULL;
        json_array_foreach(json_object_get(result, "cells"), k, cell) {
            if (json_integer_value(json_object_get(cell, "j")) != 0)
                continue;
            double value = strtod(json_string_value(json_object_get(cell, "lo")), NULL);
            assert_true(fabs(value - cases[i].cell[seen++]) < 1e-8);
        }
        assert_int_equal(seen, i == 0 ? 2 : 3);
        json_decref(result);
    }
}

/* Flow in an elastic tube, whose wave speeds are irrational, with a predictor and a viscosity that
 * the catalogue lacks. */
static void a_fresh_system_and_flux_need_no_hints(void **state) {
    (void)state;
    assert_contains(statement_of("f(u) = [u[2], u[2]^2/u[1] + 3/28*u[1]*sqrt(u[1])]\n"
                                 "u_minus = [1, 1]\nu_plus = [4, 1]\nlambda = 1/3\n"
                                 "speed(u) = u[2]/u[1] + sqrt(9/56*sqrt(u[1]))\n"
                                 "g(a, b) = f((a + b)/2 - lambda/4*(f(b) - f(a))) - "
                                 "sqrt(speed(a)*speed(b))/2*(b - a)\n"),
                    "every q in [0, 1]");
}

/* That this flux commutes with f' rests on 2^(7/5) = 2 2^(2/5). */
static void an_upwind_flux_may_have_fractional_powers(void **state) {
    (void)state;
    (void)statement_of("f(u) = [u[2], u[2]^2/u[1] + u[1]^(7/5)]\nm = sqrt(2*(2^(7/5) - 1))\n"
                       "u_minus = [1, m]\nu_plus = [2, m]\nlambda = 1/5\nq = 1/4\n"
                       "wave(s, t, x, y) = abs(s)*(t*x - y)/(t - s)*[1, s]\n"
                       "both(v, c, x, y) = wave(v - c, v + c, x, y) + wave(v + c, v - c, x, y)\n"
                       "g(a, b) = (f(a) + f(b))/2 - both((a[2] + b[2])/(a[1] + b[1]), "
                       "sqrt(7/5*((a[1] + b[1])/2)^(2/5)), b[1] - a[1], b[2] - a[2])/2\n");
}

static void a_kink_may_cross_the_claim(void **state) {
    (void)state;
    assert_contains(statement_of(EULER("3", "hll") "q in [2/25, 9/100]\n"), "sits on a kink");
    assert_null(strstr(statement_of(GAS "q = 0\n"), "kink"));
}

static void waves_may_share_a_speed_or_leave_to_the_left(void **state) {
    (void)state;
    (void)statement_of(PLANE("2", "hllc"));
    (void)statement_of("f(u) = [u[2], u[2]^2/u[1] + u[1]^2]\nu_minus = [4/3, -4/3]\n"
                       "u_plus = [2/3, -4/3]\nlambda = 1/5\nq = 1/4\n"
                       "g(a, b) = (f(a) + f(b))/2 - 2*(b - a)\n");
}

static void a_range_of_mach_numbers_is_one_proof(void **state) {
    (void)state;
    assert_contains(
        statement_of("system = euler\nlambda = 3/10\nmach in [3, 3.02]\nscheme = roe\nq = 1/4\n"),
        "every mach in");
}

static void each_time_method_has_its_own_words(void **state) {
    (void)state;
    const char *scheme = "system = shallow_water\nfroude = 2\nscheme = hll\nq = 1/3\n";
    assert_contains(statement_of(formatted("%stime = semi_discrete\n", scheme)), "linearised flow");
    assert_contains(statement_of(formatted("%stime = backward_euler\nlambda = 20\n", scheme)),
                    "analytic in the length");
    assert_contains(statement_of(formatted("%stime = carpenter_kennedy\nlambda = 1\n", scheme)),
                    "after n linearised steps");
}

static void hll_is_free_of_the_odd_even_mode(void **state) {
    (void)state;
    const char *statement = statement_of(PLANE("6", "hll") ODD_EVEN);
    assert_contains(statement, "(-1)^l w_j");
    assert_contains(statement, "other wave numbers");
}

/* The factors are eigenvalues from a separate computation in floating point. */
/* On equal states the four kinks look alike. Where l > r > b > a the sum is 2 (b - r), which adds
 * 2k to the factor of the odd-even mode. */
static void kinks_along_the_front_do_not_cancel(void **state) {
    (void)state;
    const char *contents = BURGERS "q = 1/4\nlambda = 1/4\nwave_number = pi\n"
                                   "g(l, a, b, r) = (f(a) + f(b))/2 - (b - a)\n"
                                   "g_y(l, a, b, r) = (a - b)/4 + k*(abs(b - a) - abs(b - r) + "
                                   "(abs(l - r) - abs(l - a)))\n";
    assert_contains(statement_of(formatted("%sk = 1/1000\n", contents)),
                    "kept for all time and in every row l");
    assert_not_proved(formatted("%sk = 100\n", contents), "");
}

static void the_transverse_mode_must_have_a_meaning(void **state) {
    (void)state;
    const char *plane =
        BURGERS "q = 1/4\nlambda = 1/4\ng(l, a, b, r) = (f(a) + f(b))/2 - (b - a)\n";
    assert_not_proved(formatted("%swave_number = if(m == 1/2, 0, pi)\nm in [0, 1]\n"
                                "g_y(l, a, b, r) = (a - b)/4\n",
                                plane),
                      "pi alone");
    assert_not_proved(formatted("%swave_number = pi\n"
                                "vl(x, y) = (x*abs(y) + abs(x)*y)/(abs(x) + abs(y))\n"
                                "g_y(l, a, b, r) = (a - b)/4 + vl(a - l, b - a)/100\n",
                                plane),
                      "the flux in y has a limiter");
}

static void van_leers_limiter_has_no_linearisation(void **state) {
    (void)state;
    assert_not_proved(BURGERS "q = 1/4\nlambda = 1/5\nscheme = muscl_van_leer\n",
                      "g has a limiter with no derivative");
}

static void unstable_shocks_are_refused_with_their_growth(void **state) {
    (void)state;
    assert_not_proved(EULER("10", "roe") "q = 49/100\n",
                      "by about 1.014 (in floating point; not proved). To prove that, try --set "
                      "property=unstable --set q=0.49");
    assert_not_proved(PLANE("6", "roe") ODD_EVEN, "by about 1.06 (");
    assert_not_proved(BURGERS "scheme = engquist_osher_2_naive\nlambda = 4/5\nq = 2/5\n",
                      "by about 1.29 (");
}

static void other_refusals_say_what_to_ask_for(void **state) {
    (void)state;
    assert_not_proved(EULER("3", "van_leer") "q = 1/4\n", "commute with f'");
    assert_not_proved(EULER("3", "van_leer") "q = 1/4\n", "--set property=exists");
    assert_not_proved(BURGERS "scheme = godunov\nlambda = 3/2\nq = 1/4\n", "a smaller lambda");
    assert_not_proved(EULER("10", "roe") "q in [9/20, 49/100]\n", "Part of it held");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shocks_are_the_known_ones),
        cmocka_unit_test(a_fresh_system_and_flux_need_no_hints),
        cmocka_unit_test(an_upwind_flux_may_have_fractional_powers),
        cmocka_unit_test(a_kink_may_cross_the_claim),
        cmocka_unit_test(waves_may_share_a_speed_or_leave_to_the_left),
        cmocka_unit_test(a_range_of_mach_numbers_is_one_proof),
        cmocka_unit_test(each_time_method_has_its_own_words),
        cmocka_unit_test(hll_is_free_of_the_odd_even_mode),
        cmocka_unit_test(kinks_along_the_front_do_not_cancel),
        cmocka_unit_test(the_transverse_mode_must_have_a_meaning),
        cmocka_unit_test(van_leers_limiter_has_no_linearisation),
        cmocka_unit_test(unstable_shocks_are_refused_with_their_growth),
        cmocka_unit_test(other_refusals_say_what_to_ask_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
