/* Nodes as sums of terms and as products of factors. */
#include "trusted/rewrite/rules.h"

#include <stdlib.h>

enum { MAX_STEPS = 600, MAX_EXPONENT = 32, MAX_SCALE_BITS = 256 };

graph_node shape_of(const rewriter *r, node n) {
    return n == NO_NODE ? (graph_node){OP_RATIONAL, n, n, n, 0, 0} : graph_get(r->g, n);
}

node without_factor(const rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    return x.op == OP_MUL && graph_value(r->g, x.a) ? x.b : n;
}

bool is_seam(graph_node x) {
    return x.op == OP_IF && x.index == TIE_UNKNOWN && x.b == x.c;
}

static int sign_by_form(const rewriter *r, node n, int a, int b) {
    graph_node x = graph_get(r->g, n);
    switch (x.op) {
    case OP_RATIONAL:
        return NONNEGATIVE + fmpq_sgn(graph_value(r->g, n));
    case OP_PARAMETER:
        return NONNEGATIVE + fmpq_sgn(r->setting.range.lo);
    case OP_PI:
    case OP_EXP:
        return POSITIVE;
    case OP_POW:
        return x.index % 2 ? a : FLINT_MAX(a, NONNEGATIVE);
    case OP_ABS:
    case OP_SQRT:
        return FLINT_MAX(a, NONNEGATIVE);
    case OP_ADD:
        return a && b ? FLINT_MAX(a, b) : ANY_SIGN;
    case OP_MAX:
        return FLINT_MAX(a, b);
    case OP_MUL:
    case OP_DIV:
    case OP_MIN:
        return FLINT_MIN(a, b);
    default:
        return ANY_SIGN;
    }
}

static void learn(rewriter *r, node n) {
    graph_node x = graph_get(r->g, n);
    const facts none = {0}, *a = x.a == NO_NODE ? &none : r->facts + x.a,
                *b = x.b == NO_NODE ? &none : r->facts + x.b,
                *c = x.c == NO_NODE ? &none : r->facts + x.c;
    facts *f = r->facts + n;
    f->sign = sign_by_form(r, n, (int)a->sign, (int)b->sign);
    f->cells = x.op == OP_INPUT ? 1U << x.index / r->setting.components % 32
                                : a->cells | b->cells | c->cells;
    f->weighted = f->weight || a->weighted || b->weighted;
    f->families = x.op == OP_ADD || x.op == OP_SUB || x.op == OP_NEG ? a->families | b->families
                  : x.op == OP_MUL                                   ? a->families ^ b->families
                  : x.op == OP_DIV && !b->weighted                   ? a->families
                                                                     : 0;
    f->families |= f->weight;
}

facts *facts_of(rewriter *r, node n) {
    static _Thread_local facts failed;
    if (n >= 0 && (size_t)n >= r->capacity) {
        size_t capacity = 2 * graph_size(r->g);
        facts *more = realloc(r->facts, capacity * sizeof *more);
        n = more ? n : graph_fail(r->g, "out of memory");
        for (r->facts = more ? more : r->facts; more && r->capacity < capacity; r->capacity++)
            more[r->capacity] = (facts){.image = NO_NODE};
    }
    failed = (facts){.image = NO_NODE};
    for (; n >= 0 && r->known <= (size_t)n; r->known++)
        learn(r, (node)r->known);
    return n < 0 ? &failed : r->facts + n;
}

/* Whether arithmetic on a rational stays far from the graph's limit. */
static bool is_short(const rewriter *r, node n) {
    return graph_value(r->g, n) && fmpq_height_bits(graph_value(r->g, n)) <= MAX_SCALE_BITS;
}

static void add_terms(rewriter *r, linear *sum, node n, node scale) {
    graph *g = r->g;
    graph_node x = shape_of(r, n);
    uint32_t cells = facts_of(r, n)->cells;
    if (++sum->steps > MAX_STEPS || !is_short(r, scale)) {
        sum->failed = true;
    } else if (x.op == OP_NEG) {
        add_terms(r, sum, x.a, graph_unary(g, OP_NEG, scale));
    } else if (x.op == OP_MUL && is_short(r, x.a)) {
        add_terms(r, sum, x.b, graph_mul(g, x.a, scale));
    } else if (is_short(r, n) && n != r->one) {
        if (n != r->zero)
            add_terms(r, sum, r->one, graph_mul(g, n, scale));
    } else if ((x.op == OP_ADD || x.op == OP_SUB) && (!sum->whole_cells || cells & (cells - 1))) {
        add_terms(r, sum, x.a, scale);
        add_terms(r, sum, x.b, graph_binary(g, x.op, r->zero, scale));
    } else {
        int i = 0;
        while (i < sum->count && sum->of[i] != n)
            i++;
        if ((sum->failed |= i == MAX_TERMS))
            return;
        if (i == sum->count)
            sum->of[i] = n, sum->by[sum->count++] = r->zero;
        sum->failed = !is_short(r, sum->by[i] = graph_add(g, sum->by[i], scale));
    }
}

bool linear_add(rewriter *r, linear *sum, node n, node scale) {
    return add_terms(r, sum, n, scale), !sum->failed;
}

node linear_node(const rewriter *r, const linear *sum) {
    node n = r->zero;
    for (int i = 0; i < sum->count; i++)
        n = graph_add(r->g, n, graph_mul(r->g, sum->by[i], sum->of[i]));
    return n;
}

node linear_ratio(rewriter *r, node a, node b) {
    linear first = {0}, second = {0};
    linear_add(r, &first, b, r->zero);
    if (!linear_add(r, &second, b, r->one) || !linear_add(r, &first, a, r->one) ||
        first.count != second.count)
        return NO_NODE;
    node k = NO_NODE;
    for (int i = 0; i < first.count; i++)
        k = second.by[i] == r->zero ? k : graph_div(r->g, first.by[i], second.by[i]);
    for (int i = 0; i < first.count; i++)
        k = graph_mul(r->g, k, second.by[i]) == first.by[i] ? k : NO_NODE;
    return k == r->zero ? NO_NODE : k;
}

static void add_factors(rewriter *r, monomial *m, node n, int power) {
    graph *g = r->g;
    graph_node x = shape_of(r, n);
    if (++m->steps > MAX_STEPS || abs(power) > MAX_EXPONENT) {
        m->failed = true;
    } else if (is_short(r, n) && n != r->zero && abs(power) <= 4) {
        m->failed =
            m->failed || !is_short(r, m->scale = graph_mul(g, m->scale, graph_power(g, n, power)));
    } else if (x.op == OP_NEG) {
        add_factors(r, m, graph_fraction(g, -1, 1), power % 2);
        add_factors(r, m, x.a, power);
    } else if (x.op == OP_POW) {
        add_factors(r, m, x.a, power * x.index);
    } else if (x.op == OP_MUL ||
               (x.op == OP_DIV && (power > 0 || facts_of(r, x.b)->sign == POSITIVE))) {
        add_factors(r, m, x.a, power);
        add_factors(r, m, x.b, x.op == OP_MUL ? power : -power);
    } else {
        int i = 0;
        while (i < m->count && m->of[i] != n)
            i++;
        if (i == MAX_TERMS) {
            m->failed = true;
            return;
        }
        if (i == m->count)
            m->of[i] = n, m->power[m->count++] = 0;
        m->failed |= m->power[i] * power < 0 && facts_of(r, n)->sign != POSITIVE;
        m->power[i] += power;
        m->failed |= abs(m->power[i]) > MAX_EXPONENT;
    }
}

bool monomial_add(rewriter *r, monomial *m, node n, int power) {
    return add_factors(r, m, n, power), !m->failed;
}

monomial monomial_without(monomial m, int i, int power) {
    if ((m.power[i] -= power) == 0)
        m.of[i] = m.of[--m.count], m.power[i] = m.power[m.count];
    return m;
}

/* A common exponent goes outside, so that a ratio of like sizes is formed first. */
node monomial_node(const rewriter *r, const monomial *m) {
    graph *g = r->g;
    ulong common = 0;
    for (int i = 0; i < m->count; i++)
        common = n_gcd(common, (ulong)abs(m->power[i]));
    slong outer = FLINT_MAX((slong)common, 1);
    node side[] = {r->one, r->one};
    for (int i = 0; i < m->count; i++) {
        node *to = side + (m->power[i] < 0);
        *to = graph_mul(g, *to, graph_power(g, m->of[i], abs(m->power[i]) / outer));
    }
    return graph_mul(g, m->scale, graph_power(g, graph_div(g, side[0], side[1]), outer));
}
