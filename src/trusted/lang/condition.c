#include "trusted/lang/condition.h"

/* gap < 0, or gap <= 0 if `weak`; or else "not first"; or else "first and second". */
struct condition {
    node gap;
    bool weak;
    const condition *first, *second;
};

const condition CONDITION_TRUE = {.gap = NO_NODE, .weak = true}, CONDITION_FALSE = {.gap = NO_NODE};

static const condition *keep(source *s, condition c, fault *why) {
    condition *kept = arena_take(&s->arena, sizeof c, why);
    if (kept)
        *kept = c;
    return kept;
}

/* The sign of `gap` if it is a constant and that can be decided, else 0. */
static int decided_sign(source *s, node gap) {
    if (graph_get(s->graph, gap).uses & (USES_INPUT | USES_UNKNOWN))
        return 0;
    for (int i = 0; i < s->decided_count; i++)
        if (s->decided[i].gap == gap)
            return s->decided[i].sign;
    int sign = sign_within(&s->sign_budget, s->graph, gap, s->parameter);
    s->work += s->sign_budget < 0 ? MAX_WORK : 0;
    if (s->decided_count < REMEMBERED_SIGNS)
        s->decided[s->decided_count++] = (decided_gap){gap, sign};
    return sign;
}

const condition *condition_compare(source *s, const char *relation, value a, value b, place at,
                                   fault *why) {
    graph *g = s->graph;
    if (a == NO_NODE || b == NO_NODE)
        return NULL;
    if (value_length(s, a) || value_length(s, b)) {
        (void)place_blame(at, why, "vectors cannot be compared: compare components, as in u[1]");
        return NULL;
    }
    if (*relation == '!')
        return condition_not(s, condition_compare(s, "==", a, b, at, why), why);
    /* a == b is |b - a| <= 0. */
    node gap = *relation == '<' ? graph_sub(g, a, b) : graph_sub(g, b, a);
    gap = *relation == '=' ? graph_unary(g, OP_ABS, gap) : gap;
    bool weak = relation[1] == '=';
    if (gap == NO_NODE)
        return NULL;
    int sign = graph_is(g, gap, 0) ? (weak ? -1 : 1) : decided_sign(s, gap);
    if (sign)
        return sign < 0 ? &CONDITION_TRUE : &CONDITION_FALSE;
    return keep(s, (condition){.gap = gap, .weak = weak}, why);
}

const condition *condition_not(source *s, const condition *c, fault *why) {
    if (c == &CONDITION_TRUE || c == &CONDITION_FALSE)
        return c == &CONDITION_TRUE ? &CONDITION_FALSE : &CONDITION_TRUE;
    return c ? keep(s, (condition){.first = c}, why) : NULL;
}

const condition *condition_and(source *s, const condition *first, const condition *second,
                               fault *why) {
    if (!first || !second)
        return NULL;
    if (first == &CONDITION_TRUE || second == &CONDITION_TRUE)
        return first == &CONDITION_TRUE ? second : first;
    if (first == &CONDITION_FALSE || second == &CONDITION_FALSE)
        return &CONDITION_FALSE;
    return keep(s, (condition){.first = first, .second = second}, why);
}

static value select_number(source *s, const node *branches, const void *detail, fault *why) {
    const condition *c = detail;
    (void)why;
    return graph_switch(s->graph, OP_IF, c->weak ? TIE_FIRST : TIE_SECOND, c->gap, branches[0],
                        branches[1]);
}

value condition_select(source *s, const condition *c, value yes, value no, place at, fault *why) {
    for (; c->first; c = c->first) {
        value held = yes;
        yes = c->second ? condition_select(s, c->second, yes, no, at, why) : no;
        no = c->second ? no : held;
    }
    if (!value_check_alike(s, yes, no, "choose between", at, why))
        return NO_NODE;
    return value_map(s, select_number, c, (value[]){yes, no}, 2, at, why);
}
