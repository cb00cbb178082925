#include "trusted/proof/segments/implicit.h"

#include "trusted/interval/sign.h"
#include "trusted/scheme/constants.h"

#include <math.h>

enum { PRECISION = 128 };
/* A smaller rate is stated as this, to keep its decimal short. */
static const double LEAST_RATE = 1e-30;

const char *euler_view_method(const problem *given) {
    return given->shock.stepping == STEP_EXPLICIT        ? given->shock.tableau->title
           : given->shock.stepping == STEP_SEMI_DISCRETE ? "the semi-discrete flow"
                                                         : "backward Euler";
}

bool euler_view_refuse_motion(const problem *given, fault *why) {
    if (given->shock.stepping == STEP_EXPLICIT)
        return fault_refuse(why, "an auxiliary Euler step serves only a standing shock");
    return fault_refuse(why,
                        "%s is covered only for a standing shock, with f(u_minus) = f(u_plus), and "
                        "this one moves. Try an explicit method, such as time = ssprk3, or "
                        "u_plus = conjugate(a, b), which finds the standing shock's state between "
                        "a and b",
                        euler_view_method(given));
}

static bool enclose_lambda(arb_t out, const problem *given, fault *why) {
    parameter_range range = source_parameter(given->source);
    return constant_enclose(out, given->graph, given->shock.lambda, range.lo, range.hi, PRECISION,
                            why) &&
           (arb_is_positive(out) ||
            fault_refuse(why, "the hypothesis lambda > 0 is not confirmed"));
}

/* With an r of at least lambda / step. */
static bool step_is_averaged(const problem *given, const fmpq_t step, fault *why) {
    SCOPED(arb, lambda);
    SCOPED(arf, end);
    SCOPED(fmpq, r);
    if (!enclose_lambda(lambda, given, why))
        return false;
    arb_get_ubound_arf(end, lambda, PRECISION);
    double most = arf_get_d(end, ARF_RND_CEIL);
    arf_set_d(end, isfinite(most) ? most : 0);
    arf_get_fmpq(r, end);
    fmpq_div(r, r, step);
    return (isfinite(most) && tableau_averages(given->shock.tableau, r)) ||
           fault_refuse(why, "the time step is not an average of Euler steps of that length");
}

bool euler_view_init(euler_view *view, const problem *given, const fmpq_t step, fault *why) {
    const shock_problem *shock = &given->shock;
    *view = (euler_view){given, *given};
    if (fmpq_sgn(step) <= 0)
        return fault_refuse(why, "the Euler step must be positive");
    if (shock->stepping == STEP_EXPLICIT && !step_is_averaged(given, step, why))
        return false;
    view->euler.shock.lambda = graph_rational(given->graph, step);
    view->euler.shock.tableau = tableau_of(TIME_EULER);
    node rise = graph_sub(given->graph, on_constant_data(given, shock->f, shock->u_minus),
                          on_constant_data(given, shock->f, shock->u_plus));
    if (!shock->conjugate && sign_of(given->graph, rise, source_parameter(given->source)))
        return euler_view_refuse_motion(given, why);
    return graph_ok(given->graph, why);
}

/* R(z), by Horner's rule. */
static void stability_function(arb_t out, const tableau *t, const arb_t z) {
    fmpq_poly_t R;
    fmpq_poly_init(R);
    tableau_stability_polynomial(R, t);
    SCOPED(fmpq, exact);
    SCOPED(arb, term);
    arb_zero(out);
    for (slong k = fmpq_poly_degree(R); k >= 0; k--) {
        fmpq_poly_get_coeff_fmpq(exact, R, k);
        arb_set_fmpq(term, exact, PRECISION);
        arb_addmul(term, out, z, PRECISION);
        arb_swap(out, term);
    }
    fmpq_poly_clear(R);
}

bool euler_view_rate(double *rate, const euler_view *view, fault *why) {
    const problem *given = view->given;
    SCOPED(arb, decay, z, term);
    SCOPED(arf, end);
    if (!enclose_lambda(decay, given, why))
        return false;
    arb_get_lbound_arf(end, decay, PRECISION);
    arb_set_arf(decay, end);

    /* decay = (1 - r) lambda / step, for an r strictly above the Euler step's rate. */
    arb_set_d(term, nextafter(*rate, 2));
    arb_submul(decay, decay, term, PRECISION);
    arb_set_fmpq(term, graph_value(given->graph, view->euler.shock.lambda), PRECISION);
    arb_div(decay, decay, term, PRECISION);

    /* The method's factor for z = -decay: exp(z) for the flow, whose lambda is 1; R(z); 1/(1 - z).
     */
    arb_neg(z, decay);
    if (given->shock.stepping == STEP_SEMI_DISCRETE) {
        arb_exp(term, z, PRECISION);
    } else if (given->shock.stepping == STEP_EXPLICIT) {
        stability_function(term, given->shock.tableau, z);
    } else {
        arb_add_ui(term, decay, 1, PRECISION);
        arb_inv(term, term, PRECISION);
    }
    arb_get_ubound_arf(end, term, PRECISION);
    *rate = fmax(arf_get_d(end, ARF_RND_CEIL), LEAST_RATE);
    return (arb_is_positive(decay) && *rate < 1) ||
           fault_refuse(why, "the rate of decay is too near 1 to state");
}
