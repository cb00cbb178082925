/* The method "duct". */
#include "trusted/base/decimal.h"
#include "trusted/proof/bounded/stability.h"
#include "trusted/proof/bounded/steady.h"

static const bound_key BOUNDS[] = {{"distance", true, NULL},
                                   {"radius", false, NULL},
                                   {"decay_rate", false, NULL},
                                   {"growth_rate", false, NULL},
                                   {0}};

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    return steady_begin(state, pr, duct_stencil, setup, "precision radius rate", ctx, why);
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    static const char *const claims[] = {"unstable-solution", "solution", "stable-solution"};
    steady *s = state;
    int sign = fmpq_sgn(s->rate);
    s->enclosed = s->enclosed || (steady_enclose(s, why) &&
                                  duct_conditions(&s->layer, &s->solution, s->setup.radius, why) &&
                                  (sign == 0 || stability_prove(&s->solution, s->rate, why)));
    if (!s->enclosed)
        return false;
    result_set_claim(out, claims[sign + 1], 1);
    steady_put_bounds(&out->bounds, s, slack);
    if (sign != 0)
        bound_put_size(&out->bounds, sign > 0 ? "decay_rate" : "growth_rate", s->rate);
    return true;
}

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

static void statement(text *out, const void *state, const bound_list *bounds) {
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
        describe_layer(out, s->layer, d);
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

static bool cell(solution_cell *out, void *state, slong j) {
    const steady *s = state;
    const engine *e = &s->setup.e;
    const slong N = s->stencil.n + 1;
    if (j > N)
        return false;
    vec u = vec_at(e, s->solution.state, duct_cell(&s->stencil, j));
    *out = (solution_cell){.j = j, .dx = 1 / (double)N, .e = e, .value = u};
    return true;
}

const cert_method duct_method = {
    .name = "duct",
    .state_size = sizeof(steady),
    .piece_size = sizeof(steady_piece),
    .bounds = BOUNDS,
    .begin = begin,
    .end = steady_end,
    .decode = steady_decode,
    .discard = steady_discard,
    .absorb = steady_absorb,
    .finish = finish,
    .statement = statement,
    .cell = cell,
};
