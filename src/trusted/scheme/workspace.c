#include "trusted/scheme/workspace.h"

#include "trusted/exact/identity.h"
#include "trusted/interval/constant.h"

#include <stdlib.h>

enum { PRECISION = 320, FRACTION_BITS = 120, MAX_INPUTS = 2 * MAX_HALF_STENCIL * MAX_COMPONENTS };

workspace workspace_new(const problem *pr) {
    return (workspace){graph_new(), source_parameter(pr->source), SIGN_BUDGET, pr->shock.system.n};
}

/* An operation on constants that are known to be defined: a zero factor gives zero, and a kink
 * whose side is known gives that side. */
static node simplify(workspace *w, graph_node x, node a, node b, node c) {
    graph *g = w->g;
    if (x.op == OP_ABS || x.op >= OP_MIN) {
        bool extreme = x.op == OP_MIN || x.op == OP_MAX;
        node test = extreme ? graph_sub(g, a, b) : a;
        int sign = w->budget > 0 ? sign_within(&w->budget, g, test, w->range) : 0;
        if (x.op >= OP_IF && (sign || b == c))
            return sign < 0 ? b : c;
        if (sign && extreme)
            return (sign < 0) == (x.op == OP_MIN) ? a : b;
        if (sign)
            return sign < 0 ? graph_unary(g, OP_NEG, a) : a;
    }
    node n = graph_rebuild(g, x, a, b, c);
    if (n == NO_NODE)
        return n;
    x = graph_get(g, n);
    return (x.op == OP_MUL || x.op == OP_DIV) && graph_is(g, x.a, 0) ? x.a : n;
}

/* Builds node `n` of `from` in the workspace: as it is if `state` is NULL, and otherwise with every
 * argument at that state, simplified. */
static node transfer(workspace *w, const graph *from, node n, const node *state) {
    bool simplified = state != NULL;
    size_t count = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, from, n, 0);
    node *images = list ? calloc(count, sizeof *images) : NULL, image = NO_NODE;
    for (size_t i = 0; images && i < count; i++) {
        graph_node x = graph_get(from, list[i]);
        node at[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3 && at[k] != NO_NODE; k++)
            at[k] = images[graph_position(list, count, at[k])];
        image = images[i] =
            x.op == OP_RATIONAL ? graph_rational(w->g, graph_value(from, list[i]))
            : x.op == OP_INPUT
                ? (simplified ? state[x.index % w->components] : graph_input(w->g, x.index))
            : x.a == NO_NODE                         ? graph_leaf(w->g, x.op)
            : simplified && !(x.uses & USES_UNKNOWN) ? simplify(w, x, at[0], at[1], at[2])
                                                     : graph_rebuild(w->g, x, at[0], at[1], at[2]);
        /* Two kinks may look alike at the state, as max(x, 0) and min(x, 0) do, and yet not cancel.
         * So each hull that is left is widened by a number of its own. */
        if (simplified && x.op == OP_BRANCH && image != at[1] && image != at[2])
            image = images[i] = graph_ternary(w->g, OP_BRANCH, graph_fraction(w->g, 0, 1), image,
                                              graph_fraction(w->g, (slong)i, 1));
        if (image == NO_NODE)
            break;
    }
    free(images), free(list);
    return image;
}

node workspace_copy(workspace *w, const graph *from, node n) {
    return transfer(w, from, n, NULL);
}

node workspace_fraction(workspace *w, node n) {
    fault ignored;
    SCOPED(arb, x);
    SCOPED(arf, lo, hi);
    SCOPED(fmpq, least, most, guess);
    if (n == NO_NODE || graph_value(w->g, n) ||
        !constant_enclose(x, w->g, n, w->range.lo, w->range.lo, PRECISION, &ignored) ||
        arf_cmpabs_2exp_si(arb_midref(x), FRACTION_BITS) > 0 ||
        mag_cmp_2exp_si(arb_radref(x), 0) > 0)
        return n;
    arb_add_error_2exp_si(x, -PRECISION);
    arb_get_interval_arf(lo, hi, x, PRECISION);
    arf_get_fmpq(least, lo), arf_get_fmpq(most, hi);
    fmpq_simplest_between(guess, least, most);
    if (fmpq_height_bits(guess) > FRACTION_BITS)
        return n;
    node fraction = graph_rational(w->g, guess);
    bool equal = identity_decide(w->g, graph_sub(w->g, n, fraction), w->range) == IDENTITY_HOLDS;
    return equal ? fraction : n;
}

node workspace_value(workspace *w, node n, const node *state) {
    graph *g = w->g;
    node from[MAX_INPUTS], to[MAX_INPUTS], plain[MAX_COMPONENTS];
    int count = 2 * MAX_HALF_STENCIL * w->components;
    for (int i = 0; i < count; i++)
        from[i] = graph_input(g, i), to[i] = state[i % w->components];
    node value = graph_substitute(g, n, from, to, (size_t)count);
    node one = graph_add(g, graph_mul(g, graph_fraction(g, 0, 1), value), graph_fraction(g, 1, 1));
    if (sign_of(g, one, w->range) <= 0)
        return NO_NODE;
    for (int i = 0; i < w->components; i++)
        if ((plain[i] = transfer(w, g, state[i], state)) == NO_NODE)
            return NO_NODE;
    return transfer(w, g, n, plain);
}

node workspace_slope(workspace *w, node n, int input, const node *state) {
    graph *g = w->g;
    node slope = workspace_value(w, graph_derivative(g, n, graph_input(g, input)), state);
    size_t count = 0, hulls = 0;
    node *list = slope == NO_NODE ? NULL : graph_reach(&count, g, slope, 0);
    node *to = list ? calloc(count, sizeof *to) : NULL, single = NO_NODE;
    for (size_t i = 0; to && i < count; i++)
        if (graph_get(g, list[i]).op == OP_BRANCH)
            list[hulls] = list[i], to[hulls++] = graph_fraction(g, 0, 1);
    if (to)
        single = hulls ? graph_substitute(g, slope, list, to, hulls) : slope;
    /* The hulls do no harm if the slope is the same for all their values, each an input of its own.
     */
    for (size_t i = 0; i < hulls; i++)
        to[i] = graph_input(g, (int)i);
    if (hulls &&
        identity_decide(g, graph_sub(g, graph_substitute(g, slope, list, to, hulls), single),
                        w->range) != IDENTITY_HOLDS)
        single = NO_NODE;
    free(list), free(to);
    return workspace_fraction(w, single);
}
