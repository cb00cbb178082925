/* Simplification, substitution and tangents, against exact dual numbers. */
#include "support/harness.h"
#include "trusted/expr/graph.h"

#include <stdlib.h>

enum { POOL = 14, ROUNDS = 3000 };

/* An expression of inputs 0 and 1, with its value and its slope in input 0 at one point. */
typedef struct {
    fmpq *value, *slope;
    node n;
    bool defined, smooth;
} dual;

static void dual_binary(dual *z, graph_op op, const dual *x, const dual *y) {
    int order = fmpq_cmp(x->value, y->value);
    if (op == OP_ADD || op == OP_SUB) {
        (op == OP_ADD ? fmpq_add : fmpq_sub)(z->value, x->value, y->value);
        (op == OP_ADD ? fmpq_add : fmpq_sub)(z->slope, x->slope, y->slope);
    } else if (op == OP_MUL) {
        fmpq_mul(z->value, x->value, y->value);
        fmpq_mul(z->slope, x->slope, y->value);
        fmpq_addmul(z->slope, x->value, y->slope);
    } else if (op == OP_DIV && (z->defined &= !fmpq_is_zero(y->value))) {
        fmpq_div(z->value, x->value, y->value);
        fmpq_set(z->slope, x->slope);
        fmpq_submul(z->slope, z->value, y->slope);
        fmpq_div(z->slope, z->slope, y->value);
    } else if (op != OP_DIV) {
        const dual *chosen = (order < 0) == (op == OP_MIN) ? x : y;
        fmpq_set(z->value, chosen->value);
        fmpq_set(z->slope, chosen->slope);
        z->smooth &= order != 0;
    }
}

static void dual_random(dual *z, graph *g, const dual *x, const dual *y, unsigned short *random) {
    static const graph_op ops[] = {OP_ADD, OP_SUB, OP_MUL, OP_MUL, OP_DIV,
                                   OP_MIN, OP_MAX, OP_NEG, OP_ABS, OP_POW};
    graph_op op = ops[(ulong)nrand48(random) % COUNT(ops)];
    y = op < OP_ADD ? x : y;
    z->defined = x->defined && y->defined;
    z->smooth = x->smooth && y->smooth && (op != OP_ABS || !fmpq_is_zero(x->value));
    if (op == OP_NEG || op == OP_ABS) {
        slong sign = op == OP_NEG ? -1 : fmpq_sgn(x->value);
        z->n = graph_unary(g, op, x->n);
        fmpq_mul_si(z->value, x->value, sign);
        fmpq_mul_si(z->slope, x->slope, sign);
    } else {
        z->n = op == OP_POW ? graph_power(g, x->n, 2) : graph_binary(g, op, x->n, y->n);
        dual_binary(z, op == OP_POW ? OP_MUL : op, x, y);
    }
}

static void check_random_graph(dual *pool, unsigned short *random) {
    graph *g = graph_new();
    node inputs[] = {graph_input(g, 0), graph_input(g, 1)}, point[2];
    for (int i = 0; i < 4; i++) {
        fmpq_set_si(pool[i].value, nrand48(random) % 7 - 3, 1 + (ulong)nrand48(random) % 2);
        fmpq_set_si(pool[i].slope, i == 0, 1);
        pool[i].defined = pool[i].smooth = true;
        pool[i].n = graph_rational(g, pool[i].value);
        if (i < 2) {
            point[i] = pool[i].n;
            pool[i].n = inputs[i];
        }
    }
    for (ulong i = 4; i < POOL; i++) {
        const dual *x = pool + (ulong)nrand48(random) % i, *z = pool + i;
        dual_random(pool + i, g, x, pool + (ulong)nrand48(random) % i, random);
        const fmpq *value = graph_value(g, graph_substitute(g, z->n, inputs, point, 2));
        assert_true(z->defined ? value && fmpq_equal(value, z->value) : !value);
        node slope = graph_substitute(g, graph_derivative(g, z->n, inputs[0]), inputs, point, 2);
        if (z->defined && z->smooth)
            assert_true(graph_value(g, slope) && fmpq_equal(graph_value(g, slope), z->slope));
    }
    graph_free(g);
}

static void values_holes_and_slopes_survive(void **state) {
    (void)state;
    unsigned short random[3] = {1, 2, 3};
    dual pool[POOL];
    fmpq *numbers = _fmpq_vec_init(2 * POOL);
    for (int i = 0; i < POOL; i++)
        pool[i] = (dual){.value = numbers + i, .slope = numbers + POOL + i};
    for (int round = 0; round < ROUNDS; round++)
        check_random_graph(pool, random);
    _fmpq_vec_clear(numbers, 2 * POOL);
}

static void functions_kinks_and_roots_have_their_slopes(void **state) {
    (void)state;
    graph *g = graph_new();
    node x = graph_input(g, 0), zero = graph_fraction(g, 0, 1), two = graph_fraction(g, 2, 1);
    node half = graph_fraction(g, 1, 2), sine = graph_unary(g, OP_SIN, x);
    node cosine = graph_unary(g, OP_COS, x), power = graph_unary(g, OP_EXP, x);
    node root = graph_unary(g, OP_SQRT, x), clipped = graph_binary(g, OP_MAX, x, zero);
    node step = graph_ternary(g, OP_BRANCH, x, zero, graph_fraction(g, 1, 1));
    node slopes[][2] = {
        {sine, cosine},
        {cosine, graph_unary(g, OP_NEG, sine)},
        {power, power},
        {root, graph_div(g, half, root)},
        {graph_unary(g, OP_LOG, x), graph_power(g, x, -1)},
        {clipped, step},
        {graph_power(g, clipped, 2), graph_mul(g, two, clipped)},
        {step, graph_ternary(g, OP_IF, x, zero, zero)},
    };
    for (size_t i = 0; i < COUNT(slopes); i++)
        assert_int_equal(graph_derivative(g, slopes[i][0], x), slopes[i][1]);
    assert_int_equal(graph_get(g, graph_strict_derivative(g, clipped, x)).op, OP_IF);

    /* The root of y^2 = t moves at 1/(2 root), and its unknown is out of reach. */
    node y = graph_leaf(g, OP_UNKNOWN), t = graph_leaf(g, OP_PARAMETER);
    root = graph_ternary(g, OP_ROOT, graph_sub(g, graph_power(g, y, 2), t), zero, two);
    assert_int_equal(graph_derivative(g, root, t), graph_power(g, graph_mul(g, two, root), -1));
    assert_int_equal(graph_substitute(g, graph_add(g, root, y), &y, &two, 1),
                     graph_add(g, root, two));
    assert_int_equal(graph_derivative(g, root, y), zero);
    assert_int_equal(graph_substitute(g, root, &t, &y, 1), NO_NODE);
    graph_free(g);
}

static void depth_is_free_and_size_is_limited(void **state) {
    (void)state;
    fault why;
    graph *g = graph_new();
    node x = graph_input(g, 0), n = x;
    for (int i = 0; i < MAX_GRAPH_NODES / 4; i++)
        n = graph_unary(g, OP_SIN, n);
    n = graph_derivative(g, n, x);
    assert_true(graph_ok(g, &why));
    assert_int_equal(graph_derivative(g, n, x), NO_NODE);
    assert_false(graph_ok(g, &why));
    assert_contains(why.message, "too large");
    graph_free(g);
}

static void a_missing_operand_is_passed_on(void **state) {
    (void)state;
    fault why;
    size_t count;
    graph *g = graph_new();
    node pi = graph_leaf(g, OP_PI);
    for (int k = 0; k < 3; k++) {
        node at[] = {pi, pi, pi};
        at[k] = NO_NODE;
        assert_int_equal(graph_ternary(g, OP_ROOT, at[0], at[1], at[2]), NO_NODE);
        assert_int_equal(graph_switch(g, OP_IF, TIE_FIRST, at[0], at[1], at[2]), NO_NODE);
    }
    assert_null(graph_reach(&count, g, NO_NODE, 0));
    assert_true(graph_ok(g, &why));
    graph_free(g);
}

static void the_harmonic_mean_of_equals_is_either(void **state) {
    (void)state;
    graph *g = graph_new();
    node x = graph_input(g, 0);
    assert_int_equal(graph_binary(g, OP_HARMONIC, x, x), x);
    graph_free(g);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_holes_and_slopes_survive),
        cmocka_unit_test(functions_kinks_and_roots_have_their_slopes),
        cmocka_unit_test(depth_is_free_and_size_is_limited),
        cmocka_unit_test(a_missing_operand_is_passed_on),
        cmocka_unit_test(the_harmonic_mean_of_equals_is_either),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
