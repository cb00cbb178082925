/* Rows at their kinks, joins and jumps, against closed forms. */
#include "numerics/float_machine.h"
#include "support/proofs.h"
#include "trusted/expr/gates.h"
#include "trusted/proof/trapping/extremes.h"
#include "trusted/proof/trapping/scaled.h"

#include <math.h>

/* Bounds n and -n for z_0 within `radius` of x, and z_1 = y. */
static row_task bounds_near(graph *g, node n, double x, double y, double radius) {
    fault why;
    row_formula f;
    assert_true(row_formula_init(&f, g, n, 1, 0, &why));
    row_solver *s = row_solver_new(&f, engine_fast(), &why);
    row_task t = {.lo = {1, 0, 0, x, y}, .hi = {1, 0, 0, x, y}, .radius = {radius}};
    assert_true(row_solver_bound(s, &t, 1, 0x1p-8, &(context){.jobs = 1}, &why));
    row_solver_free(s);
    row_formula_clear(&f);
    return t;
}

static double value_at(const graph *g, node n, double x, double y) {
    fault why;
    double value = 0;
    program *code = program_compile(g, &n, 1, 2, &why);
    float_machine *m = float_machine_new(code, &why);
    float_machine_run(m, (double *[]){&value}, (const double *[]){&x, &y}, 1);
    float_machine_free(m);
    program_free(code);
    return value;
}

/* Each is close to a form that has a rule of its own, and must keep its values. */
static void near_misses_keep_their_values(void **state) {
    (void)state;
    static const char *const formulas[] = {"max(0, min(x, y)) - min(0, max(x, y))",
                                           "max(0, x + y) + min(0, x)",
                                           "max(0, x) + min(0, x + y)",
                                           "max(0, min(x, y)) + min(0, x + y)",
                                           "min(0, min(x, y)) + min(0, max(x, y))",
                                           "max(x, y) + min(0, x)",
                                           "max(x, y) + min(0, y)",
                                           "max(0, x) + min(0, max(y, 2*x))",
                                           "max(0, x) + min(0, max(2*x, 3*y))",
                                           "x + min(0, y)",
                                           "max(0, y) + x",
                                           "if(x < y, x, 3*y)",
                                           "max(0, min(x, y)) + min(0, x - 3*y)",
                                           "max(0, x) + min(0, max(2*y, 3*y))",
                                           "min(0, x) + max(0, x)",
                                           "max(0, m(m(m(m(m(m(m(m(m(x)))))))))) + min(0, y)"};
    static const double points[][2] = {{1, -2}, {-2, 1}, {2, -1}, {-1, 2}, {-1, -2}, {2, 1}};
    for (size_t i = 0; i < COUNT(formulas); i++) {
        node n;
        source *s = formula_of(&n, formatted("m(x) = min(x, 5)\ne(x, y) = %s", formulas[i]));
        for (size_t k = 0; k < COUNT(points); k++) {
            row_task t = bounds_near(source_graph(s), n, points[k][0], points[k][1], 0);
            double value = value_at(source_graph(s), n, points[k][0], points[k][1]);
            if (!(fabs(t.bound[0] - value) + fabs(t.bound[1] + value) < 1e-12))
                fail_msg("%s at point %zu", formulas[i], k);
        }
        source_free(s);
    }
}

static void largest_values_are_found(void **state) {
    (void)state;
    static const struct {
        const char *formula;
        double radius, largest;
    } cases[] = {
        /* It rises on each branch, but is largest just before the jump at x = 5/6. */
        {"x + if(abs(0.5 + 0.6*x) < 1, 0.5 + 0.6*x, -1)", 1, 11.0 / 6},
        {"-x + if(abs(0.5 - 0.6*x) < 1, 0.5 - 0.6*x, -1)", 1, 11.0 / 6},
        /* The largest value lies inside either half. */
        {"x*(1 - x)", 1.5, 0.25},
        {"-x*(1 + x)", 1.5, 0.25},
        /* The search for a good point overflows. */
        {"1e200*max(0, 1 - abs(x))", 1e110, 1e200},
        {"1e200*max(0, min(1 + x, 1 - x/1e20))", 1e110, 1e200},
        {"1e200*max(0, min(1 - x, 1 + x/1e20))", 1e110, 1e200},
        /* No slope, and nothing to split. */
        {"sqrt(x) - 1/2", 0, -0.5},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        node n;
        source *s = formula_of(&n, formatted("e(x, y) = %s", cases[i].formula));
        double excess = bounds_near(source_graph(s), n, 0, 0, cases[i].radius).bound[0];
        excess = (excess - cases[i].largest) / fabs(cases[i].largest);
        if (!(-1e-15 < excess && excess < 0.2))
            fail_msg("%s: %g too large", cases[i].formula, excess);
        source_free(s);
    }
}

/* -1 if the row is refused. */
static int jumps_of(graph *g, node n, int thetas) {
    fault why;
    row_formula f;
    int jumps = row_formula_init(&f, g, n, 1, thetas, &why) ? f.jumps : -1;
    row_formula_clear(&f);
    return jumps;
}

static int scaled_jumps_of(graph *g, node n) {
    int thetas = 0;
    node zero = graph_fraction(g, 0, 1);
    n = scaled_formula(&thetas, g, n, zero, zero, row_scale_input(1));
    return n == graph_hole(g) ? -1 : jumps_of(g, n, thetas);
}

static void only_true_joins_are_kinks(void **state) {
    (void)state;
    graph *g = graph_new();
    node x = graph_input(g, 0), y = graph_input(g, 1), gap = graph_sub(g, x, y);
    node join = graph_switch(g, OP_BRANCH, BRANCH_JOIN, gap, x, y);
    node jump = graph_switch(g, OP_IF, TIE_FIRST, x, x, y);
    node slope = graph_switch(g, OP_BRANCH, BRANCH_SLOPE, x, x, y);
    assert_int_equal(jumps_of(g, join, 0), 0);
    assert_int_equal(jumps_of(g, jump, 0), 1);
    assert_int_equal(jumps_of(g, slope, 0), 1);
    assert_int_equal(jumps_of(g, graph_add(g, join, jump), 0), 2);
    assert_int_equal(jumps_of(g, graph_ternary(g, OP_IF, x, y, graph_hole(g)), 0), 0);
    assert_int_equal(jumps_of(g, graph_ternary(g, OP_IF, x, graph_hole(g), y), 0), 0);
    assert_int_equal(scaled_jumps_of(g, join), 0);
    assert_int_equal(scaled_jumps_of(g, jump), 1);
    assert_int_equal(scaled_jumps_of(g, slope), 1);
    node sine = graph_unary(g, OP_SIN, x);
    join = graph_switch(g, OP_BRANCH, BRANCH_JOIN, graph_sub(g, sine, y), sine, y);
    assert_int_equal(scaled_jumps_of(g, join), 1);
    graph_free(g);
}

static void a_row_has_limits(void **state) {
    (void)state;
    graph *g = graph_new();
    node x = graph_input(g, 0), n = x;
    assert_int_equal(jumps_of(g, x, 1025), -1);
    for (int k = 0; k <= MAX_JUMPS; k++)
        n = graph_ternary(g, OP_IF, graph_add(g, x, graph_fraction(g, k, 1)), n, x);
    assert_int_equal(jumps_of(g, n, 0), -1);
    assert_int_equal(jumps_of(g, NO_NODE, 0), -1);
    graph_free(g);
}

/* Van Leer's mean is homogeneous about the origin alone, and a hole stays one. */
static void scaling_keeps_to_its_rules(void **state) {
    (void)state;
    graph *g = graph_new();
    node x = graph_input(g, 0), y = graph_input(g, 1), one = graph_fraction(g, 1, 1);
    assert_int_equal(scaled_jumps_of(g, graph_binary(g, OP_HARMONIC, x, y)), 0);
    node nowhere = graph_unary(g, OP_SQRT, graph_sub(g, one, graph_leaf(g, OP_PI)));
    const node refused[] = {graph_add(g, x, graph_mul(g, graph_fraction(g, 0, 1), nowhere)),
                            graph_binary(g, OP_HARMONIC, x, graph_add(g, one, y)),
                            graph_binary(g, OP_HARMONIC, graph_add(g, one, x), y),
                            graph_mul(g, x, graph_div(g, one, y)),
                            graph_ternary(g, OP_IF, x, y, graph_add(g, one, y)),
                            graph_add(g, one, x)};
    for (size_t i = 0; i < COUNT(refused); i++)
        assert_int_equal(scaled_jumps_of(g, refused[i]), -1);
    graph_free(g);
}

/* e = y |x| + max(x, 2y) has the slopes -y and |x| + 2 at (-3, 5). */
static void slopes_follow_their_directions(void **state) {
    (void)state;
    node n, out[3];
    source *s = formula_of(&n, "e(x, y) = y*abs(x) + max(x, 2*y)");
    graph *g = source_graph(s);
    node x = graph_input(g, 0), y = graph_input(g, 1);
    const node moving[] = {x, y, NO_NODE}, against[] = {y, NO_NODE, x};
    slopes_by_kinks(out, g, n, moving, against, 3);
    static const double expected[] = {-10, 5, 5};
    for (int k = 0; k < 3; k++)
        assert_true(value_at(g, out[k], -3, 5) == expected[k]);
    slopes_by_kinks(out, g, NO_NODE, moving, against, 3);
    assert_true(out[0] == NO_NODE && out[2] == NO_NODE && graph_ok(g, &(fault){0}));
    source_free(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(near_misses_keep_their_values),
                                       cmocka_unit_test(largest_values_are_found),
                                       cmocka_unit_test(only_true_joins_are_kinks),
                                       cmocka_unit_test(a_row_has_limits),
                                       cmocka_unit_test(scaling_keeps_to_its_rules),
                                       cmocka_unit_test(slopes_follow_their_directions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
