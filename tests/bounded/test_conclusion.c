/* No bounded theorem concludes from records that are missing, surplus or too large. */
#include "support/harness.h"
#include "trusted/proof/airfoil/conclusion.h"
#include "trusted/proof/duct/conclusion.h"
#include "trusted/proof/p_system/conclusion.h"

static void an_airfoil_needs_all_its_values(void **state) {
    (void)state;
    fault why;
    steady s = {.stencil = {.n = 1, .fields = 1, .rows = 1}, .setup.radius = {{1, 1}}};
    assert_false(airfoil_conclude(&(proof_result){0}, &s, false, &why));
    assert_int_equal(why.kind, FAULT_REFUSED);
}

static void a_duct_without_a_rate_states_none(void **state) {
    (void)state;
    fault why;
    proof_result result = {0};
    duct_state duct = {.steady = {.enclosed = true, .rate = {{0, 1}}, .setup.radius = {{1, 1}}}};
    assert_true(duct_conclude(&result, &duct, false, &why));
    assert_string_equal(result.claim, "solution");
    assert_int_equal(result.bounds.count, 2);
}

static void a_run_has_one_record_within_the_budget(void **state) {
    (void)state;
    fault why;
    gas_run s = {.stencil.size = (slong)1 << 40, .setup.radius = {{0, 1}}};
    const gas_piece p = {.setup = {.e = engine_arb(64), .radius = {{1, 1}}}};
    assert_false(p_system_absorb(&s, &p, NULL, &why));
    assert_contains(why.message, "system");
    assert_false(p_system_absorb(&s, &p, NULL, &why));
    assert_contains(why.message, "just one record");
    assert_false(p_system_conclude(&(proof_result){0}, &s, false, &why));
    assert_contains(why.message, "missing");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_airfoil_needs_all_its_values),
                                       cmocka_unit_test(a_duct_without_a_rate_states_none),
                                       cmocka_unit_test(a_run_has_one_record_within_the_budget)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
