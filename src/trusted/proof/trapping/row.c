#include "trusted/proof/trapping/row.h"

#include "trusted/proof/trapping/scaled.h"
#include "trusted/proof/trapping/slopes.h"

#include <stdlib.h>

enum { MAX_THETAS = 1024, MAX_TREE_DEPTH = 8 };

typedef struct {
    graph *g;
    node hole;
    int first_choice, jumps; /* the input that stands for the first condition, and how many do */
    node conditions[MAX_JUMPS];
    uint64_t tame;
} builder;

/* An `if` with the hole as a branch is a guard: it is decided, or else undefined. */
static bool is_switch(const builder *b, graph_node x) {
    return (x.op == OP_IF || x.op == OP_BRANCH) && x.uses & USES_INPUT && x.b != b->hole &&
           x.c != b->hole;
}

/* A copy of `n` in which `rule` has remade each node, given with its operands' copies. */
static node rewritten(builder *b, node n, node (*rule)(builder *, graph_node)) {
    size_t count = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, b->g, n, USES_INPUT);
    node *copies = list ? calloc(count + 1, sizeof *copies) : NULL;
    n = copies || n == NO_NODE ? n : graph_fail(b->g, "out of memory");
    for (size_t i = 0; copies && i < count && n != NO_NODE; i++) {
        graph_node x = graph_get(b->g, list[i]);
        node *operand[] = {&x.a, &x.b, &x.c};
        for (int k = 0; k < 3; k++) {
            slong at = graph_position(list, i, *operand[k]);
            *operand[k] = at < 0 ? *operand[k] : copies[at];
        }
        n = copies[i] = rule(b, x);
    }
    free(list);
    free(copies);
    return n;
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

/* Each switch becomes an `if` on an input of its own. */
static node free_choice(builder *b, graph_node x) {
    if (!is_switch(b, x))
        return graph_verbatim(b->g, x);
    if (b->jumps == MAX_JUMPS)
        return graph_fail(b->g, "g has too many `if`s");
    bool tame = takes_the_smaller(b->g, x);
    b->tame |= (uint64_t)tame << b->jumps;
    b->conditions[b->jumps] = x.a;
    node choice = graph_input(b->g, b->first_choice + b->jumps++);
    if (tame)
        return graph_ternary(b->g, OP_IF, choice, clamped(b->g, x.b, x.c), clamped(b->g, x.c, x.b));
    return graph_ternary(b->g, OP_IF, choice, x.b, x.c);
}

/* An `if` on such an input becomes the hull of the branches that the input allows. Nothing is
 * simplified, so no two hulls cancel. */
static node hull_of_choices(builder *b, graph_node x) {
    if (x.op == OP_IF && graph_get(b->g, x.a).op == OP_INPUT &&
        graph_get(b->g, x.a).index >= b->first_choice)
        x.op = OP_BRANCH, x.index = BRANCH_SLOPE;
    return graph_verbatim(b->g, x);
}

/* Such an input becomes its condition again. */
static node own_conditions(builder *b, graph_node x) {
    bool choice = x.op == OP_INPUT && x.index >= b->first_choice;
    return choice ? b->conditions[x.index - b->first_choice] : graph_verbatim(b->g, x);
}

static node on_box(builder *b, node n) {
    return rewritten(b, rewritten(b, n, hull_of_choices), own_conditions);
}

/* A join's branches meet for the true values of what it reads, and only where it is reached. So
 * once one switch is a free choice, all are. */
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
static node one_hull(builder *b, graph_node x) {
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
    builder b = {.g = g, .hole = graph_hole(g), .first_choice = row_inputs(f)};
    node row = rewritten(&b, row_of(g, flux, p), one_hull);
    node out[OUTPUT_SLOPES + MAX_ROW_VARIABLES + MAX_JUMPS];
    if (!graph_ok(g, why) || (thetas > MAX_THETAS && !fault_refuse(why, "g is too long")))
        return false;
    node chosen = may_jump(&b, row) ? rewritten(&b, row, free_choice) : row;
    f->jumps = b.jumps, f->tame = b.tame;
    /* A condition reads only earlier ones. */
    for (int i = 0; i < b.jumps; i++)
        out[OUTPUT_SLOPES + row_variables(p) + i] = b.conditions[i] =
            graph_mul(g, graph_input(g, b.first_choice + i), on_box(&b, b.conditions[i]));
    out[OUTPUT_VALUE] = on_box(&b, chosen);
    slopes_by_kinks(out + OUTPUT_SLOPES, g, chosen, row_variables(p));
    for (int k = 0; k < row_variables(p); k++)
        out[OUTPUT_SLOPES + k] = on_box(&b, out[OUTPUT_SLOPES + k]);
    node at_point = rewritten(&b, chosen, hull_of_choices);
    size_t inputs = (size_t)row_inputs(f);
    return graph_ok(g, why) &&
           (f->on_box = program_compile(g, out, (size_t)row_outputs(f), inputs, why)) &&
           (f->at_point = program_compile(g, &at_point, 1, inputs, why));
}

void row_formula_clear(row_formula *f) {
    program_free(f->on_box);
    program_free(f->at_point);
    *f = (row_formula){0};
}
