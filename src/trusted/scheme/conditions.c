#include "trusted/scheme/conditions.h"

#include "trusted/exact/identity.h"

enum { MAX_CONTACT = 3, MAX_COLLAR_BITS = 16 };

static node times(graph *g, slong factor, node n) {
    return graph_mul(g, graph_fraction(g, factor, 1), n);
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

condition condition_damped(fmpq_t where, workspace *w, const node *c, const shock_problem *shock,
                           const fmpq_poly_t stability) {
    return inequality_decide(where, w->g, damping(w->g, c, shock->p, shock->stepping, stability),
                             w->range);
}

condition condition_von_neumann(fmpq_t where, const problem *pr, node state,
                                const fmpq_poly_t stability) {
    workspace w = workspace_new(pr);
    graph *g = w.g;
    if (!g)
        return CONDITION_UNDECIDED;
    int width = 2 * pr->shock.p;
    node u = workspace_copy(&w, pr->graph, state);
    node lambda = workspace_copy(&w, pr->graph, pr->shock.lambda);
    node flux = graph_mul(g, lambda, workspace_copy(&w, pr->graph, pr->shock.g));
    node c[2 * MAX_HALF_STENCIL + 2] = {0}; /* the slopes of lambda g, between two zeros */
    c[0] = c[width + 1] = graph_fraction(g, 0, 1);
    bool smooth = workspace_value(&w, flux, &u) != NO_NODE;
    for (int k = 0; smooth && k < width; k++)
        smooth = (c[k + 1] = workspace_slope(&w, flux, k, &u)) != NO_NODE;
    condition verdict =
        smooth ? condition_damped(where, &w, c, &pr->shock, stability) : CONDITION_UNDECIDED;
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
        node start = workspace_value(w, slope, &zero);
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
    workspace w = workspace_new(pr);
    graph *g = w.g;
    if (!g)
        return CONDITION_UNDECIDED;
    node f = workspace_copy(&w, pr->graph, pr->shock.f);
    node left = workspace_copy(&w, pr->graph, pr->shock.u_minus);
    node right = workspace_copy(&w, pr->graph, pr->shock.u_plus);
    node jump = graph_sub(g, left, right), gap = chord_gap(g, f, jump, left, right);
    bool holds = holds_on_half(where, &w, gap) &&
                 holds_on_half(where, &w, chord_gap(g, f, jump, right, left));
    condition verdict = holds ? CONDITION_HOLDS : inequality_decide(where, g, gap, w.range);
    graph_free(g);
    return verdict;
}
