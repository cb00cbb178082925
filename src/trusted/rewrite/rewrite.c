/* One pass from the leaves up. Each node takes the first rule that applies to it. The result
 * passes the gate. Rule J4 is here too, as it starts the pass again on each branch. */
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NODES = 20000, MAX_TRIALS = 3000, LIFT_DEPTH = 6, LIFT_SWITCHES = 4 };

static node rewrite_node(rewriter *r, node n);

/* A switch within a limiter's ratio is left there, for L2. */
static node find_switch(rewriter *r, node n, int depth) {
    graph_node x = shape_of(r, n);
    if (depth < 0 || !moves(r, n) || x.op >= OP_IF)
        return x.op == OP_IF && !is_seam(x) && moves(r, n) ? n : NO_NODE;
    node first = find_switch(r, x.a, depth - 1);
    if (first == NO_NODE || (x.op == OP_DIV && vanishes_at_an_end(r, x.b)))
        return find_switch(r, x.b, depth - 1);
    return first;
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

/* J4: a jump may be multiplied by something that vanishes on it, as in sign(a) min(|a|, |b|).
 * Lifting changes neither values nor holes, and the steps that follow it are booked one by one. */
static node rule_lift(rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    if (!moves(r, x.a) || !moves(r, x.b) || r->trials <= 0 ||
        find_switch(r, n, LIFT_DEPTH) == NO_NODE)
        return n;
    node whole = lifted(r, n, LIFT_SWITCHES);
    return whole == NO_NODE || shape_of(r, whole).op == OP_IF ? n : whole;
}

typedef node rule(rewriter *r, node n);

static rule *const RULES[OP_BRANCH + 1][6] = {
    [OP_ADD] = {rule_recentre, rule_squares},
    [OP_SUB] = {rule_recentre, rule_squares},
    [OP_MUL] = {rule_weights, rule_ratio, rule_lift},
    [OP_DIV] = {rule_weights, rule_limiter, rule_cancel},
    [OP_IF] = {rule_limiter, rule_guard, rule_cancel, rule_extreme, rule_join}};

/* The result of the first rule that applies. One that does not leaves the account as it was. */
static node apply_rules(rewriter *r, node n) {
    account before = r->account;
    for (rule *const *next = RULES[shape_of(r, n).op]; *next; next++) {
        r->fills = r->one;
        node image = (*next)(r, n);
        if (image != n && *next == rule_join)
            return image;
        /* A lost hole counts everywhere, so an `if` with a foreign one is better left to J2. */
        if (image != n && *next != rule_lift)
            image = gate(r, n, image, *next != rule_limiter);
        if (image == n) {
            r->account = before;
            continue;
        }
        /* At a hole that an earlier step made, the written formula may have a value of its own. */
        if (r->account.notes & REWRITE_EXTENDED)
            book(r, &r->account.lost, before.made);
        return image;
    }
    return n;
}

static void charge(rewriter *r, account more) {
    r->account.notes |= more.notes;
    book(r, &r->account.lost, more.lost), book(r, &r->account.made, more.made);
}

/* The image of n. Its account is added to the one in hand. */
static node rewrite_node(rewriter *r, node n) {
    /* The branches of a join are proved to meet as they stand. */
    if (!moves(r, n) || shape_of(r, n).op == OP_BRANCH)
        return n;
    facts known = *facts_of(r, n);
    if (known.image != NO_NODE)
        return charge(r, known.account), known.image;
    account outer = r->account;
    r->account = (account){0, r->zero, r->zero};
    graph_node x = shape_of(r, n);
    node at[] = {x.a, x.b, x.c};
    for (int k = 0; k < 3; k++) {
        at[k] = rewrite_node(r, at[k]);
        at[k] = x.op == OP_IF ? at[k] : rule_seams(r, at[k]);
    }
    bool same = at[0] == x.a && at[1] == x.b && at[2] == x.c;
    node image = same ? n : graph_rebuild(r->g, x, at[0], at[1], at[2]);
    if (graph_size(r->g) < MAX_GRAPH_NODES / 4 && moves(r, image))
        image = apply_rules(r, image);
    const node done[] = {image, n};
    for (int k = 0; k < 2; k++) {
        facts *f = facts_of(r, done[k]);
        if (f->image == NO_NODE)
            f->image = image, f->account = r->account;
    }
    return charge(r, outer), image;
}

/* Whether the formulas hold the switch of a derivative, be it constant. */
static bool has_open_tie(graph *g, const node *formulas, size_t count) {
    size_t size = 0;
    node *list = graph_reach_all(&size, g, formulas, count, 0);
    bool found = !list;
    for (size_t i = 0; !found && i < size; i++)
        found = graph_get(g, list[i]).op == OP_IF && graph_get(g, list[i]).index == TIE_UNKNOWN;
    free(list);
    return found;
}

static unsigned rewrite_all(rewriter *r, node *formulas, size_t count) {
    size_t size = 0;
    node *list = graph_reach_all(&size, r->g, formulas, count, USES_INPUT);
    unsigned notes = 0;
    if (!list) {
        graph_fail(r->g, "out of memory");
    } else if (size <= MAX_NODES) {
        /* In this order the recursion is shallow. */
        for (size_t i = 0; i < size; i++)
            r->account = (account){0, r->zero, r->zero}, rewrite_node(r, list[i]);
        for (size_t i = 0; i < count; i++) {
            r->account = (account){0, r->zero, r->zero};
            node image = with_lost_holes(r, rule_seams(r, rewrite_node(r, formulas[i])));
            notes |= image == formulas[i] ? 0 : REWRITE_CHANGED | r->account.notes;
            formulas[i] = image;
        }
    }
    free(list);
    return notes;
}

static void start_afresh(rewriter *r, rewrite_setting setting) {
    free(r->facts);
    *r = (rewriter){.g = setting.g, .setting = setting, .trials = MAX_TRIALS};
    r->zero = graph_fraction(r->g, 0, 1), r->one = graph_fraction(r->g, 1, 1);
}

unsigned rewrite_formulas(node *formulas, size_t count, rewrite_setting setting) {
    rewriter *r = calloc(1, sizeof *r);
    node *written = calloc(count + 1, sizeof *written);
    if (!r || !written)
        return free(r), free(written), graph_fail(setting.g, "out of memory"), 0;
    memcpy(written, formulas, count * sizeof *written);
    bool open_tie = has_open_tie(setting.g, formulas, count);
    start_afresh(r, setting);
    unsigned notes = rewrite_all(r, formulas, count);
    if (r->guarded && setting.unguard && drop_tolerances(r, written, count)) {
        memcpy(formulas, written, count * sizeof *written);
        start_afresh(r, setting);
        notes = REWRITE_CHANGED | REWRITE_UNGUARDED | rewrite_all(r, formulas, count);
    }
    notes |= notes && open_tie ? REWRITE_ONE_SIDED : 0;
    notes |= r->guarded && !setting.unguard ? REWRITE_GUARDED : 0;
    free(r->facts), free(r), free(written);
    return notes;
}
