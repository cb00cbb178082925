#include "trusted/scheme/conditions.h"

#include "trusted/exact/identity.h"
#include "trusted/interval/program.h"

#include <stdlib.h>

enum { PRECISION = 128, COMMON_DENOMINATOR = 720720, MAX_CONTACT = 3, MAX_COLLAR_BITS = 16 };

/* A graph of our own, so that running into its limits harms nobody else. */
typedef struct {
    graph *g;
    parameter_range range;
    slong budget; /* for signs */
} workspace;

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

/* Builds node `n` of `from` in the workspace: as it is if `state` is NO_NODE, and otherwise with
 * every input at that state, simplified. */
static node transfer(workspace *w, const graph *from, node n, node state) {
    bool simplified = state != NO_NODE;
    size_t count = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, from, n, 0);
    node *images = list ? calloc(count, sizeof *images) : NULL, image = NO_NODE;
    for (size_t i = 0; images && i < count; i++) {
        graph_node x = graph_get(from, list[i]);
        node at[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3 && at[k] != NO_NODE; k++)
            at[k] = images[graph_position(list, count, at[k])];
        image = images[i] = x.op == OP_RATIONAL ? graph_rational(w->g, graph_value(from, list[i]))
                            : x.op == OP_INPUT  ? (simplified ? state : graph_input(w->g, x.index))
                            : x.a == NO_NODE    ? graph_leaf(w->g, x.op)
                            : simplified && !(x.uses & USES_UNKNOWN)
                                ? simplify(w, x, at[0], at[1], at[2])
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

static node times(graph *g, slong factor, node n) {
    return graph_mul(g, graph_fraction(g, factor, 1), n);
}

/* The constant `n` as a fraction, if an enclosure suggests one and algebra confirms it. */
static node as_fraction(workspace *w, node n) {
    fault ignored;
    SCOPED(arb, x);
    SCOPED(fmpq, guess);
    if (!graph_value(w->g, n) &&
        constant_enclose(x, w->g, times(w->g, COMMON_DENOMINATOR, n), w->range.lo, w->range.hi,
                         PRECISION, &ignored) &&
        arf_cmpabs_2exp_si(arb_midref(x), PRECISION) < 0 && mag_cmp_2exp_si(arb_radref(x), 0) < 0 &&
        arb_get_unique_fmpz(fmpq_numref(guess), x)) {
        node fraction = graph_mul(w->g, graph_rational(w->g, guess),
                                  graph_fraction(w->g, 1, COMMON_DENOMINATOR));
        if (identity_decide(w->g, graph_sub(w->g, n, fraction), w->range) == IDENTITY_HOLDS)
            n = fraction;
    }
    return n;
}

/* `n` with its first `count` inputs at `u`, simplified. NO_NODE unless that is defined over the
 * whole range. */
static node value_at(workspace *w, node n, node u, int count) {
    graph *g = w->g;
    node from[2 * MAX_HALF_STENCIL], to[2 * MAX_HALF_STENCIL];
    for (int i = 0; i < count; i++)
        from[i] = graph_input(g, i), to[i] = u;
    node value = graph_substitute(g, n, from, to, (size_t)count);
    node one = graph_add(g, times(g, 0, value), graph_fraction(g, 1, 1));
    node state = sign_of(g, one, w->range) > 0 ? transfer(w, g, u, u) : NO_NODE;
    return state == NO_NODE ? NO_NODE : transfer(w, g, n, state);
}

/* Whether `n` exists, and no hull of two slopes is left in it. */
static bool is_single_valued(const graph *g, node n) {
    size_t count = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, g, n, 0);
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = graph_get(g, list[i]).op != OP_BRANCH;
    free(list);
    return ok;
}

/* re + i sin(theta) im, where both are polynomials in t = sin(theta/2)^2. */
typedef struct {
    node re, im;
} wave;

static wave product(graph *g, wave x, wave y) {
    node t = graph_input(g, 0);
    node sine_squared = times(g, 4, graph_sub(g, t, graph_power(g, t, 2)));
    node cross = graph_mul(g, sine_squared, graph_mul(g, x.im, y.im));
    return (wave){graph_sub(g, graph_mul(g, x.re, y.re), cross),
                  graph_add(g, graph_mul(g, x.re, y.im), graph_mul(g, x.im, y.re))};
}

/* 1 - |R(z)|^2. An Euler step adds (c[p + m + 1] - c[p + m]) v_{j+m} to v_j, for |m| <= p.
 * The flow needs -Re z >= 0 instead, and backward Euler |1 - z|^2 - 1 >= 0. */
static node damping(graph *g, const node *c, int p, step_kind stepping,
                    const fmpq_poly_t stability) {
    node zero = graph_fraction(g, 0, 1), one = graph_fraction(g, 1, 1);
    wave turn = {graph_sub(g, one, times(g, 2, graph_input(g, 0))), one}, power = {one, zero};
    wave z = {graph_sub(g, c[p + 1], c[p]), zero}, r = {zero, zero};
    for (int m = 1; m <= p; m++) {
        power = product(g, power, turn);
        node ahead = graph_sub(g, c[p + m + 1], c[p + m]);
        node behind = graph_sub(g, c[p - m + 1], c[p - m]);
        z.re = graph_add(g, z.re, graph_mul(g, graph_add(g, ahead, behind), power.re));
        z.im = graph_add(g, z.im, graph_mul(g, graph_sub(g, ahead, behind), power.im));
    }
    if (stepping != STEP_EXPLICIT) {
        node square = product(g, z, (wave){z.re, times(g, -1, z.im)}).re;
        return graph_sub(g, stepping == STEP_SEMI_DISCRETE ? zero : square, times(g, 2, z.re));
    }
    SCOPED(fmpq, coefficient);
    for (slong k = fmpq_poly_degree(stability); k >= 0; k--) {
        fmpq_poly_get_coeff_fmpq(coefficient, stability, k);
        r = product(g, r, z);
        r.re = graph_add(g, r.re, graph_rational(g, coefficient));
    }
    return graph_sub(g, one, product(g, r, (wave){r.re, times(g, -1, r.im)}).re);
}

condition condition_von_neumann(fmpq_t where, const problem *pr, node state,
                                const fmpq_poly_t stability) {
    workspace w = {graph_new(), source_parameter(pr->source), SIGN_BUDGET};
    graph *g = w.g;
    if (!g)
        return CONDITION_UNDECIDED;
    int width = 2 * pr->shock.p;
    node u = transfer(&w, pr->graph, state, NO_NODE);
    node lambda = transfer(&w, pr->graph, pr->shock.lambda, NO_NODE);
    node flux = graph_mul(g, lambda, transfer(&w, pr->graph, pr->shock.g, NO_NODE));
    node c[2 * MAX_HALF_STENCIL + 2] = {0}; /* the slopes of lambda g, between two zeros */
    c[0] = c[width + 1] = graph_fraction(g, 0, 1);
    bool smooth = value_at(&w, flux, u, width) != NO_NODE;
    for (int k = 0; smooth && k < width; k++) {
        node slope = value_at(&w, graph_derivative(g, flux, graph_input(g, k)), u, width);
        if ((smooth = is_single_valued(g, slope)))
            c[k + 1] = as_fraction(&w, slope);
    }
    node margin = smooth ? damping(g, c, pr->shock.p, pr->shock.stepping, stability) : NO_NODE;
    condition verdict = inequality_decide(where, g, margin, w.range);
    graph_free(g);
    return verdict;
}

/* Whether n >= 0 for t from `from` to `to`. */
static bool holds_between(fmpq_t scratch, workspace *w, node n, node from, node to) {
    graph *g = w->g;
    node t = graph_input(g, 0), s = graph_add(g, from, graph_mul(g, graph_sub(g, to, from), t));
    return inequality_decide(scratch, g, graph_substitute(g, n, &t, &s, 1), w->range) ==
           CONDITION_HOLDS;
}

/* Whether `gap`, which vanishes at t = 0, is >= 0 up to t = 1/2. Near 0 that follows from the sign
 * of a derivative, if the lower ones vanish at 0 and are defined. */
static bool holds_on_half(fmpq_t scratch, workspace *w, node gap) {
    graph *g = w->g;
    node zero = graph_fraction(g, 0, 1), slope = gap, defined = zero;
    for (int order = 1; order <= MAX_CONTACT; order++) {
        defined = graph_add(g, defined, times(g, 0, slope));
        slope = graph_derivative(g, slope, graph_input(g, 0));
        node start = value_at(w, slope, zero, 1);
        if (sign_of(g, start, w->range) || identity_decide(g, start, w->range) != IDENTITY_HOLDS)
            break;
    }
    for (int bits = 2; bits <= MAX_COLLAR_BITS; bits *= 2) {
        node collar = graph_fraction(g, 1, (ulong)1 << bits);
        if (holds_between(scratch, w, graph_add(g, slope, defined), zero, collar))
            return holds_between(scratch, w, gap, collar, graph_fraction(g, 1, 2));
    }
    return false;
}

/* jump (chord - f), a share t of the way from a to b. */
static node chord_gap(graph *g, node f, node jump, node a, node b) {
    node t = graph_input(g, 0), u = graph_add(g, a, graph_mul(g, t, graph_sub(g, b, a)));
    node first = graph_substitute(g, f, &t, &a, 1), last = graph_substitute(g, f, &t, &b, 1);
    node chord = graph_add(g, first, graph_mul(g, t, graph_sub(g, last, first)));
    return graph_mul(g, jump, graph_sub(g, chord, graph_substitute(g, f, &t, &u, 1)));
}

condition condition_oleinik(fmpq_t where, const problem *pr) {
    workspace w = {graph_new(), source_parameter(pr->source), SIGN_BUDGET};
    graph *g = w.g;
    if (!g)
        return CONDITION_UNDECIDED;
    node f = transfer(&w, pr->graph, pr->shock.f, NO_NODE);
    node left = transfer(&w, pr->graph, pr->shock.u_minus, NO_NODE);
    node right = transfer(&w, pr->graph, pr->shock.u_plus, NO_NODE);
    node jump = graph_sub(g, left, right), gap = chord_gap(g, f, jump, left, right);
    bool holds = holds_on_half(where, &w, gap) &&
                 holds_on_half(where, &w, chord_gap(g, f, jump, right, left));
    condition verdict = holds ? CONDITION_HOLDS : inequality_decide(where, g, gap, w.range);
    graph_free(g);
    return verdict;
}
