/* Limiters, as functions of two differences that need no quotient and no `if`. */
#include "trusted/rewrite/rules.h"

enum { MINMOD, VAN_LEER, HALF_VAN_LEER, MONOTONISED_CENTRAL, SUPERBEE, LIMITERS };
enum { MAX_DEPTH = 8 };

static node minmod(const rewriter *r, node x, node y) {
    node least = graph_binary(r->g, OP_MIN, x, y), most = graph_binary(r->g, OP_MAX, x, y);
    return graph_binary(r->g, OP_MAX, least, graph_binary(r->g, OP_MIN, most, r->zero));
}

/* Each is continuous, and has L(t x, t y) = t L(x, y) for every real t, and L(x, 0) = 0. */
static node limiter(const rewriter *r, int which, node x, node y) {
    graph *g = r->g;
    node two = graph_fraction(g, 2, 1);
    if (which == VAN_LEER || which == HALF_VAN_LEER)
        return graph_div(g, graph_binary(g, OP_HARMONIC, x, y), which == VAN_LEER ? r->one : two);
    if (which == MINMOD)
        return minmod(r, x, y);
    node twice = graph_mul(g, two, minmod(r, x, y));
    if (which == MONOTONISED_CENTRAL)
        return minmod(r, twice, graph_div(g, graph_add(g, x, y), two));
    node least = graph_binary(g, OP_MIN, x, y), most = graph_binary(g, OP_MAX, x, y);
    return graph_add(
        g,
        graph_binary(g, OP_MAX, r->zero, graph_binary(g, OP_MIN, graph_mul(g, two, least), most)),
        graph_binary(g, OP_MIN, r->zero, graph_binary(g, OP_MAX, graph_mul(g, two, most), least)));
}

/* n without its sign and any abs. */
static node bare(const rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    return x.op == OP_NEG || x.op == OP_ABS ? bare(r, x.a) : n;
}

/* Guesses the two differences: from a divisor x + y, a test of x y, tests of x and of y, or a
 * branch that is their mean already. */
static bool guess_pair(const rewriter *r, node n, node *x, node *y) {
    graph_node top = shape_of(r, n), test = shape_of(r, top.op == OP_IF ? bare(r, top.a) : top.b);
    graph_node inner = shape_of(r, shape_of(r, top.b).op >= OP_IF ? top.b : top.c);
    graph_node mean = shape_of(r, without_factor(r, moves(r, top.b) ? top.b : top.c));
    if (top.op == OP_IF && mean.op == OP_HARMONIC)
        *x = mean.a, *y = mean.b;
    else if (test.op == (top.op == OP_IF ? OP_MUL : OP_ADD))
        *x = bare(r, test.a), *y = bare(r, test.b);
    else if (top.op == OP_IF && inner.op >= OP_IF)
        *x = bare(r, top.a), *y = bare(r, inner.a);
    else
        return false;
    return moves(r, *x) && moves(r, *y) && *x != *y;
}

/* The part of n that is taken where x y <= 0, if n tests just that. Where x y > 0, none of the
 * usual divisors is 0. */
static node unguarded_part(rewriter *r, node n, node product) {
    graph_node top = shape_of(r, n);
    node k = top.op == OP_IF ? linear_ratio(r, top.a, product) : NO_NODE;
    if (k == NO_NODE)
        return n;
    bool rises = fmpq_sgn(graph_value(r->g, k)) > 0;
    return top.index != (rises ? TIE_FIRST : TIE_SECOND) ? n : rises ? top.b : top.c;
}

/* Whether |n| is one of some means of |x| and |y|, each at most 2 min(|x|, |y|) for x y >= 0. */
static bool is_mean(rewriter *r, node n, int which, node x, node y) {
    graph *g = r->g;
    node top = graph_mul(g, graph_fraction(g, 1 + (which == VAN_LEER), 1), graph_mul(g, x, y));
    node p = graph_unary(g, OP_ABS, x), q = graph_unary(g, OP_ABS, y);
    const node means[] = {graph_div(g, top, graph_add(g, x, y)),
                          graph_div(g, top, graph_add(g, p, q)), graph_binary(g, OP_MIN, p, q)};
    for (int k = 0; k < 3; k++)
        if (agrees_by_cases(r, graph_power(g, n, 2), graph_power(g, means[k], 2)))
            return true;
    return false;
}

/* Whether each branch of n that divides by a named divisor is the limiter off its region too, or is
 * a mean and counts only where x y >= 0. Agreement on a thin region would say nothing of a branch
 * that has no value there. */
static bool has_usual_holes(rewriter *r, node n, int which, node x, node y) {
    node product = graph_mul(r->g, x, y);
    leaves all = {0};
    bool ok = leaves_add(r, &all, (region){.value = unguarded_part(r, n, product)});
    for (int i = 0; ok && i < all.count; i++) {
        node leaf = all.leaf[i].value;
        all.leaf[i].value = graph_binary(r->g, OP_MIN, product, r->zero);
        ok = !may_fill(r, leaf) || agrees_by_cases(r, leaf, limiter(r, which, x, y)) ||
             (is_mean(r, leaf, which, x, y) && region_vanishes(r, all.leaf + i, NO_NODE));
    }
    return ok;
}

/* The divisors with which limiters of x and y are written. */
static void name_usual_divisors(rewriter *r, node x, node y) {
    graph *g = r->g;
    for (int sizes = 0; sizes < 2; sizes++) {
        name_divisor(r, x), name_divisor(r, y), name_divisor(r, graph_add(g, x, y));
        name_divisor(r, graph_add(g, graph_div(g, r->one, x), graph_div(g, r->one, y)));
        name_divisor(r, graph_add(g, r->one, graph_div(g, x, y)));
        name_divisor(r, graph_add(g, r->one, graph_div(g, y, x)));
        x = graph_unary(g, OP_ABS, x), y = graph_unary(g, OP_ABS, y);
    }
}

/* Whether n is that limiter, its holes included. Nothing stays named. */
static bool is_limiter(rewriter *r, node n, int which, node x, node y) {
    if (!agrees_by_cases(r, n, limiter(r, which, x, y)))
        return false;
    node named = r->fills;
    name_usual_divisors(r, x, y);
    bool usual = has_usual_holes(r, n, which, x, y);
    return r->fills = named, usual;
}

/* L1: a formula that is proved to be one of the limiters. */
node rule_limiter(rewriter *r, node n) {
    graph_node top = shape_of(r, n);
    node x = NO_NODE, y = NO_NODE;
    if (!guess_pair(r, n, &x, &y) || (top.op == OP_DIV && !vanishes_at_an_end(r, top.b)) ||
        !vanishes_at_an_end(r, x) || !vanishes_at_an_end(r, y))
        return n;
    for (int which = 0; which < LIMITERS; which++)
        if (is_limiter(r, n, which, x, y))
            return name_usual_divisors(r, x, y), limiter(r, which, x, y);
    return n;
}

/* For b > 0, b phi(a/b), if phi is built from input 0 by sums, multiples, min, max and abs. */
static node homogeneous(const rewriter *r, node phi, node a, node b, int depth) {
    graph *g = r->g;
    graph_node x = shape_of(r, phi);
    if (!moves(r, phi) || x.op == OP_INPUT)
        return x.op == OP_INPUT ? a : graph_mul(g, phi, b);
    if (depth == 0)
        return NO_NODE;
    node first = homogeneous(r, x.a, a, b, depth - 1);
    if (x.op == OP_NEG || x.op == OP_ABS)
        return graph_unary(g, x.op, first);
    if ((x.op == OP_MUL || x.op == OP_DIV) && !moves(r, x.b))
        return graph_binary(g, x.op, first, x.b);
    if (x.op == OP_MUL && !moves(r, x.a))
        return graph_mul(g, x.a, homogeneous(r, x.b, a, b, depth - 1));
    if (x.op == OP_ADD || x.op == OP_SUB || x.op == OP_MIN || x.op == OP_MAX)
        return graph_binary(g, x.op, first, homogeneous(r, x.b, a, b, depth - 1));
    return NO_NODE;
}

/* L2: b phi(a/b), continued to b = 0; or NO_NODE. */
static node limited(rewriter *r, node phi, node a, node b) {
    graph *g = r->g;
    node t = graph_input(g, 0);
    for (int which = 0; which < LIMITERS; which++)
        if (is_limiter(r, phi, which, t, r->one))
            return name_usual_divisors(r, graph_div(g, a, b), r->one), limiter(r, which, a, b);
    /* If P(t, 0) = 0, then b phi(a/b) = P(a, max(b, 0)) - P(-a, max(-b, 0)). */
    node limit = homogeneous(r, phi, t, r->zero, MAX_DEPTH);
    if (!region_vanishes(r, &(region){.value = limit}, NO_NODE))
        return NO_NODE;
    node halves[2];
    for (int side = 0; side < 2; side++) {
        halves[side] = homogeneous(r, phi, a, graph_binary(g, OP_MAX, r->zero, b), MAX_DEPTH);
        a = graph_unary(g, OP_NEG, a), b = graph_unary(g, OP_NEG, b);
    }
    return graph_sub(g, halves[0], halves[1]);
}

/* A quotient not far down in n, whose divisor is 0 on an end state; or NO_NODE. */
static node find_ratio(rewriter *r, node n, int depth) {
    graph_node x = shape_of(r, n);
    if (depth == 0 || !moves(r, n))
        return NO_NODE;
    if (x.op == OP_DIV && moves(r, x.a) && vanishes_at_an_end(r, x.b))
        return n;
    node found = find_ratio(r, x.a, depth - 1);
    found = found != NO_NODE ? found : find_ratio(r, x.b, depth - 1);
    return found != NO_NODE ? found : find_ratio(r, x.c, depth - 1);
}

/* Whether all that moves in n passes through `part`. */
static bool is_function_of(const rewriter *r, node n, node part, int depth) {
    graph_node x = shape_of(r, n);
    if (n == part || !moves(r, n))
        return true;
    return depth > 0 && x.op != OP_INPUT && is_function_of(r, x.a, part, depth - 1) &&
           is_function_of(r, x.b, part, depth - 1) && is_function_of(r, x.c, part, depth - 1);
}

/* n times the divisor of `ratio`, multiplied out down to functions of the ratio; or NO_NODE. */
static node times_divisor(rewriter *r, node n, node ratio, int depth) {
    graph *g = r->g;
    graph_node x = shape_of(r, n), quotient = shape_of(r, ratio);
    node t = graph_input(g, 0), phi = graph_substitute(g, n, &ratio, &t, 1);
    if (phi == n || depth == 0)
        return phi == n ? graph_mul(g, n, quotient.b) : NO_NODE;
    if (is_function_of(r, n, ratio, MAX_DEPTH))
        return limited(r, phi, quotient.a, quotient.b);
    if (x.op == OP_NEG)
        return graph_unary(g, OP_NEG, times_divisor(r, x.a, ratio, depth - 1));
    if (x.op == OP_ADD || x.op == OP_SUB) {
        node first = times_divisor(r, x.a, ratio, depth - 1);
        return graph_binary(g, x.op, first, times_divisor(r, x.b, ratio, depth - 1));
    }
    if ((x.op == OP_MUL || x.op == OP_DIV) && graph_substitute(g, x.b, &ratio, &t, 1) == x.b)
        return graph_binary(g, x.op, times_divisor(r, x.a, ratio, depth - 1), x.b);
    if (x.op == OP_MUL && graph_substitute(g, x.a, &ratio, &t, 1) == x.a)
        return graph_mul(g, x.a, times_divisor(r, x.b, ratio, depth - 1));
    return NO_NODE;
}

/* n / b with no division by b, if n is a multiple of it; else NO_NODE. */
static node cofactor(rewriter *r, node n, node b) {
    monomial m = {.scale = r->one};
    bool ok = monomial_add(r, &m, n, 1);
    for (int i = 0; ok && i < m.count; i++) {
        node k = m.power[i] > 0 ? linear_ratio(r, m.of[i], b) : NO_NODE;
        if (k != NO_NODE) {
            monomial rest = monomial_without(m, i, 1);
            return graph_mul(r->g, k, monomial_node(r, &rest));
        }
    }
    return name_divisor(r, b), quotient_cancelled(r, graph_div(r->g, n, b));
}

node rule_ratio(rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    const node sides[] = {x.a, x.b};
    for (int k = 0; k < 2 && moves(r, x.a) && moves(r, x.b) && !graph_is_total(r->g, n); k++) {
        r->fills = r->one;
        node ratio = find_ratio(r, sides[k], MAX_DEPTH);
        node product = ratio == NO_NODE ? ratio : times_divisor(r, sides[k], ratio, MAX_DEPTH);
        node rest = product == NO_NODE ? product : cofactor(r, sides[!k], shape_of(r, ratio).b);
        if (rest != NO_NODE)
            return name_divisor(r, shape_of(r, ratio).b), graph_mul(r->g, rest, product);
    }
    return n;
}
