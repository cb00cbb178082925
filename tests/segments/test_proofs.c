/* The segment method from a problem file to an audit: what it proves, refuses and rejects. */
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/base/decimal.h"

#include <string.h>

#define HALF STANDING_BURGERS "lambda = 1/2\n"
#define FIFTH STANDING_BURGERS "lambda = 1/5\n"
#define WENO "max_speed = 1.1\nepsilon = 1e-6\n"
#define VISCOUS HALF "g(a, b) = (f(a) + f(b))/2 - 2/3*(b - a) + (b - a)*"

typedef struct {
    const char *contents;
    const char *cells[3]; /* u_-1, u_0 and u_1 at q = 1/4, from an independent computation */
} provable;

static const provable provables[] = {
    {HALF "scheme = modified_lax_friedrichs",
     {"0.71690991244134360071", "0.17055296339631327176", "-0.4815720531990734513"}},
    {HALF "scheme = lax_wendroff",
     {"1.12911014792092800805", "0.56627421221114166328", "-1.2200284718142525108"}},
    {FIFTH "scheme = lax_wendroff",
     {"1.23376678034037734778", "0.50756060281347854595", "-1.2790759228432950082"}},
    {FIFTH WENO "scheme = weno3",
     {"0.95565467340656208536", "0.35853431581826259078", "-0.8190462140631566380"}},
    {HALF WENO "scheme = weno5\ntime = ssprk3\nq in [0.24, 0.26]",
     {"0.97768230389017287130", "0.37819515329446158281", "-0.8578745561334379704"}},
    {HALF "scheme = engquist_osher", {"1", "0.41143782776614764762", "-0.9114378277661476476"}},
    {HALF "scheme = godunov", {"1", "0.5", "-1"}},
    {MOVING_BURGERS "scheme = modified_lax_friedrichs",
     {"1.13954159499932012076", "0.61458642751471148639", "0.05535693735634293127"}},
    {MOVING_BURGERS "scheme = lax_wendroff",
     {"1.82599662437807187491", "0.78741464174673592330", "-0.5402654486883931784"}},
    {MOVING_BURGERS "scheme = engquist_osher",
     {"1.48648359465547599042", "0.92494827219846094919", "-0.4112780860369086854"}},
    /* Engquist and Osher (1981): two interior points, or an overshoot. */
    {HALF "scheme = engquist_osher_2\nq = 1/4",
     {"1", "0.41143782776614764762", "-0.9114378277661476476"}},
    {HALF "scheme = engquist_osher_2_biased\nq = 1/4",
     {"1", "0.41143782776614764762", "-0.9114378277661476476"}},
    {STANDING_BURGERS "lambda = 1/4\nscheme = engquist_osher_2_naive\nq = 1/4",
     {"1.2146482335", "0.4545002640", "-1.1321479850"}},
    {HALF "scheme = rusanov", {0}},
    {HALF "scheme = force", {0}},
    {HALF "scheme = maccormack", {0}},
    {FIFTH "scheme = muscl_van_albada", {0}},
    {STANDING_BURGERS "lambda = 9/10\nscheme = lax_wendroff", {0}},
    {STANDING_BURGERS WENO "lambda = 3/5\nscheme = weno3\ntime = ssprk3", {0}},
    {STANDING_BURGERS "lambda in [0.49, 0.51]\nscheme = lax_wendroff", {0}},
    {HALF "scheme = lax_wendroff\nsamples = 10\nJ = 30\nalpha = 1.7\nbeta = 1.5", {0}},
    {BURGERS "u_minus = 1/20\nu_plus = -1/20\nlambda = 1/2\nscheme = modified_lax_friedrichs", {0}},
    {BURGERS "u_minus = 1\nu_plus = 0\nlambda = 3/10\nscheme = godunov", {0}},
    {"f(u) = u*(1 - u)\nu_minus = 0\nu_plus = 1\nlambda = 1/2\nscheme = godunov\ntime = rk4", {0}},
    {"f(u) = u + 1/u\nu_minus = 2\nu_plus = 1/2\nlambda = 1/5\nscheme = engquist_osher", {0}},
    {"f(u) = exp(u) - u\nu_minus = 1\nu_plus = conjugate(-3, 0)\nlambda = 1/4\nscheme = godunov",
     {0}},
    /* Doubles cannot see this flux vary at all. */
    {"f(u) = u^2/2 + 1e20\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nscheme = force", {0}},
};

/* Both ends lie within one unit of the expected value's last digit, or 1e-19 if it is exact. */
static void assert_cell(const json_t *cell, const char *expected) {
    fmpq *v = _fmpq_vec_init(3);
    size_t length = strlen(expected), decimals = length - strcspn(expected, ".") - 1;
    assert_true(rational_parse(v, expected) &&
                rational_parse(v + 1, formatted("1.01e-%zu", length > 4 ? decimals : 19)));
    for (int end = 0; end < 2; end++) {
        assert_true(
            rational_parse(v + 2, json_string_value(json_object_get(cell, end ? "hi" : "lo"))));
        fmpq_sub(v + 2, v + 2, v);
        fmpq_abs(v + 2, v + 2);
        assert_true(fmpq_cmp(v + 2, v + 1) <= 0);
    }
    _fmpq_vec_clear(v, 3);
}

static void stable_shocks_prove_and_have_the_known_values(void **state) {
    (void)state;
    for (const provable *test = provables; test < provables + COUNT(provables); test++) {
        const char *certificate = proved("stable.cert", test->contents);
        json_t *trailer = line_load(certificate, -1);
        json_int_t pieces = json_integer_value(json_object_get(trailer, "pieces"));
        json_decref(trailer);
        /* Arb would take long over the rest. */
        assert_true(pieces > 0);
        if (pieces < 100)
            assert_valid(certificate);
        if (!test->cells[0])
            continue;
        outcome result =
            run_shockcert("eval", certificate, "--q", "1/4", "--digits", "22", "--json");
        json_t *answer = json_loads(result.out, 0, NULL), *cells = json_object_get(answer, "cells");
        json_int_t first = json_integer_value(json_object_get(json_array_get(cells, 0), "j"));
        for (json_int_t j = -1; j <= 1; j++)
            assert_cell(json_array_get(cells, (size_t)(j - first)), test->cells[j + 1]);
        json_decref(answer);
    }
}

static void refusals_name_the_cause(void **state) {
    (void)state;
    /* Marching shows that cell 0 passes 0.3 at q = 0.4472... */
    static const char *const cases[][2] = {
        {VISCOUS "1e-3*exp(-((a - 0.3)*1e10)^2)", "at q = 0.4472"},
        {VISCOUS "if(a < 0.3, 1e-20, 0)", "a jump"},
        {VISCOUS "1e-30/(a - 0.3)", "`q in [0, 0.4472]`"},
        {HALF "scheme = lax_friedrichs", "oscillates for ever"},
        {BURGERS "u_minus = -1\nu_plus = 1\nlambda = 1/2\nscheme = cole_murman", "expansion"},
        {STANDING_BURGERS "lambda in [1/2, 5]\nscheme = force",
         "can be claimed with `lambda in [0.5,"},
        {BURGERS "u_minus = sqrt(2)\nu_plus = 0\nlambda = 1/2\nscheme = force\nmethod = segments",
         "speed"},
        {BURGERS "u_minus = 11\nu_plus = 9\nlambda = 1/2\nscheme = force", "reaches only 1"},
    };
    for (size_t n = 0; n < COUNT(cases); n++)
        assert_not_proved(cases[n][0], cases[n][1]);
}

static void add_to(json_t *array, size_t index, json_int_t amount) {
    json_t *number = json_array_get(array, index);
    json_integer_set(number, json_integer_value(number) + amount);
}

static void edited_witnesses_are_invalid(void **state) {
    (void)state;
    const char *good = proved("good.cert", HALF "scheme = lax_wendroff");
    const char *bad = scratch_path("bad.cert");
    static const char *const reasons[] = {
        "Y + Z r < r fails", "Y + Z r < r fails", "Y + Z r < r fails", "Y + Z r < r fails",
        "gap or overlap",    "gap or overlap",    "\"cells\""};
    for (size_t edit = 0; edit < COUNT(reasons); edit++) {
        json_t *record = line_load(good, 3), *q = json_object_get(record, "q");
        json_t *radii = json_object_get(record, "radius");
        size_t middle = json_array_size(radii) / 2;
        for (size_t row = 0; edit == 0 && row < json_array_size(radii); row++)
            add_to(json_array_get(radii, row), 0, -6);
        if (edit == 1)
            add_to(json_array_get(json_object_get(record, "path"), middle), 0, 3);
        if (edit == 2 || edit == 6)
            json_object_set_new(edit == 2 ? record : q, edit == 2 ? "steps" : "cells",
                                json_integer(edit == 2 ? 1 : 1 << 30));
        if (edit >= 3 && edit <= 5)
            json_object_set_new(q, "lo",
                                json_string(edit == 3   ? "0"
                                            : edit == 4 ? "0.25000000000000000000000001"
                                                        : "0.24999999999999999999999999"));
        line_replace(bad, good, 3, record);
        assert_invalid(bad, reasons[edit]);
    }
}

/* The fast engine cannot close this one, and the witness no longer says so. */
static void an_audit_falls_back_to_arb_by_itself(void **state) {
    (void)state;
    const char *good = proved("coarse.cert", provables[COUNT(provables) - 1].contents);
    json_t *header = line_load(good, 0), *setup = json_object_get(header, "setup");
    assert_true(json_integer_value(json_object_get(setup, "precision")) > 53);
    json_object_set_new(setup, "precision", json_integer(53));
    line_replace(scratch_path("unhinted.cert"), good, 0, header);
    assert_valid(scratch_path("unhinted.cert"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stable_shocks_prove_and_have_the_known_values),
        cmocka_unit_test(refusals_name_the_cause), cmocka_unit_test(edited_witnesses_are_invalid),
        cmocka_unit_test(an_audit_falls_back_to_arb_by_itself)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
