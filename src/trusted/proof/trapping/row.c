#include "trusted/proof/trapping/row.h"

#include "trusted/expr/gates.h"
#include "trusted/proof/trapping/remake.h"
#include "trusted/proof/trapping/scaled.h"

#include <stdlib.h>

enum { MAX_THETAS = 1024, MAX_TREE_DEPTH = 8 };

typedef struct {
    graph *g;
    node hole;
    row_formula *f;
    node conditions[MAX_JUMPS];
} builder;

/* An `if` with the hole as a branch is a guard: it is decided, or else undefined. */
static bool is_switch(const builder *b, graph_node x) {
    return (x.op == OP_IF || x.op == OP_BRANCH) && x.uses & USES_INPUT && x.b != b->hole &&
           x.c != b->hole;
}

/* x, or the nearest number to it within |y| of 0. */
static node clamped(graph *g, node x, node y) {
    node size = graph_unary(g, OP_ABS, y);
    return graph_binary(g, OP_MIN, graph_binary(g, OP_MAX, x, graph_unary(g, OP_NEG, size)), size);
}

/* ENO takes b where |b| <= |c|, and c where |c| <= |b|. Clamping each by the other changes nothing
 * where it is taken, and keeps it small where it is not. */
static bool takes_the_smaller(graph *g, graph_node x) {
    return x.a == graph_sub(g, graph_unary(g, OP_ABS, x.b), graph_unary(g, OP_ABS, x.c));
}

/* Each switch becomes a jump. */
static node mixture(void *user, node original, graph_node x) {
    (void)original;
    builder *b = user;
    graph *g = b->g;
    if (!is_switch(b, x))
        return graph_verbatim(g, x);
    if (b->f->jumps == MAX_JUMPS)
        return graph_fail(g, "g has too many `if`s");
    int jump = b->f->jumps++, input = row_jump_input(b->f, jump);
    bool tame = takes_the_smaller(g, x);
    b->f->tame |= (uint64_t)tame << jump;
    b->conditions[jump] = x.a;
    node first = tame ? clamped(g, x.b, x.c) : x.b, second = tame ? clamped(g, x.c, x.b) : x.c;
    node w = graph_input(g, input), mode = graph_input(g, input + 1);
    node half = graph_fraction(g, 1, 2), rest = graph_sub(g, graph_fraction(g, 1, 1), w);
    node mixed = graph_add(g, graph_mul(g, rest, first), graph_mul(g, w, second));
    /* An `if` is undefined where its condition is. */
    mixed = graph_add(g, mixed, graph_mul(g, graph_fraction(g, 0, 1), x.a));
    return graph_ternary(g, OP_IF, graph_add(g, mode, half), first,
                         graph_ternary(g, OP_IF, graph_sub(g, mode, half), mixed, second));
}

/* A join's branches meet for the true values of what it reads, and only where it is reached. So
 * once one switch is a jump, all are. */
static bool may_jump(const builder *b, node n) {
    size_t count = 0;
    node *list = graph_reach(&count, b->g, n, USES_INPUT);
    bool found = !list;
    for (size_t i = 0; list && i < count; i++) {
        graph_node x = graph_get(b->g, list[i]);
        found |= is_switch(b, x) && !(x.op == OP_BRANCH && x.index == BRANCH_JOIN);
    }
    free(list);
    return found;
}

/* Whether a tree of minima and a tree of maxima have a leaf in common, so that low <= high. */
// NOLINTNEXTLINE(misc-no-recursion): at most `depth` deep
static bool is_below(const graph *g, node low, node high, int depth) {
    graph_node x = graph_get(g, low), y = graph_get(g, high);
    if (low == high || depth == 0)
        return low == high;
    if (x.op == OP_MIN)
        return is_below(g, x.a, high, depth - 1) || is_below(g, x.b, high, depth - 1);
    return y.op == OP_MAX && (is_below(g, low, y.a, depth - 1) || is_below(g, low, y.b, depth - 1));
}

/* The other operand of op(0, .), or NO_NODE. */
static node clipped(const graph *g, node n, graph_op op) {
    graph_node x = graph_get(g, n);
    return x.op != op ? NO_NODE : graph_is(g, x.a, 0) ? x.b : graph_is(g, x.b, 0) ? x.a : NO_NODE;
}

/* max(0, a) + min(0, b) = min(max(0, a), b) where a <= b. This is minmod, with one hull of slopes
 * in place of a sum of two. */
static node one_hull(void *user, node original, graph_node x) {
    (void)original;
    builder *b = user;
    for (int turn = 0; x.op == OP_ADD && turn < 2; turn++) {
        node first = turn ? x.b : x.a, low = clipped(b->g, first, OP_MAX);
        node high = clipped(b->g, turn ? x.a : x.b, OP_MIN);
        if (low != NO_NODE && high != NO_NODE && is_below(b->g, low, high, MAX_TREE_DEPTH))
            return graph_binary(b->g, OP_MIN, first, high);
    }
    return graph_verbatim(b->g, x);
}

static node row_of(graph *g, node flux, slong p) {
    int cells = (int)(2 * p), data = row_variables(p);
    node from[2 * MAX_HALF_STENCIL], z[2 * MAX_HALF_STENCIL], tau = graph_input(g, cells + 1);
    for (int l = 0; l < cells; l++) {
        from[l] = graph_input(g, l);
        node drift = graph_mul(g, graph_input(g, data + DATUM_MIDDLES + cells + l), tau);
        node middle = graph_add(g, graph_input(g, data + DATUM_MIDDLES + l), drift);
        z[l] = graph_add(g, middle, graph_sub(g, graph_input(g, l + 1), from[l]));
    }
    flux = graph_substitute(g, flux, from, z, (size_t)cells);
    node change = graph_sub(g, flux, graph_input(g, data + DATUM_OFFSET));
    change = graph_mul(g, graph_input(g, data + DATUM_STEP), change);
    node trend = graph_mul(g, graph_input(g, data + DATUM_TREND), tau);
    return graph_sub(g, graph_add(g, graph_input(g, (int)p), change), trend);
}

bool row_formula_init(row_formula *f, graph *g, node flux, slong p, int thetas, fault *why) {
    *f = (row_formula){.p = p, .thetas = thetas};
    builder b = {.g = g, .hole = graph_hole(g), .f = f};
    node row = formula_remade(g, row_of(g, flux, p), one_hull, &b);
    if (!graph_ok(g, why) || (thetas > MAX_THETAS && !fault_refuse(why, "g is too long")))
        return false;
    node out[1 + MAX_ROW_VARIABLES + 2 * MAX_JUMPS], moving[MAX_ROW_VARIABLES + MAX_JUMPS];
    out[0] = may_jump(&b, row) ? formula_remade(g, row, mixture, &b) : row;
    int d = row_variables(p);
    for (int k = 0; k < d + f->jumps; k++)
        moving[k] = graph_input(g, k < d ? k : row_jump_input(f, k - d));
    slopes_by_kinks(out + 1, g, out[0], moving, NULL, d + f->jumps);
    for (int jump = 0; jump < f->jumps; jump++)
        out[1 + d + f->jumps + jump] = b.conditions[jump];
    size_t inputs = (size_t)row_jump_input(f, f->jumps);
    return graph_ok(g, why) &&
           (f->on_box = program_compile(g, out, (size_t)row_outputs(f), inputs, why)) &&
           (f->value = program_compile(g, out, 1, inputs, why));
}

void row_formula_clear(row_formula *f) {
    program_free(f->on_box);
    program_free(f->value);
    *f = (row_formula){0};
}
