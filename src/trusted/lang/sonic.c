#include "trusted/lang/sonic.h"

#include "trusted/interval/constant.h"

enum { PRECISION = 128, MAX_SNAP_BITS = 32 };

static node slope_at(graph *g, node slope, node x) {
    node input = graph_input(g, 0);
    return graph_substitute(g, slope, &input, &x, 1);
}

/* The simplest fraction near `root` at the parameter's lower end, if it is short. */
static node nearby_fraction(graph *g, node root, parameter_range range) {
    fault ignored;
    SCOPED(arb, ball);
    if (!constant_enclose(ball, g, root, range.lo, range.lo, PRECISION, &ignored) ||
        arf_cmpabs_2exp_si(arb_midref(ball), MAX_SNAP_BITS) >= 0 ||
        mag_cmp_2exp_si(arb_radref(ball), 0) >= 0)
        return NO_NODE;
    SCOPED(arf, end);
    SCOPED(fmpq, lo, hi, simplest);
    arb_add_error_2exp_si(ball, -3 * MAX_SNAP_BITS);
    arb_get_lbound_arf(end, ball, PRECISION);
    arf_get_fmpq(lo, end);
    arb_get_ubound_arf(end, ball, PRECISION);
    arf_get_fmpq(hi, end);
    fmpq_simplest_between(simplest, lo, hi);
    return fmpq_height_bits(simplest) <= MAX_SNAP_BITS ? graph_rational(g, simplest) : NO_NODE;
}

/* Whether `x` is exactly a zero of f' strictly between the end states. */
static bool is_sonic(source *s, node slope, node x, node u_minus, node u_plus) {
    graph *g = s->graph;
    return graph_is(g, slope_at(g, slope, x), 0) &&
           sign_of(g, graph_sub(g, u_minus, x), s->parameter) *
                   sign_of(g, graph_sub(g, x, u_plus), s->parameter) >
               0;
}

static node inner_sonic(source *s, node slope, node u_minus, node u_plus) {
    graph *g = s->graph;
    node zero = graph_fraction(g, 0, 1), sum = graph_add(g, u_minus, u_plus);
    node middle = graph_mul(g, graph_fraction(g, 1, 2), sum);
    if (is_sonic(s, slope, zero, u_minus, u_plus))
        return zero;
    if (is_sonic(s, slope, middle, u_minus, u_plus))
        return middle;
    bool falling = sign_of(g, graph_sub(g, u_minus, u_plus), s->parameter) > 0;
    node root = graph_ternary(g, OP_ROOT, slope_at(g, slope, graph_leaf(g, OP_UNKNOWN)),
                              falling ? u_plus : u_minus, falling ? u_minus : u_plus);
    node fraction = root == NO_NODE ? root : nearby_fraction(g, root, s->parameter);
    return is_sonic(s, slope, fraction, u_minus, u_plus) ? fraction : root;
}

bool sonic_find(source *s, node slope, node u_minus, node u_plus, fault *why) {
    graph *g = s->graph;
    node left = slope_at(g, slope, u_minus), right = slope_at(g, slope, u_plus);
    int signs = sign_of(g, left, s->parameter) * sign_of(g, right, s->parameter);
    if (graph_is(g, left, 0) || graph_is(g, right, 0))
        s->sonic = graph_is(g, left, 0) ? u_minus : u_plus;
    else if (signs < 0)
        s->sonic = inner_sonic(s, slope, u_minus, u_plus);
    else if (!signs)
        return fault_refuse(why,
                            "the scheme needs the sonic point, but the signs of f'(u-) and "
                            "f'(u+) cannot be decided%s",
                            s->parameter.name ? " or change within the range" : "");
    s->sonic_points = signs <= 0;
    return graph_ok(g, why);
}
