#include "support/proofs.h"
#include "trusted/exact/lowest_terms.h"

/* The constant e(0, 0) of the definitions, with k as the parameter. */
static source *constant_of(node *n, const char *formula) {
    return formula_of(n, formatted("k in [2, 3]\ne(a, b) = %s\n", formula));
}

static void values_are_kept(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"(k^3 - 8)/(k - 2) - k*k", "14"},
                                           {"-k + 1/(k + 1/3)", "-77/16"},
                                           {"-((k + 1)^2 - 1)", "-35"},
                                           {"(k + 1)^2 - (k - 1)^2", "20"}};
    SCOPED(fmpq, expected);
    for (size_t i = 0; i < COUNT(cases); i++) {
        node n;
        source *s = constant_of(&n, cases[i][0]);
        graph *g = source_graph(s);
        node k = graph_leaf(g, OP_PARAMETER), five = graph_fraction(g, 5, 1);
        node reduced = lowest_terms(g, n);
        assert_int_not_equal(reduced, n);
        assert_true(rational_parse(expected, cases[i][1]));
        assert_int_equal(graph_substitute(g, reduced, &k, &five, 1), graph_rational(g, expected));
        source_free(s);
    }
}

static void all_else_is_left_alone(void **state) {
    (void)state;
    static const char *const cases[] = {"sqrt(k)*(k + 1)",
                                        "max(k, 5/2) + 1",
                                        "k*a + k",
                                        "pi*(k + 1)",
                                        "1/((k + 1)^2 - k^2 - 2*k - 1)",
                                        "(k + 1)^17",
                                        "((k + 1)^16 + 1)^5",
                                        "1/((k + 1)^16 + 1)/((k + 2)^16 + 1)/(k^16 + 3)/(k^16 + 5)",
                                        "(k + 2^1000)*(k + 2^999)"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        node n;
        source *s = constant_of(&n, cases[i]);
        assert_int_equal(lowest_terms(source_graph(s), n), n);
        assert_int_equal(lowest_terms(source_graph(s), NO_NODE), NO_NODE);
        source_free(s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_kept),
        cmocka_unit_test(all_else_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
