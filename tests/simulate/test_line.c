#include "support/shocks.h"

#include <math.h>
#include <string.h>

/* Engquist and Osher (1980), section 5: five points each of 1, -1, 1, -1. The first and the last
 * are held fixed, which leaves 18 cells. */
#define FOUR_BLOCKS                                                                                \
    STANDING_BURGERS "lambda = 1/2\n"                                                              \
                     "u0(x) = if(x < -5.5, 1, if(x < -0.5, -1, if(x < 4.5, 1, -1)))\n"

#define simulate(contents, ...)                                                                    \
    run_shockcert("simulate", scratch_write("run.shock", contents), __VA_ARGS__)

static json_t *parsed(outcome result, int status) {
    assert_outcome(result, status, "floating point, not a proof");
    json_t *run = json_loads(result.out, 0, NULL);
    assert_non_null(run);
    return run;
}

/* Entry `row` of a column, counted from the end if negative. */
static double entry(const json_t *run, const char *table, const char *name, long row) {
    const json_t *column = json_object_get(json_object_get(run, table), name);
    const json_t *value =
        json_array_get(column, (size_t)(row < 0 ? (long)json_array_size(column) + row : row));
    assert_true(json_is_number(value));
    return json_number_value(value);
}

static void reproduces_tables_5_1_and_5_2(void **state) {
    (void)state;
    const struct {
        const char *scheme;
        double errors[4]; /* Table 5.1, after 20, 40, 60 and 80 steps */
        double left[5];   /* Table 5.2, the points before the shock */
    } rows[] = {
        {"engquist_osher", {.500, .036, .029, .029}, {1, 1, 1, 1, .71}},
        {"cole_murman_entropy", {.460, .025, .023, .023}, {1, 1, 1, 1, .78}},
        {"lax_friedrichs", {.365, .225, .215, .215}, {.92, .99, .48, .90, -.42}},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        json_t *run = parsed(simulate(formatted(FOUR_BLOCKS "scheme = %s", rows[i].scheme),
                                      "--cells", "18", "--steps", "80", "--every", "20", "--json"),
                             0);
        for (long kept = 1; kept <= 4; kept++) {
            double error = 0;
            for (long cell = 0; cell < 18; cell++)
                error += fabs(entry(run, "profiles", "u", 18 * kept + cell) - (cell < 9 ? 1 : -1));
            assert_float_equal(error / 20, rows[i].errors[kept - 1], 6e-4);
        }
        for (long cell = 0; cell < 5; cell++)
            assert_float_equal(entry(run, "profiles", "u", 76 + cell), rows[i].left[cell], 6e-3);
        json_decref(run);
    }
}

static void cole_murman_keeps_its_expansion_shock(void **state) {
    (void)state;
    json_t *run =
        parsed(simulate(FOUR_BLOCKS "scheme = cole_murman", "--cells", "20", "--json"), 0);
    for (long cell = 0; cell < 20; cell++)
        assert_true(entry(run, "profiles", "u", 20 + cell) == (cell / 5 % 2 ? -1 : 1));
    json_decref(run);
}

static void settles_on_standing_and_moving_shocks(void **state) {
    (void)state;
    json_t *run = parsed(
        simulate(STANDING_BURGERS "lambda = 1/2\nscheme = engquist_osher", "--q", "1/4", "--json"),
        0);
    assert_true(fabs(entry(run, "profiles", "u", -51) - (sqrt(7) - 1) / 4) < 1e-14);
    assert_true(fabs(entry(run, "history", "sum", -1) - 0.5) < 1e-13);
    assert_true(fabs(entry(run, "history", "variation", -1) - 2) < 1e-13);
    json_decref(run);
    run = parsed(simulate(MOVING_BURGERS "scheme = engquist_osher", "--json"), 0);
    assert_true(entry(run, "history", "step", 0) == 5);
    assert_true(entry(run, "history", "residual", 0) > 1e-2);
    assert_true(entry(run, "history", "residual", -1) < 1e-13);
    json_decref(run);
}

/* Upwinding multiplies (-1)^j by the method's polynomial at -2 lambda. The end states are equal. */
static void takes_runge_kutta_steps_where_no_proof_exists(void **state) {
    (void)state;
    const char *const methods[] = {"euler", "ssprk2", "ssprk3", "rk4"};
    double term = 1, factor = 1;
    for (size_t order = 1; order <= COUNT(methods); order++) {
        factor += term *= -0.6 / (double)order;
        json_t *run = parsed(simulate("f(u) = u\ng(a, b) = a\nu_minus = 0\nu_plus = 0\n"
                                      "lambda = 0.3\nu0(x) = cos(pi*x)",
                                      "--steps", "1", "--json", "--set",
                                      formatted("time=%s", methods[order - 1])),
                             0);
        assert_true(fabs(entry(run, "profiles", "u", -51) - factor) < 1e-14);
        json_decref(run);
    }
}

static void writes_labelled_csv(void **state) {
    (void)state;
    const char *godunov =
        STANDING_BURGERS "lambda = 1/2\nscheme = godunov\nq = 1/4\ncells = 2\nsteps = 3";
    const char *path = scratch_path("run.csv");
    assert_outcome(simulate(godunov, "--steps", "1", "-o", path), 0, "not a proof");
    assert_string_equal(contents_of(path), "step,j,u,note\n0,-1,1,\"floating point, not a proof\"\n"
                                           "0,0,0.5,\n1,-1,1,\n1,0,0.5,\n");
    assert_outcome(simulate(godunov, "--history", "--cells", "3"), 0,
                   "step,residual,sum,variation,note\n1,0,0.5,2,"
                   "\"floating point, not a proof\"\n2,0,0.5,2,\n3,0,0.5,2,\n");
}

static void a_blow_up_names_step_and_cell(void **state) {
    (void)state;
    /* Cell 0 starts at the pole. */
    outcome result =
        simulate(STANDING_BURGERS "lambda = 1/2\ng(a, b) = f(a) + (b - a)/b", "--json");
    assert_outcome(result, 1, "step 1: g is undefined or overflows between cell -1 and cell 0");
    result = simulate(STANDING_BURGERS "lambda = 3\nscheme = lax_wendroff", "--json");
    assert_outcome(result, 1, "blew up at step");
    json_t *run = parsed(result, 1);
    assert_string_equal(json_string_value(json_object_get(run, "verdict")), "blew-up");
    assert_true(entry(run, "profiles", "step", -1) == entry(run, "history", "step", -1));
    json_decref(run);
    result = simulate(STANDING_BURGERS "lambda = 3\nscheme = lax_wendroff", "--every", "1");
    assert_null(strstr(result.out, "nan"));
    assert_null(strstr(result.out, "inf"));
}

static void refuses_bad_requests(void **state) {
    (void)state;
    const char *const cases[][4] = {
        {"lambda in [1/4, 1/2]", "--steps", "1", "--set lambda=VALUE"},
        {"lambda = 1/2\nu0(x) = 1/x", "--steps", "1", "undefined or too large at x = 0"},
        {"lambda = 1/2\nu0(x) = x", "--q", "0", "--q has no meaning"},
        {"lambda = 1/2\nsteps = 1e9", "--q", "0", "steps"},
        {"lambda = 1/2", "--q", "half", "--q takes a number"},
        {"lambda = 1/2", "--cells", "0", "cells"},
        {"lambda = 1/2", "-o", "run.xls", "must end in one of .csv .json"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_outcome(simulate(formatted(STANDING_BURGERS "scheme = godunov\n%s", cases[i][0]),
                                cases[i][1], cases[i][2]),
                       2, cases[i][3]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reproduces_tables_5_1_and_5_2),
        cmocka_unit_test(cole_murman_keeps_its_expansion_shock),
        cmocka_unit_test(settles_on_standing_and_moving_shocks),
        cmocka_unit_test(takes_runge_kutta_steps_where_no_proof_exists),
        cmocka_unit_test(writes_labelled_csv),
        cmocka_unit_test(a_blow_up_names_step_and_cell),
        cmocka_unit_test(refuses_bad_requests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
