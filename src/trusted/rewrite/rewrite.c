/* One pass from the leaves up. Each node takes the first rule that applies to it. */
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

#include <stdlib.h>

enum { MAX_NODES = 20000, MAX_TRIALS = 3000 };

typedef node rule(rewriter *r, node n);

static rule *const RULES[OP_BRANCH + 1][5] = {
    [OP_ADD] = {rule_recentre, rule_squares},
    [OP_SUB] = {rule_recentre, rule_squares},
    [OP_MUL] = {rule_weights, rule_ratio, rule_lift},
    [OP_DIV] = {rule_weights, rule_limiter, rule_cancel},
    [OP_IF] = {rule_limiter, rule_guard, rule_cancel, rule_join}};

node rewrite_node(rewriter *r, node n) {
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
        for (size_t i = 0; notes & REWRITE_EXTENDED && i < count; i++)
            formulas[i] = graph_add(g, formulas[i], r->holes);
        notes |= r->guarded ? REWRITE_GUARDED : 0;
        free(r->facts);
    }
    free(list), free(r);
    return notes;
}
