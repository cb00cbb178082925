/* Schemes as they are printed, from the problem to the theorem. */
#include "input/problem_file.h"
#include "support/proofs.h"
#include "trusted/scheme/rewritten.h"

#include <string.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nlambda = 1/2\n"
#define STANDING BURGERS "u_plus = -1\n"
#define ROE(speed) STANDING "g(a, b) = (f(a) + f(b))/2 - abs(" speed ")*(b - a)/2\n"
#define QUOTIENT "(f(b) - f(a))/(b - a)"
#define GODUNOV "if(a <= b, if(a > 0, f(a), if(b < 0, f(b), 0)), if(a + b > 0, f(a), f(b)))"

static void statements_say_what_was_changed(void **state) {
    (void)state;
    static const struct {
        const char *contents;
        bool extended, unguarded;
    } cases[] = {
        {STANDING "g(a, b) = " GODUNOV, false, false},
        {STANDING
         "w(x) = 1/(1e-6 + x^2)^2\nq = 1/4\ntime = ssprk3\n"
         "rec(a, b, c) = (w(b - a)*(3*b - a) + 2*w(c - b)*(b + c))/(w(b - a) + 2*w(c - b))\n"
         "p(u) = (f(u) + 1.1*u)/4\nm(u) = (f(u) - 1.1*u)/4\n"
         "g(a, b, c, d) = rec(p(a), p(b), p(c)) + rec(m(d), m(c), m(b))",
         false, false},
        {ROE("if(a == b, a, " QUOTIENT ")"), true, false},
        {ROE("if(abs(b - a) > 1e-12, " QUOTIENT ", a)"), true, true},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        const char *path = proved("printed.cert", cases[k].contents);
        const char *said = run_shockcert("audit", path).out;
        assert_contains(said, "segments");
        assert_int_equal(strstr(said, "common factors cancel") != NULL, cases[k].extended);
        assert_int_equal(strstr(said, "tolerance set to 0") != NULL, cases[k].unguarded);
    }
}

static void only_the_setup_switches_rewriting_on(void **state) {
    (void)state;
    const char *path = proved("cases.cert", STANDING "g(a, b) = " GODUNOV);
    const char *edited = scratch_path("edited.cert");
    assert_valid(path);
    json_t *header = line_load(path, 0);
    assert_false(json_object_del(json_object_get(header, "setup"), "rewrite"));
    line_replace(edited, path, 0, json_deep_copy(header));
    assert_invalid(edited, "not defined");
    json_object_set_new(json_object_get(header, "setup"), "rewrite", json_integer(3));
    line_replace(edited, path, 0, header);
    assert_invalid(edited, "rewrite");
    header = line_load(proved("plain.cert", STANDING "scheme = godunov"), 0);
    assert_null(json_object_get(json_object_get(header, "setup"), "rewrite"));
    json_decref(header);
}

#define GUARDED(test, fallback)                                                                    \
    STANDING "g(a, b) = (f(a) + f(b))/2 - if(" test ", abs(" QUOTIENT "), " fallback ")*(b - "     \
             "a)/2\n"

static void every_view_warns_of_a_dropped_tolerance(void **state) {
    (void)state;
    const char *path = proved("guard.cert", GUARDED("abs(b - a) > 1e-12", "abs(a)"));
    const char *warning = "this theorem is not about";
    const char *said = run_shockcert("audit", path).out;
    assert_true(strstr(said, "WARNING, tolerance") && strstr(said, warning) < strstr(said, "Take"));
    assert_contains(run_shockcert("audit", path, "--json").out, "\"tolerance\": \"set-to-zero\"");
    assert_contains(run_shockcert("show", path, "--json").out, "\"tolerance\": \"set-to-zero\"");
    assert_contains(run_shockcert("eval", path, "--q", "1/4").out, warning);
    static const char *const pages[][2] = {{"a.html", "not g as written"},
                                           {"a.svg", "not g as written"},
                                           {"a.tex", "bfseries WARNING, tolerance"}};
    for (size_t k = 0; k < COUNT(pages); k++) {
        assert_int_equal(run_shockcert("report", path, "-o", scratch_path(pages[k][0])).status, 0);
        assert_contains(contents_of(scratch_path(pages[k][0])), pages[k][1]);
    }
    json_t *header = line_load(path, 0);
    json_object_set_new(json_object_get(header, "setup"), "rewrite", json_integer(1));
    line_replace(scratch_path("kept.cert"), path, 0, header);
    assert_invalid(scratch_path("kept.cert"), "not defined");
}

static void a_tolerance_stays_if_the_written_flux_is_proved(void **state) {
    (void)state;
    const char *path =
        proved("kept.cert", GUARDED("abs(b - a) > 1e-5", "abs(a)") "q = 1/4\nproperty = exists");
    assert_null(strstr(run_shockcert("audit", path, "--json").out, "tolerance"));
}

static void a_tolerance_that_matters_is_not_dropped(void **state) {
    (void)state;
    static const char *const cases[] = {
        GUARDED("abs(1e-20*(b - a)) > 1e-12", "-5"),
        GUARDED("abs((b - a)^9) > 1e-12", "-5"),
        GUARDED("abs(b - a) > 1e-12", "-1e12"),
        STANDING "guard(d, x, y) = if(abs(d) > 1e-12, x, y)\n"
                 "g(a, b) = (f(a) + f(b))/2 - abs(guard(b - a, " QUOTIENT
                 ", a))*(b - a)/2 + guard(1e-20*(b - a), 5*(b - a), 0)\n",
    };
    const char *good = proved("good.cert", GUARDED("abs(b - a) > 1e-12", "-5"));
    for (size_t k = 0; k < COUNT(cases); k++) {
        assert_not_proved(cases[k], "the tolerance matters");
        fault why;
        problem *pr = problem_parse("test", cases[k], strlen(cases[k]), NULL, 0, &why);
        json_t *header = line_load(good, 0);
        json_object_set_new(header, "problem", json_string(pr->canonical));
        line_replace(scratch_path("edited.cert"), good, 0, header);
        assert_invalid(scratch_path("edited.cert"), "the tolerance matters");
        problem_free(pr);
    }
}

/* The guard's effect on lambda g is about the fallback times 1e-9/4, and may be 2e-5. */
static void the_effect_of_a_tolerance_is_sampled_in_ranges_and_systems(void **state) {
    (void)state;
#define GAS                                                                                        \
    "f(u) = [u[2], u[2]^2/u[1] + u[1]]\nu_minus = [1, 2]\nu_plus = [4, 2]\nlambda = 1/5\nq = "     \
    "1/4\nproperty = exists\n"                                                                     \
    "s(a, b, k) = if(abs(b - a) > 1e-9, (b^2 - a^2)/(b - a), k)*(b - a)\n"
    static const struct {
        const char *contents;
        bool matters;
    } cases[] = {
        {GUARDED("abs(b - a) > 1e-9", "1e4"), false},
        {GUARDED("abs(b - a) > 1e-9", "1e6"), true},
        {GUARDED("abs(b - a) > 1e-9", "k") "k in [1, 1e4]", false},
        {GUARDED("abs(b - a) > 1e-9", "k") "k in [1, 1e6]", true},
        {GUARDED("abs(b - a) > 1e-9", "k") "k in [-1e6, 1]", true},
        {GAS "g(a, b) = f(a) - [s(a[1], b[1], 1), s(a[1], b[1], 1)]", false},
        {GAS "g(a, b) = f(a) - [s(a[1], b[1], 1e7), s(a[1], b[1], 1)]", true},
        {GAS "g(a, b) = f(a) - [s(a[1], b[1], 1), s(a[1], b[1], 1e7)]", true},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        fault why = {0};
        const char *contents = cases[k].contents;
        problem *pr = problem_parse("test", contents, strlen(contents), NULL, 0, &why);
        assert_string_equal(why.message, "");
        unsigned flags = 0;
        assert_int_equal(problem_rewrite(&flags, pr, DROP_TOLERANCES, &why), !cases[k].matters);
        assert_true(flags & REWRITE_UNGUARDED);
        problem_free(pr);
    }
}

/* Each would be Roe's flux if cancelling forgot a root's domain, or the value of an `if`. */
static void cancelling_hides_no_other_scheme(void **state) {
    (void)state;
    assert_not_proved(ROE("(f(b) - f(a))*min(sqrt(a), -1)/(b - a)"), "undefined");
    /* At a = 1 the quotient tends to b - 1, and not to the other branch. */
    assert_not_proved(STANDING "g(a, b) = " GODUNOV " + if(a == 1, (a - 1)*(b - a)/sin(a - 1), 0)",
                      "undefined");
    /* On the sharp shock the written viscosity is 1, and the shock is not steady. */
    assert_not_proved(
        STANDING
        "d(a, b) = (a - 1)^2 + (b + 1)^2\n"
        "one(a, b) = if(a == 1, 0, (a - 1)^2/d(a, b)) + if(b == -1, 0, (b + 1)^2/d(a, b))\n"
        "g(a, b) = (f(a) + f(b))/2 - (abs(a + b)/2 + 1 - (one(a, b)*b - a)/(b - a))*(b - a)/2\n"
        "q = 1/2",
        "no finite bound");
}

static void real_jumps_are_refused(void **state) {
    (void)state;
    assert_not_proved(STANDING "g(a, b) = " GODUNOV " + if(a^2 > 1, 0, if(a^2 < 1, 0, 1e-30))",
                      "exactly at its switch");
    /* The extension is 1e-30 on constant data, where the written term has no value. */
    assert_not_proved(STANDING "g(a, b) = " GODUNOV " + 1e-30*(b - a)/(b - a)", "consisten");
    assert_not_proved(STANDING "g(a, b) = (f(a) + f(b))/2 - if(a < 0.3, 2/3, 2/3 + 1e-20)*(b - a)",
                      "a jump of about 1e-20");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statements_say_what_was_changed),
        cmocka_unit_test(only_the_setup_switches_rewriting_on),
        cmocka_unit_test(every_view_warns_of_a_dropped_tolerance),
        cmocka_unit_test(a_tolerance_stays_if_the_written_flux_is_proved),
        cmocka_unit_test(a_tolerance_that_matters_is_not_dropped),
        cmocka_unit_test(the_effect_of_a_tolerance_is_sampled_in_ranges_and_systems),
        cmocka_unit_test(cancelling_hides_no_other_scheme),
        cmocka_unit_test(real_jumps_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
