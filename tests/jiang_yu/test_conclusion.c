/* The bounds that a statement of Jiang and Yu's theorem prints. */
#include "support/rig.h"
#include "trusted/proof/jiang_yu/conclusion.h"

#include <stdlib.h>

/* Seven digits, strictly on that side of the value. */
static void assert_side(const proof_result *result, const char *name, double value, int side) {
    double gap = side * (strtod(bounds_get(&result->bounds, name), NULL) / value - 1);
    assert_true(gap > 1e-12 && gap < 1.1e-6);
}

/* Here N = 0.036 and P = 0.015 Gamma1. */
static void bounds_round_to_their_safe_side(void **state) {
    (void)state;
    rig b;
    fault why;
    proof_result result = {0};
    rig_init(&b, LAX_WENDROFF "q in [0, 1/10]\n");
    const jy_chain chain = {.samples = 11, .norm_max = 2.0 / 3};
    const double theta = 1.0 / 3 - 0.036;
    b.setup.gamma.gamma2 = 1.0 / 3;
    assert_true(jy_conclude(&result, &b.theorem, &chain, false, &why));
    assert_side(&result, "delta_min", 1.0 / 3, -1);
    assert_side(&result, "gamma1", 1e-3, 1);
    assert_side(&result, "gamma2", 1.0 / 3, 1);
    assert_side(&result, "left_max", 1.5e-5, 1);
    assert_side(&result, "right_min", theta / 2000, -1);
    assert_side(&result, "basin_min", 1e-3 - 2.5e-5 / theta, -1);
    assert_string_equal(bounds_get(&result.bounds, "contraction_max"), "0.7026667");
    assert_true(jy_summarise(&b.theorem, &(jy_measures){0}).left > 1.4e-5);

    fmpq_set_si(b.setup.sigma, 2, 3000);
    arb_set_fmpq(b.theorem.sigma, b.setup.sigma, JY_PRECISION);
    result = (proof_result){0};
    assert_true(jy_conclude(&result, &b.theorem, &chain, false, &why));
    assert_side(&result, "sigma_min", 2.0 / 3000, -1);
    rig_clear(&b);
}

static void only_rounding_excuses_a_bound_at_its_limit(void **state) {
    (void)state;
    static const struct {
        const char *key;
        decimal left, right, contraction;
        bool near;
    } cases[] = {{"left_max", {"0.1"}, {"0.1"}, {"0.5"}, true},
                 {"left_max", {"0.05"}, {"0.1"}, {"0.5"}, false},
                 {"contraction_max", {"0.05"}, {"1e-7"}, {"1"}, true},
                 {"contraction_max", {"0.1"}, {"0.1"}, {"1"}, false},
                 {"contraction_max", {"0.05"}, {"1e-7"}, {"2"}, false},
                 {"contraction_max", {"0.05"}, {"1e-7"}, {"no number"}, false}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        bound_list bounds = {0};
        bounds_add(&bounds, "sigma_min", (decimal){"1"});
        bounds_add(&bounds, "delta_min", (decimal){"1"});
        bounds_add(&bounds, "left_max", cases[n].left);
        bounds_add(&bounds, "right_min", cases[n].right);
        bounds_add(&bounds, "contraction_max", cases[n].contraction);
        assert_int_equal(jy_near_limit(&bounds, &(bound_key){.name = cases[n].key}), cases[n].near);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_round_to_their_safe_side),
        cmocka_unit_test(only_rounding_excuses_a_bound_at_its_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
