/* Time methods: their names, their order, and written tableaux. */
#include "support/language.h"

#include <math.h>
#include <string.h>

#define FLOW "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nscheme = rusanov\n"
#define BURGERS FLOW "lambda = 1/2\n"

/* v becomes A v, with the weights as the last row. */
static void apply(double *v, const tableau *t) {
    for (slong i = t->stages; i >= 0; i--) {
        v[i] = 0;
        for (slong k = 0; k < i; k++)
            v[i] += fmpq_get_d(tableau_entry(t, i, k)) * v[k];
    }
}

/* Butcher's conditions up to order 4. In a word, A applies the matrix and c multiplies by c. */
static int order_of(const tableau *t) {
    static const struct {
        const char *word;
        double value;
    } conditions[] = {{"A", 1},          {"cA", 1.0 / 2},   {"ccA", 1.0 / 3},   {"cAA", 1.0 / 6},
                      {"cccA", 1.0 / 4}, {"cAcA", 1.0 / 8}, {"ccAA", 1.0 / 12}, {"cAAA", 1.0 / 24}};
    double c[MAX_STAGES + 1], v[MAX_STAGES + 1];
    for (int i = 0; i <= MAX_STAGES; i++)
        c[i] = 1;
    apply(c, t);
    for (size_t k = 0; k < COUNT(conditions); k++) {
        for (int i = 0; i <= MAX_STAGES; i++)
            v[i] = 1;
        for (const char *letter = conditions[k].word; *letter; letter++) {
            for (int i = 0; *letter == 'c' && i <= MAX_STAGES; i++)
                v[i] *= c[i];
            if (*letter == 'A')
                apply(v, t);
        }
        if (fabs(v[t->stages] - conditions[k].value) > 1e-14)
            return (int)strlen(conditions[k].word) - 1;
    }
    return 4;
}

static void named_methods_have_their_order(void **state) {
    (void)state;
    static const struct {
        const char *typed, *title;
        time_method time;
        int stages, order;
    } cases[] = {
        {"Forward Euler", "Euler", TIME_EULER, 1, 1},
        {"heun", "SSP-RK2", TIME_SSPRK2, 2, 2},
        {"rk3", "SSP-RK3", TIME_SSPRK3, 3, 3},
        {"TVD-RK3", "SSP-RK3", TIME_SSPRK3, 3, 3},
        {"rk4", "classical RK4", TIME_RK4, 4, 4},
        {"midpoint", "explicit midpoint", TIME_MIDPOINT, 2, 2},
        {"ssprk(4,3)", "four-stage third-order SSP-RK(4,3)", TIME_SSPRK43, 4, 3},
        {"SSPRK(10, 4)", "ten-stage fourth-order SSP-RK(10,4)", TIME_SSPRK104, 10, 4},
        {"lsrk54", "five-stage fourth-order Carpenter-Kennedy", TIME_CARPENTER_KENNEDY, 5, 4}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = canonical_problem_of(formatted(BURGERS "time = %s", cases[i].typed));
        const tableau *t = pr->shock.tableau;
        assert_int_equal(pr->shock.time, cases[i].time);
        assert_string_equal(t->title, cases[i].title);
        assert_int_equal(t->stages, cases[i].stages);
        assert_int_equal(order_of(t), cases[i].order);
        assert_int_equal(problem_kinds(pr), cases[i].stages == 5 ? KIND_WEIGHT_SUM : 0);
        if (cases[i].time == TIME_EULER || cases[i].time == TIME_RK4)
            assert_true(tableau_equal(t, tableau_of(cases[i].time)));
        problem_free(pr);
    }
}

static void a_written_tableau_is_named_only_if_it_is_that_method(void **state) {
    (void)state;
    static const struct {
        const char *a, *b;
        time_method time;
        int order;
    } cases[] = {{"[[0, 0], [2/3, 0]]", "[1/4, 3/4]", TIME_TABLEAU, 2},
                 {"[[0,0],\n[1,0]]", "[0.5,0.5]", TIME_SSPRK2, 2},
                 {"[[0, 0], [1, 0]]", "[1/2, 1/2 + 1e-30]", TIME_TABLEAU, 2},
                 {"[[0]]", "[1]", TIME_EULER, 1},
                 {"[[0, 0, 0], [1/2, 0, 0], [-1, 2, 0]]", "[1, 4, 1]/6", TIME_TABLEAU, 3}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = canonical_problem_of(
            formatted(BURGERS "butcher_a = %s\nbutcher_b = %s", cases[i].a, cases[i].b));
        bool written = cases[i].time == TIME_TABLEAU;
        assert_int_equal(pr->shock.time, cases[i].time);
        assert_int_equal(order_of(pr->shock.tableau), cases[i].order);
        assert_int_equal(strstr(pr->shock.tableau->title, "butcher_a") != NULL, written);
        assert_int_equal(strstr(pr->givens, "butcher_a = ") && strstr(pr->givens, "butcher_b = "),
                         written);
        problem_free(pr);
    }
}

static void the_flow_needs_no_lambda(void **state) {
    (void)state;
    problem *pr = canonical_problem_of(FLOW "time = semi-discrete");
    assert_int_equal(problem_kinds(pr), KIND_SEMI_DISCRETE);
    problem_free(pr);
    pr = problem_with(BURGERS "time = semi_discrete", "scheme=lax_friedrichs");
    assert_contains(pr->givens, "lambda = 1/2");
    problem_free(pr);
    pr = canonical_problem_of(BURGERS "time = implicit euler");
    assert_int_equal(problem_kinds(pr), KIND_BACKWARD_EULER);
    problem_free(pr);
}

static void bad_tableaux_are_named(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"[[0, 0], [1/2, 1/2]]", "[1/2, 1/2]", ":6:1: the tableau is not explicit"},
        {"[[0, 1], [1, 0]]", "[1/2, 1/2]", "row 1, column 2 is not 0"},
        {"[[sqrt(2), 0], [1, 0]]", "[1/2, 1/2]", "row 1, column 1 is not 0"},
        {"[[0], [1, 0]]", "[1/2, 1/2]", "ragged: butcher_a has 2 rows, but row 1 has length 1"},
        {"[[], [1]]", "[1/2, 1/2]", "a tableau is not ragged, but square"},
        {"[[0, 0], [1, 0]]", "[1/3, 1/3, 1/3]", ":7:1: the tableau is ragged"},
        {"[[0, 0], [1, 0]]", "[[1, 0], [0, 1]]", "butcher_b is a matrix"},
        {"[0, 1, 2]", "[1/2, 1/2]", "must be a list of rows"},
        {"[[0, 0], [sqrt(2), 0]]", "[1/2, 1/2]", "in butcher_a must be rational"},
        {"[[0, 0], [1, 0]]", "[1/2, 0.49999]", "the weights butcher_b sum to 99999/100000"},
        {"[[0]]", "[1]\ntime = rk4", "both time and a tableau"},
        {"[z, z, z, z, z, z, z, z, z, z, z, z, z, z, z, z, z] where z = [0]", "[1]",
         "the limit is 16 stages"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_bad_problem(
            formatted(BURGERS "butcher_a = %s\nbutcher_b = %s", cases[i][0], cases[i][1]),
            cases[i][2]);
    assert_bad_problem(BURGERS "butcher_b = [1/2, 1/2]", "butcher_a is not defined");
    assert_bad_problem(BURGERS "butcher_a = [[0]]", "butcher_b is not defined");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(named_methods_have_their_order),
        cmocka_unit_test(a_written_tableau_is_named_only_if_it_is_that_method),
        cmocka_unit_test(the_flow_needs_no_lambda),
        cmocka_unit_test(bad_tableaux_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
