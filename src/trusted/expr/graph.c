/* The store of nodes: a hash table, so that equal expressions are one node. */
#include "trusted/expr/graph.h"

#include "trusted/expr/reach.h"

#include <assert.h>
#include <stdlib.h>

/* Arithmetic on long numbers is slow, so its total is limited too. */
enum { SHORT_NUMBER_BITS = 256, MAX_LONG_NUMBER_WORK = 1 << 25 };

typedef struct {
    graph_node shape;
    bool total; /* defined everywhere */
    fmpq *value;
} stored_node;

struct graph {
    stored_node *entries;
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

node graph_fail_number(graph *g) {
    return graph_fail(g, "a number is too large: the limit is 8192 bits");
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

bool graph_is_total(const graph *g, node n) {
    return g->entries[n].total;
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
    stored_node *entries = realloc(g->entries, capacity * sizeof *entries);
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

/* A new node, with the flags that follow from its operation and operands. */
static stored_node describe(const graph *g, graph_node x) {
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
    if (x.uses && (x.op == OP_ABS || (x.op >= OP_HARMONIC && x.op != OP_IF)))
        x.uses |= USES_KINK;
    if (x.op == OP_ROOT)
        x.uses &= x.uses & USES_PARAMETER ? USES_PARAMETER | USES_KINK : 0;
    return (stored_node){x, total, NULL};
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
    stored_node *fresh = &g->entries[g->size];
    *fresh = describe(g, x);
    if (value) {
        fresh->value = _fmpq_vec_init(1);
        fmpq_set(fresh->value, value);
    }
    return *slot = (node)g->size++;
}

node graph_verbatim(graph *g, graph_node x) {
    assert(x.op != OP_RATIONAL && FLINT_MAX(x.a, FLINT_MAX(x.b, x.c)) < (node)g->size);
    return intern(g, x, NULL);
}

node graph_rational(graph *g, const fmpq_t value) {
    size_t bits = fmpq_height_bits(value);
    if (bits > MAX_NUMBER_BITS)
        return graph_fail_number(g);
    g->number_work += bits > SHORT_NUMBER_BITS ? bits : 0;
    if (g->number_work > MAX_LONG_NUMBER_WORK)
        return graph_fail(g, "the numbers are too large: the limit is 2^25 bits in all");
    return intern(g, (graph_node){OP_RATIONAL, NO_NODE, NO_NODE, NO_NODE, 0, 0}, value);
}

node graph_take_rational(graph *g, fmpq_t value) {
    node n = graph_rational(g, value);
    fmpq_clear(value);
    return n;
}

node graph_fraction(graph *g, slong numerator, ulong denominator) {
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_si(value, numerator, denominator);
    return graph_take_rational(g, value);
}

node graph_input(graph *g, int index) {
    return intern(g, (graph_node){OP_INPUT, NO_NODE, NO_NODE, NO_NODE, index, 0}, NULL);
}

node graph_leaf(graph *g, graph_op op) {
    return intern(g, (graph_node){op, NO_NODE, NO_NODE, NO_NODE, 0, 0}, NULL);
}

node *graph_reach(size_t *count, const graph *g, node n, unsigned uses) {
    return graph_reach_all(count, g, &n, 1, uses);
}

node *graph_reach_all(size_t *count, const graph *g, const node *roots, size_t root_count,
                      unsigned uses) {
    node n = 0;
    for (size_t k = 0; k < root_count; k++) {
        if (roots[k] == NO_NODE)
            return NULL;
        n = FLINT_MAX(n, roots[k]);
    }
    uint64_t *marks = calloc((size_t)n / 64 + 1, sizeof *marks);
    if (!marks)
        return NULL;
    *count = 0;
    for (size_t k = 0; k < root_count; k++)
        if (!uses || graph_get(g, roots[k]).uses & uses)
            marks[roots[k] / 64] |= (uint64_t)1 << roots[k] % 64;
    for (node i = n; i >= 0; i = marks[i / 64] ? i - 1 : i / 64 * 64 - 1) {
        if (!(marks[i / 64] >> i % 64 & 1))
            continue;
        ++*count;
        graph_node x = graph_get(g, i);
        node operands[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3 && operands[k] != NO_NODE; k++)
            if (!uses || graph_get(g, operands[k]).uses & uses)
                marks[operands[k] / 64] |= (uint64_t)1 << operands[k] % 64;
    }
    node *list = calloc(*count + 1, sizeof *list);
    size_t filled = 0;
    for (node i = 0; list && i <= n; i += marks[i / 64] ? 1 : 64)
        if (marks[i / 64] >> i % 64 & 1)
            list[filled++] = i;
    free(marks);
    return list;
}

slong graph_position(const node *list, size_t count, node n) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list[middle] < n)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && list[low] == n ? (slong)low : -1;
}
