/* `property = exists`, from a problem file to an audit. */
#include "support/tamper.h"
#include "tools/api/evaluate.h"

#include <math.h>
#include <stdlib.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nproperty = exists\n"
#define EULER "system = euler\nlambda = 3/10\nproperty = exists\n"
#define RANGED BURGERS "g(a, b) = (f(a) + f(b))/2 - k*(b - a)\nk in [0.5, 0.51]\nq in [0, 0.1]\n"

static const context CTX = {.jobs = 1};

/* Demands that cell 0 has these components, to eight decimals. */
static void assert_cell(const char *certificate, const char *q, const char *parameter,
                        const double expected[4]) {
    bool invalid = false;
    fault why;
    json_t *result = evaluate_file(&invalid, certificate, &(evaluation_request){q, parameter, 10},
                                   &(audit_options){0}, &CTX, &why);
    if (!result)
        fail_msg("%s", why.message);
    size_t index = 0, seen = 0;
    json_t *cell = NULL;
    json_array_foreach(json_object_get(result, "cells"), index, cell) {
        if (json_integer_value(json_object_get(cell, "j")) != 0)
            continue;
        double value = strtod(json_string_value(json_object_get(cell, "lo")), NULL);
        if (fabs(value - expected[seen++ % 4]) > 1e-8)
            fail_msg("%s has %.9f in cell 0", certificate, value);
    }
    assert_true(seen > 0);
    json_decref(result);
}

/* The values are from an independent computation in floating point. */
static void the_stored_shocks_are_the_known_ones(void **state) {
    (void)state;
    static const struct {
        const char *name, *q;
        double cell[4];
    } known[] = {
        {"euler-van-leer", "1/4", {1.81222376, 1.12905482, 1.06601502}},
        {"euler-roe-unstable", NULL, {1.04714286, 1.01962275, 0.53199907}},
        {"carbuncle-roe", NULL, {2.06707317, 1.28162049, 0, 0.89841280}},
        {"carbuncle-hllc", NULL, {1.72050848, 1.21525515, 0, 0.74880620}},
        {"euler-weno5-unstable", NULL, {1.67932796, 1.14223692, 1.39540642}},
        {"euler-weno5-characteristic-unstable", NULL, {1.66731415, 1.15343116, 1.38423741}},
        {"engquist-osher-naive-unstable", NULL, {0.63501103}}};
    for (size_t i = 0; i < COUNT(known); i++)
        assert_cell(formatted("proofs/%s.cert", known[i].name), known[i].q, NULL, known[i].cell);
}

/* Its cell 0 is (d + sqrt(2 - d^2))/2, with d = 2q - 1. */
static void a_range_of_unstable_shocks_is_evaluated_at_its_start(void **state) {
    (void)state;
    const char *path =
        proved("range.cert",
               "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1\nproperty = unstable\n"
               "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"
               "q in [0.3, 0.31]\n");
    assert_cell(path, NULL, NULL, (double[4]){(sqrt(1.84) - 0.4) / 2});
    assert_contains(run_shockcert("eval", path, "--q", "1/2").err, "covers q in [3/10, 31/100]");
}

static void a_profile_is_followed_through_the_kinks_of_hll(void **state) {
    (void)state;
    const char *path = proved("hll.cert", EULER "mach = 3\nscheme = hll\n");
    assert_cell(path, "1/4", NULL, (double[4]){2.18225222, 1.23771837, 1.24028107});
}

static void a_range_of_mach_numbers_fits_one_certificate(void **state) {
    (void)state;
    const char *path = proved("mach.cert", EULER "mach in [2.5, 3]\nscheme = van_leer\nq = 1/4\n");
    assert_cell(path, NULL, "mach=3", (double[4]){1.81222376, 1.12905482, 1.06601502});
}

/* Engquist and Osher's shock has two cells with a^2 + b^2 = 1, and a + b = 2q - 1. */
static void each_claim_is_stated_as_made(void **state) {
    (void)state;
    static const char *const claims[][3] = {
        {"", "profile", "for every q in [0, 1] there is"},
        {"q in [-1/4, 1/2]", "partial-profile", "continuous in q.\nStability: none is claimed"},
        {"samples = 5", "shocks", "for each q = i/5"},
        {"q = 2/5\ntime = semi_discrete\nJ = 40\nalpha = 3/2", "shocks", "for q = 2/5 there is"}};
    const char *path = scratch_path("claim.cert");
    for (size_t i = 0; i < COUNT(claims); i++) {
        theorem t;
        fault why;
        assert_true(prove_text(&t, formatted(BURGERS "scheme = engquist_osher\n%s\n", claims[i][0]),
                               path, &why));
        assert_string_equal(t.result.claim, claims[i][1]);
        assert_string_equal(t.result.property, "exists");
        assert_contains(t.statement, claims[i][2]);
        theorem_clear(&t);
        assert_valid(path);
        assert_cell(path, "2/5", NULL, (double[4]){0.6});
    }
}

static void refusals_name_the_cause(void **state) {
    (void)state;
    static const char roe[] = EULER "mach = 3\nscheme = roe\nq in [0.4, 0.6]\n";
    assert_not_proved(roe, "seems to sit on a kink");
    assert_not_proved(roe, "can be claimed with `q in [0.4, 0.49");
    assert_not_proved(BURGERS "scheme = lax_wendroff\nq = 1/4\nJ = 2\n", "Try a larger J");
}

static void a_changed_certificate_is_invalid(void **state) {
    (void)state;
    static const tampering changes[] = {
        {0, "setup.alpha", "2", "string"},
        {0, "setup.alpha", "'1'", "alpha must exceed 1"},
        {0, "setup.beta", "'1/2'", "beta must exceed 1"},
        {0, "setup.beta", "'x'", "beta"},
        {0, "setup.beta", "'3'", "beta is not the problem's"},
        {0, "setup.more", "1", "more"},
        {1, "more", "1", "more"},
        {1, "parameter", "{}", "parameter"},
        {1, "q", "1", "\"q\""},
        {1, "q.more", "1", "more"},
        {1, "q.lo", "0", "\"lo\""},
        {1, "q.hi", "0", "\"hi\""},
        {1, "q.lo", "'1'", "lo < hi"},
        {1, "q.hi", "'0'", "lo < hi"},
        {1, "q.degree", "0", "lo < hi"},
        {1, "q.degree", "13", "\"degree\""},
        {1, "q.blocks", "[]", "\"blocks\""},
        {1, "q.blocks", "[[1]]", "too short"},
        {1, "q.blocks", "[[0, 1073741824]]", "too small"},
        {1, "q.blocks", "[[1, 0]]", "too small"},
        {1, "q.blocks", "[[1, 1073741823]]", "stop short"},
        {1, "q.blocks", "[[2, 1073741824]]", "a segment lies beyond"},
        {1, "J", "4", "\"J\""},
        {1, "J", "2", "\"J\""},
        {1, "reach", "0", "\"reach\""},
        {1, "radius.0", NULL, "\"radius\""},
        {1, "radius.0", "[0]", "not positive"},
        {1, "radius.0", "[0, -1]", "not positive"},
        {1, "radius.0", "[401, 1]", "\"radius\""},
        {1, "path.0", "[0, 0.5]", "\"path\""},
        {1, "path.2", "[0, 1]", "z + Y < 1 fails"},
        {1, "", NULL, "gap"},
        {-2, "", NULL, "the pieces stop"},
        {-1, "bounds.inequality_max", "'0.01'", "is not confirmed"}};
    const char *path = proved("eo.cert", BURGERS "scheme = engquist_osher\nbeta = 2\nJ = 3\n");
    assert_tamperings(path, changes, COUNT(changes));
    assert_invalid(
        scratch_write("moved.cert", with_replaced(contents_of(path), "u_plus = -1", "u_plus = -2")),
        "jump condition");
}

static void a_parameter_has_an_axis_of_its_own(void **state) {
    (void)state;
    static const tampering changes[] = {{1, "parameter", NULL, "parameter"},
                                        {1, "parameter.blocks", "[[1, 5]]", "stop short"},
                                        {1, "parameter.hi", "'3/5'", "and k = "}};
    const char *path = proved("ranged.cert", RANGED);
    assert_valid(path);
    const char *high = tampered(tampered(path, 1, "q.degree", "12"), 1, "parameter.degree", "12");
    assert_invalid(tampered(high, 1, "J", "20000"), "coefficients");
    assert_tamperings(path, changes, COUNT(changes));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stored_shocks_are_the_known_ones),
        cmocka_unit_test(a_range_of_unstable_shocks_is_evaluated_at_its_start),
        cmocka_unit_test(a_profile_is_followed_through_the_kinks_of_hll),
        cmocka_unit_test(a_range_of_mach_numbers_fits_one_certificate),
        cmocka_unit_test(each_claim_is_stated_as_made),
        cmocka_unit_test(refusals_name_the_cause),
        cmocka_unit_test(a_changed_certificate_is_invalid),
        cmocka_unit_test(a_parameter_has_an_axis_of_its_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
