/* The rules of docs/theory/simplifier.md: where each applies, and where it must not. Expressions
 * are in postfix, over the inputs x, y, z, the parameter t and the unknown w. */
#include "support/harness.h"
#include "trusted/base/decimal.h"
#include "trusted/base/text.h"
#include "trusted/expr/graph.h"

#include <stdlib.h>
#include <string.h>

static const char *const NAMES[] = {"",    "pi",  "t",        "",    "w",   "root", "neg",   "sqrt",
                                    "exp", "log", "sin",      "cos", "abs", "",     "+",     "-",
                                    "*",   "/",   "harmonic", "min", "max", "if",   "branch"};

static int operands_of(graph_op op) {
    return op == OP_ROOT || op >= OP_IF ? 3 : op >= OP_ADD ? 2 : op >= OP_NEG;
}

static node apply(graph *g, graph_op op, const node *a) {
    const int count = operands_of(op);
    return count == 3   ? graph_ternary(g, op, a[0], a[1], a[2])
           : count == 2 ? graph_binary(g, op, a[0], a[1])
           : count == 1 ? graph_unary(g, op, a[0])
                        : graph_leaf(g, op);
}

/* Besides operations: "^N"; "?" for a failed node; "dV" and "DV" for the tangent and the strict
 * derivative in the variable V; "n from to put" to substitute; "n leaf rate along" for a tangent.
 */
static node build(graph *g, const char *postfix) {
    node stack[16] = {0}, *top = stack;
    char word[32];
    fmpq_t value;
    fmpq_init(value);
    for (int i = 0; i < 3; i++)
        graph_input(g, i);
    for (int used = 0; sscanf(postfix, "%31s%n", word, &used) == 1; postfix += used) {
        size_t op = 0;
        while (op < COUNT(NAMES) && strcmp(NAMES[op], word) != 0)
            op++;
        if (op < COUNT(NAMES)) {
            top -= operands_of((graph_op)op);
            *top = apply(g, (graph_op)op, top);
        } else if (word[0] == '^') {
            top--, *top = graph_power(g, *top, strtol(word + 1, NULL, 10));
        } else if (word[0] == 'd' || word[0] == 'D') {
            node leaf = build(g, word + 1);
            top--,
                *top = (word[0] == 'd' ? graph_derivative : graph_strict_derivative)(g, *top, leaf);
        } else if (word[0] == 'p' || word[0] == 'a') {
            top -= 3, *top = (word[0] == 'p' ? graph_substitute : graph_tangent)(g, *top, top + 1,
                                                                                 top + 2, 1);
        } else {
            *top = rational_parse(value, word) ? graph_rational(g, value)
                   : word[0] == '?'            ? NO_NODE
                                               : graph_input(g, word[0] - 'x');
        }
        top++;
    }
    fmpq_clear(value);
    assert_ptr_equal(top, stack + 1);
    return stack[0];
}

static void print(text *out, const graph *g, node n) {
    graph_node x = graph_get(g, n);
    const node operands[] = {x.a, x.b, x.c};
    for (int k = 0; k < 3 && operands[k] != NO_NODE; k++)
        print(out, g, operands[k]);
    if (x.op == OP_RATIONAL)
        text_format(out, " %s", decimal_of_rational(graph_value(g, n)).text);
    else if (x.op == OP_INPUT)
        text_format(out, " %c", 'x' + x.index);
    else if (x.op == OP_POW)
        text_format(out, " ^%d", x.index);
    else
        text_format(out, " %s", NAMES[x.op]);
}

/* Each case is an expression and what it becomes: NULL if it stays, "?" if it passes a failed node
 * on, or "!" and part of the message if it makes the graph fail. */
static void check_cases(const char *const cases[][2], size_t count) {
    for (size_t i = 0; i < count; i++) {
        graph *g = graph_new();
        node n = build(g, cases[i][0]);
        const char *expected = cases[i][1] ? cases[i][1] : cases[i][0];
        fault why;
        text out = {0};
        if (n == NO_NODE)
            text_format(&out, " %s",
                        graph_ok(g, &why)                   ? "?"
                        : strstr(why.message, expected + 1) ? expected
                                                            : why.message);
        else
            print(&out, g, n);
        if (strcmp(out.data + 1, expected) != 0 || graph_ok(g, &why) != (*expected != '!'))
            fail_msg("%s gives%s, not %s", cases[i][0], out.data, expected);
        text_clear(&out);
        graph_free(g);
    }
}

#define CASES(name, ...)                                                                           \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        static const char *const cases[][2] = {__VA_ARGS__};                                       \
        check_cases(cases, COUNT(cases));                                                          \
    }

/* clang-format off */
CASES(numbers_fold,
    /* F1 */ {"2 3 +", "5"}, {"2 3 -", "-1"}, {"2 3 *", "6"}, {"2 3 /", "2/3"}, {"2 0 /", NULL},
    {"0 0 /", NULL}, {"2 3 min", "2"}, {"3 2 min", "2"}, {"2 3 max", "3"}, {"3 2 max", "3"},
    {"-2/3 ^3", "-8/27"}, {"2 ^-2", "1/4"}, {"0 ^-1", "1 0 /"},
    /* F2 */ {"-2 abs", "2"}, {"2 abs", "2"}, {"0 exp", "1"}, {"0 cos", "1"}, {"0 sin", "0"},
    {"0 sqrt", "0"}, {"0 log", NULL}, {"1 log", "0"}, {"2 log", NULL}, {"1 exp", NULL}, {"4 sin", NULL}, {"4/9 sqrt", "2/3"},
    {"2/9 sqrt", NULL}, {"4/3 sqrt", NULL}, {"-4 sqrt", NULL})

CASES(signs_and_powers_simplify,
    /* U1 */ {"x neg", NULL}, {"x neg neg", "x"}, {"2 x * neg", "-2 x *"},
    /* U2 */ {"x abs abs", "x abs"}, {"x ^2 abs", "x ^2"}, {"x ^3 abs", NULL}, {"x ^2 sqrt", NULL}, {"x abs exp", NULL},
    {"x sin abs", NULL},
    /* U3 */ {"x neg abs", "x abs"}, {"x neg cos", "x cos"}, {"x neg sin", NULL}, {"x sin cos", NULL},
    /* P1 */ {"x ^0", "1"}, {"0 ^0", "1"}, {"x log ^0", "1 0 x log * +"}, {"x ^1", "x"},
    /* P2 */ {"x ^-2", "1 x ^2 /"}, {"x ^-1 ^-1", "1 1 x / /"},
    /* P3 */ {"x ^2 ^3", "x ^6"}, {"x sqrt ^2", NULL},
    /* P4 */ {"x neg ^2", "x ^2"}, {"x abs ^4", "x ^4"}, {"x neg ^3", NULL}, {"x abs ^3", NULL})

CASES(sums_and_products_simplify,
    /* A1 */ {"x 0 +", "x"}, {"0 x +", "x"}, {"x 0 -", "x"}, {"0 x -", "x neg"}, {"1/2 x +", NULL},
    /* A2 */ {"x x +", "2 x *"}, {"2 x * 3 x * -", "x neg"}, {"x x -", "0"}, {"x x neg +", "0"},
    {"x log x log -", "0 x log *"}, {"x y * y +", "y x y * +"}, {"2 x + x +", "x 2 x + +"},
    /* A3 */ {"x y neg +", "x y -"}, {"x y neg -", "x y +"}, {"x neg y sin +", "y sin x -"},
    {"x neg y -", NULL}, {"y x -", NULL},
    /* S1 */ {"2 3 x * *", "6 x *"}, {"2 x y * *", NULL},
    /* S2 */ {"1 x *", "x"}, {"0 x exp y abs + *", "0"}, {"0 x y / *", NULL}, {"0 x sqrt *", NULL},
    {"0 x log exp *", NULL}, {"0 x y z if *", NULL}, {"0 w 0 1 root *", NULL}, {"0 x y z branch *", "0"},
    {"0 x y z log branch *", NULL}, {"0 x log y sin + *", NULL},
    /* M1 */ {"x neg y sin *", "x y sin * neg"}, {"x y neg *", "x y * neg"}, {"x neg y neg *", "x y *"},
    /* M2 */ {"x x *", "x ^2"}, {"x ^2 x ^3 *", "x ^5"}, {"x x ^2 *", "x ^3"}, {"x ^2 y ^2 *", NULL},
    {"x x sin *", NULL}, {"x sin x ^2 *", NULL},
    /* M3 */ {"2 x * 3 x * *", "6 x ^2 *"}, {"x 3 x * *", "3 x ^2 *"}, {"2 x * 3 y * *", NULL},
    /* D1 */ {"x 2 /", "1/2 x *"}, {"x 0 /", NULL}, {"x x /", NULL}, {"0 x /", NULL}, {"y x /", NULL},
    /* C1 */ {"y x +", "x y +"}, {"y x *", "x y *"}, {"x 2 max", "2 x max"}, {"y x min", "x y min"},
    /* C2 */ {"x x min", "x"}, {"x log x log max", "x log"})

CASES(conditions_choose_and_roots_are_constant,
    /* B1 */ {"-1 x y log if", "x"}, {"1 x y if", "y"}, {"1 x y branch", "y"}, {"0 x y if", NULL},
    {"0 x y branch", NULL}, {"x y y if", NULL}, {"1 2 3 root", NULL}, {"w t - 0 t root", NULL},
    {"w x - 0 1 root", "!constants only"}, {"w x 1 root", "!constants only"},
    {"w 0 w root", "!constants only"})

CASES(failures_are_passed_on,
    {"? sin", "?"}, {"? ^2", "?"}, {"? x +", "?"}, {"x ? /", "?"}, {"? x y if", "?"},
    {"x ? y if", "?"}, {"x y ? if", "?"}, {"? dx", "?"}, {"x ? y put", "?"}, {"x y ? put", "?"},
    {"x ^1000", NULL}, {"x ^1001", "!exponent"}, {"x ^-1001", "!exponent"},
    {"x ^-9223372036854775808", "!exponent"}, {"x ^1000 x *", "!exponent"},
    {"1024 ^1000", "!8192 bits"}, {"256 ^1000 256 ^1000 *", "!8192 bits"},
    {"x ^1001 1e2500 +", "!exponent"}, {"x ^1001 dx", "!exponent"})

CASES(substitution_rebuilds,
    {"x y - x y put", "0"}, {"x ^3 x 2 put", "8"}, {"x sin y z put", "x sin"},
    {"pi x + pi 3 put", "3 x +"}, {"x y z if z 1 put", "x y 1 if"}, {"x y z if y 1 put", "x 1 z if"},
    {"x y z if x 1 put", "z"}, {"x sin y + x sin 1 put", "1 y +"}, {"x y min abs x z put", "y z min abs"},
    {"w t - 0 1 root t pi put", "w pi - 0 1 root"}, {"w 0 1 root x + x w put", "w w 0 1 root +"},
    {"w t - 0 1 root t w put", "!unknown of another"}, {"w t - 0 1 root sin t w put", "!unknown of another"})

CASES(tangents_keep_kinks_and_jumps,
    /* T1 */ {"x y log * dx", "y log"}, {"y log dx", "0"}, {"y x / dx", "y x / 1 x / * neg"},
    {"x y / dx", "1 y /"}, {"x x - sqrt dx", "0"}, {"1 x + x - 1 2 if dx", "0"},
    {"y x sin / dx", "x cos y x sin / 1 x sin / * * neg"},
    /* T2 */ {"x abs dx", "x -1 1 branch"}, {"x abs Dx", "x -1 1 if"},
    {"x y min dx", "x y - 1 0 branch"}, {"x y max dx", "y x - 1 0 branch"},
    {"x x y + min dx", "1"}, {"x x y + max dx", "1"},
    /* T3 */ {"0 x min ^2 dx", "2 0 x min *"}, {"0 x max ^2 Dx", "2 0 x max *"},
    {"0 x max ^2 sin dx", "2 0 x max * 0 x max ^2 cos *"},
    {"1 x max ^2 dx", "x 1 - 0 1 branch 2 1 x max * *"},
    {"0 x max ^2 0 x max y 0 z branch along", "y 0 z branch 2 0 x max * *"},
    {"0 1 x if ^2 Dx", "0 0 1 if 2 0 1 x if * *"}, {"0 x max exp Dx", "0 x max exp x 0 1 if *"},
    /* T4 */ {"0 x max exp sin dx", "x 0 1 branch 0 x max exp 0 x max exp cos * *"},
    {"0 x min exp sin dx", "x neg 0 1 branch 0 x min exp 0 x min exp cos * *"},
    {"x abs exp sin dx", "x -1 1 branch x abs exp x abs exp cos * *"},
    {"x abs exp sin Dx", "x abs exp x -1 1 if * x abs exp cos *"},
    {"y x abs * exp dx", "x -1 1 branch y y x abs * exp * *"},
    {"x abs y - exp dx", "x abs y - exp x -1 1 branch *"},
    {"x abs ^2 dx", "2 x *"}, {"x abs ^3 x abs + dx", "x -1 1 branch 1 3 x ^2 * + *"},
    {"x abs x - dx", "x -1 1 branch 1 -"},
    /* T5 */ {"x 1 2 if dx", "x 0 0 if"}, {"y x 2 if dx", "y 1 0 if"}, {"y 2 x branch dx", "y 0 1 if"},
    {"x abs 1 2 if dx", "x abs 0 0 if"},
    /* T6 */ {"w t - 0 1 root dt", "1"}, {"w 0 t root dt", "0"}, {"w ^0 0 t root dt", "0"})
/* clang-format on */

static void nodes_know_what_they_use(void **state) {
    (void)state;
    enum { I = USES_INPUT, P = USES_PARAMETER, K = USES_KINK };
    static const struct {
        const char *postfix;
        unsigned uses;
    } cases[] = {{"pi abs", 0},
                 {"x sin", I},
                 {"w t +", USES_UNKNOWN | P},
                 {"x abs", I | K},
                 {"x 1 min", I | K},
                 {"t 1 max", P | K},
                 {"x 1 2 branch", I | K},
                 {"x 1 2 if", I},
                 {"w abs 0 1 root", 0},
                 {"w t - abs 0 1 root dt", P | K},
                 {"w abs 0 t root", P | K}};
    graph *g = graph_new();
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_int_equal(graph_get(g, build(g, cases[i].postfix)).uses, cases[i].uses);
    size_t count = 0;
    node n = build(g, "x pi t + *"), *list = graph_reach(&count, g, n, USES_INPUT);
    assert_int_equal(count, 2);
    assert_int_equal(graph_position(list, count, n), 1);
    assert_int_equal(graph_position(list, 1, n), -1);
    assert_int_equal(graph_position(list, count, build(g, "t")), -1);
    free(list);
    free(graph_reach(&count, g, n, USES_UNKNOWN));
    assert_int_equal(count, 0);
    graph_free(g);
}

/* Families that differ in one field, large enough to collide in the table. */
static void unequal_nodes_stay_apart(void **state) {
    (void)state;
    enum { MANY = 300 };
    for (int family = 0; family < 6; family++) {
        graph *g = graph_new();
        for (int i = 0; i < MANY; i++)
            assert_int_equal(graph_input(g, i * i * i), i);
        for (int round = 0; round < 2; round++)
            for (int i = 0; i < MANY; i++) {
                const node a[] = {family == 0 ? i : 0, family == 1 ? i : 0, family == 2 ? i : 0};
                node n = family < 3    ? apply(g, OP_IF, a)
                         : family == 3 ? graph_fraction(g, i, 1)
                         : family == 4 ? graph_power(g, 0, i + 2)
                                       : graph_unary(g, (graph_op)(OP_SQRT + i % 6), i / 6);
                assert_int_equal(n, MANY + i);
            }
        graph_free(g);
    }
}

static void long_numbers_are_limited_in_all(void **state) {
    (void)state;
    fault why;
    graph *g = graph_new();
    fmpq_t value;
    fmpq_init(value);
    for (ulong bits = 256; bits <= 8192; bits *= 32) {
        fmpq_one(value);
        fmpq_mul_2exp(value, value, bits - 1);
        for (ulong i = 0; i < (1 << 25) / bits; i++)
            assert_int_not_equal(graph_rational(g, value), NO_NODE);
    }
    assert_int_equal(graph_rational(g, value), NO_NODE);
    assert_false(graph_ok(g, &why));
    assert_contains(why.message, "in all");
    fmpq_clear(value);
    graph_free(g);
}

/* ---- Random expressions, against their meaning in exact rationals */

enum { POOL = 12, POINTS = 4, MAX_NODES = 400 };

typedef struct {
    fmpq value;
    bool defined;
} exact_number;

static bool operate(fmpq *out, graph_op op, slong exponent, const exact_number *const *in) {
    const fmpq *a = &in[0]->value, *b = &in[1]->value;
    if (op == OP_IF) {
        const exact_number *chosen = in[fmpq_sgn(a) < 0 ? 1 : 2];
        fmpq_set(out, &chosen->value);
        return in[0]->defined && !fmpq_is_zero(a) && chosen->defined;
    }
    if (!in[0]->defined || (op >= OP_ADD && !in[1]->defined) || (op == OP_DIV && fmpq_is_zero(b)) ||
        (op == OP_POW && exponent < 0 && fmpq_is_zero(a)))
        return false;
    if (op == OP_POW)
        fmpq_pow_si(out, a, exponent);
    else if (op < OP_POW)
        (op == OP_NEG ? fmpq_neg : fmpq_abs)(out, a);
    else if (op >= OP_MIN)
        fmpq_set(out, (fmpq_cmp(a, b) < 0) == (op == OP_MIN) ? a : b);
    else
        (op == OP_ADD   ? fmpq_add
         : op == OP_SUB ? fmpq_sub
         : op == OP_MUL ? fmpq_mul
                        : fmpq_div)(out, a, b);
    return true;
}

/* Every node of the graph, as it stands, with input i at point[i]. */
static void evaluate(exact_number *out, const graph *g, const exact_number *point) {
    assert_true(graph_size(g) <= MAX_NODES);
    for (node n = 0; n < (node)graph_size(g); n++) {
        graph_node x = graph_get(g, n);
        const exact_number *in[] = {out + FLINT_MAX(x.a, 0), out + FLINT_MAX(x.b, 0),
                                    out + FLINT_MAX(x.c, 0)};
        if (x.a == NO_NODE)
            fmpq_set(&out[n].value, x.op == OP_INPUT ? &point[x.index].value : graph_value(g, n));
        out[n].defined = x.a == NO_NODE || operate(&out[n].value, x.op, x.index, in);
    }
}

static void grow_pool(node *nodes, exact_number meant[POINTS][POOL], graph *g,
                      unsigned short *random) {
    static const graph_op ops[] = {OP_ADD, OP_SUB, OP_MUL, OP_MUL, OP_DIV, OP_MIN,
                                   OP_MAX, OP_NEG, OP_ABS, OP_POW, OP_IF};
    for (int i = 0; i < 4; i++) {
        for (int k = 0; k < POINTS; k++) {
            fmpq_set_si(&meant[k][i].value, nrand48(random) % 5 - 2,
                        1 + (ulong)nrand48(random) % 2);
            fmpq_set(&meant[k][i].value, &meant[i < 2 ? k : 0][i].value);
            meant[k][i].defined = true;
        }
        nodes[i] = i < 2 ? graph_input(g, i) : graph_rational(g, &meant[0][i].value);
    }
    for (int i = 4; i < POOL; i++) {
        graph_op op = ops[(ulong)nrand48(random) % COUNT(ops)];
        slong exponent = nrand48(random) % 6 - 2, at[3];
        node in[3];
        for (int j = 0; j < 3; j++)
            in[j] = nodes[at[j] = nrand48(random) % i];
        nodes[i] = op == OP_POW ? graph_power(g, in[0], exponent) : apply(g, op, in);
        for (int k = 0; k < POINTS; k++)
            meant[k][i].defined = operate(
                &meant[k][i].value, op, exponent,
                (const exact_number *[]){meant[k] + at[0], meant[k] + at[1], meant[k] + at[2]});
    }
}

static void values_and_holes_are_kept(void **state) {
    (void)state;
    unsigned short random[3] = {5, 7, 11};
    exact_number meant[POINTS][POOL], found[MAX_NODES];
    for (int i = 0; i < MAX_NODES; i++)
        fmpq_init(&found[i].value), fmpq_init(&meant[i % POINTS][i / POINTS % POOL].value);
    int holes = 0;
    for (int round = 0; round < 5000; round++) {
        graph *g = graph_new();
        node nodes[POOL];
        grow_pool(nodes, meant, g, random);
        for (int k = 0; k < POINTS; k++) {
            evaluate(found, g, meant[k]);
            for (int i = 0; i < POOL; i++) {
                const exact_number *a = found + nodes[i], *b = meant[k] + i;
                assert_true(a->defined == b->defined &&
                            (!a->defined || fmpq_equal(&a->value, &b->value)));
                holes += !b->defined;
            }
        }
        graph_free(g);
    }
    assert_true(holes > 1000);
    for (int i = 0; i < MAX_NODES; i++)
        fmpq_clear(&found[i].value);
    for (int i = 0; i < POINTS * POOL; i++)
        fmpq_clear(&meant[i / POOL][i % POOL].value);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_fold),
        cmocka_unit_test(signs_and_powers_simplify),
        cmocka_unit_test(sums_and_products_simplify),
        cmocka_unit_test(conditions_choose_and_roots_are_constant),
        cmocka_unit_test(failures_are_passed_on),
        cmocka_unit_test(substitution_rebuilds),
        cmocka_unit_test(tangents_keep_kinks_and_jumps),
        cmocka_unit_test(nodes_know_what_they_use),
        cmocka_unit_test(unequal_nodes_stay_apart),
        cmocka_unit_test(long_numbers_are_limited_in_all),
        cmocka_unit_test(values_and_holes_are_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
