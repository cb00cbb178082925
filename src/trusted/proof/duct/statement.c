#include "trusted/proof/duct/statement.h"

static void describe_stability(text *out, int sign, const bound_list *bounds) {
    text_format(out, " For the method of lines, du/dt = -T(u), ");
    if (sign > 0)
        text_format(out,
                    "u is stable: all small perturbations decay at least as fast as a "
                    "constant times exp(-%s t).",
                    describe_factor(bounds, "decay_rate").text);
    else if (sign < 0)
        text_format(out,
                    "u is unstable: some perturbations, however small, grow at least as fast as "
                    "a constant times exp(%s t) until they leave a fixed neighbourhood of u.",
                    describe_factor(bounds, "growth_rate").text);
    else
        text_format(out, "nothing is claimed.");
}

/* j/N, rounded only if it has more than six decimals. */
static decimal place_of(slong j, slong N, rounding outwards) {
    return decimal_of_double((double)j / (double)N, 6, j * 1000000 % N ? outwards : ROUND_NEAREST);
}

static void describe_layer(text *out, duct_layer layer, const duct_problem *d) {
    slong before = layer.last_supersonic, after = layer.first_subsonic;
    text_format(out,
                " Its shock stands between x = %s and x = %s: f'(u_j) > 0 for j <= %ld, and "
                "f'(u_j) < 0 for j >= %ld.",
                place_of(before, d->N, ROUND_DOWN).text, place_of(after, d->N, ROUND_UP).text,
                before, after);
}

static void describe_equation(text *out, const duct_problem *d) {
    text_format(out, " Here T(u)_j = (g(u_j, u_{j+1}) - g(u_{j-1}, u_j))/h + %s, with h = 1/%ld.",
                d->has_source ? "source(j h, h, u_{j-1}, u_j, u_{j+1})" : "b(j h, u_j)", d->N);
}

void duct_statement(text *out, const void *state, const bound_list *bounds) {
    const steady *s = state;
    const duct_problem *d = s->stencil.problem->bounded;
    text_format(out, "Let T(u) = 0 be ");
    scheme_describe(out, d->scheme);
    text_format(out,
                " for f(u)_x + b(x, u) = 0 on the mesh x = j/%ld, with u_0 = u_minus and u_%ld = "
                "u_plus. It ",
                d->N, d->N);
    steady_describe(out, bounds, "u");
    if (s->enclosed) /* `show` states a claim without enclosing the solution */
        describe_layer(out, ((const duct_state *)state)->layer, d);
    if (d->u_min != NO_NODE || d->u_max != NO_NODE)
        text_format(out, " In every cell %su_j%s.", d->u_min == NO_NODE ? "" : "u_min < ",
                    d->u_max == NO_NODE ? "" : " < u_max");
    describe_stability(out, fmpq_sgn(s->rate), bounds);
    if (!d->scheme)
        describe_equation(out, d);
    if (d->shock)
        text_format(out,
                    " That its shock is at the place which `shock = %ld` asks for is not checked.",
                    d->shock);
    data_describe(out, s->stencil.problem);
}
