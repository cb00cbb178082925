/* Exact identities and slopes where a formula switches: hulls, joins and van Leer's limiter. */
#include "support/shocks.h"
#include "support/systems.h"
#include "trusted/exact/identity.h"
#include "trusted/scheme/workspace.h"

typedef struct {
    graph *g;
    node x, y, one, hidden_zero; /* x/y y - x, which the simplifier leaves */
} bench;

static bench bench_new(void) {
    graph *g = graph_new();
    node x = graph_input(g, 0), y = graph_input(g, 1);
    return (bench){g, x, y, graph_fraction(g, 1, 1),
                   graph_sub(g, graph_mul(g, graph_div(g, x, y), y), x)};
}

static identity_verdict decide(const bench *b, node n, const node *given, int count) {
    return identity_decide_given(b->g, n, given, count, (parameter_range){0});
}

/* A switch from -x to `right` at x = 0, less |x|. */
static node switch_less_abs(const bench *b, int32_t kind, node right) {
    node n = graph_switch(b->g, OP_BRANCH, kind, b->x, graph_unary(b->g, OP_NEG, b->x), right);
    return graph_sub(b->g, n, graph_unary(b->g, OP_ABS, b->x));
}

static void a_join_is_its_branches_and_a_hull_is_not(void **state) {
    (void)state;
    bench b = bench_new();
    node partial = graph_add(b.g, b.x, b.hidden_zero);
    assert_int_equal(decide(&b, switch_less_abs(&b, BRANCH_JOIN, b.x), NULL, 0), IDENTITY_HOLDS);
    assert_int_equal(decide(&b, switch_less_abs(&b, BRANCH_JOIN, b.x), &b.one, 1), IDENTITY_HOLDS);
    assert_int_equal(decide(&b, switch_less_abs(&b, BRANCH_SLOPE, b.x), NULL, 0), IDENTITY_UNKNOWN);
    /* A verdict with something given covers the switch, where a branch may have no value. */
    assert_int_equal(decide(&b, switch_less_abs(&b, BRANCH_JOIN, partial), &b.one, 1),
                     IDENTITY_UNKNOWN);
    graph_free(b.g);
}

static void a_harmonic_mean_vanishes_only_with_an_operand(void **state) {
    (void)state;
    bench b = bench_new();
    node later = graph_unary(b.g, OP_EXP, b.y), mean = graph_binary(b.g, OP_HARMONIC, b.x, b.y);
    assert_int_equal(decide(&b, graph_binary(b.g, OP_HARMONIC, b.y, b.hidden_zero), NULL, 0),
                     IDENTITY_HOLDS);
    assert_int_equal(decide(&b, graph_binary(b.g, OP_HARMONIC, b.hidden_zero, later), NULL, 0),
                     IDENTITY_HOLDS);
    assert_int_equal(decide(&b, graph_sub(b.g, mean, b.x), NULL, 0), IDENTITY_UNKNOWN);
    assert_int_equal(decide(&b, graph_sub(b.g, mean, b.y), NULL, 0), IDENTITY_UNKNOWN);
    graph_free(b.g);
}

static void what_is_given_must_fit_and_makes_no_pole_vanish(void **state) {
    (void)state;
    bench b = bench_new();
    node given[MAX_GIVEN + 1];
    for (int i = 0; i <= MAX_GIVEN; i++)
        given[i] = b.x;
    assert_int_equal(decide(&b, b.hidden_zero, given, MAX_GIVEN), IDENTITY_HOLDS);
    assert_int_equal(decide(&b, b.hidden_zero, given, MAX_GIVEN + 1), IDENTITY_TOO_LARGE);
    assert_int_equal(decide(&b, graph_div(b.g, b.one, b.hidden_zero), given, 1),
                     IDENTITY_UNDEFINED);
    given[0] = NO_NODE;
    assert_int_equal(decide(&b, b.hidden_zero, given, 1), IDENTITY_TOO_LARGE);
    graph_free(b.g);
}

/* In x at x = y = 1. The factor of the first kink vanishes there, but only by algebra. */
static void a_slope_may_hold_only_hulls_that_do_not_count(void **state) {
    (void)state;
    static const char *const kinks[] = {"((x + pi)^2 - (1 + 2*pi + pi^2))*abs(x - y)",
                                        "abs(x - y)"};
    for (size_t i = 0; i < COUNT(kinks); i++) {
        node n;
        source *s = formula_of(&n, formatted("e(x, y) = 3*x + %s", kinks[i]));
        workspace w = {.g = source_graph(s), .budget = SIGN_BUDGET, .components = 1};
        node one = graph_fraction(w.g, 1, 1);
        assert_int_equal(workspace_slope(&w, n, 0, &one), i ? NO_NODE : graph_fraction(w.g, 3, 1));
        source_free(s);
    }
}

static void a_scalar_model_takes_no_system(void **state) {
    (void)state;
    problem *pr = problem_of(GAS);
    model m;
    fault why;
    assert_false(model_init(&m, pr, pr->shock.tableau, &why));
    assert_contains(why.message, "does not cover a system");
    model_clear(&m), problem_free(pr);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_join_is_its_branches_and_a_hull_is_not),
        cmocka_unit_test(a_harmonic_mean_vanishes_only_with_an_operand),
        cmocka_unit_test(what_is_given_must_fit_and_makes_no_pole_vanish),
        cmocka_unit_test(a_slope_may_hold_only_hulls_that_do_not_count),
        cmocka_unit_test(a_scalar_model_takes_no_system)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
