/* Constants, roots and counts of zeros, against closed forms. */
#include "interval/common.h"

/* Postfix, a character a token: digits; x the unknown, u and v inputs, t the parameter, p pi;
 * n negate, q sqrt, e exp, l log, s sin, c cos, a abs; ^ takes the next digit; < min, > max;
 * R is root(f, from, to), ? is if. */
static node build(graph *g, const char *source) {
    static const char symbols[] = " pt xRnqelsca +-*/ <>?";
    node stack[16] = {0}, *top = stack;
    for (const char *c = source; *c; c++) {
        graph_op op = strchr(symbols, *c) ? (graph_op)(strchr(symbols, *c) - symbols) : OP_POW;
        if (*c == ' ')
            continue;
        if (*c >= '0' && *c <= '9')
            *++top = graph_fraction(g, *c - '0', 1);
        else if (*c == 'u' || *c == 'v')
            *++top = graph_input(g, *c - 'u');
        else if (op == OP_POW)
            *top = graph_power(g, *top, *++c - '0');
        else if (op == OP_ROOT || op == OP_IF)
            top -= 2, *top = graph_ternary(g, op, top[0], top[1], top[2]);
        else if (op < OP_ROOT)
            *++top = graph_leaf(g, op);
        else if (op < OP_POW)
            *top = graph_unary(g, op, *top);
        else
            top--, *top = graph_binary(g, op, top[0], top[1]);
    }
    return *top;
}

static bool enclose(arb_t out, const char *source, const fmpq *lo, const fmpq *hi, slong precision,
                    fault *why) {
    graph *g = graph_new();
    bool ok = constant_enclose(out, g, build(g, source), lo, hi, precision, why);
    graph_free(g);
    return ok;
}

static void roots_match_closed_forms(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x^2 2- 02R", "2q"},
        {"x^2 2- 20R", "2q"},
        {"xe 3- 9n9R", "3l"},
        {"xl 1- 19R", "1e"},
        {"xs 24R", "p"},
        {"xc 03R", "p2/"},
        {"xq 32/- 09R", "94/"},
        {"1x/ 3- 19/ 1R", "13/"},
        {"xa 13/- 01R", "13/"},
        {"xn x2*> 1- 01R", "12/"},
        {"x 3x*< 1+ 1n1R", "13/n"},
        {"x5- x^2 2- x? 04R", "2q"},
        {"x^3 x3*- 29*- 9n9R", "3"},
        {"x^2 1- 02R", "1"},        /* at the first bisection point */
        {"x^2 1- 12R", "1"},        /* at an end */
        {"x^2 19/- 13/ 1R", "13/"}, /* at an end that is not a binary number */
        {"x^2 19/- 0 13/R", "13/"},
        {"x1- 11R", "1"},
        {"x13/-^3 1n2R", "13/"}, /* with zero slope */
        {"x^2 x^2 2- 02R - 02R", "2qq"},
    };
    arb_t got, expected;
    arb_init(got), arb_init(expected);
    for (size_t k = 0; k < COUNT(cases); k++) {
        fault why;
        if (!enclose(got, cases[k][0], NULL, NULL, 300, &why))
            fail_msg("%s: %s", cases[k][0], why.message);
        assert_true(enclose(expected, cases[k][1], NULL, NULL, 1000, &why));
        if (arb_rel_accuracy_bits(got) < 300 || !arb_contains(got, expected))
            fail_msg("%s is wrong or wide", cases[k][0]);
    }
    arb_clear(got), arb_clear(expected);
}

static void refusals_give_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x^2 2- 2n2R", "more than one"},
        {"x^3 x- 2n2R", "more than one"},
        {"x^2 1- 1n1R", "more than one"},
        {"x1- x1- 19^9/^2- * 02R", "one"},
        {"x^2 1+ 2n2R", "no root"},
        {"xxn> 1+ 2n2R", "no root"},
        {"x 13/- 19^9^9^9/+ 13/ 1R", "no root"},
        {"x^2 1n1R", "root"},
        {"x0> 1n1R", "multiple"},
        {"x 0x/+ 1n1R", "undefined"},
        {"1x/ 1n2R", "undefined"},
        {"x13/- 1n1? 01R", "undefined"},
        {"x 0 1ps/R", "divisor"},
        {"1p-q", "square root"},
        {"1p-l", "logarithm"},
        {"ps12?", "not decided"},
        {"9eee", "too large"},
        {"t1+", "parameter"},
        {"u1+", "not a constant"},
        {"x", "not a constant"},
    };
    arb_t got;
    arb_init(got);
    for (size_t k = 0; k < COUNT(cases); k++) {
        fault why;
        if (enclose(got, cases[k][0], NULL, NULL, 64, &why) || !strstr(why.message, cases[k][1]))
            fail_msg("%s: not refused with '%s'", cases[k][0], cases[k][1]);
    }
    arb_clear(got);
}

static void ranges_are_covered(void **state) {
    (void)state;
    static const struct {
        const char *source;
        fmpq from, to;
        double lo, hi, slack; /* a negative slack stands for a refusal */
    } cases[] = {
        {"x^2 t- 09R", {1, 1}, {4, 1}, 1, 2, 0.05},
        {"x^2 t^2- 2n0R", {1, 2}, {2, 1}, -2, -0.5, 0.05},
        {"x^2 t^2- 0 t2*R", {1, 1}, {4, 1}, 1, 4, 0.1},
        {"1 t^2 t- 1+ /", {0, 1}, {2, 1}, 0.34, 1.33, 4},
        {"x^2 t- 01R", {1, 2}, {2, 1}, 0, 0, -1},
        {"1 t3* 1- /", {0, 1}, {1, 1}, 0, 0, -1},
    };
    arb_t got;
    arb_init(got);
    for (size_t k = 0; k < COUNT(cases); k++) {
        fault why;
        bool ok = enclose(got, cases[k].source, &cases[k].from, &cases[k].to, 64, &why);
        double middle = arf_get_d(arb_midref(got), ARF_RND_NEAR),
               radius = mag_get_d(arb_radref(got));
        if (ok != (cases[k].slack >= 0) ||
            (ok && (middle - radius > cases[k].lo || middle + radius < cases[k].hi ||
                    2 * radius > cases[k].hi - cases[k].lo + cases[k].slack)))
            fail_msg("%s gave %g +- %g", cases[k].source, middle, radius);
    }
    arb_clear(got);
}

static void zeros_are_counted(void **state) {
    (void)state;
    static const struct {
        const char *source;
        double from, to;
        int count; /* -1 for a refusal; the parameter runs over [0, 1] */
    } cases[] = {
        {"u", -1, 1, 1},
        {"u", 0, 1, 1},
        {"u", 0.5, 1, 0},
        {"u^3 4*", -1, 2, 1},
        {"ue1-", -9, 9, 1},
        {"u^2 1+", -9, 9, 0},
        {"u^2 1-", -2, 2, -1},
        {"us", -1, 4, -1},
        {"ut-", -1, 2, 1},
        {"ut-", 2, 3, 0},
        {"ut-", 0.5, 3, -1},
        {"0", -1, 1, -1},
        {"2", -1, 1, 0},
        {"1u/", -1, 1, -1},
        {"uv+", -1, 1, -1},
        {"u", 1, -1, -1},
        {"u x^2 2- 02R -", 1, 2, 1},
    };
    arf_t from, to;
    arf_init(from), arf_init(to);
    for (size_t k = 0; k < COUNT(cases); k++) {
        fault why;
        int count;
        graph *g = graph_new();
        arf_set_d(from, cases[k].from), arf_set_d(to, cases[k].to);
        if (!zeros_count(&count, g, build(g, cases[k].source), from, to, &(fmpq){0, 1},
                         &(fmpq){1, 1}, 64, &why))
            count = -1;
        if (count != cases[k].count)
            fail_msg("%s has not %d zeros", cases[k].source, count);
        graph_free(g);
    }
    arf_clear(from), arf_clear(to);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(roots_match_closed_forms),
        cmocka_unit_test(refusals_give_the_cause),
        cmocka_unit_test(ranges_are_covered),
        cmocka_unit_test(zeros_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
