#include "trusted/proof/segments/implicit.h"

#include "trusted/interval/sign.h"
#include "trusted/scheme/constants.h"

#include <math.h>

enum { PRECISION = 128 };
/* A smaller rate is stated as this, to keep its decimal short. */
static const double LEAST_RATE = 1e-30;

bool euler_view_refuse_motion(const problem *given, fault *why) {
    return fault_refuse(why,
                        "%s is covered only for a standing shock, with f(u_minus) = f(u_plus), and "
                        "this one moves. Try an explicit method, such as time = ssprk3, or "
                        "u_plus = conjugate(a, b), which finds the standing shock's state between "
                        "a and b",
                        given->shock.stepping == STEP_SEMI_DISCRETE ? "the semi-discrete flow"
                                                                    : "backward Euler");
}

bool euler_view_init(euler_view *view, const problem *given, const fmpq_t step, fault *why) {
    const shock_problem *shock = &given->shock;
    *view = (euler_view){given, *given};
    if (fmpq_sgn(step) <= 0)
        return fault_refuse(why, "the Euler step must be positive");
    view->euler.shock.lambda = graph_rational(given->graph, step);
    node rise = graph_sub(given->graph, on_constant_data(given, shock->f, shock->u_minus),
                          on_constant_data(given, shock->f, shock->u_plus));
    if (!shock->conjugate && sign_of(given->graph, rise, source_parameter(given->source)))
        return euler_view_refuse_motion(given, why);
    return graph_ok(given->graph, why);
}

bool euler_view_rate(double *rate, const euler_view *view, fault *why) {
    const problem *given = view->given;
    parameter_range range = source_parameter(given->source);
    SCOPED(arb, decay, term);
    SCOPED(arf, end);
    if (!constant_enclose(decay, given->graph, given->shock.lambda, range.lo, range.hi, PRECISION,
                          why))
        return false;
    if (!arb_is_positive(decay))
        return fault_refuse(why, "the hypothesis lambda > 0 is not confirmed");
    arb_get_lbound_arf(end, decay, PRECISION);
    arb_set_arf(decay, end);

    /* decay = (1 - r) lambda / step, for an r strictly above the Euler step's rate. */
    arb_set_d(term, nextafter(*rate, 2));
    arb_submul(decay, decay, term, PRECISION);
    arb_set_fmpq(term, graph_value(given->graph, view->euler.shock.lambda), PRECISION);
    arb_div(decay, decay, term, PRECISION);

    /* exp(-decay) for the flow, whose lambda is 1, and 1/(1 + decay) for backward Euler. */
    if (given->shock.stepping == STEP_SEMI_DISCRETE) {
        arb_neg(term, decay);
        arb_exp(term, term, PRECISION);
    } else {
        arb_add_ui(term, decay, 1, PRECISION);
        arb_inv(term, term, PRECISION);
    }
    arb_get_ubound_arf(end, term, PRECISION);
    *rate = fmax(arf_get_d(end, ARF_RND_CEIL), LEAST_RATE);
    return (arb_is_positive(decay) && *rate < 1) ||
           fault_refuse(why, "the rate of decay is too near 1 to state");
}
