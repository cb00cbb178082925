/* The balls here are assumed, with a generous gain, so that no proof is needed. */
#include "search/diagnosis/diagnosis.h"
#include "support/shocks.h"
#include "tools/report/cells.h"
#include "trusted/base/decimal.h"

#include <math.h>

#define HALF STANDING_BURGERS "lambda = 1/2\n"
#define FIFTH STANDING_BURGERS "lambda = 1/5\n"

typedef struct {
    shock_fixture shock;
    shock_ball ball;
} assumed;

static void assume_ball(assumed *a, const char *contents, slong J, const char *rate) {
    fault why;
    fixture_init(&a->shock, contents, J);
    if (!settle_or_diagnose(a->shock.x, a->shock.generator, 0.25, DIAGNOSE_FULLY, &why))
        fail_msg("%s: %s", contents, why.message);
    ball_init(&a->ball, &a->shock.model, J);
    fmpq_set_si(a->ball.q, 1, 4);
    assert_true(rational_parse(a->ball.alpha, rate) && rational_parse(a->ball.beta, rate));
    for (slong i = 0; i < a->shock.model.frame.phases * (2 * J + 1); i++) {
        arb_set_d(a->ball.centre + i, a->shock.x[i]);
        double distance = fabs((double)(i % (2 * J + 1) - J));
        arb_set_d(a->ball.radius + i, 1e-3 * pow(fmpq_get_d(a->ball.alpha), -distance));
    }
    a->ball.error = 0.5;
    a->ball.gain = 1e4;
}

static void assumed_clear(assumed *a) {
    ball_clear(&a->ball);
    fixture_clear(&a->shock);
}

static json_t *refined(const assumed *a, slong digits) {
    fault why;
    json_t *cells = cells_refined(&a->ball, NULL, digits, &a->shock.ctx, &why);
    if (!cells)
        fail_msg("%s: %s", a->shock.problem->canonical, why.message);
    return cells;
}

static slong first_cell(const json_t *cells) {
    return json_integer_value(json_object_get(json_array_get(cells, 0), "j"));
}

static void read_bound(fmpq_t out, const json_t *cells, slong j, const char *key) {
    const json_t *cell = json_array_get(cells, (size_t)(j - first_cell(cells)));
    assert_int_equal(json_integer_value(json_object_get(cell, "j")), j);
    assert_true(rational_parse(out, json_string_value(json_object_get(cell, key))));
}

/* Demands that the cell is narrower than `width`, and that it holds `value` if `exact`, or else
 * comes within `width` of it. */
static void assert_cell(const json_t *cells, slong j, const char *value, const char *width,
                        bool exact) {
    fmpq *v = _fmpq_vec_init(5), *lo = v + 1, *hi = v + 2, *unit = v + 3, *gap = v + 4;
    assert_true(rational_parse(v, value) && rational_parse(unit, width));
    read_bound(lo, cells, j, "lo");
    read_bound(hi, cells, j, "hi");
    fmpq_sub(gap, hi, lo);
    assert_true(fmpq_sgn(gap) >= 0 && fmpq_cmp(gap, unit) < 0);
    if (!exact) {
        fmpq_sub(lo, lo, unit);
        fmpq_add(hi, hi, unit);
    }
    if (fmpq_cmp(lo, v) > 0 || fmpq_cmp(v, hi) > 0)
        fail_msg("cell %ld is %s, not %s", j, decimal_of_rational(lo).text, value);
    _fmpq_vec_clear(v, 5);
}

/* From an independent computation in high precision, truncated. */
static void agrees_with_reference_shocks(void **state) {
    (void)state;
    const char *const cases[][4] = {
        {HALF "scheme = modified_lax_friedrichs", "0.71690991244134360071",
         "0.17055296339631327176", "-0.4815720531990734513"},
        {HALF "scheme = lax_wendroff", "1.12911014792092800805", "0.56627421221114166328",
         "-1.2200284718142525108"},
        {FIFTH "scheme = lax_wendroff", "1.23376678034037734778", "0.50756060281347854595",
         "-1.2790759228432950082"},
        {FIFTH "max_speed = 1.1\nscheme = weno3", "0.95565467340656208536",
         "0.35853431581826259078", "-0.8190462140631566380"},
        {HALF "max_speed = 1.1\nscheme = weno5\ntime = ssprk3", "0.97768230389017287130",
         "0.37819515329446158281", "-0.8578745561334379704"},
        {HALF "scheme = godunov", "1", "0.5", "-1"},
        {MOVING_BURGERS "scheme = modified_lax_friedrichs", "1.13954159499932012076",
         "0.61458642751471148639", "0.05535693735634293127"},
        {MOVING_BURGERS "scheme = lax_wendroff", "1.82599662437807187491", "0.78741464174673592330",
         "-0.5402654486883931784"},
        {MOVING_BURGERS "scheme = engquist_osher", "1.48648359465547599042",
         "0.92494827219846094919", "-0.4112780860369086854"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assumed a;
        assume_ball(&a, cases[i][0], 60, "1.1");
        json_t *cells = refined(&a, 20);
        for (slong j = -1; j <= 1; j++)
            assert_cell(cells, j, cases[i][2 + j], cases[i][2 + j][0] == '-' ? "1e-19" : "1e-20",
                        false);
        json_decref(cells);
        assumed_clear(&a);
    }
}

static void certifies_a_thousand_digits(void **state) {
    (void)state;
    assumed a;
    assume_ball(&a, HALF "scheme = engquist_osher", 4, "2");
    json_t *cells = refined(&a, 1000);
    assert_int_equal(json_array_size(cells), 11);
    arb_t root;
    arb_init(root);
    arb_sqrt_ui(root, 7, 6000);
    arb_sub_ui(root, root, 1, 6000);
    arb_mul_2exp_si(root, root, -2);
    char *digits = decimal_string(arb_midref(root), 1700, ROUND_NEAREST);
    assert_cell(cells, 0, digits, "1e-1000", true);
    assert_cell(cells, -5, "1", "1e-1000", true);
    assert_cell(cells, 5, "-1", "1e-1000", true);
    free(digits);
    arb_clear(root);
    json_decref(cells);
    assumed_clear(&a);
}

/* Newton's long steps need the chain rule through the stages and the shift between phases. */
static void refines_a_moving_shock_through_its_stages(void **state) {
    (void)state;
    assumed a;
    assume_ball(&a, MOVING_BURGERS "scheme = godunov\ntime = ssprk2", 20, "1.5");
    json_t *coarse = refined(&a, 30), *fine = refined(&a, 150);
    const json_t *middle = json_array_get(fine, (size_t)-first_cell(fine));
    const char *value = json_string_value(json_object_get(middle, "lo"));
    assert_cell(fine, 0, value, "1e-150", true);
    assert_cell(coarse, 0, value, "1e-30", true);
    json_decref(coarse);
    json_decref(fine);
    assumed_clear(&a);
}

/* The tails shrink sevenfold from cell to cell, and 7^-71 is about 1e-60. */
static void lists_the_cells_that_differ_from_the_end_states(void **state) {
    (void)state;
    assumed a;
    fault why;
    assume_ball(&a, HALF "scheme = modified_lax_friedrichs", 12, "2");
    json_t *cells = refined(&a, 60);
    assert_in_range(-first_cell(cells), 70, 73);
    assert_in_range(json_array_size(cells), 141, 147);
    json_decref(cells);
    cells = cells_enclosed(&a.ball, NULL, &why);
    assert_int_equal(json_array_size(cells), 25);
    assert_cell(cells, 0, "0.17055296339631327176", "3.1e-3", true);
    json_decref(cells);
    assumed_clear(&a);
}

static void says_when_it_cannot(void **state) {
    (void)state;
    assumed a;
    fault why;
    assume_ball(&a, FIFTH "scheme = lax_wendroff", 40, "1.2");
    assert_null(cells_refined(&a.ball, NULL, MAX_REFINE_DIGITS, &a.shock.ctx, &why));
    assert_contains(why.message, "cannot certify 10000 digits: the refinement is too large");
    assert_null(cells_refined(&a.ball, NULL, 0, &a.shock.ctx, &why));
    assert_int_equal(why.kind, FAULT_INPUT);
    arb_set_d(a.ball.centre + 40, a.shock.x[40] + 2e-3);
    assert_null(cells_refined(&a.ball, NULL, 12, &a.shock.ctx, &why));
    assert_contains(why.message, "may not be the certified one");
    assumed_clear(&a);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_reference_shocks),
        cmocka_unit_test(certifies_a_thousand_digits),
        cmocka_unit_test(refines_a_moving_shock_through_its_stages),
        cmocka_unit_test(lists_the_cells_that_differ_from_the_end_states),
        cmocka_unit_test(says_when_it_cannot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
