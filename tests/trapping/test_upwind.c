/* A flux without its idle waves: "Idle waves" in docs/theory/strides.md. */
#include "bench.h"
#include "trusted/interval/constant.h"
#include "trusted/proof/trapping/upwind.h"

#include <string.h>

/* Whether n has a value at the cells z = left/8 and right/8. */
static bool value_at(arb_t out, graph *g, node n, slong left, slong right) {
    fault why;
    const node from[] = {graph_input(g, 0), graph_input(g, 1)};
    const node to[] = {graph_fraction(g, left, 8), graph_fraction(g, right, 8)};
    return constant_enclose(out, g, graph_substitute(g, n, from, to, 2), NULL, NULL, 128, &why);
}

/* With u = 3/2 + z, the wave speeds are positive where z > -12/8; with u = z - 3/2, the reverse. */
static void idle_waves_are_dropped_only_where_they_are_idle(void **state) {
    (void)state;
    static const struct {
        const char *contents;
        int wind; /* 0 if h must stay as it is */
    } cases[] = {{"u_minus = 2\nu_plus = 1\ng(a, b) = h(a, b)", 1},
                 {"u_minus = -1\nu_plus = -2\ng(a, b) = h(a, b)", -1},
                 {"u_minus = 2\nu_plus = 1\np(a, b) = max(a, b, 0)\nm(a, b) = min(a, b, 0)\n"
                  "g(a, b) = (p(a, b)*f(a) - m(a, b)*f(b))/(p(a, b) - m(a, b)) + "
                  "p(a, b)*m(a, b)/(p(a, b) - m(a, b))*(b - a)",
                  1},
                 {"u_minus = 2\nu_plus = 1\ng(a, b) = h(a, b) + min(a, 0)*(b - a)*sqrt(3 - b)", 1},
                 {"u_minus = 2\nu_plus = -1\ng(a, b) = h(a, b)", 0},
                 {"u_minus = 2\nu_plus = 1\ng(a, b) = f(max(a, 0)) + f(min(b, 0))", 0},
                 {"u_minus = 2\nu_plus = 1\ng(a, b) = h(a, b) + if(a > 5, b - a, 0)", 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        bench b;
        bench_init(&b,
                   formatted(TRAP "lambda = 1/5\n%s%s", strstr(cases[i].contents, "h(") ? HLL : "",
                             cases[i].contents),
                   0, 1, 1);
        graph *g = b.pr->graph;
        node h = b.setup.model.h, lean = flux_without_idle_waves(g, h, 1);
        if ((lean == h) != (cases[i].wind == 0))
            fail_msg("wrongly %s: %s", lean == h ? "kept" : "changed", cases[i].contents);
        SCOPED(arb, x, y);
        for (slong n = 0; cases[i].wind && n < 81; n++) {
            slong left = 4 * (n / 9) - 16, right = 4 * (n % 9) - 16;
            bool idle = FLINT_MIN(left * cases[i].wind, right * cases[i].wind) > -12;
            assert_int_equal(value_at(x, g, lean, left, right),
                             idle && value_at(y, g, h, left, right));
            assert_true(!value_at(x, g, lean, left, right) || arb_overlaps(x, y));
        }
        bench_clear(&b);
    }
}

/* The result must be `e` wherever `above` < 8 a < `below`, and
 * have no value elsewhere. */
static void assert_lean(const char *formula, bool changed, slong above, slong below) {
    node e = NO_NODE;
    source *s = formula_of(&e, formatted("e(a, b) = %s", formula));
    graph *g = source_graph(s);
    node lean = flux_without_idle_waves(g, e, 1);
    if ((lean != e) != changed)
        fail_msg("wrongly %s: %s", changed ? "kept" : "changed", formula);
    SCOPED(arb, x, y);
    for (slong a = -12; a <= 12; a += 4)
        for (slong b = -5; b <= 15; b += 5) {
            bool defined = above < a && a < below && value_at(y, g, e, a, b);
            if (value_at(x, g, lean, a, b) != defined || (defined && !arb_overlaps(x, y)))
                fail_msg("wrong at %ld/8 and %ld/8: %s", a, b, formula);
        }
    source_free(s);
}

static void only_a_factor_is_cancelled(void **state) {
    (void)state;
    static const char *const cancelled[] = {
        "a*b/a",        "a*b/b",        "a*b/(-a)",       "-(a*b)/a",        "(-a)/a + b",
        "a*b*exp(a)/a", "a*b*exp(a)/b", "exp(a)*(a*b)/b", "(a*b - a)*a*b/b", "3*a*b/a + 2/(b + 3)"};
    static const char *const kept[] = {"(a + b)/a",
                                       "exp(a)/a",
                                       "a*b/(a + b)",
                                       "a*b*a",
                                       "a*b - a",
                                       "-(a + b)/a",
                                       "a*b/b + min(a + 1, 0)*if(b > 1, a, b)"};
    for (size_t i = 0; i < COUNT(cancelled); i++)
        assert_lean(cancelled[i], true, -16, 16);
    for (size_t i = 0; i < COUNT(kept); i++)
        assert_lean(kept[i], false, -16, 16);
}

/* Each term is added to a quotient that cancels. The end states are a = -1/2 and 1/2. */
static void only_a_kink_at_zero_is_dropped(void **state) {
    (void)state;
    static const struct {
        const char *term;
        slong above, below;
    } cases[] = {{"min(a + 1, 0)", -8, 16},
                 {"max(a - 1, 0)", -16, 8},
                 {"min(a + 1, 0) + max(0, a - 1)", -8, 8},
                 {"min(a - 1, 0)", -16, 16},
                 {"max(a + 1, 0)", -16, 16},
                 {"min(a, 0)", -16, 16},
                 {"max(a, 0)", -16, 16},
                 {"min(a + 1/2, 0)", -16, 16},
                 {"max(a - 1, -1)", -16, 16},
                 {"max(a - 1, b - 1)", -16, 16},
                 {"min(a + 1, 1)", -16, 16},
                 {"0/(a + 1)", -16, 16},
                 {"exp(min(a + 1, 0))", -8, 16},
                 {"min(a + 1, 0) - exp(b)", -8, 16},
                 {"exp(b) - min(a + 1, 0)", -8, 16},
                 {"b/sqrt(2)", -16, 16},
                 {"b/min(a + 1, 0)", -8, 16}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_lean(formatted("a*b/b + (%s)", cases[i].term), true, cases[i].above, cases[i].below);
}

/* The divisor is a factor only once its second term is seen to be 0. */
static void zero_spreads_through_products_and_quotients(void **state) {
    (void)state;
    static const char *const zeros[] = {"min(a + 1, 0)*log(a + 3)", "log(b + 3)*min(a + 1, 0)",
                                        "min(a + 1, 0)/(b + 3)"};
    for (size_t i = 0; i < COUNT(zeros); i++)
        assert_lean(formatted("a*b/(b + %s)", zeros[i]), true, -8, 16);
}

static void a_cancelled_divisor_is_gone(void **state) {
    (void)state;
    node e = NO_NODE;
    source *s = formula_of(&e, "e(a, b) = a*b/b");
    graph *g = source_graph(s);
    assert_int_equal(graph_get(g, flux_without_idle_waves(g, e, 1)).b, graph_input(g, 0));
    source_free(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_waves_are_dropped_only_where_they_are_idle),
        cmocka_unit_test(only_a_factor_is_cancelled), cmocka_unit_test(a_cancelled_divisor_is_gone),
        cmocka_unit_test(only_a_kink_at_zero_is_dropped),
        cmocka_unit_test(zero_spreads_through_products_and_quotients)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
