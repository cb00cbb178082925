/* One pass from the leaves up. Each node takes the first rule that applies to it. Rule J4
 * is here too, as it starts the pass again on each branch. */
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

#include <stdlib.h>

enum { MAX_NODES = 20000, MAX_TRIALS = 3000, LIFT_DEPTH = 6, LIFT_SWITCHES = 4 };
/* A note beside the REWRITE_ flags: an `if` gave way to a formula that may divide by zero. */
enum { NEW_HOLES = 1 << 8 };

static node rewrite_node(rewriter *r, node n);

static node find_switch(const rewriter *r, node n, int depth) {
    graph_node x = shape_of(r, n);
    if (depth < 0 || !moves(r, n) || x.op >= OP_IF)
        return x.op == OP_IF && !is_seam(x) && moves(r, n) ? n : NO_NODE;
    node first = find_switch(r, x.a, depth - 1);
    return first != NO_NODE ? first : find_switch(r, x.b, depth - 1);
}

/* F(if(a; b, c)) = if(a; F(b), F(c)). NO_NODE if more than `switches` stand in a row. */
static node lifted(rewriter *r, node n, int switches) {
    graph *g = r->g;
    node inner = find_switch(r, n, LIFT_DEPTH);
    if (inner == NO_NODE || switches == 0)
        return inner == NO_NODE ? rewrite_node(r, n) : NO_NODE;
    graph_node x = shape_of(r, inner);
    node first = lifted(r, graph_substitute(g, n, &inner, &x.b, 1), switches - 1);
    node second =
        first == NO_NODE ? first : lifted(r, graph_substitute(g, n, &inner, &x.c, 1), switches - 1);
    return second == NO_NODE ? second : rewrite_node(r, graph_rebuild(g, x, x.a, first, second));
}

/* J4: a jump may be multiplied by something that vanishes on it, as in sign(a) min(|a|, |b|). */
static node rule_lift(rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    if (!moves(r, x.a) || !moves(r, x.b) || r->trials <= 0 ||
        find_switch(r, n, LIFT_DEPTH) == NO_NODE)
        return n;
    node whole = lifted(r, n, LIFT_SWITCHES);
    return whole == NO_NODE || shape_of(r, whole).op == OP_IF ? n : whole;
}

typedef node rule(rewriter *r, node n);

static rule *const RULES[OP_BRANCH + 1][5] = {
    [OP_ADD] = {rule_recentre, rule_squares},
    [OP_SUB] = {rule_recentre, rule_squares},
    [OP_MUL] = {rule_weights, rule_ratio, rule_lift},
    [OP_DIV] = {rule_weights, rule_limiter, rule_cancel},
    [OP_IF] = {rule_limiter, rule_guard, rule_cancel, rule_join}};

static node rewrite_node(rewriter *r, node n) {
    if (!moves(r, n))
        return n;
    facts *known = facts_of(r, n);
    known->written = true;
    if (known->image != NO_NODE) {
        r->notes |= known->notes;
        return known->image;
    }
    /* The branches of a join are proved to meet only where they have values as they stand. */
    if (shape_of(r, n).op == OP_BRANCH)
        return n;
    unsigned outer = r->notes;
    r->notes = 0;
    graph_node x = shape_of(r, n);
    node at[] = {x.a, x.b, x.c};
    for (int k = 0; k < 3; k++) {
        at[k] = rewrite_node(r, at[k]);
        at[k] = x.op == OP_IF ? at[k] : rule_seams(r, at[k]);
    }
    bool same = at[0] == x.a && at[1] == x.b && at[2] == x.c;
    node rebuilt = same ? n : graph_rebuild(r->g, x, at[0], at[1], at[2]), image = rebuilt;
    facts_of(r, rebuilt)->written = true;
    unsigned inherited = r->notes;
    bool room = graph_size(r->g) < MAX_GRAPH_NODES / 4 && moves(r, rebuilt);
    for (rule *const *next = RULES[shape_of(r, rebuilt).op]; room && *next && image == rebuilt;
         next++) {
        image = (*next)(r, rebuilt);
        r->notes = image == rebuilt ? inherited : r->notes;
        /* The `if` is proved equal to its image only where that has a value. A join needs no care:
         * it keeps the leaves, and is one unknown value if it has a hole. */
        if (image != rebuilt && shape_of(r, rebuilt).op == OP_IF && *next != rule_join &&
            keep_holes(r, image))
            r->notes |= NEW_HOLES;
    }
    const node done[] = {image, n};
    for (int k = 0; k < 2; k++)
        if ((known = facts_of(r, done[k]))->image == NO_NODE)
            known->image = image, known->notes = r->notes;
    r->notes |= outer;
    return image;
}

unsigned rewrite_formulas(node *formulas, size_t count, rewrite_setting setting) {
    graph *g = setting.g;
    size_t size = 0;
    node *list = graph_reach_all(&size, g, formulas, count, USES_INPUT);
    rewriter *r = list ? calloc(1, sizeof *r) : NULL;
    unsigned notes = 0;
    if (!r) {
        graph_fail(g, "out of memory");
    } else if (size <= MAX_NODES) {
        r->g = g, r->setting = setting, r->trials = MAX_TRIALS;
        r->holes = r->zero = graph_fraction(g, 0, 1), r->one = graph_fraction(g, 1, 1);
        /* In this order the recursion is shallow. */
        for (size_t i = 0; i < size; i++)
            rewrite_node(r, list[i]);
        for (size_t i = 0; i < count; i++) {
            node image = rule_seams(r, rewrite_node(r, formulas[i]));
            notes |= image == formulas[i] ? 0 : REWRITE_CHANGED | r->notes;
            formulas[i] = image;
        }
        for (size_t i = 0; notes & (REWRITE_EXTENDED | NEW_HOLES) && i < count; i++)
            formulas[i] = graph_add(g, formulas[i], r->holes);
        notes |= r->guarded ? REWRITE_GUARDED : 0;
        free(r->facts);
    }
    free(list), free(r);
    return notes & ~(unsigned)NEW_HOLES;
}
