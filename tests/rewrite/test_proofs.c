/* Schemes as they are printed, from the problem to the theorem. */
#include "support/proofs.h"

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
        assert_int_equal(strstr(said, "continuous extension") != NULL, cases[k].extended);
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
    json_object_set_new(json_object_get(header, "setup"), "rewrite", json_integer(2));
    line_replace(edited, path, 0, header);
    assert_invalid(edited, "rewrite");
    header = line_load(proved("plain.cert", STANDING "scheme = godunov"), 0);
    assert_null(json_object_get(json_object_get(header, "setup"), "rewrite"));
    json_decref(header);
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
        cmocka_unit_test(real_jumps_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
