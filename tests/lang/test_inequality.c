/* Inequalities on [0, 1] whose truth is plain by hand, most with equality somewhere. */
#include "support/harness.h"
#include "trusted/exact/inequality.h"
#include "trusted/lang/source.h"

#include <stdlib.h>

typedef struct {
    const char *formula; /* of t, and of p in [1, 3] */
    condition verdict;
    const char *where; /* the parameter at a failure */
} inequality_case;

static void check_cases(const inequality_case *cases, size_t count) {
    for (const inequality_case *c = cases; c < cases + count; c++) {
        fault why;
        source *s = source_parse("test", formatted("p in [1, 3]\ne(t) = %s", c->formula), &why);
        assert_non_null(s);
        node t = graph_input(source_graph(s), 0), n = source_call(s, "e", &t, 1, &why);
        assert_int_not_equal(n, NO_NODE);
        fmpq_t where;
        fmpq_init(where);
        condition verdict = inequality_decide(where, source_graph(s), n, source_parameter(s));
        char *found = fmpq_get_str(NULL, 10, where);
        if (verdict != c->verdict)
            fail_msg("%s: verdict %d", c->formula, verdict);
        if (c->where)
            assert_string_equal(found, c->where);
        flint_free(found);
        fmpq_clear(where);
        source_free(s);
    }
}

static void true_ones_hold(void **state) {
    (void)state;
    static const char *const formulas[] = {"t - t^2",
                                           "-(t^2 - t)",
                                           "t^2 - t^3",
                                           "t^2 - 2*t/3 + 1/9",
                                           "(t - t^2)/(1 + t)",
                                           "(t^2 - t)/(t - 2)",
                                           "1/(1 + t) - 1 + t",
                                           "(t - t^2)*pi",
                                           "(t^2 - t)*(-exp(t))",
                                           "pi*t - 3*t^2",
                                           "(t - t^2)*(pi - exp(1))",
                                           "p*t - t^2",
                                           "(p - 1)*(3 - p) + t - t^2",
                                           "4*p - p^2 - 3",
                                           "(t - t^2)*(t^2 - t + 0.26)",
                                           "(t - t^2)*(p^2 - 4*p + 4.1)",
                                           "exp(t) - 1/2",
                                           "(t - t^2)*(cos(t)^2 - 1/4)",
                                           "t - t^20",
                                           "(t - t^2)*((1 + t^600)*(2 + t^600))^2",
                                           "t*(min(2, t + 3) - 2*t)",
                                           "0",
                                           "t*(1 + t)^600 - t^2*(1 + t)^600",
                                           "t*abs(t - 1/3) - t^2*abs(t - 1/3) + t - t^2",
                                           "(t - t^2)*(1 + t)^30*(2 + t)^30*(3 + t)^30*(4 + t)^30"};
    for (size_t i = 0; i < COUNT(formulas); i++)
        check_cases(&(inequality_case){formulas[i], CONDITION_HOLDS, NULL}, 1);
}

static void false_ones_fail_and_say_where(void **state) {
    (void)state;
    static const inequality_case cases[] = {{"t^2 - t", CONDITION_FAILS, NULL},
                                            {"t^3 - t^2", CONDITION_FAILS, NULL},
                                            {"min(2, t) - 1", CONDITION_FAILS, NULL},
                                            {"1/(1 + t) - 1 + t/4", CONDITION_FAILS, NULL},
                                            {"-(t - t^2)", CONDITION_FAILS, NULL},
                                            {"(t - t^2)/(t - 2)", CONDITION_FAILS, NULL},
                                            {"t - 1/(2 - t)", CONDITION_FAILS, NULL},
                                            {"t/(t - 2)^3", CONDITION_FAILS, NULL},
                                            {"3*t - pi*t^2", CONDITION_FAILS, NULL},
                                            {"(t - t^2)*(exp(1) - pi)", CONDITION_FAILS, NULL},
                                            {"(t - 1/3)^2 - 1e-12", CONDITION_FAILS, NULL},
                                            {"t - t^2 - 1e-9", CONDITION_FAILS, NULL},
                                            {"t - 1/2 + 0*p", CONDITION_FAILS, "3"},
                                            {"2 - p*t", CONDITION_FAILS, "3"},
                                            {"p - 2*t", CONDITION_FAILS, "1"},
                                            {"(p - 2)^2 - t/2", CONDITION_FAILS, "2"},
                                            {"(p - 5/2)^2 - 1/100", CONDITION_FAILS, "5/2"}};
    check_cases(cases, COUNT(cases));
}

static void holes_and_slivers_are_undecided(void **state) {
    (void)state;
    static const char *const formulas[] = {"t/t",
                                           "1/(t - 1/3)^2",
                                           "1 + 0*log(t)",
                                           "1/(t*(1 + t) - t - t^2)",
                                           "t - 1e-30",
                                           "(t - p/4)^2 + 0*sqrt(-1)",
                                           "abs(t - p/4) - t + p/4"};
    for (size_t i = 0; i < COUNT(formulas); i++)
        check_cases(&(inequality_case){formulas[i], CONDITION_UNDECIDED, NULL}, 1);
    graph *g = graph_new();
    assert_int_equal(inequality_decide(NULL, g, NO_NODE, (parameter_range){0}),
                     CONDITION_UNDECIDED);
    graph_free(g);
}

/* More atoms than the algebra has, results beyond its limits, and work that runs out halfway, in
 * inequalities that are false. */
static void what_is_too_large_is_not_taken_for_zero(void **state) {
    (void)state;
    const char *sum = "t", *tower = "t", *product = "1";
    for (int i = 1; i <= 12; i++)
        tower = formatted("((%s)^2 + t)", tower);
    for (int i = 1; i <= 8; i++)
        product = formatted("%s*(%d + t^50)", product, i);
    for (int i = 1; i <= 45; i++)
        sum = formatted("%s - exp(t/%d)", sum, i);
    const inequality_case cases[] = {
        {sum, CONDITION_UNDECIDED, NULL},
        {formatted("1e100 - %s", tower), CONDITION_FAILS, NULL},
        {formatted("%s*(1 + exp(1))^8*(1 + pi)^8 - 1e30", product), CONDITION_FAILS, NULL},
        {"1 - ((1 + t^600)*(2 + t^600))^2", CONDITION_FAILS, NULL},
        {"1e200 - (1 + t)^900", CONDITION_FAILS, NULL},
        {"1 - (1 + pi + t)^20*(1 + exp(t))^3/(1 + t)", CONDITION_FAILS, NULL},
        {"t - (t + pi + exp(t))^900", CONDITION_FAILS, NULL},
        {"t - (t^20 + 1)/(t^900 + 2)", CONDITION_FAILS, NULL},
        {"t - (t^1000*(1 + t) + 1)*(2 + t)", CONDITION_FAILS, NULL}};
    check_cases(cases, COUNT(cases));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_ones_hold),
        cmocka_unit_test(false_ones_fail_and_say_where),
        cmocka_unit_test(holes_and_slivers_are_undecided),
        cmocka_unit_test(what_is_too_large_is_not_taken_for_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
