/* The store of nodes, and the constructors with their simplifications. */
#include "trusted/expr/graph.h"

#include <stdlib.h>

/* Arithmetic on long numbers is slow, so its total is limited too. */
enum { SHORT_NUMBER_BITS = 256, MAX_LONG_NUMBER_WORK = 1 << 25 };

static const char *const NUMBER_TOO_LARGE = "a number is too large: the limit is 8192 bits";

typedef struct {
    graph_node shape;
    bool total; /* defined everywhere */
    fmpq *value;
} entry;

struct graph {
    entry *entries;
    size_t size, capacity;
    node *slots; /* a hash table of 2 * capacity places */
    size_t number_work;
    const char *failure;
};

graph *graph_new(void) {
    return calloc(1, sizeof(graph));
}

void graph_free(graph *g) {
    if (!g)
        return;
    for (size_t i = 0; i < g->size; i++)
        if (g->entries[i].value)
            _fmpq_vec_clear(g->entries[i].value, 1);
    free(g->entries);
    free(g->slots);
    free(g);
}

bool graph_ok(const graph *g, fault *why) {
    return !g->failure || fault_set(why, FAULT_INPUT, "%s", g->failure);
}

node graph_fail(graph *g, const char *cause) {
    if (!g->failure)
        g->failure = cause;
    return NO_NODE;
}

size_t graph_size(const graph *g) {
    return g->size;
}

graph_node graph_get(const graph *g, node n) {
    return g->entries[n].shape;
}

const fmpq *graph_value(const graph *g, node n) {
    return n == NO_NODE ? NULL : g->entries[n].value;
}

bool graph_is(const graph *g, node n, slong value) {
    const fmpq *x = graph_value(g, n);
    return x && fmpz_is_one(fmpq_denref(x)) && fmpz_equal_si(fmpq_numref(x), value);
}

/* The slot that holds this node, or the empty one where it belongs. */
static node *slot_of(const graph *g, graph_node x, const fmpq *value) {
    const ulong prime = 2147483629;
    ulong parts[] = {x.op, (ulong)x.a, (ulong)x.b, (ulong)x.c, (ulong)x.index};
    if (value) {
        parts[1] = fmpz_fdiv_ui(fmpq_numref(value), prime);
        parts[2] = fmpz_fdiv_ui(fmpq_denref(value), prime);
    }
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        hash = (hash ^ (hash >> 29) ^ parts[i]) * 0x9e3779b97f4a7c15U;
    for (size_t i = (size_t)(hash >> 32);; i++) {
        node *slot = &g->slots[i & (2 * g->capacity - 1)];
        if (*slot == NO_NODE)
            return slot;
        graph_node y = graph_get(g, *slot);
        if (x.op == y.op && x.a == y.a && x.b == y.b && x.c == y.c && x.index == y.index &&
            (!value || fmpq_equal(value, graph_value(g, *slot))))
            return slot;
    }
}

static bool grow(graph *g) {
    size_t capacity = g->capacity ? 2 * g->capacity : 256;
    entry *entries = realloc(g->entries, capacity * sizeof *entries);
    if (!entries)
        return false;
    g->entries = entries;
    node *slots = realloc(g->slots, 2 * capacity * sizeof *slots);
    if (!slots)
        return false;
    g->slots = slots;
    g->capacity = capacity;
    for (size_t i = 0; i < 2 * capacity; i++)
        slots[i] = NO_NODE;
    for (size_t i = 0; i < g->size; i++)
        *slot_of(g, entries[i].shape, entries[i].value) = (node)i;
    return true;
}

/* A new entry, with the flags that follow from its operation and operands. */
static entry describe(const graph *g, graph_node x) {
    bool total =
        x.op != OP_DIV && x.op != OP_SQRT && x.op != OP_LOG && x.op != OP_IF && x.op != OP_ROOT;
    x.uses = x.op == OP_INPUT       ? USES_INPUT
             : x.op == OP_PARAMETER ? USES_PARAMETER
             : x.op == OP_UNKNOWN   ? USES_UNKNOWN
                                    : 0;
    node operands[] = {x.a, x.b, x.c};
    for (int i = 0; i < 3 && operands[i] != NO_NODE; i++) {
        x.uses |= g->entries[operands[i]].shape.uses;
        total = total && g->entries[operands[i]].total;
    }
    if (x.uses && (x.op == OP_ABS || x.op == OP_MIN || x.op == OP_MAX || x.op == OP_BRANCH))
        x.uses |= USES_KINK;
    if (x.op == OP_ROOT)
        x.uses &= x.uses & USES_PARAMETER ? USES_PARAMETER | USES_KINK : 0;
    return (entry){x, total, NULL};
}

static node intern(graph *g, graph_node x, const fmpq *value) {
    if (g->failure || (g->size == g->capacity && !grow(g)))
        return graph_fail(g, "out of memory");
    node *slot = slot_of(g, x, value);
    if (*slot != NO_NODE)
        return *slot;
    if (g->size == MAX_GRAPH_NODES)
        return graph_fail(g, "the formulas and their derivatives are too large: the limit is "
                             "1000000 operations");
    entry *fresh = &g->entries[g->size];
    *fresh = describe(g, x);
    if (value) {
        fresh->value = _fmpq_vec_init(1);
        fmpq_set(fresh->value, value);
    }
    return *slot = (node)g->size++;
}

static node make(graph *g, graph_op op, node a, node b) {
    return intern(g, (graph_node){op, a, b, NO_NODE, 0, 0}, NULL);
}

node graph_rational(graph *g, const fmpq_t value) {
    size_t bits = fmpq_height_bits(value);
    if (bits > MAX_NUMBER_BITS)
        return graph_fail(g, NUMBER_TOO_LARGE);
    g->number_work += bits > SHORT_NUMBER_BITS ? bits : 0;
    if (g->number_work > MAX_LONG_NUMBER_WORK)
        return graph_fail(g, "the numbers are too large: the limit is 2^25 bits in all");
    return intern(g, (graph_node){OP_RATIONAL, NO_NODE, NO_NODE, NO_NODE, 0, 0}, value);
}

/* The node of `value`, which is cleared. */
static node take_rational(graph *g, fmpq_t value) {
    node n = graph_rational(g, value);
    fmpq_clear(value);
    return n;
}

node graph_fraction(graph *g, slong numerator, ulong denominator) {
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_si(value, numerator, denominator);
    return take_rational(g, value);
}

node graph_input(graph *g, int index) {
    return intern(g, (graph_node){OP_INPUT, NO_NODE, NO_NODE, NO_NODE, index, 0}, NULL);
}

node graph_leaf(graph *g, graph_op op) {
    return make(g, op, NO_NODE, NO_NODE);
}

/* op(x) where that is rational for a plain reason, else NO_NODE. */
static node fold_unary(graph *g, graph_op op, node a) {
    const fmpq *x = graph_value(g, a);
    if (op == OP_ABS)
        return fmpq_sgn(x) < 0 ? graph_unary(g, OP_NEG, a) : a;
    if (fmpq_is_zero(x) && op != OP_LOG)
        return graph_fraction(g, op == OP_EXP || op == OP_COS, 1);
    if (fmpq_is_one(x) && op == OP_LOG)
        return graph_fraction(g, 0, 1);
    if (op != OP_SQRT || !fmpz_is_square(fmpq_numref(x)) || !fmpz_is_square(fmpq_denref(x)))
        return NO_NODE;
    fmpq_t root;
    fmpq_init(root);
    fmpz_sqrt(fmpq_numref(root), fmpq_numref(x));
    fmpz_sqrt(fmpq_denref(root), fmpq_denref(x));
    return take_rational(g, root);
}

node graph_unary(graph *g, graph_op op, node a) {
    if (a == NO_NODE)
        return NO_NODE;
    if (op == OP_NEG)
        return graph_mul(g, graph_fraction(g, -1, 1), a);
    graph_node x = graph_get(g, a);
    node folded = x.op == OP_RATIONAL ? fold_unary(g, op, a) : NO_NODE;
    if (folded != NO_NODE)
        return folded;
    if (op == OP_ABS && (x.op == OP_ABS || (x.op == OP_POW && x.index % 2 == 0)))
        return a;
    return make(g, op, x.op == OP_NEG && (op == OP_ABS || op == OP_COS) ? x.a : a, NO_NODE);
}

node graph_power(graph *g, node a, slong exponent) {
    if (a == NO_NODE || exponent == 1)
        return a;
    if (exponent == 0)
        return graph_add(g, graph_fraction(g, 1, 1), graph_mul(g, graph_fraction(g, 0, 1), a));
    if (exponent > MAX_POWER || exponent < -MAX_POWER)
        return graph_fail(g, "an exponent is too large: the limit is 1000");
    if (exponent < 0)
        return graph_div(g, graph_fraction(g, 1, 1), graph_power(g, a, -exponent));
    graph_node x = graph_get(g, a);
    if (x.op == OP_RATIONAL) {
        if ((slong)(fmpq_height_bits(graph_value(g, a)) - 1) * exponent > MAX_NUMBER_BITS)
            return graph_fail(g, NUMBER_TOO_LARGE);
        fmpq_t power;
        fmpq_init(power);
        fmpq_pow_si(power, graph_value(g, a), exponent);
        return take_rational(g, power);
    }
    if (x.op == OP_POW)
        return graph_power(g, x.a, x.index * exponent);
    if ((x.op == OP_NEG || x.op == OP_ABS) && exponent % 2 == 0)
        return graph_power(g, x.a, exponent);
    return intern(g, (graph_node){OP_POW, a, NO_NODE, NO_NODE, (int32_t)exponent, 0}, NULL);
}

static node fold_binary(graph *g, graph_op op, node a, node b) {
    const fmpq *x = graph_value(g, a), *y = graph_value(g, b);
    if (op == OP_MIN || op == OP_MAX)
        return (fmpq_cmp(x, y) < 0) == (op == OP_MIN) ? a : b;
    fmpq_t z;
    fmpq_init(z);
    (op == OP_ADD   ? fmpq_add
     : op == OP_SUB ? fmpq_sub
     : op == OP_MUL ? fmpq_mul
                    : fmpq_div)(z, x, y);
    return take_rational(g, z);
}

/* n = factor * rest, with a rational factor that is NO_NODE for 1. */
typedef struct {
    node factor, rest;
} scaled;

static scaled split(graph *g, node n) {
    graph_node x = graph_get(g, n);
    if (x.op == OP_NEG)
        return (scaled){graph_fraction(g, -1, 1), x.a};
    if (x.op == OP_MUL && graph_value(g, x.a))
        return (scaled){x.a, x.b};
    return (scaled){NO_NODE, n};
}

static node factor_of(graph *g, scaled x) {
    return x.factor == NO_NODE ? graph_fraction(g, 1, 1) : x.factor;
}

static node add_or_subtract(graph *g, graph_op op, node a, node b) {
    if (graph_is(g, b, 0))
        return a;
    if (graph_is(g, a, 0))
        return op == OP_ADD ? b : graph_unary(g, OP_NEG, b);
    scaled x = split(g, a), y = split(g, b);
    if (x.rest == y.rest) {
        node first = factor_of(g, x);
        return graph_mul(g, graph_binary(g, op, first, factor_of(g, y)), x.rest);
    }
    if (graph_is(g, y.factor, -1))
        return graph_binary(g, op == OP_ADD ? OP_SUB : OP_ADD, a, y.rest);
    if (graph_is(g, x.factor, -1) && op == OP_ADD)
        return graph_sub(g, b, x.rest);
    return make(g, op, a, b);
}

static node scale(graph *g, node factor, node n) {
    scaled x = split(g, n);
    if (x.factor != NO_NODE)
        return graph_mul(g, graph_mul(g, factor, x.factor), x.rest);
    if (graph_is(g, factor, 1))
        return n;
    if (graph_is(g, factor, 0) && g->entries[n].total)
        return factor;
    return graph_is(g, factor, -1) ? make(g, OP_NEG, n, NO_NODE) : make(g, OP_MUL, factor, n);
}

static node multiply(graph *g, node a, node b) {
    graph_node x = graph_get(g, a), y = graph_get(g, b);
    if (x.op == OP_RATIONAL)
        return scale(g, a, b);
    if (x.op == OP_NEG || y.op == OP_NEG)
        return graph_unary(g, OP_NEG, x.op == OP_NEG ? graph_mul(g, x.a, b) : graph_mul(g, a, y.a));
    node base = x.op == OP_POW ? x.a : a;
    if (base == (y.op == OP_POW ? y.a : b))
        return graph_power(g, base,
                           (x.op == OP_POW ? x.index : 1) + (y.op == OP_POW ? y.index : 1));
    scaled left = split(g, a), right = split(g, b);
    if (left.rest != right.rest)
        return make(g, OP_MUL, a, b);
    node factor = factor_of(g, left);
    factor = graph_mul(g, factor, factor_of(g, right));
    return graph_mul(g, factor, graph_power(g, left.rest, 2));
}

node graph_binary(graph *g, graph_op op, node a, node b) {
    if (a == NO_NODE || b == NO_NODE)
        return NO_NODE;
    if (op == OP_DIV && (!graph_value(g, b) || graph_is(g, b, 0)))
        return make(g, op, a, b);
    if (graph_value(g, a) && graph_value(g, b))
        return fold_binary(g, op, a, b);
    if (op == OP_DIV)
        return graph_mul(g, graph_power(g, b, -1), a);
    if (op == OP_SUB)
        return add_or_subtract(g, op, a, b);
    /* The rest commute: a rational goes first, and otherwise the older node. */
    if (graph_value(g, b) || (!graph_value(g, a) && b < a))
        return graph_binary(g, op, b, a);
    if (op == OP_ADD)
        return add_or_subtract(g, op, a, b);
    if (op == OP_MUL)
        return multiply(g, a, b);
    return a == b ? a : make(g, op, a, b);
}

node graph_ternary(graph *g, graph_op op, node a, node b, node c) {
    if (a == NO_NODE || b == NO_NODE || c == NO_NODE)
        return NO_NODE;
    unsigned ends = graph_get(g, b).uses | graph_get(g, c).uses;
    if (op == OP_ROOT && (graph_get(g, a).uses & USES_INPUT || ends & (USES_INPUT | USES_UNKNOWN)))
        return graph_fail(g, "a root may depend on constants only");
    if (op != OP_ROOT && graph_value(g, a) && !graph_is(g, a, 0))
        return fmpq_sgn(graph_value(g, a)) < 0 ? b : c;
    return intern(g, (graph_node){op, a, b, c, 0, 0}, NULL);
}

node graph_rebuild(graph *g, graph_node like, node a, node b, node c) {
    if (like.op == OP_POW)
        return graph_power(g, a, like.index);
    if (like.b == NO_NODE)
        return graph_unary(g, like.op, a);
    return like.c == NO_NODE ? graph_binary(g, like.op, a, b) : graph_ternary(g, like.op, a, b, c);
}
