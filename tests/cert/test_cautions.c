#include "support/proofs.h"
#include "tools/audit/theorem.h"

#include <string.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"

static void assert_keys(const char *certificate, const char *far_field, const char *entropy) {
    static const char *const commands[] = {"audit", "show"};
    for (size_t i = 0; i < COUNT(commands); i++) {
        outcome run = run_shockcert(commands[i], certificate, "--json");
        assert_int_equal(run.status, 0);
        json_t *answer = json_loads(run.out, 0, NULL);
        assert_string_equal(json_string_value(json_object_get(answer, "far_field")), far_field);
        assert_string_equal(json_string_value(json_object_get(answer, "entropy")), entropy);
        assert_string_equal(json_string_value(json_object_get(answer, "property")), "stable");
        assert_true(json_is_true(json_object_get(answer, "exists")));
        json_decref(answer);
    }
}

static void a_courant_number_above_one_is_proved_with_a_warning(void **state) {
    (void)state;
    const char *file = scratch_write("fast.shock", BURGERS "lambda = 3/2\nscheme = godunov");
    const char *certificate = scratch_path("fast.cert");
    assert_outcome(run_shockcert("prove", file, "--no-sign", "-o", certificate), 0,
                   "WARNING, far field");
    assert_keys(certificate, "unstable", "satisfied");
}

static void an_entropy_violation_is_proved_with_a_warning(void **state) {
    (void)state;
    const char *certificate = proved("wrong.cert", "f(u) = (u^2 - 1)*(u^2 - 1/4)\nu_minus = 1\n"
                                                   "u_plus = -1\nlambda = 1/3\nq = 1/2\n"
                                                   "scheme = lax_wendroff");
    assert_outcome(run_shockcert("audit", certificate), 0, "WARNING, entropy");
    assert_keys(certificate, "stable", "violated");
}

static void stored_certificates_gain_the_verdicts(void **state) {
    (void)state;
    assert_keys("proofs/jiang-yu-modified-lax-friedrichs.cert", "stable", "satisfied");
    assert_keys("proofs/weno3.cert", "unstable", "satisfied");
    assert_null(
        strstr(run_shockcert("audit", "proofs/duct-burgers.cert", "--json").out, "entropy"));
}

/* Upwind differences where u > 0 and a kink where u < 0, or the other way round. */
#define KINK(side) "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + " side "(a, 0)*abs(b - a)\n"

static void the_worse_end_state_decides(void **state) {
    (void)state;
    static const struct {
        const char *problem, *word, *sentence;
    } cases[] = {{"f(u) = u^2/2\nu_minus = 1\nu_plus = -3\nlambda = 1/2\nscheme = godunov",
                  "unstable", "unstable at u_plus."},
                 {"f(u) = u^2/2\nu_minus = 3\nu_plus = -1\nlambda in [1/4, 1/2]\nscheme = godunov",
                  "unstable", "unstable at u_minus for lambda = 1/2."},
                 {BURGERS "lambda in [1/4, 1]\nscheme = godunov", "stable", "for every lambda"},
                 {BURGERS "lambda = 1/2\n" KINK("min"), "undecided", "undecided at u_plus,"},
                 {BURGERS "lambda = 1/2\n" KINK("max"), "undecided", "undecided at u_minus,"},
                 {BURGERS "lambda = 2\n" KINK("min"), "unstable", "unstable at u_minus."},
                 {BURGERS "lambda = 2\n" KINK("max"), "unstable", "unstable at u_plus."}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(cases[i].problem);
        text statement = {0};
        assert_string_equal(cautions_far_field_word(cautions_state(&statement, pr, 0)),
                            cases[i].word);
        assert_contains(statement.data, cases[i].sentence);
        text_clear(&statement);
        problem_free(pr);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_courant_number_above_one_is_proved_with_a_warning),
        cmocka_unit_test(an_entropy_violation_is_proved_with_a_warning),
        cmocka_unit_test(stored_certificates_gain_the_verdicts),
        cmocka_unit_test(the_worse_end_state_decides)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
