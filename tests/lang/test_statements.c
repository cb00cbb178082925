/* Every sentence follows from what was rechecked, whatever the trailer and the problem hold. */
#include "support/proofs.h"

#include <stdlib.h>
#include <string.h>

#define BURGERS "f(u) = u^2/2; u_minus = 1; u_plus = -1; lambda = 1/2; "
#define SEGMENTS "proofs/lax-wendroff.cert"
#define PAPER "proofs/jiang-yu-modified-lax-friedrichs.cert"
#define DUCT "proofs/duct-burgers.cert"
#define GAS "proofs/p-system.cert"

static const char *statement_of(const char *certificate) {
    theorem t;
    fault why;
    if (!audit_path(&t, certificate, false, &why))
        fail_msg("%s", why.message);
    const char *kept = formatted("%s", t.statement);
    theorem_clear(&t);
    return kept;
}

static const char *stated(const char *contents) {
    return statement_of(proved("stated.cert", contents));
}

static const char *with_bound(const char *certificate, const char *name, const char *value) {
    json_t *trailer = line_load(certificate, -1);
    json_object_set_new(json_object_get(trailer, "bounds"), name, json_string(value));
    line_replace(scratch_path("edited.cert"), certificate, -1, trailer);
    return scratch_path("edited.cert");
}

/* The shock undershoots past the sonic point, where this g is not engquist_osher_2_naive. */
static void a_formula_for_one_side_keeps_its_own_name(void **state) {
    (void)state;
    const char *law = "f(u) = u^2/2; u_minus = 1; u_plus = 1/8; lambda = 32/27; ";
    const char *g = "g(a, b, c, d) = f(b) + (1 - lambda*max(f'(b), 0))*(f(b) - f(a))/2";
    const char *statement = stated(formatted("%s%s", law, g));
    assert_contains(statement, "Take the scheme with numerical flux g");
    assert_contains(statement, g);
    assert_null(strstr(statement, "engquist"));
    assert_not_proved(formatted("%sscheme = engquist_osher_2_naive", law), "sonic");
}

static void a_true_bound_that_states_no_theorem_is_invalid(void **state) {
    (void)state;
    static const char *const cases[][3] = {{SEGMENTS, "inequality_max", "7"},
                                           {SEGMENTS, "inequality_max", "1"},
                                           {SEGMENTS, "contraction_max", "5"},
                                           {SEGMENTS, "contraction_max", "3/3"},
                                           {SEGMENTS, "radius_min", "-1"},
                                           {SEGMENTS, "radius_min", "0"},
                                           {PAPER, "contraction_max", "1"},
                                           {PAPER, "left_max", "0.0003"},
                                           {PAPER, "right_min", "1e-9"},
                                           {PAPER, "basin_min", "-0"},
                                           {PAPER, "delta_min", "0"},
                                           {PAPER, "sigma_min", "-1"},
                                           {DUCT, "radius", "0"},
                                           {DUCT, "decay_rate", "-1"},
                                           {"proofs/duct-unstable.cert", "growth_rate", "0"},
                                           {GAS, "radius", "-1"},
                                           {GAS, "region_margin", "-1"},
                                           {GAS, "energy_drop_min", "0"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *path = with_bound(cases[i][0], cases[i][1], cases[i][2]);
        assert_invalid(path, "states no theorem");
        assert_outcome(run_shockcert("show", path), 1, "states no theorem");
    }
    assert_outcome(run_shockcert("show", with_bound("proofs/airfoil.cert", "radius", "0")), 1,
                   "must be positive");
    assert_outcome(run_shockcert("show", with_bound(DUCT, "distance", "-1")), 1, "at least 0");
}

static void any_spelling_of_a_bound_reads_rightly(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {SEGMENTS, "contraction_max", "99/100", "times (99/100)^n"},
        {SEGMENTS, "contraction_max", "+99E-2", "times 0.99^n"},
        {SEGMENTS, "contraction_max", ".99999999999999999999999999",
         " 0.99999999999999999999999999^n"},
        {SEGMENTS, "radius_min", "010.E-0009", "||v|| <= 1e-8. "},
        {SEGMENTS, "lipschitz_max", "+0200/02", "constant 100. "},
        {DUCT, "decay_rate", "1/4", "exp(-(1/4) t)"},
        {DUCT, "decay_rate", "+.25", "exp(-0.25 t)"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(statement_of(with_bound(cases[i][0], cases[i][1], cases[i][2])),
                        cases[i][3]);
}

/* With these weights theta is about 1.2e-8, so that 1 - theta is 1 to seven digits. */
static void a_rate_near_one_is_stated_below_one(void **state) {
    (void)state;
    const char *path =
        proved("slow.cert", BURGERS "scheme = modified_lax_friedrichs; q = 1/4; "
                                    "method = jiang_yu; alpha = 1.00000005; beta = 1.00000005");
    assert_contains(statement_of(path), "Z = 0.9999999");
    assert_contains(statement_of(with_bound(path, "contraction_max", "1")), "Z = 1 - 1.2");
    assert_invalid(with_bound(path, "contraction_max", "1.0000001"), "must be below 1");
}

/* Only rounding excuses two sides that meet; here they are nearly a factor of two apart. */
static void a_bound_at_its_limit_must_be_rechecked_there(void **state) {
    (void)state;
    assert_invalid(with_bound(PAPER, "left_max", "0.0002874302"), "must be below right_min");
    const char *path = proved("one.cert", BURGERS
                              "scheme = lax_wendroff; q = 1/4; method = jiang_yu; sigma = 1e-3");
    /* Y is a free claim, so it can be put just below the right side. */
    json_t *header = line_load(path, 0), *trailer = line_load(path, -1);
    const char *right =
        json_string_value(json_object_get(json_object_get(trailer, "bounds"), "right_min"));
    json_object_set_new(json_object_get(header, "setup"), "Y", json_string(right));
    line_replace(path, path, 0, header);
    const char *above = formatted("%.7e", strtod(right, NULL) * (1 + 1e-6));
    assert_contains(
        statement_of(with_bound(with_bound(path, "basin_min", "1e-9"), "left_max", above)),
        "only just below the right");
    json_decref(trailer);
}

static void a_long_fraction_is_stated_exactly(void **state) {
    (void)state;
    assert_contains(stated(BURGERS "scheme = lax_wendroff; q = 1e-90"),
                    formatted("for q = 1/1%090d there", 0));
}

static void a_bounded_theorem_gives_its_data(void **state) {
    (void)state;
    const char *airfoil = "model = airfoil; K = 2.65; wall(x) = 0; N = 6; M = 2; ";
    assert_contains(stated(formatted("%sscheme = engquist_osher", airfoil)),
                    "Data: f(u) = (gamma + 1)*u^2/2 - K*u; wall(x) = 0; K = 53/20; gamma = 7/5.");
    assert_contains(stated(formatted("%sscheme = cole_murman_entropy; cfl = 1/2", airfoil)),
                    "cfl = 1/2; gamma = 7/5; lambda = cfl/(gamma + 1);");
    assert_contains(stated(formatted("%sg(l, r) = f(r)", airfoil)), "; g(l, r) = f(r);");
    assert_contains(statement_of(DUCT), "Data: b(x, u) = (2*x - 1)*u; f(u) = u^2/2; kappa = 2/5; "
                                        "u_minus = 1; u_plus = -13/9.");
    assert_contains(statement_of("proofs/duct-unstable.cert"), "Data: A(x) = 1 + (x - 1/2)^2;");
    assert_contains(statement_of(GAS), "Data: p(v) = v^(-7/5); u0(x) = sin(pi*x)/2; v0(x) = 1 + "
                                       "sin(2*pi*x)/4; c = 1/2; d = 1/10; v_b = 1.");
    const char *gas = stated(formatted("%sdt_limit = 1\n", contents_of("proofs/p-system.shock")));
    assert_contains(gas, "Data: equation(l, w, r,");
    assert_contains(gas, "; dt_limit = 1;");
}

static void a_duct_says_where_its_shock_is(void **state) {
    (void)state;
    const char *duct =
        stated("model = duct; N = 39; shock = 2; f(u) = u^2/2; u_minus = 1; u_plus = -13/9; "
               "g(l, r) = max(l, 0)^2/2 + min(r, 0)^2/2; b(x, u) = (2*x - 1)*u");
    assert_contains(duct, "x = 0.615384 and x = 0.641026: f'(u_j) > 0 for j <= 24"); /* outwards */
    assert_contains(duct, "/h + b(j h, u_j), with h = 1/39.");
    assert_contains(duct, "; g(l, r) = max(l, 0)^2/2 + min(r, 0)^2/2;");
    assert_outcome(run_shockcert("show", DUCT), 0, "`shock = 2` asks for is not checked");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_formula_for_one_side_keeps_its_own_name),
        cmocka_unit_test(a_true_bound_that_states_no_theorem_is_invalid),
        cmocka_unit_test(any_spelling_of_a_bound_reads_rightly),
        cmocka_unit_test(a_rate_near_one_is_stated_below_one),
        cmocka_unit_test(a_bound_at_its_limit_must_be_rechecked_there),
        cmocka_unit_test(a_long_fraction_is_stated_exactly),
        cmocka_unit_test(a_bounded_theorem_gives_its_data),
        cmocka_unit_test(a_duct_says_where_its_shock_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
