/* Weighted means. The slope of sum(a_k q_k)/sum(a_k) is a small difference of large terms, which
 * intervals cannot cancel. Summed by parts, it has no such terms. */
#include "trusted/rewrite/rules.h"

enum { MAX_VISITS = 400 };

/* The sum of by[k] weight[k], and by[count]. */
typedef struct {
    const family *f;
    node by[MAX_WEIGHTS + 1];
    int seen[MAX_WEIGHTS + 1], visits;
} mean;

static mean mean_new(const rewriter *r, const family *f) {
    mean m = {.f = f};
    for (int k = 0; k <= f->count; k++)
        m.by[k] = r->zero;
    return m;
}

static void credit(const rewriter *r, mean *m, int k, node amount) {
    m->by[k] = graph_add(r->g, m->by[k], amount);
    m->seen[k]++;
}

static int count_missing(const mean *m) {
    int missing = 0;
    for (int k = 0; k < m->f->count; k++)
        missing += !m->seen[k];
    return missing;
}

static node collected(rewriter *r, node n) {
    linear sum = {.whole_cells = true};
    return linear_add(r, &sum, n, r->one) ? linear_node(r, &sum) : n;
}

/* W1: the terms in the set, as a share A/(A + B) = 1/(1 + B/A) of the sum. */
static node share_of(const rewriter *r, const family *f, unsigned set) {
    node part[] = {r->zero, r->zero};
    for (int k = 0; k < f->count; k++)
        part[set >> k & 1] = graph_add(r->g, part[set >> k & 1], f->term[k]);
    if (f->plain)
        return graph_div(r->g, part[1], f->sum);
    return graph_div(r->g, r->one, graph_add(r->g, r->one, graph_div(r->g, part[0], part[1])));
}

/* The stencils from one side to the other, as far as the cells that they read show it. Any order
 * would be right. */
static void order_stencils(int *order, rewriter *r, const mean *m) {
    uint64_t key[MAX_WEIGHTS];
    for (int k = 0; k < m->f->count; k++) {
        key[k] = (uint64_t)facts_of(r, m->f->term[k])->cells << 32;
        key[k] |= facts_of(r, m->by[k])->cells;
        int i = k;
        for (; i > 0 && key[order[i - 1]] > key[k]; i--)
            order[i] = order[i - 1];
        order[i] = k;
    }
}

/* The mean as it stands, with like terms collected. */
static node plain_node(rewriter *r, const mean *m) {
    node n = collected(r, m->by[m->f->count]);
    for (int k = 0; k < m->f->count; k++)
        if (m->seen[k])
            n = graph_add(r->g, n, graph_mul(r->g, collected(r, m->by[k]), m->f->weight[k]));
    return n;
}

/* W3: summation by parts, from both ends to the middle stencil. Neighbours differ little unless
 * one crosses the shock, and then the weights on its side add up to nearly 0. */
static node centred_node(rewriter *r, const mean *m) {
    graph *g = r->g;
    const family *f = m->f;
    int order[MAX_WEIGHTS] = {0}, middle = f->count / 2;
    order_stencils(order, r, m);
    node n = collected(r, graph_add(g, m->by[f->count], m->by[order[middle]]));
    for (int step = -1; step <= 1; step += 2) {
        unsigned set = 0;
        for (int i = step > 0 ? 0 : f->count - 1; i != middle; i += step) {
            node share = set ? share_of(r, f, set | 1U << order[i]) : f->weight[order[i]];
            node excess = collected(r, graph_sub(g, m->by[order[i]], m->by[order[i + step]]));
            n = graph_add(g, n, graph_mul(g, excess, share));
            set |= 1U << order[i];
        }
    }
    return n;
}

/* A term such as 1 + tau/beta stays whole. */
static void list_terms(const rewriter *r, family *f, node n) {
    graph_node x = shape_of(r, n);
    if (x.op == OP_ADD && (n == f->sum || moves(r, x.a)) && ++f->splits < MAX_WEIGHTS)
        list_terms(r, f, x.a), list_terms(r, f, x.b);
    else
        f->term[f->count++] = n;
}

/* W1: for one positive term, B/A is the sum of the a_j/a_k, each in lowest terms. */
static node weight_of(rewriter *r, const family *f, int k, bool positive) {
    node sum = r->one;
    if (!moves(r, f->term[k]))
        return graph_div(r->g, f->term[k], f->sum);
    if (!positive)
        return share_of(r, f, 1U << k);
    for (int j = 0; j < f->count; j++) {
        monomial ratio = {.scale = r->one};
        if (j == k)
            continue;
        monomial_add(r, &ratio, f->term[j], 1);
        if (!monomial_add(r, &ratio, f->term[k], -1))
            return share_of(r, f, 1U << k);
        sum = graph_add(r->g, sum, monomial_node(r, &ratio));
    }
    return graph_div(r->g, r->one, sum);
}

/* Such a term keeps its relative accuracy when it is tiny, so one can divide by it. */
static bool has_weight_as_factor(rewriter *r, node term) {
    monomial m = {.scale = r->one};
    bool whole = monomial_add(r, &m, term, 1);
    for (int i = 0; whole && i < m.count; i++)
        if (m.power[i] < 0 && facts_of(r, graph_div(r->g, r->one, m.of[i]))->weight)
            return true;
    return false;
}

/* The family of a sum whose terms are all positive, or all made from weights; else NULL. */
static const family *family_of(rewriter *r, node sum) {
    for (int i = 0; i < r->family_count; i++)
        if (r->families[i].sum == sum)
            return r->families + i;
    family f = {.sum = sum};
    if (shape_of(r, sum).op != OP_ADD || !moves(r, sum) || r->family_count == MAX_FAMILIES)
        return NULL;
    list_terms(r, &f, sum);
    bool positive = true, weighted = true;
    for (int k = 0; k < f.count; k++) {
        positive = positive && facts_of(r, f.term[k])->sign == POSITIVE;
        weighted = weighted && facts_of(r, f.term[k])->weighted;
    }
    if (!positive && !weighted)
        return NULL;
    for (int k = 0; k < f.count; k++)
        f.plain = f.plain || (!positive && !has_weight_as_factor(r, f.term[k]));
    for (int k = 0; k < f.count; k++) {
        f.weight[k] = weight_of(r, &f, k, positive);
        facts_of(r, f.weight[k])->weight |= (uint64_t)1 << r->family_count % 64;
        r->known = FLINT_MIN(r->known, (size_t)FLINT_MAX(f.weight[k], 0));
    }
    r->families[r->family_count] = f;
    return r->families + r->family_count++;
}

/* Divides m by a term whose factors all stand in it already. */
static bool divide_out(rewriter *r, monomial *m, node term) {
    monomial by = {.scale = r->one}, rest = *m;
    if (!monomial_add(r, &by, term, 1))
        return false;
    for (int j = 0; j < by.count; j++) {
        int i = 0;
        while (i < rest.count && rest.of[i] != by.of[j])
            i++;
        if (i == rest.count || rest.power[i] * by.power[j] < by.power[j] * by.power[j])
            return false;
        rest = monomial_without(rest, i, by.power[j]);
    }
    rest.scale = graph_div(r->g, rest.scale, by.scale);
    *m = rest;
    return true;
}

/* W2: adds top / sum to the mean, multiplying out until each product holds one of the terms. */
static bool share_out(rewriter *r, mean *m, monomial top) {
    const family *f = m->f;
    int constant = -1, newest = -1;
    for (int k = 0; k < f->count; k++)
        if (graph_value(r->g, f->term[k]))
            constant = k;
        else if (divide_out(r, &top, f->term[k]))
            return credit(r, m, k, monomial_node(r, &top)), true;
    for (int i = 0; i < top.count; i++) {
        graph_op op = shape_of(r, top.of[i]).op;
        uint32_t cells = facts_of(r, top.of[i])->cells;
        if (top.power[i] == 1 && (op == OP_ADD || op == OP_SUB) && cells & (cells - 1) &&
            (newest < 0 || top.of[i] > top.of[newest]))
            newest = i;
    }
    if (newest < 0)
        return constant >= 0 && divide_out(r, &top, f->term[constant]) &&
               (credit(r, m, constant, monomial_node(r, &top)), true);
    graph_node x = shape_of(r, top.of[newest]);
    monomial first = monomial_without(top, newest, 1), second = first;
    second.scale = graph_binary(r->g, x.op, r->zero, second.scale);
    return ++m->visits < MAX_VISITS && monomial_add(r, &first, x.a, 1) &&
           monomial_add(r, &second, x.b, 1) && share_out(r, m, first) && share_out(r, m, second);
}

node rule_weights(rewriter *r, node n) {
    monomial whole = {.scale = r->one};
    if (!monomial_add(r, &whole, n, 1))
        return n;
    for (int i = 0; i < whole.count; i++) {
        const family *f = whole.power[i] == -1 ? family_of(r, whole.of[i]) : NULL;
        if (!f)
            continue;
        mean m = mean_new(r, f);
        bool shared = share_out(r, &m, monomial_without(whole, i, -1)), gains = false;
        for (int k = 0; k < f->count; k++)
            gains = gains || (m.seen[k] && moves(r, f->term[k]));
        if (shared && gains)
            return (count_missing(&m) ? plain_node : centred_node)(r, &m);
    }
    return n;
}

/* Adds scale n to the mean, unless the visits run out. What is not plainly linear in the weights
 * goes into a coefficient. */
static void gather(rewriter *r, mean *m, node n, node scale) {
    graph *g = r->g;
    const family *f = m->f;
    uint64_t bit = (uint64_t)1 << (f - r->families) % 64;
    graph_node x = shape_of(r, n);
    for (int k = 0; k < f->count; k++)
        if (n == f->weight[k]) {
            credit(r, m, k, scale);
            return;
        }
    if (++m->visits > MAX_VISITS)
        return;
    switch (facts_of(r, n)->families & bit ? x.op : OP_INPUT) {
    case OP_NEG:
        gather(r, m, x.a, graph_unary(g, OP_NEG, scale));
        break;
    case OP_ADD:
    case OP_SUB:
        gather(r, m, x.a, scale), gather(r, m, x.b, graph_binary(g, x.op, r->zero, scale));
        break;
    case OP_MUL:
        if (facts_of(r, x.a)->families & bit)
            gather(r, m, x.a, graph_mul(g, scale, x.b));
        else
            gather(r, m, x.b, graph_mul(g, scale, x.a));
        break;
    case OP_DIV:
        gather(r, m, x.a, graph_div(g, scale, x.b));
        break;
    default:
        credit(r, m, f->count, graph_mul(g, scale, n));
    }
}

node rule_recentre(rewriter *r, node n) {
    for (int i = 0; i < r->family_count; i++) {
        mean m = mean_new(r, r->families + i);
        if (!(facts_of(r, n)->families >> i % 64 & 1))
            continue;
        gather(r, &m, n, r->one);
        /* A weight that occurs twice, as in w p + (1 - w) q, is collected too. */
        bool repeated = false;
        for (int k = 0; k < m.f->count; k++)
            repeated = repeated || (m.seen[k] > 1 && !graph_value(r->g, m.by[k]));
        if (m.visits <= MAX_VISITS && count_missing(&m) <= repeated)
            return centred_node(r, &m);
    }
    return n;
}
