/* The helpers of the rules at their limits, and formulas that overrun one helper unseen by the
 * others. */
#include "rewrite/sample.h"
#include "trusted/exact/identity.h"
#include "trusted/rewrite/rules.h"

/* Its last coefficient is too long to be listed, and what can be listed is 0. */
#define HIDDEN "1e-50*((b - c) + (c - b) + 1e-50*c)"
#define SLOPE "(f(b) - f(a))/(b - a)"
#define PHI "max(0, min(1, a/b))"
#define SUM "(r(a) + r(b))"

static rewriter *new_rewriter(void) {
    rewriter *r = calloc(1, sizeof *r);
    r->g = graph_new(), r->setting.components = 1, r->trials = 1000;
    r->fills = r->one = graph_fraction(r->g, 1, 1);
    r->account.lost = r->account.made = r->zero = graph_fraction(r->g, 0, 1);
    return r;
}

static void free_rewriter(rewriter *r) {
    graph_free(r->g), free(r->facts), free(r);
}

static void compare_each(const char *const *cases, size_t count) {
    for (size_t k = 0; k < count; k++)
        source_free(rewritten(cases[k], 1).source);
}

static void a_sum_that_is_cut_short_is_not_used(void **state) {
    (void)state;
    static const example cases[] = {
        {"if(a + " HIDDEN " < 0, sqrt(a), sqrt(2*a))", SAME, "?"},
        {"if(a + " HIDDEN " < 0, a + (b - c) + (c - b), 0)", SAME, "?"},
        {"if(1e-50*(a + 1e-50*c) < 0, a + (c + b) - c - b, 0)", SAME, "?"},
        {"if((a + b + c) - b - c < 0, a + " HIDDEN ", 0)", SAME, "?"},
        {"if(1e-50*(a + 1e-50*c) < 0, a, 0)", SAME, "?"},
        {"if(a < 0, 1e-50*(a + 1e-50*c), 0)", SAME, "?"},
        {"if(1e-50*(abs(b - a) + 1e-50*c^3) > 0, " SLOPE ", a)", LIMIT, "?"},
        {"if(a < b, a + c, b)", SAME, "?"},
        {"if(a < b, a + 2*c, b)", SAME, "?"},
        {"if(a < b, a + c/2, b)", SAME, "?"},
        {"if(a < b, a, 2*b)", SAME, "?"},
        {"if(a + b < 0, (a + b) - a - b, 0)", NEW, "J"},
        {"if((b + a) - b < 0, (b + a) - b, 0)", NEW, ""},
        {"if((a + b) - b < c, sqrt(a), sqrt(c))", NEW, "J"},
        {"if((a + b) - a < c, sqrt(b), sqrt(c))", NEW, "J"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void a_form_that_is_cut_short_stays(void **state) {
    (void)state;
    static const example cases[] = {
        {"(a - b + " HIDDEN ")*(2*a - 2*b) + 1", SAME, ""},
        {"(2*a - 2*b)*(a - b + " HIDDEN ") + 1", SAME, ""},
        {"1e-50*(a^2 + 1e-50*c^2) - 2e-50*(a*b) + 1e-50*b^2", SAME, ""},
        {"a^2 - min(a, b) - a*b + b^2", SAME, ""},
        {"a^2 - 2*a*b + ((1 - 1e-50)*b^2 + 1e-50*(b^2 + 1e-50*c^2))", SAME, ""},
        {"a*(b - c) + a*(c - b) + 1", SAME, ""},
    };
    try_all(cases, COUNT(cases), 1);
}

static void a_product_that_is_cut_short_is_not_used(void **state) {
    (void)state;
#define W "(r(b)/(r(a)^40 + r(b)))"
    static const char *const cases[] = {
        PHI "*(b*c^40)",
        "r(a)*c^40/" SUM,
        "(r(a)*(a + " HIDDEN ") + r(b)*c)/" SUM,
        "(a + c/r(b))/(1e-90 + 1/r(b))",
        W "*a + (1 - " W ")*c",
        "(1e-50*r(a))*(1e-50*c)*(7*b)/" SUM,
        "(r(a)*b + r(b)*c^40 + r(b))/" SUM,
        "(r(b)*c^40 + r(a)*b)*r(c)/" SUM,
        "(r(a)*b + r(b)*(-c)^3*(2*a)^5)/" SUM,
    };
    compare_each(cases, COUNT(cases));
}

static void a_mean_that_is_cut_short_is_not_used(void **state) {
    (void)state;
#define SHARE(x) "r(" x ")/(r(a) + r(b) + r(c))"
    const char *many = series("(" SHARE("c") ")*abs(a - ", ")", " + ", 210);
    const char *cases[] = {formatted(SHARE("a") "*b + " SHARE("b") "*c + (%s)", many),
                           series("(r(b)/(r(b) + ", "))", " * ", MAX_FAMILIES + 9)};
    grid_step = 100;
    compare_each(cases, COUNT(cases));
    grid_step = 1;
}

static void the_divisor_passes_only_sums_and_products(void **state) {
    (void)state;
    static const example cases[] = {
        {"if(c/b < 0, 0, min(a, 1))*b", SAME, "?/"},
        {"min(c + " PHI ", r(a - c))*b", SAME, "/"},
        {"(r(r(r(r(c))))*a)*sgn(a)", NEW, "J"},
        {"max(0, a/b)*b", SAME, "/"},
        {"abs(a)*max(0, min(1, if(a > 0, c, a)/b))*b", LIMIT, "?"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void each_known_limiter_is_recognised(void **state) {
    (void)state;
#define SIGNED(up, down) "if(a > 0 and b > 0, " up ", if(a < 0 and b < 0, " down ", 0))"
    static const example cases[] = {
        {SIGNED("min(a, b)", "max(a, b)"), NEW, ""},
        {SIGNED("min(2*a, 2*b, (a + b)/2)", "max(2*a, 2*b, (a + b)/2)"), NEW, ""},
        {SIGNED("max(min(2*a, b), min(a, 2*b))", "min(max(2*a, b), max(a, 2*b))"), NEW, ""},
    };
    try_all(cases, COUNT(cases), 1);
}

static void only_a_size_is_a_guard(void **state) {
    (void)state;
    static const example cases[] = {
        {"if(abs(b - a) - 1e-12 + c^3 < 0, a, " SLOPE ")", LIMIT, "?"},
        {"if(if(b - a < 0, -1, 1) < 0, a, " SLOPE ")", LIMIT, "?"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void an_identity_that_is_too_large_is_not_proved(void **state) {
    (void)state;
    static const example cases[] = {{"if(a < 0, (a + b + c + 1)^40, 0)", SAME, "?"}};
    try_all(cases, COUNT(cases), 1);
}

static void every_step_keeps_its_lost_holes(void **state) {
    (void)state;
    sample s = rewritten("if(a + 0*sqrt(b) < 0, a, 0) + if(a + 0*sqrt(c) < 1, a, 1)", 1);
    assert_true(has_value(&s, 1, 1, 1) && !has_value(&s, 1, -1, 1) && !has_value(&s, 1, 1, -1));
    source_free(s.source);
}

static void a_step_without_a_formula_fails_the_graph(void **state) {
    (void)state;
    for (int k = 0; k < 3; k++) {
        rewriter *r = new_rewriter();
        assert_int_equal(facts_of(r, NO_NODE)->image, NO_NODE);
        assert_true(graph_ok(r->g, &(fault){0}) && !r->facts);
        node n[] = {r->zero, r->one, r->one};
        n[k] = NO_NODE, r->fills = n[2], r->account.lost = n[0];
        with_lost_holes(r, n[1]);
        if (k == 2)
            gate(r, n[0], n[1], true);
        assert_false(graph_ok(r->g, &(fault){0}));
        free_rewriter(r);
    }
}

static void an_if_or_a_join_with_a_hole_is_never_opened(void **state) {
    (void)state;
    rewriter *r = new_rewriter();
    graph *g = r->g;
    node a = graph_input(g, 0), b = graph_input(g, 1), ratio = graph_div(g, a, b);
    node holed =
        graph_switch(g, OP_BRANCH, BRANCH_JOIN, a, graph_div(g, graph_mul(g, a, b), b), ratio);
    const node atoms[] = {graph_switch(g, OP_BRANCH, BRANCH_JOIN, a, a, graph_mul(g, a, b)), holed,
                          graph_switch(g, OP_IF, TIE_FIRST, a, b, a), a};
    for (size_t k = 0; k < COUNT(atoms); k++) {
        cut c = cut_of(r, &(region){.value = atoms[k]}, 1);
        assert_int_equal(cut_deepen(r, &c), k == 0);
    }
    rewrite_setting setting = {g, {0}, 1, {&r->one, &r->zero}, true};
    assert_int_equal(rewrite_formulas(&holed, 1, setting), 0);
    free_rewriter(r);
}

/* Each is a true identity, and is proved while it is small. */
static void too_many_atoms_or_leaves_prove_nothing(void **state) {
    (void)state;
    rewriter *r = new_rewriter();
    graph *g = r->g;
    node a = graph_input(g, 0), tree = a;
    region x = {a, {a, graph_unary(g, OP_NEG, a)}, 2};
    for (int depth = 1; depth <= 6; depth++) {
        tree = graph_switch(g, OP_IF, TIE_FIRST, graph_input(g, depth), tree, tree);
        assert_int_equal(agrees_by_cases(r, tree, a), depth < 6);
        assert_int_equal(agrees_by_cases(r, a, tree), depth < 6);
    }
    for (; x.count < MAX_GIVEN; x.count++)
        x.given[x.count] = graph_input(g, x.count);
    assert_true(region_vanishes(r, &x, NO_NODE));
    const region two[] = {x, {graph_input(g, 40), {graph_input(g, 41)}, 1}};
    assert_int_equal(cut_of(r, two, 2).letter[0], NO_NODE);
    free_rewriter(r);
}

static void a_term_that_cancels_is_not_solved_for(void **state) {
    (void)state;
    rewriter *r = new_rewriter();
    graph *g = r->g;
    node a = graph_input(g, 0), b = graph_input(g, 1), zero = graph_sub(g, graph_add(g, a, b), a);
    assert_false(region_vanishes(r, &(region){a, {b, graph_unary(g, OP_NEG, b)}, 2}, zero));
    free_rewriter(r);
}

static void only_a_multiple_of_van_leers_mean_has_a_leaf_0(void **state) {
    (void)state;
    rewriter *r = new_rewriter();
    graph *g = r->g;
    node a = graph_input(g, 0), b = graph_input(g, 1), product = graph_mul(g, a, b);
    node mean = graph_binary(g, OP_HARMONIC, a, b), test = graph_add(g, product, r->one);
    for (graph_op op = OP_ADD; op <= OP_MUL; op += OP_MUL - OP_ADD) {
        node leaf = graph_binary(g, op, graph_fraction(g, 3, 1), mean);
        node tree = graph_ternary(g, OP_IF, test, leaf, r->zero);
        assert_int_equal(agrees_by_cases(r, tree, r->zero), op == OP_MUL);
    }
    free_rewriter(r);
}

static void a_monomial_lists_each_factor_once(void **state) {
    (void)state;
    const struct {
        const char *text;
        int factors; /* -1 if it is refused */
    } cases[] = {{"a*b*a", 2},
                 {"-(a*b)/a^2", -1},
                 {"-(r(a)*b)/r(a)^2", 2},
                 {"-(a*b)", 2},
                 {"a/(a/b)", 2},
                 {"a/(a^2/r(b))/c", -1},
                 {"c/(a/r(b))", 3},
                 {"a^20*b*a^20", -1},
                 {"0*sqrt(a)", 2},
                 {"(2*a)^5", 2},
                 {series("abs(a - ", ")", "*", MAX_TERMS + 9), -1}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        node n = NO_NODE;
        source *s = read_formulas(&n, (const char *[]){"e", NULL},
                                  formatted("%se(a, b, c) = %s\n", HELPERS, cases[k].text));
        rewriter *r = calloc(1, sizeof *r);
        r->g = source_graph(s), r->setting.components = 1;
        r->zero = graph_fraction(r->g, 0, 1), r->one = graph_fraction(r->g, 1, 1);
        monomial m = {.scale = r->one};
        if ((monomial_add(r, &m, n, 1) ? m.count : -1) != cases[k].factors || m.count > MAX_TERMS)
            fail_msg("%s: %d factors", cases[k].text, m.count);
        if (k == 0) {
            m = monomial_without(m, m.power[0] == 2, 1);
            assert_int_equal(m.count, 1);
            m.of[1] = graph_input(r->g, 2), m.power[m.count++] = -2;
            assert_int_equal(shape_of(r, monomial_node(r, &m)).op, OP_POW);
        }
        free(r->facts), free(r), source_free(s);
    }
}

/* The sums of these rows are far more than there is room for. */
static void a_locus_has_a_limited_number_of_rows(void **state) {
    (void)state;
    rewriter *r = new_rewriter();
    graph *g = r->g;
    node given[MAX_GIVEN], last = graph_input(g, 2);
    for (int k = 0; k < MAX_GIVEN; k++) {
        node lead = graph_input(g, 3), rest = graph_fraction(g, 1 + k * k * k, 1);
        given[k] = graph_binary(g, k % 2 ? OP_ADD : OP_SUB, rest, lead);
    }
    assert_int_not_equal(identity_decide_given(g, last, given, MAX_GIVEN, (parameter_range){0}),
                         IDENTITY_HOLDS);
    for (int k = 0; k < MAX_GIVEN; k++)
        given[k] = graph_add(g, given[k], graph_mul(g, graph_fraction(g, k * k, 1), last));
    assert_int_not_equal(identity_decide_given(g, last, given, MAX_GIVEN, (parameter_range){0}),
                         IDENTITY_HOLDS);
    free_rewriter(r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sum_that_is_cut_short_is_not_used),
        cmocka_unit_test(a_form_that_is_cut_short_stays),
        cmocka_unit_test(a_product_that_is_cut_short_is_not_used),
        cmocka_unit_test(a_mean_that_is_cut_short_is_not_used),
        cmocka_unit_test(the_divisor_passes_only_sums_and_products),
        cmocka_unit_test(each_known_limiter_is_recognised),
        cmocka_unit_test(only_a_size_is_a_guard),
        cmocka_unit_test(an_identity_that_is_too_large_is_not_proved),
        cmocka_unit_test(every_step_keeps_its_lost_holes),
        cmocka_unit_test(a_step_without_a_formula_fails_the_graph),
        cmocka_unit_test(an_if_or_a_join_with_a_hole_is_never_opened),
        cmocka_unit_test(too_many_atoms_or_leaves_prove_nothing),
        cmocka_unit_test(a_term_that_cancels_is_not_solved_for),
        cmocka_unit_test(only_a_multiple_of_van_leers_mean_has_a_leaf_0),
        cmocka_unit_test(a_monomial_lists_each_factor_once),
        cmocka_unit_test(a_locus_has_a_limited_number_of_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
