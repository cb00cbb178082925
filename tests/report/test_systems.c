/* The commands and the library, on systems. Cells are compared with an independent floating-point
 * solver. */
#include "shockcert.h"
#include "support/systems.h"
#include "tools/report/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CARBUNCLE                                                                                  \
    "system = euler_2d\nmach = 6\nscheme = roe\nlambda = 3/10\nq = 1/4\nwave_number = pi\n"        \
    "property = unstable\n"

static const char *gas(void) {
    static const char *path;
    return path ? path : (path = proved("gas.cert", GAS "q = 1/4\nproperty = exists\n"));
}

static json_t *answer_of(outcome result) {
    assert_int_equal(result.status, 0);
    json_t *answer = json_loads(result.out, 0, NULL);
    assert_non_null(answer);
    return answer;
}

static const char *report(const char *input, const char *name) {
    assert_outcome(run_shockcert("report", input, "-o", scratch_path(name)), 0, "wrote");
    return contents_of(scratch_path(name));
}

static void eval_lists_each_component(void **state) {
    (void)state;
    static const double expected[] = {0.99900441, 1.45106564};
    json_t *answer = answer_of(run_shockcert("eval", gas(), "--json")), *cell;
    size_t i, seen = 0;
    json_array_foreach(json_object_get(answer, "cells"), i, cell) {
        assert_int_equal(json_integer_value(json_object_get(cell, "component")), i % 2 + 1);
        plot_point p = value_enclosure(cell, 0);
        assert_true(p.lo <= p.hi && p.hi - p.lo < 1e-12);
        if (json_integer_value(json_object_get(cell, "j")) == 0)
            assert_true(fabs(p.lo - expected[seen++ % 2]) < 1e-8);
    }
    assert_int_equal(seen, 2);
    json_decref(answer);
    assert_outcome(run_shockcert("eval", gas()), 0, "component");
    assert_outcome(run_shockcert("eval", gas(), "--q", "1/3"), 1, "covers q = 1/4");
}

/* Roe's shock has one inner cell, so its density is fixed by the mass: 1 + (1/2 - q) 175/41. */
static void the_library_refines_to_many_digits(void **state) {
    (void)state;
    shockcert_result *result;
    shockcert_cell cell;
    const char *path = proved("roe.cert", EULER(6, roe) "q = 1/4\nproperty = exists\n");
    assert_int_equal(shockcert_evaluate(&result, path, NULL, NULL, 60, NULL, NULL), SHOCKCERT_OK);
    SCOPED(fmpq, lo, hi, exact, width);
    fmpq_set_si(exact, 339, 164);
    assert_true(rational_parse(width, "1e-60"));
    size_t i = 0, seen = 0;
    for (; shockcert_get_cell(&cell, result, i); i++) {
        assert_int_equal(shockcert_cell_component(result, i), i % 3 + 1);
        assert_true(rational_parse(lo, cell.lo) && rational_parse(hi, cell.hi));
        seen += cell.j == 0 && i % 3 == 0 && fmpq_cmp(lo, exact) <= 0 && fmpq_cmp(exact, hi) <= 0;
        fmpq_sub(hi, hi, lo);
        assert_true(fmpq_cmp(hi, width) < 0);
    }
    assert_int_equal(seen, 1);
    assert_int_equal(shockcert_cell_component(result, i), 0);
    shockcert_result_free(result);
}

static void marching_settles_on_the_shock(void **state) {
    (void)state;
    static const char *const times[][2] = {
        {"time=euler", "2000"}, {"time=backward_euler", "2000"}, {"time=semi_discrete", "300"}};
    const char *file = scratch_write("gas.shock", GAS "q = 1/4\ncells = 81\n");
    for (size_t k = 0; k < COUNT(times); k++) {
        json_t *run = answer_of(run_shockcert("simulate", file, "--json", "--set", times[k][0],
                                              "--steps", times[k][1]));
        const json_t *profiles = json_object_get(run, "profiles");
        double rho = json_number_value(json_array_get(json_object_get(profiles, "u1"), 81 + 40));
        double m = json_number_value(json_array_get(json_object_get(profiles, "u2"), 81 + 40));
        /* A wave leaves and takes mass with it, so the shock settles at another q. */
        assert_true(2. / 3 < rho && rho < 4. / 3 && fabs(m - 1.451) < 0.01);
        const json_t *residuals = json_object_get(json_object_get(run, "history"), "residual");
        assert_true(json_number_value(json_array_get(residuals, json_array_size(residuals) - 1)) <
                    1e-6);
        json_decref(run);
    }
}

/* With g = f(a) and lambda = 1, the first component moves a cell a step and the second rests. */
static void initial_data_are_vectors(void **state) {
    (void)state;
    const char *file = scratch_write("shift.shock", "f(u) = [u[1], 0]\nu_minus = [1, 0]\n"
                                                    "u_plus = [0, 0]\nlambda = 1\ng(a, b) = f(a)\n"
                                                    "u0(x) = [x^2, x + 7]\n");
    assert_outcome(run_shockcert("simulate", file, "--steps", "1", "--cells", "7"), 0,
                   "\n1,3,4,10,");
    assert_outcome(run_shockcert("simulate", file, "--set", "u0(x)=x"), 2, "u0");
    file = scratch_write("fast.shock", EULER(3, hll));
    assert_outcome(run_shockcert("simulate", file, "--set", "lambda=3"), 1, "turned negative");
}

/* The seed along the front grows by the eigenvalue of an independent solver, while it is small. */
static void a_run_in_the_plane_shows_the_carbuncle(void **state) {
    (void)state;
    const char *file =
        scratch_write("plane.shock", CARBUNCLE "cells = 31\n"
                                               "u0(x) = if(x < -1/2, u_minus, if(x > 1/2, u_plus, "
                                               "[339/164, 1.28162049, 0, 0.8984128]))\n");
    json_t *run = answer_of(run_shockcert("simulate", file, "--json", "--steps", "100"));
    const json_t *residuals = json_object_get(json_object_get(run, "history"), "residual");
    double growth = json_number_value(json_array_get(residuals, 99)) /
                    json_number_value(json_array_get(residuals, 98));
    assert_true(fabs(growth - 1.060324415) < 1e-3);
    assert_int_equal(json_array_size(json_object_get(json_object_get(run, "profiles"), "k")), 124);
    json_decref(run);
    assert_outcome(run_shockcert("simulate", file, "--set", "wave_number=1"), 2, "repeats within");
}

static void a_report_shows_each_component(void **state) {
    (void)state;
    const char *page = report(gas(), "gas.html");
    assert_contains(page, "Discrete shock: u[1]");
    assert_contains(page, "Discrete shock: u[2]");
    assert_null(strstr(page, "Growing mode"));
    const char *table = report(gas(), "gas.csv");
    assert_contains(table, "q,j,component,lo,hi\n");
    assert_contains(table, "\n0.25,0,2,1.451");
}

static void a_carbuncle_is_drawn_in_the_plane(void **state) {
    (void)state;
    const char *path = proved("carbuncle.cert", CARBUNCLE), *sheet = report(path, "carbuncle.svg");
    assert_contains(sheet, "The shock with its growing mode");
    assert_contains(sheet, "l, along the front");
    assert_contains(sheet, "Growing mode: u[4] (E)");
    assert_contains(sheet, "Discrete shock: u[2] (rho u)");
    assert_contains(report(path, "carbuncle.tex"), "\\mathrm{wave\\_number}");
}

static void the_mass_of_an_instability_need_not_be_given(void **state) {
    (void)state;
    const char *path =
        proved("naive.cert", "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 4/5\n"
                             "scheme = engquist_osher_2_naive\nproperty = unstable\n");
    json_t *answer = answer_of(run_shockcert("eval", path, "--json"));
    assert_contains(value_string(answer, "statement"),
                    formatted("q = %s ", value_string(answer, "q")));
    assert_null(json_object_get(json_array_get(json_object_get(answer, "cells"), 0), "component"));
    json_decref(answer);
    const char *sheet = report(path, "naive.svg");
    assert_contains(sheet, "Growing mode: u<");
    assert_null(strstr(sheet, "along the front"));
}

static void audit_tells_systems_apart(void **state) {
    (void)state;
    const char *same = scratch_write(
        "same.shock", "p(r) = r^2\nf(w) = [w[2], p(w[1]) + w[2]^2/w[1]]\n" GAS_ENDS GAS_FLUX
                      "lambda = 0.2\nq = 1/4\nproperty = exists\n");
    assert_outcome(run_shockcert("audit", gas(), "--problem", same), 0, "u_minus");
    const char *other = scratch_write("other.shock", GAS_LAW GAS_ENDS
                                      "g(a, b) = (f(a) + f(b))/2 - [2*(b - a)[1], 3*(b - a)[2]]\n"
                                      "lambda = 1/5\nq = 1/4\nproperty = exists\n");
    assert_outcome(run_shockcert("audit", gas(), "--problem", other), 1, "another problem");
    assert_outcome(run_shockcert("show", gas()), 0, "u_minus = [2/3, 4/3]");
    assert_outcome(run_shockcert("schemes", "hllc"), 0, "Toro");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eval_lists_each_component),
        cmocka_unit_test(the_library_refines_to_many_digits),
        cmocka_unit_test(marching_settles_on_the_shock),
        cmocka_unit_test(initial_data_are_vectors),
        cmocka_unit_test(a_run_in_the_plane_shows_the_carbuncle),
        cmocka_unit_test(a_report_shows_each_component),
        cmocka_unit_test(a_carbuncle_is_drawn_in_the_plane),
        cmocka_unit_test(the_mass_of_an_instability_need_not_be_given),
        cmocka_unit_test(audit_tells_systems_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
