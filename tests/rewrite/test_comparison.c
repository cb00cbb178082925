/* The comparison on samples, given pairs that no rule would produce. */
#include "input/problem_file.h"
#include "rewrite/sample.h"
#include "trusted/scheme/comparison.h"
#include "trusted/scheme/rewritten.h"

#include <string.h>

#define SCALAR "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
#define GAS "f(u) = [u[2], u[2]^2/u[1] + u[1]]\nu_minus = [1, 3]\nu_plus = [4, 12]\nlambda = 1/5\n"
/* A file may define nothing that it does not use. */
#define BOTH "g(a, b, c, d) = old(a, b, c, d) + new(a, b, c, d)"
#define GAS_BOTH "g(a, b) = a*old(a[1], a[2], b[1], b[2])*new(a[1], a[2], b[1], b[2])\n"

static problem *parsed(const char *text) {
    fault why = {0};
    problem *pr = problem_parse("test", text, strlen(text), NULL, 0, &why);
    assert_string_equal(why.message, "");
    return pr;
}

/* A formula of the inputs 0 to 3. */
static node formula(problem *pr, const char *name) {
    graph *g = pr->graph;
    const node inputs[] = {graph_input(g, 0), graph_input(g, 1), graph_input(g, 2),
                           graph_input(g, 3)};
    node n = source_call(pr->source, name, inputs, COUNT(inputs), &(fault){0});
    assert_int_not_equal(n, NO_NODE);
    return with_root(g, n);
}

static void assert_verdict(const problem *pr, const node *pairs, size_t count, unsigned flags,
                           const char *refusal, const char *name) {
    fault why = {0};
    bool ok = fluxes_compare(pr, pairs, count, flags, &why);
    if (ok != !refusal || (refusal && !strstr(why.message, refusal)))
        fail_msg("%s: '%s'", name, why.message);
}

typedef struct {
    const char *old, *new, *refusal;
} pair;

static void compare_all(const char *setup, const pair *cases, size_t count, unsigned flags) {
    for (const pair *x = cases; x < cases + count; x++) {
        problem *pr = parsed(
            formatted("%s\nold(a, b, c, d) = %s\nnew(a, b, c, d) = %s\n", setup, x->old, x->new));
        const node both[] = {formula(pr, "old"), formula(pr, "new")};
        assert_verdict(pr, both, 1, flags, x->refusal, x->old);
        problem_free(pr);
    }
}

static const char OTHER[] = "has another value", NONE[] = "has no value";

static void every_operation_has_its_value(void **state) {
    (void)state;
    static const char *const equal[][2] = {{"-(a*b)", "(a - b)^2/2 - a^2/2 - b^2/2"},
                                           {"sqrt(a^2)", "abs(a)"},
                                           {"log(exp(a))", "a"},
                                           {"sin(a + pi/2)", "cos(a)"},
                                           {"min(a, b)", "(a + b - abs(a - b))/2"},
                                           {"max(a, b)", "if(a > b, a, b)"},
                                           {"a/(3 + b)*(3 + b)", "a"},
                                           {"a*exp(7)^3", "2*a"}};
    for (size_t k = 0; k < COUNT(equal); k++) {
        const pair cases[] = {{equal[k][0], equal[k][1], NULL},
                              {equal[k][0], formatted("%s + 1e-25", equal[k][1]), OTHER},
                              {formatted("%s + 1e-25", equal[k][0]), equal[k][1], OTHER}};
        compare_all(SCALAR BOTH, cases, COUNT(cases), 0);
    }
}

static void ties_steps_and_constant_data_are_met(void **state) {
    (void)state;
#define AT(a0, b0, c0, d0)                                                                         \
    "if(abs(a - " #a0 ") + abs(b - " #b0 ") + abs(c - " #c0 ") + abs(d - " #d0 ") == 0, 7, 0)"
    static const pair cases[] = {
        {"if(a < b, 7, 0)", "if(a <= b, 7, 0)", OTHER},
        {"if(a < b, 7, 0)", "if(a >= b, 0, 7)", NULL},
        {"if(a < b, 7, 0)", "if(a <= b, 0, 0)", OTHER},
        {"if(a <= b, 0, 7)", "0", OTHER},
        {"if(a == b, 7, 0)", "0", OTHER},
        {"if(a == b, 7, 0)", "if(a == b, 7, a - a)*b^0", NULL},
        {AT(1, 1, 1, 1), "0", OTHER},
        {AT(-1, -1, -1, -1), "0", OTHER},
        {AT(1, -1, -1, -1), "0", OTHER},
        {AT(1, 1, -1, -1), "0", OTHER},
        {AT(1, 1, 1, -1), "0", OTHER},
        {AT(-1, -1, 1, 1), "0", OTHER},
        {"if(a == 1 and b == 0 and c == -1, 7, 0)", "0", OTHER},
        {"max(a, 1)", "1", OTHER},
        /* Nothing is proved of a tie that rounding hides, or of a derivative on its kink. */
        {"if((a + 7)/3 - a/3 - 7/3 < 0, 7, 8)", "0", NULL},
        {"k'(a - b)", "if(a < b, -1, if(a > b, 1, 0))", NULL},
    };
    compare_all(SCALAR BOTH " + k(a)\nk(u) = abs(u)", cases, COUNT(cases), 0);
}

static void a_long_formula_still_meets_each_sharp_step(void **state) {
    (void)state;
    const char *sum = series("abs(a - ", ")", " + ", 250);
    static const char *const steps[] = {AT(1, 1, 1, -1), AT(1, -1, -1, -1), AT(-1, -1, -1, 1)};
    for (size_t k = 0; k < COUNT(steps); k++)
        compare_all(SCALAR BOTH, &(pair){formatted("%s + %s", sum, steps[k]), sum, OTHER}, 1, 0);
}

static void only_a_declared_division_by_zero_is_filled(void **state) {
    (void)state;
    static const pair always[] = {
        {"0*sqrt(a)", "0", NONE},
        {"0*log(abs(a - b))", "0", NONE},
        {"0/max(a, 0) + 0*sqrt(a)", "0", NONE},
        {"if(sqrt(a) > 7, 1, 0)", "0", NONE},
        {"if(a < 0, 0, 0*sqrt(a))", "0", NULL},
        {"0*sqrt(a)", "0*sqrt(2*a)", NULL},
        {"0*sqrt((a + 7)/3 - a/3 - 7/3)", "0", NULL},
        {"0*log(1e-60 + (a + 7)/3 - a/3 - 7/3)", "0", NULL},
        {"0/(1e-60 + (a + 7)/3 - a/3 - 7/3)", "0", NULL},
        {"0*sqrt(a)", "0/((a + 7)/3 - a/3 - 7/3)", NULL},
        {"7*a", "7*a + min(a, 0) + 0*sqrt(a)", NULL},
    };
    compare_all(SCALAR BOTH, always, COUNT(always), 0);
    compare_all(SCALAR BOTH, always, COUNT(always), REWRITE_EXTENDED);
    compare_all(SCALAR BOTH, &(pair){"(a - b)/(a - b)", "1", NONE}, 1, 0);
    compare_all(SCALAR BOTH, &(pair){"(a - b)/(a - b)", "1", NULL}, 1, REWRITE_EXTENDED);
}

static void joins_and_van_leers_mean_have_their_values(void **state) {
    (void)state;
    problem *pr =
        parsed(SCALAR "g(a, b, c, d) = mean(a, b, c, d)*like(a, b, c, d)*near(a, b, c, d)*"
                      "weak(a, b, c, d)*strict(a, b, c, d)\n"
                      "mean(a, b, c, d) = if(a*b > 0, 2*a*b/(a + b), 0)\n"
                      "like(a, b, c, d) = if(a*b > 0, 2*a*b/(a + b), min(a*b, 0))\n"
                      "near(a, b, c, d) = 1e-60 + (a + 7)/3 - a/3 - 7/3\n"
                      "weak(a, b, c, d) = if(a <= 0, b, c)\n"
                      "strict(a, b, c, d) = if(a < 0, b, c)\n");
    graph *g = pr->graph;
    node a = graph_input(g, 0), b = graph_input(g, 1), mean = graph_binary(g, OP_HARMONIC, a, b);
    node join = graph_switch(g, OP_BRANCH, BRANCH_JOIN, a, b, graph_input(g, 2));
    node tiny = formula(pr, "near"), zero = graph_fraction(g, 0, 1);
    node unclear = graph_binary(g, OP_HARMONIC, tiny, graph_fraction(g, 1, 1));
    assert_verdict(pr, (node[]){formula(pr, "mean"), mean}, 1, 0, NULL, "mean");
    assert_verdict(pr, (node[]){formula(pr, "like"), mean}, 1, 0, OTHER, "like");
    assert_verdict(pr, (node[]){graph_binary(g, OP_MAX, zero, mean), mean}, 1, 0, OTHER, "max");
    assert_verdict(pr, (node[]){graph_fraction(g, 7, 1), unclear}, 1, 0, NULL, "unclear");
    node root = graph_mul(g, a, graph_unary(g, OP_SQRT, b));
    for (int k = 0; k < 2; k++) {
        node first = k ? root : zero, second = k ? zero : root;
        const node both[] = {graph_switch(g, OP_IF, k ? TIE_FIRST : TIE_SECOND, a, first, second),
                             graph_switch(g, OP_BRANCH, BRANCH_JOIN, a, first, second)};
        assert_verdict(pr, both, 1, 0, NULL, "a hole on the switch");
    }
    assert_verdict(pr, (node[]){formula(pr, "weak"), join}, 1, 0, OTHER, "weak");
    assert_verdict(pr, (node[]){formula(pr, "strict"), join}, 1, 0, OTHER, "strict");
    problem_free(pr);
}

static void both_ends_of_a_range_and_all_components_count(void **state) {
    (void)state;
    static const pair ranged[] = {{"a*k", "a", OTHER},
                                  {"a*k", "2*a", OTHER},
                                  {"a*(k - 1)*(k - 2)", "0", NULL},
                                  {"a*sqrt(k - 3/2)", "a*sqrt(1/2)", NONE}};
    compare_all(SCALAR BOTH "\nk in [1, 2]", ranged, COUNT(ranged), 0);
    /* On the line through the end states the second component is three times the first. */
    static const pair system[] = {
        {"b", "3*a", OTHER}, {"if(a == 1 and b == 3 and c == 4 and d == 12, 7, 0)", "0", OTHER}};
    compare_all(GAS GAS_BOTH, system, COUNT(system), 0);
    problem *pr = parsed(GAS "g(a, b) = a");
    node a = graph_input(pr->graph, 0), b = graph_input(pr->graph, 1);
    assert_verdict(pr, (node[]){a, b, a, b}, 2, 0, NULL, "equal");
    assert_verdict(pr, (node[]){a, b, a, a}, 2, 0, OTHER, "second");
    problem_free(pr);
}

/* The allowance is the larger of two jumps, over 100000 lambda: 4e-5; and 1.5e-4 and 4.5e-4. */
static void a_dropped_tolerance_has_an_allowance(void **state) {
    (void)state;
    static const char MATTERS[] = "the tolerance matters";
    static const pair cases[] = {
        {"a", "a + 3.9e-5", NULL},    {"a", "a + 4.1e-5", MATTERS},
        {"a", "a - 4.1e-5", MATTERS}, {"a", "a + 1 + 0*sqrt(-1 - a^2)", NULL},
        {"0*sqrt(a)", "0", NONE},     {"if(a != b and abs(a - b) < 1e-41, 1, 0)", "0", MATTERS}};
    compare_all(SCALAR BOTH, cases, COUNT(cases), REWRITE_UNGUARDED);
    static const char *const states[] = {"[1, 3]\nu_plus = [4, 12]", "[4, 12]\nu_plus = [1, 3]",
                                         "[12, 4]\nu_plus = [3, 1]", "[3, 1]\nu_plus = [12, 4]"};
    for (size_t k = 0; k < COUNT(states); k++) {
        problem *pr =
            parsed(with_replaced(GAS "g(a, b) = a", "[1, 3]\nu_plus = [4, 12]", states[k]));
        graph *g = pr->graph;
        node zero = graph_fraction(g, 0, 1), less = graph_fraction(g, 44, 100000);
        node more = graph_fraction(g, 46, 100000);
        assert_verdict(pr, (node[]){zero, zero, zero, less}, 2, REWRITE_UNGUARDED, NULL, states[k]);
        assert_verdict(pr, (node[]){zero, zero, zero, more}, 2, REWRITE_UNGUARDED, MATTERS, "more");
        assert_verdict(pr, (node[]){less, zero}, 1, REWRITE_UNGUARDED, k < 2 ? MATTERS : NULL, "0");
        problem_free(pr);
    }
}

static void both_fluxes_of_a_plane_are_rewritten_and_no_other_model(void **state) {
    (void)state;
#define CHOICE "if(a[1] < b[1], a[1], b[1])"
    problem *pr = parsed("system = euler_2d\nmach = 2\nlambda = 1/5\ng(a, b) = f(a)\n"
                         "g_y(a, b) = a*" CHOICE "\nwave_number = 1\n");
    node written = pr->shock.system.g_transverse[3], along = pr->shock.system.g[3];
    unsigned flags = 0;
    assert_true(problem_rewrite(&flags, pr, KEEP_TOLERANCES, &(fault){0}));
    assert_int_equal(flags, REWRITE_CHANGED);
    assert_true(graph_is_total(pr->graph, pr->shock.system.g_transverse[3]));
    assert_false(graph_is_total(pr->graph, written));
    assert_true(pr->shock.system.g[3] == along && pr->shock.g == NO_NODE);
    problem_free(pr);
    const char *others[] = {SCALAR "g(a, b) = if(a < b, a, b)\nmethod = jiang_yu\n",
                            contents_of("proofs/duct-burgers.shock")};
    for (size_t k = 0; k < COUNT(others); k++) {
        pr = parsed(others[k]);
        assert_true(problem_rewrite(&flags, pr, KEEP_TOLERANCES, &(fault){0}) && !flags);
        problem_free(pr);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_operation_has_its_value),
        cmocka_unit_test(ties_steps_and_constant_data_are_met),
        cmocka_unit_test(a_long_formula_still_meets_each_sharp_step),
        cmocka_unit_test(only_a_declared_division_by_zero_is_filled),
        cmocka_unit_test(joins_and_van_leers_mean_have_their_values),
        cmocka_unit_test(both_ends_of_a_range_and_all_components_count),
        cmocka_unit_test(a_dropped_tolerance_has_an_allowance),
        cmocka_unit_test(both_fluxes_of_a_plane_are_rewritten_and_no_other_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
