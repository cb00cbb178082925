/* Random programs on every engine, and in plain doubles, against MPFR. */
#include "interval/common.h"
#include "numerics/float_machine.h"

enum { INPUTS = 3, OUTPUTS = 8, NODES = 50, N = 300, PROGRAMS = 60, STRIDE = 23 };

static node draw_operation(graph *g, const node *pool, size_t count, uint64_t *seed) {
    static const graph_op ops[] = {
        OP_NEG, OP_NEG, OP_SQRT, OP_EXP, OP_LOG, OP_SIN, OP_COS, OP_ABS, OP_POW, OP_ADD, OP_ADD,
        OP_SUB, OP_SUB, OP_SUB,  OP_MUL, OP_MUL, OP_MUL, OP_DIV, OP_MIN, OP_MAX, OP_IF,  OP_BRANCH};
    graph_op op = ops[draw(seed, COUNT(ops))];
    node a = pool[draw(seed, count)], b = pool[draw(seed, count)], c = pool[draw(seed, count)];
    return op == OP_POW   ? graph_power(g, a, 2 + (slong)draw(seed, 3))
           : op < OP_POW  ? graph_unary(g, op, a)
           : op <= OP_MAX ? graph_binary(g, op, a, b)
                          : graph_ternary(g, op, a, b, c);
}

/* The outputs include an input, a constant and a repeat. */
static void draw_graph(graph *g, node *outputs, uint64_t *seed) {
    node pool[NODES] = {graph_leaf(g, OP_PARAMETER), graph_leaf(g, OP_PI),
                        graph_fraction(g, -2, 7)};
    for (size_t k = 3; k < NODES; k++)
        pool[k] =
            k < 3 + 2 * INPUTS ? graph_input(g, (int)k % INPUTS) : draw_operation(g, pool, k, seed);
    for (int k = 0; k < OUTPUTS; k++)
        outputs[k] = pool[NODES - 1 - k];
    outputs[1] = pool[draw(seed, 3)], outputs[2] = pool[3], outputs[3] = outputs[0];
    outputs[4] = graph_unary(g, OP_NEG, outputs[0]);
}

/* Every node at one point, with errors far below the engines' last places. */
static void evaluate(mpfr_t *values, const graph *g, const double *inputs, double parameter) {
    for (node n = 0; n < (node)graph_size(g); n++) {
        graph_node x = graph_get(g, n);
        if (x.op == OP_RATIONAL)
            fmpq_get_mpfr(values[n], graph_value(g, n), MPFR_RNDN);
        else if (x.op == OP_PI)
            mpfr_const_pi(values[n], MPFR_RNDN);
        else if (x.op == OP_INPUT || x.op == OP_PARAMETER)
            mpfr_set_d(values[n], x.op == OP_INPUT ? inputs[x.index] : parameter, MPFR_RNDN);
        else if (x.op >= OP_IF)
            mpfr_set(values[n], values[mpfr_sgn(values[x.a]) < 0 ? x.b : x.c], MPFR_RNDN);
        else
            oracle(values[n], (int)x.op, x.index, values[x.a], values[FLINT_MAX(x.b, 0)],
                   MPFR_RNDN);
        if (mpfr_regular_p(values[n]) && mpfr_get_exp(values[n]) > 2000)
            mpfr_set_nan(values[n]);
    }
}

typedef struct {
    graph *g;
    program *code;
    node outputs[OUTPUTS];
    double points[INPUTS][N], parameter;
    double rough[OUTPUTS][N];
    vec results[MAX_ENGINES];
} trial;

static vec run_machine(const trial *t, const engine *e) {
    fault why;
    machine *m = machine_new(t->code, e, &why);
    vec all = e->create(e, (OUTPUTS + INPUTS) * N), views[OUTPUTS + INPUTS];
    for (int k = 0; k < OUTPUTS + INPUTS; k++)
        views[k] = vec_at(e, all, k * N);
    for (int k = 0; k < INPUTS; k++)
        e->set_doubles(e, views[OUTPUTS + k], t->points[k], t->points[k], N);
    fmpq_t q;
    fmpq_init(q);
    fmpq_set_si(q, 5, 1), machine_bind(m, q, q);
    fmpq_set_si(q, (slong)(t->parameter * 1024), 1024), machine_bind(m, q, q);
    machine_run(m, views, views + OUTPUTS, is_fast(e) ? N : STRIDE + 1);
    fmpq_clear(q), machine_free(m);
    return all;
}

static void run_sketch(trial *t) {
    fault why;
    double *outputs[OUTPUTS];
    for (int k = 0; k < OUTPUTS; k++)
        outputs[k] = t->rough[k];
    float_machine *s = float_machine_new(t->code, &why);
    float_machine_bind(s, t->parameter);
    float_machine_run(s, outputs, (const double *[]){t->points[0], t->points[1], t->points[2]}, N);
    float_machine_free(s);
}

/* Counts the results checked in tally[0], and in tally[1] those that are defined and narrow. */
static void check_point(size_t *tally, const trial *t, const engine *e, vec results, mpfr_t *values,
                        size_t i) {
    MPFR_DECL_INIT(lo, ORACLE_BITS);
    MPFR_DECL_INIT(hi, ORACLE_BITS);
    for (size_t k = 0; k < OUTPUTS; k++) {
        mpfr_ptr truth = values[t->outputs[k]];
        tally[0] += mpfr_number_p(truth) != 0;
        if (!ends_of(lo, hi, e, results, k * N + i) || mpfr_nan_p(truth))
            continue;
        assert_true(mpfr_lessequal_p(lo, truth) && mpfr_lessequal_p(truth, hi));
        double from = mpfr_get_d(lo, MPFR_RNDD), to = mpfr_get_d(hi, MPFR_RNDU);
        double margin = 1e-10 * (1 + fabs(to));
        tally[1] += to - from < margin;
        if (is_fast(e))
            assert_true(from - margin <= t->rough[k][i] && t->rough[k][i] <= to + margin);
    }
}

static void check_trial(size_t *tally, trial *t, const engine *engines, size_t count) {
    mpfr_t values[4 * NODES];
    assert_true(graph_size(t->g) <= COUNT(values));
    for (size_t k = 0; k < COUNT(values); k++)
        mpfr_init2(values[k], 600);
    for (size_t i = 0; i < N; i += STRIDE) {
        evaluate(values, t->g, (double[]){t->points[0][i], t->points[1][i], t->points[2][i]},
                 t->parameter);
        for (size_t k = 0; k < count; k++)
            if (is_fast(&engines[k]) || i <= STRIDE)
                check_point(tally, t, &engines[k], t->results[k], values, i);
    }
    for (size_t k = 0; k < COUNT(values); k++)
        mpfr_clear(values[k]);
}

static void random_programs_enclose_their_values(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    size_t count = all_engines(engines), tally[2] = {0};
    uint64_t seed = 3;
    for (int round = 0; round < PROGRAMS; round++) {
        fault why;
        trial t = {.g = graph_new(), .parameter = (double)draw(&seed, 2048) / 1024};
        draw_graph(t.g, t.outputs, &seed);
        t.code = program_compile(t.g, t.outputs, OUTPUTS, INPUTS, &why);
        assert_non_null(t.code);
        for (int i = 0; i < INPUTS * N; i++)
            t.points[i / N][i % N] = 3 * draw_unit(&seed) - 1;
        run_sketch(&t);
        double ends[MAX_ENGINES][2][OUTPUTS * N];
        for (size_t k = 0; k < count; k++) {
            t.results[k] = run_machine(&t, &engines[k]);
            engines[k].get_doubles(&engines[k], ends[k][0], ends[k][1], t.results[k], OUTPUTS * N);
            if (is_fast(&engines[k]))
                assert_memory_equal(ends[k], ends[0], sizeof ends[0]);
        }
        check_trial(tally, &t, engines, count);
        for (size_t k = 0; k < count; k++)
            engines[k].destroy(&engines[k], t.results[k], (OUTPUTS + INPUTS) * N);
        program_free(t.code), graph_free(t.g);
    }
    assert_true(tally[1] > tally[0] * 9 / 10);
}

static void a_parameter_is_undefined_until_bound_and_then_covers_its_range(void **state) {
    (void)state;
    fault why;
    graph *g = graph_new();
    node square = graph_power(g, graph_leaf(g, OP_PARAMETER), 2);
    program *code = program_compile(g, &square, 1, 0, &why);
    graph_free(g);
    const engine *e = engine_fast();
    machine *m = machine_new(code, e, &why);
    vec out = e->create(e, 1);
    double lo, hi;
    machine_run(m, &out, NULL, 1), e->get_doubles(e, &lo, &hi, out, 1);
    assert_true(lo == -INFINITY && hi == INFINITY);
    machine_bind(m, &(fmpq){-1, 2}, &(fmpq){3, 1});
    machine_run(m, &out, NULL, 1), e->get_doubles(e, &lo, &hi, out, 1);
    assert_true(lo == 0 && hi == 9);
    e->destroy(e, out, 1), machine_free(m), program_free(code);
}

static void missing_operands_are_refused(void **state) {
    (void)state;
    fault why;
    graph *g = graph_new();
    assert_null(program_compile(g, (node[]){graph_input(g, 2)}, 1, 2, &why));
    assert_null(program_compile(g, (node[]){NO_NODE}, 1, 2, &why));
    graph_free(g);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_enclose_their_values),
        cmocka_unit_test(a_parameter_is_undefined_until_bound_and_then_covers_its_range),
        cmocka_unit_test(missing_operands_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
