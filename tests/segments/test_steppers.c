/* Time methods that average Euler steps, written tableaux, tiny epsilons and long searches. */
#include "search/segments/forecast.h"
#include "search/segments/planner.h"
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/base/decimal.h"
#include "trusted/scheme/conditions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BACKWARD "time = backward_euler\n"
#define FLOW "time = semi_discrete\n"
#define OSHER STANDING_BURGERS "scheme = engquist_osher\n"
#define TINY STANDING_BURGERS "lambda = 1/5\nscheme = weno3\nepsilon = 1e-36\n"
#define KUTTA "butcher_a = [[0, 0, 0], [1/2, 0, 0], [-1, 2, 0]]\nbutcher_b = [1/6, 2/3, 1/6]\n"

/* The rate that an Euler step's gives, or NaN with a refusal. */
static double carried_rate(const char *contents, const char *step, double rate, fault *why) {
    problem *pr = problem_of(contents);
    euler_view view;
    SCOPED(fmpq, exact);
    assert_true(rational_parse(exact, step));
    bool ok = euler_view_init(&view, pr, exact, why) && euler_view_rate(&rate, &view, why);
    problem_free(pr);
    return ok ? rate : NAN;
}

static void rates_are_the_methods_factors_from_above(void **state) {
    (void)state;
    const struct {
        const char *contents;
        double rate; /* for Euler steps of 1/2 that contract by 3/4 */
    } cases[] = {
        {OSHER BACKWARD "lambda = 6", 1 / 4.0},
        {OSHER BACKWARD "lambda in [2, 6]", 1 / 2.0},
        {OSHER FLOW, exp(-0.5)},
        {OSHER "time = ssprk2\nlambda = 1/2", 1 - 0.25 + 0.25 * 0.25 / 2},
        {OSHER "time = ssprk2\nlambda in [1/4, 3/8]", 1 - 0.125 + 0.125 * 0.125 / 2},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        double rate = carried_rate(cases[i].contents, "0.5", 0.75, &why);
        assert_true(cases[i].rate < rate && rate < cases[i].rate + 1e-7);
    }
    fault why;
    assert_true(carried_rate(OSHER FLOW, "1e-9", 0.5, &why) == 1e-30);
}

static void improper_reductions_are_refused(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {OSHER FLOW, "0", "must be positive"},
        {OSHER BACKWARD "lambda in [-1, 6]", "0.5", "lambda > 0"},
        {OSHER "time = ssprk2\nlambda in [-1/4, 1/4]", "0.5", "lambda > 0"},
        {OSHER BACKWARD "lambda = 1e-30", "0.5", "too near 1"},
        {MOVING_BURGERS BACKWARD "scheme = godunov", "0.5", "only for a standing shock"},
        {MOVING_BURGERS "time = ssprk2\nscheme = godunov", "0.5", "only a standing shock"},
        {OSHER "time = ssprk3\nlambda = 0.501", "0.5", "not an average"},
        {OSHER "time = ssprk3\nlambda in [0.1, 0.501]", "0.5", "not an average"},
        {OSHER "lambda = 0.501", "0.5", "not an average"},
        {OSHER "time = rk4\nlambda = 0.01", "0.5", "not an average"},
        {OSHER "time = ssprk3\nlambda = 1e400", "0.5", "not an average"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        assert_true(isnan(carried_rate(cases[i][0], cases[i][1], 0.75, &why)));
        assert_contains(why.message, cases[i][2]);
    }
    assert_not_proved(MOVING_BURGERS FLOW "scheme = godunov", "only for a standing shock");
    assert_not_proved(BURGERS
                      "u_minus = sqrt(2)\nu_plus = 0\nlambda = 2\nscheme = godunov\n" BACKWARD,
                      "only for a standing shock");
}

/* The methods' published SSP coefficients. */
static void tableaux_average_up_to_their_coefficient(void **state) {
    (void)state;
    static const struct {
        const char *time;
        slong coefficient;
    } cases[] = {{"euler", 1}, {"ssprk3", 1}, {"ssprk43", 2}, {"ssprk104", 6}, {"midpoint", 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(formatted(OSHER "lambda = 1\ntime = %s", cases[i].time));
        SCOPED(fmpq, r);
        fmpq_set_si(r, cases[i].coefficient, 1);
        assert_true(tableau_averages(pr->shock.tableau, r));
        fmpq_set_si(r, 1000 * cases[i].coefficient + 1, 1000);
        assert_false(tableau_averages(pr->shock.tableau, r));
        problem_free(pr);
    }
}

static void assert_middle_cell(const char *certificate, const char *digits) {
    assert_outcome(run_shockcert("eval", certificate, "--q", "1/4", "--digits", "15"), 0, digits);
}

/* Engquist and Osher's shock has u_0 = (sqrt(7) - 1)/4 at q = 1/4, whatever the time method. */
static void every_stepper_proves_the_same_shock(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {BACKWARD "lambda = 500", "Roots further away are not excluded"},
        {FLOW, "exact steady state of the flow"},
        {"lambda = 1/2\ntime = carpenter_kennedy", "Kennedy"},
        {"lambda = 1/2\n" KUTTA, "each step leaves exactly as it is"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *certificate = proved("any.cert", formatted(OSHER "%s", cases[i][0]));
        assert_outcome(run_shockcert("audit", certificate), 0, cases[i][1]);
        assert_middle_cell(certificate, "0.41143782776");
    }
}

static const char *with_euler_step(const char *certificate, const char *step) {
    json_t *header = line_load(certificate, 0), *setup = json_object_get(header, "setup");
    if (step)
        json_object_set_new(setup, "euler_step", json_string(step));
    else
        assert_int_equal(json_object_del(setup, "euler_step"), 0);
    line_replace(scratch_path("changed.cert"), certificate, 0, header);
    return scratch_path("changed.cert");
}

static void the_euler_step_is_checked(void **state) {
    (void)state;
    const char *certificate = proved("implicit.cert", OSHER BACKWARD "lambda = 5");
    assert_valid(certificate);
    assert_invalid(with_euler_step(certificate, "5"), "not shown to contract");
    assert_invalid(with_euler_step(certificate, "-2/5"), "must be positive");
    assert_invalid(with_euler_step(certificate, NULL), "euler_step");
    certificate = proved("ssp.cert",
                         STANDING_BURGERS "lambda = 2.4\ntime = ssprk104\nscheme = weno3\nq = 1/4");
    assert_outcome(run_shockcert("audit", certificate), 0, "auxiliary Euler step");
    assert_outcome(run_shockcert("audit", certificate), 0, "(10,4)");
    assert_invalid(with_euler_step(certificate, "39/100"), "not an average");
}

static void weno5_flows_though_no_euler_step_contracts(void **state) {
    (void)state;
    const char *certificate = proved("flow.cert", STANDING_BURGERS FLOW "scheme = weno5\nq = 1/4");
    json_t *record = line_load(certificate, 1);
    assert_true(json_integer_value(json_object_get(record, "steps")) > 1);
    json_decref(record);
    assert_middle_cell(certificate, "0.37819515329");
}

/* At u = 1 downwind differences have z = lambda (1 - exp(i theta)), so Re z >= 0, and
 * |1 - z| >= 1 for every wave just if lambda >= 1. */
static void the_far_field_is_that_of_the_implicit_method(void **state) {
    (void)state;
    static const struct {
        const char *rest;
        condition verdict;
    } cases[] = {{FLOW "g(a, b) = f(a)", CONDITION_HOLDS},
                 {FLOW "g(a, b) = f(b)", CONDITION_FAILS},
                 {BACKWARD "lambda = 50\ng(a, b) = f(a)", CONDITION_HOLDS},
                 {BACKWARD "lambda = 1.01\ng(a, b) = f(b)", CONDITION_HOLDS},
                 {BACKWARD "lambda = 0.99\ng(a, b) = f(b)", CONDITION_FAILS}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(formatted(STANDING_BURGERS "%s", cases[i].rest));
        SCOPED(fmpq, where);
        fmpq_poly_t stability;
        fmpq_poly_init(stability);
        tableau_stability_polynomial(stability, pr->shock.tableau);
        assert_int_equal(condition_von_neumann(where, pr, pr->shock.u_minus, stability),
                         cases[i].verdict);
        fmpq_poly_clear(stability);
        problem_free(pr);
    }
}

/* u_0 is from a march in doubles, with the weights as printed. */
static void a_tiny_epsilon_proves(void **state) {
    (void)state;
    const char *certificate = proved("point.cert", TINY "q = 1/4");
    assert_valid(certificate);
    assert_middle_cell(certificate, "0.358576146521");
    json_t *record = line_load(certificate, 1);
    assert_int_equal(json_object_del(record, "fine"), 0);
    line_replace(scratch_path("coarse.cert"), certificate, 1, record);
    assert_invalid(scratch_path("coarse.cert"), "at q = 0.25");

    certificate = proved("range.cert", TINY "q in [0.2499, 0.2501]");
    assert_contains(contents_of(certificate), "\"precision\":106");
    assert_valid(certificate);
    assert_middle_cell(certificate, "0.358576146521");
}

static void keep_warning(void *user, const char *words) {
    fault_append(user, "%s\n", words);
}

static void a_long_search_warns_once(void **state) {
    (void)state;
    problem *pr = problem_of(OSHER "lambda = 1/2");
    fault said = {0}, why;
    const context ctx = {.jobs = 1, .warn = keep_warning, .user = &said};
    segment_plan plan;
    assert_true(plan_init(&plan, pr, NULL, &ctx, &why));
    forecast_plan(&plan);
    forecast_spend(&plan, 1e9);
    assert_string_equal(said.message, "");
    forecast_spend(&plan, 1e11);
    assert_contains(said.message, "slower than planned");
    said.message[0] = 0;
    plan.warned = false;
    plan.cost = 3 * 86400e9 / 4;
    forecast_plan(&plan);
    forecast_plan(&plan);
    assert_contains(said.message, "roughly 3 days");
    assert_string_equal(strchr(said.message, '\n'), "\n");
    plan_clear(&plan);
    problem_free(pr);
}

static void a_hopeless_profile_is_refused_before_its_tiles_are_planned(void **state) {
    (void)state;
    problem *pr = problem_of(STANDING_BURGERS
                             "lambda = 1/2\ntime = ssprk3\nscheme = weno5\nepsilon = 1e-24\n");
    const context ctx = {.jobs = 1};
    segment_plan plan;
    fault why;
    assert_false(plan_init(&plan, pr, NULL, &ctx, &why));
    assert_null(plan.anchors);
    assert_true(forecast_advise(&why, &plan));
    assert_contains(why.message, "`--set q=1/4`");
    plan_clear(&plan);
    problem_free(pr);
}

/* Upwind advection of a step, one step on. Carpenter and Kennedy's R ends with z^5/200. */
static void simulations_match_closed_forms(void **state) {
    (void)state;
    const struct {
        const char *time;
        double first; /* the first cell that was 0, which is 1 - R(-lambda) */
    } cases[] = {{BACKWARD "lambda = 3", 0.75},
                 {FLOW, 1 - exp(-1)},
                 {KUTTA "lambda = 1", 1 - 1 / 2.0 + 1 / 6.0},
                 {"time = carpenter_kennedy\nlambda = 1", 15 / 24.0 + 1 / 200.0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *file = scratch_write(
            "run.shock",
            formatted("f(u) = u\nu_minus = 1\nu_plus = 0\ng(a, b) = a\n%s", cases[i].time));
        outcome run = run_shockcert("simulate", file, "--q", "1/2", "--steps", "1", "--cells", "9");
        assert_outcome(run, 0, "\n1,1,");
        assert_true(fabs(strtod(strstr(run.out, "\n1,1,") + 5, NULL) - cases[i].first) < 1e-10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rates_are_the_methods_factors_from_above),
        cmocka_unit_test(improper_reductions_are_refused),
        cmocka_unit_test(tableaux_average_up_to_their_coefficient),
        cmocka_unit_test(every_stepper_proves_the_same_shock),
        cmocka_unit_test(the_euler_step_is_checked),
        cmocka_unit_test(weno5_flows_though_no_euler_step_contracts),
        cmocka_unit_test(the_far_field_is_that_of_the_implicit_method),
        cmocka_unit_test(a_tiny_epsilon_proves),
        cmocka_unit_test(a_long_search_warns_once),
        cmocka_unit_test(a_hopeless_profile_is_refused_before_its_tiles_are_planned),
        cmocka_unit_test(simulations_match_closed_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
