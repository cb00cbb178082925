/* Identities on regions. One that holds with letters in place of subexpressions holds for those
 * subexpressions, so a flux is examined apart from the reconstruction that feeds it. */
#include "trusted/exact/identity.h"
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

#include <stdlib.h>

enum { MAX_ATOMS_OF_CUT = 24, MAX_CUTS = 40, MAX_SYSTEM_NODES = 32 };

/* k H(x, y) = if(xy; 0, 2k xy/(x + y)). The quotient has no value only at the origin, which belongs
 * to the other branch too. Any other node stays. */
static node mean_by_cases(const rewriter *r, node n) {
    graph *g = r->g;
    graph_node x = shape_of(r, without_factor(r, n));
    if (x.op != OP_HARMONIC)
        return n;
    node mean = without_factor(r, n), product = graph_mul(g, x.a, x.b);
    node half = graph_div(g, product, graph_add(g, x.a, x.b)), whole = graph_add(g, half, half);
    return graph_ternary(g, OP_IF, product, r->zero, graph_substitute(g, n, &mean, &whole, 1));
}

static void add_leaves(const rewriter *r, leaves *out, region path) {
    graph_node x = shape_of(r, out->means ? mean_by_cases(r, path.value) : path.value);
    bool leaf = x.op < OP_IF || is_seam(x);
    if ((out->failed |= leaf ? out->count == MAX_LEAVES : path.count == MAX_PATH))
        return;
    if (leaf) {
        out->leaf[out->count++] = path;
        return;
    }
    region other = path;
    path.value = x.b, path.given[path.count++] = graph_unary(r->g, OP_NEG, x.a);
    other.value = x.c, other.given[other.count++] = x.a;
    add_leaves(r, out, path), add_leaves(r, out, other);
}

bool leaves_add(const rewriter *r, leaves *out, region path) {
    return add_leaves(r, out, path), !out->failed;
}

/* Nothing is gained by a letter for a function of one subexpression. */
static void cut_add(const rewriter *r, cut *c, node n) {
    if (!moves(r, n))
        return;
    for (graph_node x; (x = shape_of(r, n)).op < OP_IF && moves(r, x.a) != moves(r, x.b);)
        n = moves(r, x.a) ? x.a : x.b;
    for (int i = 0; i < c->count; i++)
        if (c->atom[i] == n)
            return;
    if (c->count == MAX_ATOMS_OF_CUT)
        c->letter[0] = NO_NODE;
    else
        c->atom[c->count] = n, c->letter[c->count] = graph_input(r->g, c->count), c->count++;
}

cut cut_of(const rewriter *r, const region *x, int count) {
    cut c = {0};
    for (; count > 0; x++, count--) {
        cut_add(r, &c, x->value);
        for (int i = 0; i < x->count; i++)
            cut_add(r, &c, x->given[i]);
    }
    return c;
}

/* Where a branch of a join has a hole, the written `if` may have a value that is no limit. Letters
 * for the branches would hide that. */
static bool may_open(const rewriter *r, node n) {
    graph_op op = shape_of(r, n).op;
    return op != OP_INPUT && op != OP_IF && (op != OP_BRANCH || graph_is_total(r->g, n));
}

/* Opens the newest atom. A function's body is newer than its arguments. */
bool cut_deepen(const rewriter *r, cut *c) {
    int newest = -1;
    for (int i = 0; i < c->count; i++)
        if (may_open(r, c->atom[i]) && (newest < 0 || c->atom[i] > c->atom[newest]))
            newest = i;
    if (newest < 0 || ++c->steps > MAX_CUTS)
        return false;
    graph_node x = shape_of(r, c->atom[newest]);
    c->atom[newest] = c->atom[--c->count];
    cut_add(r, c, x.a), cut_add(r, c, x.b), cut_add(r, c, x.c);
    return c->letter[0] != NO_NODE;
}

static void substitute(const rewriter *r, region *x, const node *from, const node *to, int count) {
    x->value = graph_substitute(r->g, x->value, from, to, (size_t)count);
    for (int i = 0; i < x->count; i++)
        x->given[i] = graph_substitute(r->g, x->given[i], from, to, (size_t)count);
}

/* Where k t + rest = 0, the input t is -rest/k, within exp and sin too. */
static void solve(rewriter *r, region *x, node zero) {
    linear sum = {0};
    bool ok = linear_add(r, &sum, zero, r->one);
    for (int i = 0; ok && i < sum.count; i++)
        if (shape_of(r, sum.of[i]).op == OP_INPUT && sum.by[i] != r->zero) {
            node k = graph_unary(r->g, OP_NEG, sum.by[i]);
            sum.by[i] = r->zero;
            node value = graph_div(r->g, linear_node(r, &sum), k);
            substitute(r, x, sum.of + i, &value, 1);
            return;
        }
}

/* Algebra on the wave speeds of a system takes seconds, and then gives up. */
static bool is_affordable(const rewriter *r, region x) {
    size_t count = 0;
    x.given[x.count - 1] = x.value;
    free(graph_reach_all(&count, r->g, x.given, (size_t)x.count, USES_INPUT));
    return r->setting.components == 1 || count <= MAX_SYSTEM_NODES;
}

bool region_vanishes(rewriter *r, const region *x, node zero) {
    cut c = cut_of(r, x, 1);
    for (bool more = true; more && r->trials-- > 0; more = cut_deepen(r, &c)) {
        region y = *x;
        y.given[y.count++] = zero;
        substitute(r, &y, c.atom, c.letter, c.count);
        if (!is_affordable(r, y))
            return false;
        solve(r, &y, y.given[y.count - 1]);
        identity_verdict verdict =
            identity_decide_given(r->g, y.value, y.given, x->count, r->setting.range);
        if (verdict == IDENTITY_HOLDS || verdict == IDENTITY_TOO_LARGE)
            return verdict == IDENTITY_HOLDS;
    }
    return false;
}

bool agrees_by_cases(rewriter *r, node n, node candidate) {
    leaves written = {.means = true};
    bool ok = leaves_add(r, &written, (region){.value = n});
    for (int i = 0; ok && i < written.count; i++) {
        leaves parts = {.means = true};
        region path = written.leaf[i];
        path.value = candidate;
        ok = leaves_add(r, &parts, path);
        for (int j = 0; ok && j < parts.count; j++) {
            parts.leaf[j].value = graph_sub(r->g, written.leaf[i].value, parts.leaf[j].value);
            ok = region_vanishes(r, parts.leaf + j, NO_NODE);
        }
    }
    return ok;
}

node at_end_state(const rewriter *r, node n, int side) {
    node from[MAX_INPUTS], to[MAX_INPUTS];
    for (int i = 0; i < MAX_INPUTS; i++)
        from[i] = graph_input(r->g, i), to[i] = r->setting.ends[side][i % r->setting.components];
    return graph_substitute(r->g, n, from, to, MAX_INPUTS);
}

bool vanishes_at_an_end(rewriter *r, node n) {
    if (!moves(r, n) || facts_of(r, n)->sign == POSITIVE)
        return false;
    for (int side = 0; side < 2; side++) {
        node there = at_end_state(r, n, side);
        if (there == r->zero || (there != NO_NODE && r->trials-- > 0 && !graph_value(r->g, there) &&
                                 !sign_of(r->g, there, r->setting.range) &&
                                 identity_decide(r->g, there, r->setting.range) == IDENTITY_HOLDS))
            return true;
    }
    return false;
}
