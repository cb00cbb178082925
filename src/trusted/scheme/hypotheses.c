/* The hypotheses of docs/theory/hypotheses.md. Enclosures only ever refute an equality, or suggest
 * the speed; identity_decide alone confirms one. */
#include "trusted/scheme/hypotheses.h"

#include "trusted/base/decimal.h"
#include "trusted/interval/program.h"
#include "trusted/scheme/constants.h"

enum { SONIC_PRECISION = 128 };

/* Proves that the constant `n` is defined for every value of the parameter. */
static bool check_defined(const problem *pr, node n, const char *name, fault *why) {
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    /* 0 n + 1 has a sign just where n is defined. */
    node zero = graph_fraction(g, 0, 1);
    if (sign_of(g, graph_add(g, graph_mul(g, zero, n), graph_fraction(g, 1, 1)), range) > 0)
        return true;
    if (!graph_ok(g, why))
        return false;
    fault cause = {.kind = FAULT_REFUSED, .message = "no enclosure was found"};
    SCOPED(arb, x);
    constant_enclose(x, g, n, range.lo, range.hi, CONSTANT_PRECISION, &cause);
    return fault_refuse(why, "%s is undefined%s: %.1500s", name,
                        range.name ? " somewhere in the range" : "", cause.message);
}

/* Proves that lambda > 0 and u- differs from u+. */
static bool check_signs(unmet_hypothesis *unmet, const problem *pr, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node jump = graph_sub(g, sh->u_minus, sh->u_plus);
    bool forwards = sign_of(g, sh->lambda, range) > 0;
    if (forwards && sign_of(g, jump, range))
        return true;
    unmet->kind = forwards ? UNMET_END_STATES : UNMET_LAMBDA;
    return fault_refuse(why, forwards ? "the end states must differ, and are not shown to"
                                      : "the hypothesis lambda > 0 is not confirmed");
}

/* Proves that g(u, ..., u) = f(u) wherever both are defined. */
static bool check_consistency(unmet_hypothesis *unmet, const problem *pr, fault *why) {
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node defect = graph_sub(g, on_constant_data(pr, pr->shock.g, graph_input(g, 0)), pr->shock.f);
    identity_verdict verdict = identity_decide(g, defect, range);
    if (verdict == IDENTITY_HOLDS)
        return true;
    *unmet = (unmet_hypothesis){.kind = UNMET_CONSISTENCY, .verdict = verdict, .defect = defect};
    return fault_refuse(
        why, "g may be inconsistent with f: consistency, g(u, ..., u) = f(u), is not confirmed");
}

/* Finds a fraction of small denominator in the enclosure of `n`. */
static bool suggest_fraction(fmpq_t out, const problem *pr, node n, const fmpq *value) {
    const fmpq *exact = graph_value(pr->graph, at_parameter(pr, n, value));
    if (exact) {
        fmpq_set(out, exact);
        return fmpz_cmp_ui(fmpq_denref(exact), MAX_SPEED_DENOMINATOR) <= 0;
    }
    fault ignored;
    SCOPED(arb, x, multiple);
    bool found = false, usable = enclose_at(x, pr, n, value, &ignored) &&
                                 arf_cmpabs_2exp_si(arb_midref(x), CONSTANT_PRECISION) < 0;
    for (ulong d = 1; usable && !found && d <= MAX_SPEED_DENOMINATOR; d++) {
        arb_mul_ui(multiple, x, d, CONSTANT_PRECISION);
        found = arb_get_unique_fmpz(fmpq_numref(out), multiple);
        fmpz_set_ui(fmpq_denref(out), d);
    }
    fmpq_canonicalise(out);
    return found;
}

/* Proves that lambda (f(u+) - f(u-)) = speed (u+ - u-), given f at the two ends. */
static bool check_jump(fmpq_t speed, unmet_hypothesis *unmet, const problem *pr, node left,
                       node right, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node rise = graph_sub(g, right, left), moved = graph_mul(g, sh->lambda, rise);
    node jump = graph_sub(g, sh->u_plus, sh->u_minus), ratio = graph_div(g, moved, jump);
    node fraction = NO_NODE;
    identity_verdict verdict = IDENTITY_UNKNOWN;
    if (suggest_fraction(speed, pr, ratio, range.lo)) {
        fraction = graph_rational(g, speed);
        verdict = identity_decide(g, graph_sub(g, moved, graph_mul(g, fraction, jump)), range);
    }
    if (verdict == IDENTITY_HOLDS)
        return true;
    *unmet = (unmet_hypothesis){UNMET_JUMP, verdict, rise, ratio, fraction};
    return fault_refuse(why,
                        "the jump condition is not confirmed for a shock speed that repeats on the "
                        "grid within %d steps",
                        MAX_SPEED_DENOMINATOR);
}

bool hypotheses_check(fmpq_t speed, unmet_hypothesis *unmet, const problem *pr, fault *why) {
    const shock_problem *sh = &pr->shock;
    node left = on_constant_data(pr, sh->f, sh->u_minus),
         right = on_constant_data(pr, sh->f, sh->u_plus);
    if (speed)
        fmpq_zero(speed);
    unmet->kind = UNMET_NONE;
    return check_defined(pr, sh->lambda, "lambda", why) &&
           check_defined(pr, sh->u_minus, "u_minus", why) &&
           check_defined(pr, sh->u_plus, "u_plus", why) && check_defined(pr, left, "f(u-)", why) &&
           check_defined(pr, right, "f(u+)", why) && check_signs(unmet, pr, why) &&
           check_consistency(unmet, pr, why) &&
           (!speed || sh->conjugate || check_jump(speed, unmet, pr, left, right, why));
}

bool hypotheses_check_sonic(const problem *pr, const arf_t lo, const arf_t hi, fault *why) {
    const shock_problem *sh = &pr->shock;
    if (!sh->counts_sonic)
        return true;
    parameter_range range = source_parameter(pr->source);
    node slope = graph_strict_derivative(pr->graph, sh->f, graph_input(pr->graph, 0));
    fault cause;
    int count = -1;
    if (graph_ok(pr->graph, &cause) && zeros_count(&count, pr->graph, slope, lo, hi, range.lo,
                                                   range.hi, SONIC_PRECISION, &cause)) {
        if (count == sh->sonic_points)
            return true;
        fault_write(&cause, FAULT_REFUSED, "f' has %d", count);
    }
    return fault_refuse(why, "the scheme assumes %s among the states from %s to %s: %.1500s",
                        sh->sonic_points ? "a single sonic point" : "no sonic point",
                        decimal_of_arf(lo, 6, ROUND_DOWN).text,
                        decimal_of_arf(hi, 6, ROUND_UP).text, cause.message);
}
