/* A piece's candidate, and the roundings between its check and its statement, in closed form. */
#include "support/opened.h"
#include "support/witness.h"
#include "trusted/proof/line/segment.h"
#include "trusted/proof/line/stated.h"
#include "trusted/proof/segments/implicit.h"

#include <math.h>

static void assert_centre(witness *w, slong q_in_24ths, double expected) {
    SCOPED(fmpq, q);
    SCOPED(arb, exact);
    shock_ball ball;
    fmpq_set_si(q, q_in_24ths, 24);
    piece_ball(&ball, &w->setup, &w->piece, q, w->piece.mu.lo);
    arb_set_d(exact, expected);
    assert_true(arb_equal(ball.centre + w->piece.J, exact));
    ball_clear(&ball);
}

/* The grid has t = -1, 0, 1, so t^2 is interpolated as |t|. */
static void a_candidate_is_linear_between_grid_points(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 4, 8);
    w.piece.q.per_block = 2;
    *coefficient(&w, 2, 0) = 1;
    static const double expected[] = {1, 0.5, 0, 0.5, 1};
    for (size_t n = 0; n < COUNT(expected); n++)
        assert_centre(&w, 4 + (slong)n, expected[n]);
    witness_clear(&w);
}

static void the_check_and_the_ball_both_add_the_layers(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 4, 8);
    w.piece.layers = 2;
    witness_reset(&w);
    *coefficient(&w, 0, 0) = 0.25;
    *coefficient(&w, piece_terms(&w.piece), 0) = -0.125;
    assert_centre(&w, 5, 0.125);
    assert_false(holds(&w));
    *coefficient(&w, piece_terms(&w.piece) + 1, 0) = -0.125;
    assert_centre(&w, 5, 0);
    assert_true(holds(&w));
    witness_clear(&w);
}

static void any_speed_still_needs_the_hypotheses(void **state) {
    (void)state;
    fault why;
    segment_setup setup;
    problem *pr = problem_of("f(u) = u^2/2\ng(a, b) = a\nu_minus = 1\nu_plus = 0\nlambda = 1/2");
    assert_false(segment_setup_init_any_speed(&setup, pr, &why));
    assert_contains(why.message, "consisten");
    segment_setup_clear(&setup);
    problem_free(pr);
}

static void stated_numbers_are_rounded_outwards(void **state) {
    (void)state;
    SCOPED(arb, x);
    arb_one(x);
    arb_add_error_2exp_si(x, -100);
    assert_true(ball_end(x, ARF_RND_CEIL) == 1 + 0x1p-52);
    assert_true(ball_end(x, ARF_RND_FLOOR) == 1 - 0x1p-53);
    assert_string_equal(below_one(1 / 3.0, 0).text, "0.33334");
    assert_string_equal(below_one(1 - 0x1p-20, 0).text, "0.99999904633");
}

/* Sets *rate to the method's, from that of the Euler step. */
static bool carry(double *rate, const char *contents, const fmpq_t step, fault *why) {
    problem *pr = problem_of(contents);
    euler_view view;
    bool ok = euler_view_init(&view, pr, step, why) && euler_view_rate(rate, &view, why);
    problem_free(pr);
    return ok;
}

#define ENDS GODUNOV "u_minus = 1\nu_plus = -1\n"

static void no_rounding_helps_an_auxiliary_step(void **state) {
    (void)state;
    fault why;
    SCOPED(fmpq, step, excess);
    double rate = 0.75;
    fmpq_set_si(step, 1, 2);
    assert_false(carry(&rate, ENDS "time = ssprk2\nlambda = 1/2 + 1e-60", step, &why));
    assert_contains(why.message, "not an average");

    /* An Euler step that does not contract gives no rate, though 1/(1 + decay) < 1 here. */
    rate = 1;
    assert_false(carry(&rate, ENDS "time = backward_euler\nlambda = 1e30", step, &why));

    /* The next double above 3/4 leaves 1/4 - 2^-53, so this step has a decay just below 1. */
    rate = 0.75;
    fmpq_set_si(step, ((slong)1 << 51) - 1, (ulong)1 << 53);
    fmpq_div_2exp(excess, step, 200);
    fmpq_add(step, step, excess);
    assert_true(carry(&rate, ENDS "time = backward_euler\nlambda = 1", step, &why));
    assert_true(rate == 0.5 + 0x1p-53);
}

/* In the tail a step multiplies the radii by R(-3/8), and SSPRK(10,4) has
 * R = (1 + 18 e^5 + 6 e^10)/25 with e = 1 + z/6. */
static void many_stages_have_the_slopes_of_their_polynomial(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING "time = ssprk104", 4, 8);
    segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
    assert_true(segment_enclose(c, 0, 0));
    double lo = 0, hi = 0, e = 15 / 16.0, exact = (1 + 18 * pow(e, 5) + 6 * pow(e, 10)) / 25;
    for (slong l = -c->map.reach; l <= c->map.reach; l++) {
        lo += c->map.lo[banded_entry(&c->map, 0, c->K, l)];
        hi += c->map.hi[banded_entry(&c->map, 0, c->K, l)];
    }
    assert_true(lo <= exact + 1e-14 && exact - 1e-14 <= hi && hi - lo < 1e-6);
    segment_free(c);
    witness_clear(&w);
}

/* The width of the step's result in row 1, which q reaches only through the first stage. */
static double bulge_with(const char *time) {
    witness w;
    witness_init(&w,
                 formatted("f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
                           "scheme = lax_friedrichs\n%s",
                           time),
                 4, 5);
    segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
    double lo[64], hi[64];
    assert_true(segment_enclose(c, 0, 0) && c->K < 32);
    segment_result(c, 0, lo, hi);
    double width = hi[c->K + 1] - lo[c->K + 1];
    segment_free(c);
    witness_clear(&w);
    return width;
}

/* Three idle stages put Heun's method into Shu and Osher's form. That may save some width, as it
 * collects terms before it multiplies, but a stage counted twice would double it. */
static void both_forms_count_a_stage_once(void **state) {
    (void)state;
    double plain = bulge_with("time = ssprk2");
    double padded = bulge_with("butcher_b = [1/2, 1/2, 0, 0, 0]\n"
                               "butcher_a = [[0, 0, 0, 0, 0], [1, 0, 0, 0, 0], [0, 0, 0, 0, 0], "
                               "[0, 0, 0, 0, 0], [0, 0, 0, 0, 0]]");
    assert_true(plain > 1e-6);
    if (!(plain / 2 < padded && padded < 1.01 * plain))
        fail_msg("the widths are %g and %g", plain, padded);
}

static void an_auxiliary_step_names_its_method(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {ENDS "time = semi_discrete", "the semi-discrete flow"},
        {ENDS "time = backward_euler\nlambda = 1", "backward Euler"},
        {ENDS "time = ssprk3\nlambda = 1", "SSP-RK3"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(cases[i][0]);
        assert_string_equal(euler_view_method(pr), cases[i][1]);
        problem_free(pr);
    }
}

static void an_averaged_step_needs_a_positive_lambda(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"lambda in [-1/4, 1/4]", "lambda > 0"},
                                           {"m in [-1, 1]\nlambda = sqrt(m)/4", "may be negative"}};
    SCOPED(fmpq, step);
    fmpq_set_si(step, 1, 2);
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        euler_view view;
        problem *pr = problem_of(formatted(ENDS "time = ssprk2\n%s", cases[i][0]));
        assert_false(euler_view_init(&view, pr, step, &why));
        assert_contains(why.message, cases[i][1]);
        problem_free(pr);
    }
}

/* The Euler step contracts by 5/8, but no double below 1 bounds the rate of so short a step. */
static void a_rate_that_cannot_be_stated_proves_nothing(void **state) {
    (void)state;
    opened r;
    assert_true(opened_init(
        &r,
        handwritten(ENDS "time = backward_euler\nlambda = 1e-30\nq = 1/4", "segments",
                    "{'alpha':'4','beta':'4','precision':53,'euler_step':'1/2'}",
                    "{'q':{'lo':'1/4','hi':'1/4','degree':0,'blocks':1,'cells':1},'J':1,'steps':1,"
                    "'radius':[[-22,1],[-20,1],[-22,1]],'path':[[0],[0],[0]]}")));
    assert_true(verifier_check(&r.record, &r.v, &r.why) &&
                verifier_absorb(&r.v, &r.record, &r.why));
    assert_false(r.v.method->finish(&(proof_result){0}, r.v.state, false, &r.why));
    assert_contains(r.why.message, "too near 1");
    opened_clear(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_candidate_is_linear_between_grid_points),
        cmocka_unit_test(the_check_and_the_ball_both_add_the_layers),
        cmocka_unit_test(any_speed_still_needs_the_hypotheses),
        cmocka_unit_test(stated_numbers_are_rounded_outwards),
        cmocka_unit_test(no_rounding_helps_an_auxiliary_step),
        cmocka_unit_test(many_stages_have_the_slopes_of_their_polynomial),
        cmocka_unit_test(both_forms_count_a_stage_once),
        cmocka_unit_test(an_auxiliary_step_names_its_method),
        cmocka_unit_test(an_averaged_step_needs_a_positive_lambda),
        cmocka_unit_test(a_rate_that_cannot_be_stated_proves_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
