/* Problems, setups, records and bounds on bounded domains, against docs/format/bounded.md. */
#include "support/language.h"
#include "support/opened.h"
#include "trusted/proof/bounded/problems.h"
#include "trusted/proof/bounded/steady.h"

#include <string.h>

#define DUCT "model = duct\nf(u) = u^2/2\nb(x, u) = u\nu_minus = 1\nu_plus = -1\nN = 4\n"
#define AIRFOIL "model = airfoil\nK = 2\nwall(x) = 0\nN = 4\nM = 1\nscheme = cole_murman\n"
#define GAS                                                                                        \
    "model = p_system\np(v) = 1/v\nL = 1\nv_b = 1\nc = 1/2\nu0(x) = 0\nv0(x) = 1\n"                \
    "dx = 1/20\ndt = 1/100\nT = 1\n"
#define HOFF GAS "d = 1/10\nscheme = implicit\n"
#define OWN GAS "equation(l, w, r, F, G, l0, w0, r0, F0, G0) = w - w0\ndt_limit = 1\n"

static void malformed_steady_certificates_are_refused(void **state) {
    (void)state;
    static const tampering duct[] = {{0, "setup.note", "0", "unknown field \"note\""},
                                     {0, "setup.precision", "63", "the least is 64"},
                                     {0, "setup.precision", "513", "the limit is 512"},
                                     {0, "setup.radius", NULL, "\"radius\" is missing"},
                                     {0, "setup.rate", "'fast'", "\"rate\" is not a number"},
                                     {1, "note", "0", "unknown field \"note\""},
                                     {1, "first", "-1", "\"first\" is too small"},
                                     {1, "first", "3", "\"first\" is too large"},
                                     {1, "first", "1", "\"values\" is too large"},
                                     {1, "values", "[]", "\"values\" is too short"},
                                     {1, "values.2", "'1'", "value 2 is not a number"}};
    static const tampering airfoil[] = {{0, "setup.rate", "'1'", "unknown field \"rate\""}};
    const char *setup = "{'precision':64,'radius':'1e-3'}";
    const char *record = "{'first':0,'values':[1,0.5,-1]}";
    assert_malformed(handwritten(DUCT "scheme = godunov", "duct", setup, record), duct,
                     COUNT(duct));
    assert_malformed(handwritten(AIRFOIL, "airfoil", setup, record), airfoil, COUNT(airfoil));
}

static void malformed_runs_are_refused(void **state) {
    (void)state;
    static const tampering cases[] = {{0, "setup.precision", "64", "unknown field \"precision\""},
                                      {1, "note", "0", "unknown field \"note\""},
                                      {1, "precision", "4097", "the limit is 4096"},
                                      {1, "radius", "1", "\"radius\" is not a string"},
                                      {1, "v_max", NULL, "\"v_max\" is missing"}};
    assert_malformed(
        handwritten(HOFF, "p_system", "{}", "{'precision':64,'radius':'1e-3','v_max':'2'}"), cases,
        COUNT(cases));
}

static void a_steady_system_must_fit_the_budget(void **state) {
    (void)state;
    fault why;
    steady s = {.stencil.size = (slong)1 << 40, .setup.e = engine_arb(64)};
    assert_false(steady_enclose(&s, &why));
    assert_contains(why.message, "system");
    assert_int_equal(why.kind, FAULT_REFUSED);
}

static void bad_meshes_and_missing_names_are_refused(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"v_b = 1\n", "", "v_b"},
        {"dx = 1/20", "dx = -1/20", "dx must be a positive rational"},
        {"dx = 1/20", "dx = 1/pi", "dx must be a positive rational"},
        {"dx = 1/20", "dx = 2/5", "L/dx must be a whole number"},
        {"dx = 1/20", "dx = 1", "at least 2"},
        {"dx = 1/20", "dx = 1/10001", "the limit is 10000"},
        /* Cells times steps is at most 10^7. */
        {"dt = 1/100", "dt = 1/500001", "the limit is 500000"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_bad_problem(with_replaced(HOFF, cases[i][0], cases[i][1]), cases[i][2]);
}

/* A theorem may call a scheme by its name only if every formula is the catalogue's. */
static void a_duct_scheme_is_named_only_if_it_is_spelt(void **state) {
    (void)state;
    problem *lorenz = problem_of(DUCT "scheme = lorenz_2\nkappa = 1");
    problem *osher = problem_of(DUCT "scheme = engquist_osher");
    const struct {
        const char *contents, *name;
        bool has_source;
    } cases[] = {
        {osher->canonical, "engquist_osher", false},
        {formatted("%ssonic = 1/2", osher->canonical), "none", false},
        {formatted("%ssource(x, h, l, u, r) = l", osher->canonical), "none", true},
        {DUCT "g(a, b) = f(a)", "none", false},
        {lorenz->canonical, "lorenz_2", true},
        {with_replaced(lorenz->canonical, "f_plus(a) + f_minus(b)", "f_plus(b) + f_minus(a)"),
         "none", true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(cases[i].contents);
        const duct_problem *d = pr->bounded;
        assert_string_equal(d->scheme ? d->scheme : "none", cases[i].name);
        assert_int_equal(d->has_source, cases[i].has_source);
        problem_free(pr);
    }
    problem_free(lorenz);
    problem_free(osher);
}

static void a_run_names_the_conditions_that_it_has(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {OWN, "the problem's condition dt <= dt_limit"},
        {OWN "dx_limit = 1", "the problem's conditions dt <= dt_limit and dx <= dx_limit"},
        {HOFF, "Hoff's conditions (3.1)"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(cases[i][0]);
        assert_contains(((const p_system_problem *)pr->bounded)->conditions, cases[i][1]);
        problem_free(pr);
    }
}

/* Only the entropy switch reads lambda. */
static void an_airfoil_quotes_what_its_scheme_reads(void **state) {
    (void)state;
    problem *plain = problem_of(AIRFOIL);
    problem *switched = problem_of(with_replaced(AIRFOIL, "cole_murman", "cole_murman_entropy"));
    assert_null(strstr(plain->givens, "u_minus = "));
    assert_contains(switched->givens, "lambda = ");
    problem_free(plain);
    problem_free(switched);
}

static void bounds_are_rounded_to_their_safe_side(void **state) {
    (void)state;
    static const struct {
        double value;
        bool upper, slack;
        const char *printed;
    } cases[] = {{1 / 3.0, true, false, "0.3334"},
                 {2 / 3.0, false, false, "0.6666"},
                 {1, true, true, "1.001"},
                 {1, false, true, "0.999"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        bound_list bounds = {0};
        bound_put_double(&bounds, "x", cases[i].value, cases[i].upper, cases[i].slack);
        assert_string_equal(bounds_get(&bounds, "x"), cases[i].printed);
    }
}

static void a_size_is_never_overstated(void **state) {
    (void)state;
    static const struct {
        const char *value;
        slong power;
        const char *printed; /* of |value|^power */
    } cases[] = {{"0.1235", 1, "0.1235"},
                 {"-0.1235", 1, "0.1235"},
                 {"2/3", 1, "0.6666"},
                 {"0.123499999999999999999999999999999999", 1, "0.1234"},
                 /* 3^20 = 3486784401, and the exponent is too long to read back. */
                 {"3e-9999", 20, "3.486e-199971"}};
    SCOPED(fmpq, value);
    for (size_t i = 0; i < COUNT(cases); i++) {
        bound_list bounds = {0};
        assert_true(rational_parse(value, cases[i].value));
        fmpq_pow_si(value, value, cases[i].power);
        bound_put_size(&bounds, "x", value);
        assert_string_equal(bounds_get(&bounds, "x"), cases[i].printed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(malformed_steady_certificates_are_refused),
                                       cmocka_unit_test(malformed_runs_are_refused),
                                       cmocka_unit_test(a_steady_system_must_fit_the_budget),
                                       cmocka_unit_test(bad_meshes_and_missing_names_are_refused),
                                       cmocka_unit_test(a_duct_scheme_is_named_only_if_it_is_spelt),
                                       cmocka_unit_test(a_run_names_the_conditions_that_it_has),
                                       cmocka_unit_test(an_airfoil_quotes_what_its_scheme_reads),
                                       cmocka_unit_test(bounds_are_rounded_to_their_safe_side),
                                       cmocka_unit_test(a_size_is_never_overstated)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
