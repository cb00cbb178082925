#include "trusted/expr/gates.h"

#include <stdlib.h>

/* A gate is an input, a kink or a switch. All else is a smooth function of gates. */
typedef struct {
    graph *g;
    node zero, *list; /* all that holds an input, in order */
    size_t size;
    const node *moving, *against;
    int count;
    node *rates;          /* [position * count + k], for the gates */
    node *near, *resting; /* the gates that one node reads through smooth operations; zeros */
    bool *seen;
} chain_rule;

static bool is_gate(graph_node x) {
    return x.op == OP_INPUT || x.op == OP_ABS || x.op >= OP_HARMONIC;
}

static size_t find_gates(chain_rule *c, slong top) {
    size_t found = 0;
    for (slong i = 0; i <= top; i++)
        c->seen[i] = i == top;
    for (slong i = top; i >= 0; i--) {
        if (!c->seen[i])
            continue;
        graph_node x = graph_get(c->g, c->list[i]);
        const node operand[] = {x.a, x.b};
        if (is_gate(x))
            c->near[found++] = c->list[i];
        for (int k = 0; k < 2 && !is_gate(x); k++) {
            slong at = graph_position(c->list, c->size, operand[k]);
            if (at >= 0)
                c->seen[at] = true;
        }
    }
    return found;
}

/* n' = sum over its gates of (dn/dgate) gate'. A gate at rest is left out, as in rule T1. */
static void through_gates(node *out, chain_rule *c, node n) {
    for (int k = 0; k < c->count; k++)
        out[k] = c->zero;
    size_t gates = find_gates(c, graph_position(c->list, c->size, n));
    for (size_t i = 0; i < gates; i++) {
        const node *rate = c->rates + graph_position(c->list, c->size, c->near[i]) * c->count;
        c->resting[i] = graph_fraction(c->g, 1, 1);
        node factor = graph_tangent(c->g, n, c->near, c->resting, gates);
        c->resting[i] = c->zero;
        for (int k = 0; k < c->count; k++)
            if (rate[k] != c->zero && factor != c->zero)
                out[k] = graph_add(c->g, out[k], graph_mul(c->g, factor, rate[k]));
    }
}

/* `scratch` has room for the rates of three operands. */
static void gate_rates(chain_rule *c, size_t i, node *scratch) {
    graph_node x = graph_get(c->g, c->list[i]);
    const node operand[] = {x.a, x.b, x.c};
    node leaves[3], rates[3];
    size_t used = 0;
    for (int l = 0; l < 3; l++)
        if (graph_position(c->list, c->size, operand[l]) >= 0) {
            through_gates(scratch + used * (size_t)c->count, c, operand[l]);
            leaves[used++] = operand[l];
        }
    for (int k = 0; k < c->count; k++) {
        for (size_t l = 0; l < used; l++)
            rates[l] = scratch[l * (size_t)c->count + (size_t)k];
        c->rates[i * (size_t)c->count + (size_t)k] =
            x.op == OP_INPUT
                ? graph_fraction(
                      c->g,
                      (c->list[i] == c->moving[k]) - (c->against && c->list[i] == c->against[k]), 1)
                : graph_tangent(c->g, c->list[i], leaves, rates, used);
    }
}

void slopes_by_kinks(node *out, graph *g, node n, const node *moving, const node *against,
                     int count) {
    chain_rule c = {.g = g,
                    .zero = graph_fraction(g, 0, 1),
                    .moving = moving,
                    .against = against,
                    .count = count};
    c.list = n == NO_NODE ? NULL : graph_reach(&c.size, g, n, USES_INPUT);
    c.rates = calloc((c.size + 3) * (size_t)count, sizeof(node));
    c.near = calloc(c.size + 1, sizeof(node));
    c.resting = calloc(c.size + 1, sizeof(node));
    c.seen = calloc(c.size + 1, sizeof(bool));
    if (c.list && c.rates && c.near && c.resting && c.seen) {
        for (size_t i = 0; i < c.size; i++)
            c.resting[i] = c.zero;
        for (size_t i = 0; i < c.size; i++)
            if (is_gate(graph_get(g, c.list[i])))
                gate_rates(&c, i, c.rates + c.size * (size_t)count);
        through_gates(out, &c, n);
    } else {
        for (int k = 0; k < count; k++)
            out[k] = n == NO_NODE ? n : graph_fail(g, "out of memory");
    }
    free(c.list), free(c.rates), free(c.near), free(c.resting), free(c.seen);
}
