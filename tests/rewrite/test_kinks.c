/* Enclosures of joins and of van Leer's mean, and identities on regions, against exact values. */
#include "rewrite/exact.h"
#include "trusted/exact/identity.h"
#include "trusted/interval/program.h"
#include "trusted/rewrite/rewrite.h"

static void assert_holds(const engine *e, vec enclosure, const fmpq_t value, const char *text) {
    SCOPED(arf, lo, hi);
    SCOPED(fmpq, least, most);
    assert_true(e->get(e, lo, hi, enclosure));
    arf_get_fmpq(least, lo), arf_get_fmpq(most, hi);
    if (fmpq_cmp(least, value) > 0 || fmpq_cmp(value, most) > 0)
        fail_msg("%s leaves its enclosure on the engine %s", text, e->name);
}

/* Each box is spanned by two points that differ in a and b, by a multiple of (2, -3) or (2, 3). */
static void check_boxes(const engine *e, graph *g, node written, node n, const char *text) {
    unsigned short random[3] = {2, 7, 1};
    for (slong way = -3; way <= 3; way += 6) {
        const node leaves[] = {graph_input(g, 0), graph_input(g, 1)};
        const node rates[] = {graph_fraction(g, 2, 1), graph_fraction(g, way, 1)};
        const node outputs[] = {n, graph_tangent(g, n, leaves, rates, 2)};
        fault why;
        program *code = program_compile(g, outputs, 2, VARIABLES, &why);
        machine *m = machine_new(code, e, &why);
        vec slots = e->create(e, 5), at[5];
        for (int i = 0; i < 5; i++)
            at[i] = vec_at(e, slots, i);
        fmpq *from = _fmpq_vec_init(VARIABLES), *to = _fmpq_vec_init(VARIABLES);
        SCOPED(fmpq, first, last);
        for (int round = 0; round < 150; round++) {
            slong steps = 1 + nrand48(random) % 3;
            ulong parts = round % 2 ? 4 : 1024;
            for (int k = 0; k < VARIABLES; k++) {
                slong start = (nrand48(random) % 9 - 4) * (slong)parts / 4 - nrand48(random) % 2;
                slong end = start + steps * (k == 0 ? 2 : k == 1 ? way : 0);
                double lo = (double)FLINT_MIN(start, end) / (double)parts;
                double hi = (double)FLINT_MAX(start, end) / (double)parts;
                fmpq_set_si(from + k, start, parts), fmpq_set_si(to + k, end, parts);
                e->set_doubles(e, at[k], &lo, &hi, 1);
            }
            machine_run(m, at + VARIABLES, at, 1);
            if (!exact_at(first, g, written, from) || !exact_at(last, g, written, to))
                continue;
            assert_holds(e, at[3], first, text), assert_holds(e, at[3], last, text);
            fmpq_sub(last, last, first), fmpq_set_si(first, steps, parts);
            fmpq_div(last, last, first);
            assert_holds(e, at[4], last, text);
        }
        _fmpq_vec_clear(from, VARIABLES), _fmpq_vec_clear(to, VARIABLES);
        e->destroy(e, slots, 5), machine_free(m), program_free(code);
    }
}

static void values_and_difference_quotients_are_enclosed(void **state) {
    (void)state;
    static const char *const cases[] = {
        "if(a*b > 0, 2*a*b/(a + b), 0)",
        "c*if((a - b)*(c - b) > 0, (a - b)*(c - b)/((a - b) + (c - b)), 0)",
        "if(abs(a) < 1/2, a^2 + 1/4, abs(a))^2*b",
        "if(a <= b, if(a > 0, a^2, if(b < 0, b^2, 0)), if(a + b > 0, a^2, b^2))",
        "max(0, min(2*a/b, (1 + 2*a/b)/3, 2))*b"};
    const engine arb = engine_arb(64);
    for (size_t k = 0; k < COUNT(cases); k++) {
        node written = NO_NODE;
        source *s = read_formulas(&written, (const char *[]){"e", NULL},
                                  formatted("e(a, b, c) = %s\n", cases[k]));
        graph *g = source_graph(s);
        node n = written, one = graph_fraction(g, 1, 1), zero = graph_fraction(g, 0, 1);
        assert_true(rewrite_formulas(&n, 1, (rewrite_setting){g, {0}, 1, {&one, &zero}, false}));
        check_boxes(&arb, g, written, n, cases[k]);
        if (engine_fast())
            check_boxes(engine_fast(), g, written, n, cases[k]);
        source_free(s);
    }
}

/* Whether e = 0 is proved where p, q and r are >= 0. If so, it is checked on the grid. */
static bool is_proved(const char *goal, const char *p, const char *q, const char *r) {
    node n[4] = {0};
    const char *text = formatted(
        "e(a, b, c) = %s\np(a, b, c) = %s\nq(a, b, c) = %s\nr(a, b, c) = %s\n", goal, p, q, r);
    source *s = read_formulas(n, (const char *[]){"e", "p", "q", "r", NULL}, text);
    graph *g = source_graph(s);
    bool holds = identity_decide_given(g, n[0], n + 1, 3, (parameter_range){0}) == IDENTITY_HOLDS;
    fmpq *at = _fmpq_vec_init(VARIABLES);
    SCOPED(fmpq, value);
    for (int i = 0; holds && i < GRID_POINTS; i++) {
        grid_point(at, i);
        bool inside = true;
        for (int k = 1; inside && k < 4; k++)
            inside = exact_at(value, g, n[k], at) && fmpq_sgn(value) >= 0;
        if (inside && exact_at(value, g, n[0], at) && !fmpq_is_zero(value))
            fail_msg("false at point %d: %s", i, text);
    }
    _fmpq_vec_clear(at, VARIABLES);
    source_free(s);
    return holds;
}

static void regions_imply_equations(void **state) {
    (void)state;
    assert_true(is_proved("a*c + b", "a", "b", "-a - b"));
    assert_true(is_proved("1", "a - 1", "b - a", "-b"));
    assert_true(is_proved("a - b", "a*b", "abs(a) - abs(b)", "abs(b) - abs(a)"));
    assert_true(is_proved("a", "-a^2", "1", "1"));
    assert_true(is_proved("a", "a/(-1 - b^2)", "a", "1"));
    assert_true(is_proved("(abs(a) + a)^3/(abs(a) + a)", "-a", "a", "1"));
    assert_false(is_proved("(abs(a) + a)^3/(abs(a) + a)", "-a", "1", "1"));
    assert_false(is_proved("a", "a*b", "-a*b", "1"));
    assert_false(is_proved("b", "a*b", "-a*b", "1"));
    assert_false(is_proved("a^2 + 1", "a^2 + 1", "1", "1"));
    assert_false(is_proved("a", "a/b", "-a", "1"));
    assert_false(is_proved("a", "a^2", "1 - a", "a + 1"));
    assert_false(is_proved("if(a > 0, 0, if(a < 0, 0, 1))", "1", "1", "1"));
}

static void random_regions_imply_nothing_false(void **state) {
    (void)state;
    static const char *const terms[] = {
        "a",         "-a",  "b",    "-b",      "a - b",   "b - a",      "a + b",
        "-a - b",    "a*b", "-a*b", "a - 1",   "1 - a",   "b^2 - a^2",  "abs(a) - b",
        "-a/c",      "c",   "-c^2", "a - b*c", "b*c - a", "min(a, -b)", "max(a, b) - c",
        "-a^2 - b^2"};
    unsigned short random[3] = {1, 6, 1};
    int proved = 0;
    for (int round = 0; round < 400; round++) {
        const char *chosen[4];
        for (int k = 0; k < 4; k++)
            chosen[k] = one_of(random, terms, COUNT(terms));
        proved += is_proved(chosen[0], chosen[1], chosen[2], chosen[3]);
    }
    assert_true(proved > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_and_difference_quotients_are_enclosed),
        cmocka_unit_test(regions_imply_equations),
        cmocka_unit_test(random_regions_imply_nothing_false),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
