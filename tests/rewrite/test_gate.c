/* The gate alone, on steps that no rule would make; and what it means for whole formulas. */
#include "rewrite/sample.h"
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

typedef struct {
    const char *before, *after, *named;
    /* The partial operations that are booked: / for a factor, s, l, r for sqrt, log and root, and ?
     * for an `if`. */
    const char *lost, *made;
    bool filled;
} step;

/* The terms of a sum of multiples of 0, sorted by kind. */
static const char *terms_of(const graph *g, node n) {
    graph_node x = graph_get(g, n);
    if (x.op == OP_ADD) {
        const char *first = terms_of(g, x.a), *second = terms_of(g, x.b);
        return *first < *second ? formatted("%s%s", first, second)
                                : formatted("%s%s", second, first);
    }
    static const char *const kinds[OP_BRANCH + 1] = {
        [OP_DIV] = "/", [OP_SQRT] = "s", [OP_LOG] = "l", [OP_ROOT] = "r", [OP_IF] = "?"};
    return x.op == OP_RATIONAL ? "" : kinds[graph_get(g, x.b).op];
}

static void try_steps(const step *cases, size_t count) {
    for (const step *x = cases; x < cases + count; x++) {
        node n[3] = {0};
        source *s = read_formulas(
            n, (const char *[]){"before", "after", "named", NULL},
            formatted("%sw = exp(7)\nk(u) = if(u < 0, u, u + 1)\n"
                      "before(a, b, c) = %s\nafter(a, b, c) = %s\nnamed(a, b, c) = %s\n",
                      HELPERS, x->before, x->after, x->named));
        rewriter *r = calloc(1, sizeof *r);
        graph *g = r->g = source_graph(s);
        r->setting.components = 1, r->one = graph_fraction(g, 1, 1), r->fills = n[2];
        n[0] = with_root(g, n[0]), n[1] = with_root(g, n[1]);
        r->account.lost = r->account.made = r->zero = graph_fraction(g, 0, 1);
        assert_int_equal(gate(r, n[0], n[1], true), n[1]);
        const char *lost = terms_of(g, r->account.lost), *made = terms_of(g, r->account.made);
        if (strcmp(lost, x->lost) != 0 || strcmp(made, x->made) != 0 ||
            r->account.notes != (x->filled ? REWRITE_EXTENDED : 0))
            fail_msg("%s: lost '%s', made '%s', notes %u", x->before, lost, made, r->account.notes);
        assert_int_equal(gate(r, n[0], n[1], false), n[!*x->lost]);
        free(r->facts), free(r), source_free(s);
    }
}

static void every_partial_operation_is_booked(void **state) {
    (void)state;
    static const step cases[] = {
        {"1/a + sqrt(b)", "c", "1", "/s", "", false},
        {"c", "log(a^2)*w", "1", "", "lr", false},
        {"w*a", "a", "1", "r", "", false},
        {"a/sin(pi) + sqrt(2 - pi)", "a", "1", "/s", "", false},
        {"sqrt(a^2) + log(r(a)) + b/r(c) + a/exp(b) + a/pi", "c", "1", "", "", false},
        {"log(a) + 1/b", "c/b - log(a)", "1", "", "", false},
        {"1/(a*b^2)", "c", "1", "//", "", false},
        {"1/(-abs(a)*b^3)", "1/a/b", "1", "", "", false},
        {"1/(a/b)", "b/a", "1", "/", "", false},
        {"1/(a + b)", "1/a + 1/b", "1", "/", "//", false},
        {"1/(0*sqrt(a))", "sqrt(a)", "1", "//", "", false},
        {"a*b/c", "b/c + a*b", "1", "", "", false},
    };
    try_steps(cases, COUNT(cases));
}

static void a_branch_proves_nothing_and_needs_everything(void **state) {
    (void)state;
    static const step cases[] = {
        {"if(1/a < 0, 1/b, sqrt(c))", "c", "1", "//s", "", false},
        {"if(1/a < 0, 1/b, sqrt(c))", "1/a + 1/b + sqrt(c)", "1", "", "/s", false},
        {"1/b + sqrt(c)", "if(a < 0, 1/b, sqrt(c))", "1", "/s", "?", false},
        {"1/a", "if(1/a < 0, b, c)", "1", "", "?", false},
        {"if(a < 0, 1/b, c) + a", "if(a < 0, 1/b, c)", "1", "", "", false},
        /* This derivative has the form of J3's result. */
        {"k'(a)", "1", "1", "?", "", false},
    };
    try_steps(cases, COUNT(cases));
}

static void only_a_named_factor_that_moves_is_filled(void **state) {
    (void)state;
    static const step cases[] = {
        {"c/(b - a)", "c", "b - a", "", "", true},
        {"c/(2*a - 2*b)^2", "c", "c*abs(b - a)", "", "", true},
        {"c/(b - a)", "1/(b - a)", "b - a", "", "", false},
        {"c/(b + a)", "c", "b - a", "/", "", false},
        {"c/a", "c", "b - a", "/", "", false},
        {"c/a", "c", "b/a", "/", "", false},
        {"c/(sin(pi)*a)", "c", "sin(pi)*a", "/", "", true},
        {"c/sqrt(a)", "c", "sqrt(a)", "s", "", true},
    };
    try_steps(cases, COUNT(cases));
}

#define SLOPE "(f(b) - f(a))/(b - a)"

static void cancelling_fills_only_the_zeros_of_its_own_divisor(void **state) {
    (void)state;
    static const char *const cases[] = {"(f(b) - f(a) + 0/(c + 1))/(b - a)",
                                        "(f(b) - f(a))*((c + 1)/(c + 1))/(b - a)",
                                        "(f(b) - f(a))/(b - a + 0/(c + 1))",
                                        "if(c < 0, (f(b) - f(a) + 0/(c + 1))/(b - a), " SLOPE ")"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_true(has_value(&s, 1, 1, 1));
        assert_false(has_value(&s, 0, 1, -1));
        source_free(s.source);
    }
    sample s = rewritten("sin(pi)*(f(b) - f(a))/(sin(pi)*(b - a))", 1);
    assert_false(graph_is_total(s.g, s.rewritten));
    source_free(s.source);
}

/* At c = -1 the written value is -1. The guard leaves a division by a factor of x there, which L1
 * names. */
static void a_hole_that_a_step_made_is_not_filled(void **state) {
    (void)state;
#define CLIP "(max(2*c + 1, 0)*r(a))"
#define X "((b - a)*" CLIP ")"
    sample s = rewritten("(" X "*abs(b) + abs(" X ")*b + if(c^2 == 1, min(2*c + 1, 0), 0/" CLIP
                         "))/(abs(" X ") + abs(b))",
                         1);
    assert_string_equal(left_in(&s), "H/");
    assert_true(has_value(&s, 0, 1, 1) && !has_value(&s, 0, 1, -1));
    source_free(s.source);
}

/* Cancelling leaves the divisor a + b + 1, which matters only in that branch. */
static void a_branch_keeps_its_new_holes_to_itself(void **state) {
    (void)state;
    sample s = rewritten("if(c > 0, c*(b - a)/(b^2 + b - a^2 - a), 0)", 1);
    assert_true(s.flags == LIMIT && has_value(&s, 0, -1, -1) && !has_value(&s, 0, -1, 1));
    source_free(s.source);
}

static void a_derivative_on_its_kink_is_declared(void **state) {
    (void)state;
    static const char *const cases[] = {"a*k'(a)", "k'(a)", "a*if(a < 0, -1, 1)",
                                        "if(a == b, 1 + (b - a)*k'(0), 1)"};
    static const unsigned flags[] = {NEW | REWRITE_ONE_SIDED, SAME, NEW, NEW | REWRITE_ONE_SIDED};
    for (size_t k = 0; k < COUNT(cases); k++) {
        node n = NO_NODE;
        source *s = read_formulas(&n, (const char *[]){"e", NULL},
                                  formatted("k(u) = abs(u)\ne(a, b, c) = %s\n", cases[k]));
        graph *g = source_graph(s);
        node one = graph_fraction(g, 1, 1), zero = graph_fraction(g, 0, 1);
        assert_int_equal(rewrite_formulas(&n, 1, (rewrite_setting){g, {0}, 1, {&one, &zero}, true}),
                         flags[k]);
        source_free(s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_partial_operation_is_booked),
        cmocka_unit_test(a_branch_proves_nothing_and_needs_everything),
        cmocka_unit_test(only_a_named_factor_that_moves_is_filled),
        cmocka_unit_test(cancelling_fills_only_the_zeros_of_its_own_divisor),
        cmocka_unit_test(a_hole_that_a_step_made_is_not_filled),
        cmocka_unit_test(a_branch_keeps_its_new_holes_to_itself),
        cmocka_unit_test(a_derivative_on_its_kink_is_declared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
