/* Jiang and Yu's method from problem to certificate, and certificates with one thing wrong. */
#include "support/proofs.h"
#include "system/json.h"
#include "trusted/base/decimal.h"
#include "trusted/proof/jiang_yu/codec.h"

#include <math.h>
#include <string.h>

#define METHOD "method = jiang_yu\n"
#define BURGERS METHOD "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define FRIEDRICHS BURGERS "lambda = 1/2\nscheme = modified_lax_friedrichs\n"
#define WENDROFF BURGERS "lambda = 1/2\nscheme = lax_wendroff\n"
#define WENO3 BURGERS "lambda = 1/5\nscheme = weno3\nmax_speed = 1.1\n"

static double number(const json_t *object, const char *key) {
    fmpq_t exact;
    fmpq_init(exact);
    assert_true(rational_parse(exact, json_string_value(json_object_get(object, key))));
    double value = fmpq_get_d(exact);
    fmpq_clear(exact);
    return value;
}

static void assert_between(const json_t *object, const char *key, double least, double most) {
    double value = number(object, key);
    if (!(least <= value && value <= most))
        fail_msg("%s = %g is not in [%g, %g]", key, value, least, most);
}

/* The least delta is that of an independent computation in floating point. The Gammas are closed
 * forms at r = 1 and r = 1.3, or for WENO3 sampled values and the paper's bound. */
static void stored_certificates_match_the_paper(void **state) {
    (void)state;
    static const struct {
        const char *name, *claim;
        json_int_t pieces;
        double delta[2], sigma[2], gamma1[2], gamma2[2];
    } cases[] = {
        {"modified-lax-friedrichs",
         "profile",
         10001,
         {0.109614, 0.109616},
         {7e-3, 1.06e-2},
         {7.0 / 6, 1.19},
         {0.5, 0.50001}},
        {"lax-wendroff",
         "profile",
         60001,
         {0.0940, 0.0942},
         {2.3e-3, 4e-3},
         {0.75, 1.08},
         {1, 1.15}},
        {"weno3", "shocks", 1001, {0.01, 0.0185}, {1e-12, 1e-6}, {1.78, 100}, {2190, 1.94e8}}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        theorem t;
        fault why;
        if (!audit_path(&t, formatted("proofs/jiang-yu-%s.cert", cases[i].name), false, &why))
            fail_msg("%s", why.message);
        problem *pr = problem_of(contents_of(formatted("proofs/jiang-yu-%s.shock", cases[i].name)));
        assert_string_equal(t.problem->canonical, pr->canonical);
        assert_string_equal(t.result.claim, cases[i].claim);
        assert_int_equal(t.result.count, cases[i].pieces);
        json_t *result = result_json(&t.result), *bounds = json_object_get(result, "bounds");
        assert_between(bounds, "delta_min", cases[i].delta[0], cases[i].delta[1]);
        assert_between(bounds, "sigma_min", cases[i].sigma[0], cases[i].sigma[1]);
        assert_between(bounds, "gamma1", cases[i].gamma1[0], cases[i].gamma1[1]);
        assert_between(bounds, "gamma2", cases[i].gamma2[0], cases[i].gamma2[1]);
        json_decref(result);
        assert_contains(t.statement, "SSP-RK3 steps too");
        assert_int_equal(strstr(t.statement, "continuous") != NULL, cases[i].pieces > 1001);
        problem_free(pr);
        theorem_clear(&t);
    }
}

static void other_problems_prove(void **state) {
    (void)state;
    static const struct {
        const char *problem, *said;
    } cases[] = {
        {METHOD "f(u) = u^4/4 + u^2/2\nu_minus = 1/2\nu_plus = -1/2\nlambda = 1/2\n"
                "g(a, b) = (f(a) + f(b))/2 - 0.45*(b - a)\nq in [0.3, 0.31]\n",
         "every q in [3/10, 31/100]"},
        {METHOD "f(u) = u*(1 - u)\nu_minus = 0.1\nu_plus = 0.9\nlambda = 1/2\n"
                "scheme = modified_lax_friedrichs\nsamples = 200\ntime = ssprk2\n",
         "at most (1 + Z^2)/2"},
        {METHOD "f(u) = u + 1/u\nu_minus = 3/2\nu_plus = 2/3\nlambda = 1/2\n"
                "g(a, b) = (f(a) + f(b))/2 - 0.7*(b - a)\nq = 1/3\n",
         "q = 1/3"},
        {METHOD "f(u) = exp(u) - u\nu_minus = 1\nu_plus = conjugate(-3, 0)\nlambda = 1/3\n"
                "scheme = modified_lax_friedrichs\nsamples = 3\ntime = ssprk3\n",
         "at most 1/3 + Z/2 + Z^3/6"},
        {WENDROFF "q = 1/4\nsigma = 1e-30\n", "sigma >= 1e-30"},
        {WENDROFF "q = 1/4\nJ = 900\nalpha = 1.8\nbeta = 1.7\n", "J = 900"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        theorem t;
        fault why;
        if (!prove_text(&t, cases[i].problem, scratch_path("other.cert"), &why))
            fail_msg("case %zu: %s", i, why.message);
        assert_contains(t.statement, cases[i].said);
        theorem_clear(&t);
        assert_valid(scratch_path("other.cert"));
    }
}

/* Gamma1 is near 1 on these states, and above 5 on a cube centred at 0 that holds them. */
static void the_margin_names_its_cube(void **state) {
    (void)state;
    theorem t;
    fault why;
    assert_true(prove_text(&t,
                           METHOD "f(u) = (u - 5)^2/2\nu_minus = 6\nu_plus = 4\nlambda = 1/2\n"
                                  "scheme = modified_lax_friedrichs\nq = 1/4\n",
                           scratch_path("shifted.cert"), &why));
    assert_contains(t.statement, "on the states from 3.9");
    assert_contains(t.statement, " to 6.0");
    theorem_clear(&t);
}

static void refusals_name_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {WENDROFF "M = 1000\n", "(5.14) fails: the left side"},
        {WENDROFF "M = 3\n", "M is too small"},
        {WENDROFF "J = 5\nq = 1/4\n", "J = 5 may be too narrow"},
        {WENDROFF "sigma = 1/10\nq = 1/2\n", "sigma is too large"},
        {WENDROFF "alpha = 4\nbeta = 4\n", "Lemma 4.1"},
        {WENDROFF "time = rk4\n", "method = segments"},
        {BURGERS "lambda in [2/5, 1/2]\nscheme = lax_wendroff\n", "method = segments"},
        {BURGERS "lambda = 1/2\nscheme = godunov\n", "kink"},
        {BURGERS "lambda = 3\nscheme = lax_wendroff\n", "unstable"},
        {BURGERS "lambda = 1/2\nq = 1/4\n"
                 "g(a, b) = (f(a) + f(b))/2 - (2/3 + 1e-12/(a - b + 1/2))*(b - a)\n",
         "pole"},
        {METHOD "f(u) = u^2/2\nu_minus = 3/2\nu_plus = -1/2\nlambda = 2/5\nscheme = lax_wendroff\n",
         "a moving shock"},
        {METHOD "f(u) = u^2/2\nu_minus = -1\nu_plus = 1\nlambda = 1/2\nscheme = lax_wendroff\n",
         "expansion"},
        {WENO3, "too many"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_not_proved(cases[i][0], cases[i][1]);
}

static void tampered_certificates_are_invalid(void **state) {
    (void)state;
    const char *open = proved("open.cert", FRIEDRICHS), *bad = scratch_path("bad.cert");
    const char *given = proved("given.cert", FRIEDRICHS
                               "samples = 1\nJ = 20\nalpha = 1.3\nbeta = 1.3\nsigma = 0.007\n");
    const char *single = proved("single.cert", FRIEDRICHS "q = 1/4\n");
    const char *paper = "proofs/jiang-yu-modified-lax-friedrichs.cert";
    const struct {
        const char *certificate;
        long line;
        const char *key, *value, *reason; /* no key: the line is removed */
    } cases[] = {
        {open, 0, "gamma1", "\"1.16\"", "derivatives of g"},
        {open, 0, "gamma2", "\"0.499\"", "derivatives of g"},
        {open, 0, "gamma1", "\"9\"", "(5.14) fails"},
        {open, 0, "gamma2", "\"nan\"", "not a number"},
        {open, 0, "gamma2", "\"1e400\"", "too large"},
        {open, 0, "lo", "\"-1.01\"", "the states leave"},
        {open, 0, "hi", "\"1.01\"", "the states leave"},
        {open, 0, "Y", "\"1e-12\"", "but the residual is"},
        {open, 0, "Y", "\"1e-3\"", "(5.14) fails"},
        {open, 0, "sigma", "\"1e-4\"", "(5.14) fails"},
        {open, 0, "sigma", "\"0\"", "must be positive"},
        {open, 0, "alpha", "\"1\"", "above 1"},
        {open, 0, "beta", "\"1\"", "above 1"},
        {open, 0, "origin", "\"1e-9\"", "not those"},
        {open, 0, "J", "1000000", "too large"},
        {open, 0, "J", "3", "left"},
        {paper, 0, "M", "10001", "not those"},
        {given, 0, "M", "2", "not those"},
        {given, 0, "J", "21", "the problem gives"},
        {given, 0, "alpha", "\"1.31\"", "the problem gives"},
        {given, 0, "beta", "\"1.31\"", "the problem gives"},
        {given, 0, "sigma", "\"0.0071\"", "the problem gives"},
        {single, 0, "origin", "\"0.250000001\"", "not those"},
        {single, 1, "count", "2", "q = 5/4"},
        {open, 1, NULL, NULL, "missing"},
        {open, 5, NULL, NULL, "missing"},
        {open, -2, NULL, NULL, "missing"},
        {single, 1, NULL, NULL, "missing"},
        {open, 2, "first", "900", "but the residual is"},
        {open, 2, "count", "5000", "too large"},
        {open, 2, "x", "[1]", "too short"},
        {open, 2, "exponents", "[]", "too short"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *line = cases[i].key ? line_load(cases[i].certificate, cases[i].line) : NULL;
        if (line)
            json_object_set_new(cases[i].line == 0 ? json_object_get(line, "setup") : line,
                                cases[i].key, json_loads(cases[i].value, JSON_DECODE_ANY, NULL));
        line_replace(bad, cases[i].certificate, cases[i].line, line);
        assert_invalid(bad, cases[i].reason);
    }
}

static void wide_records_are_too_large(void **state) {
    (void)state;
    static const slong zeros[1025];
    json_t *record = json_pack("{si si si si so so}", "first", 0, "count", 4096, "left", 0,
                               "degree", 0, "exponents", field_of_integers(zeros, COUNT(zeros)),
                               "x", field_of_integers(zeros, COUNT(zeros)));
    jy_piece piece;
    fault why;
    assert_false(jy_piece_read(&piece, record, 2000, &why));
    assert_contains(why.message, "too large: the limit is 4194304");
    jy_piece_clear(&piece);
    json_decref(record);
}

/* Cell 0 at q = 1/4, from Newton's method in high precision. */
static void eval_finds_the_certified_shock(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"proofs/jiang-yu-modified-lax-friedrichs.cert", "0.170552963396313271"},
        {"proofs/jiang-yu-lax-wendroff.cert", "0.566274212211141663"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_outcome(run_shockcert("eval", cases[i][0], "--q", "1/4", "--digits", "20"), 0,
                       cases[i][1]);
    assert_int_equal(run_shockcert("eval", cases[0][0], "--q", "0.123456789").status, 0);
    const char *weno3 = proved("weno3.cert", WENO3 "samples = 4\n");
    assert_outcome(run_shockcert("eval", weno3, "--q", "1/4", "--digits", "20"), 0,
                   "0.358534315818262590");
    assert_int_not_equal(run_shockcert("eval", weno3, "--q", "0.2500001").status, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(stored_certificates_match_the_paper),
                                       cmocka_unit_test(other_problems_prove),
                                       cmocka_unit_test(the_margin_names_its_cube),
                                       cmocka_unit_test(refusals_name_the_cause),
                                       cmocka_unit_test(tampered_certificates_are_invalid),
                                       cmocka_unit_test(wide_records_are_too_large),
                                       cmocka_unit_test(eval_finds_the_certified_shock)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
