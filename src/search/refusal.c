#include "search/refusal.h"

#include "numerics/doubles.h"
#include "trusted/scheme/constants.h"

#include <math.h>

enum { SHOWN_DIGITS = 36, LOCATING_STEPS = 64, LOCATING_BUDGET = 1000 };

/* A constant, for a message. */
static decimal shown(const problem *pr, node n, const fmpq *value) {
    const fmpq *exact = graph_value(pr->graph, at_parameter(pr, n, value));
    if (exact && fmpz_bits(fmpq_denref(exact)) <= 20)
        return decimal_of_rational(exact);
    fault ignored;
    SCOPED(arb, x);
    if (!enclose_at(x, pr, n, value, &ignored))
        return (decimal){"undefined"};
    return arb_contains_zero(x) ? (decimal){"about 0"}
                                : decimal_of_arb(x, SHOWN_DIGITS, ROUND_NEAREST);
}

/* Ends a refusal whose numbers were taken at one value of the parameter. */
static bool name_parameter(const problem *pr, const fmpq *value, fault *why) {
    if (value)
        fault_append(why, " (at %s = %s)", pr->shock.parameter, decimal_of_rational(value).text);
    return false;
}

/* Narrows a range on which `n` is not shown to have the sign `wanted` down to one
 * value. True if `n` has another sign there, or within rounding of there. */
static bool locate_sign_failure(fmpq_t at, const problem *pr, node n, int wanted) {
    parameter_range range = source_parameter(pr->source);
    fmpq *ends = _fmpq_vec_init(2);
    fmpq_set(ends, range.lo);
    fmpq_set(ends + 1, range.hi);
    bool found = false, narrowed = true;
    for (int i = 0; i < LOCATING_STEPS; i++) {
        rational_between(at, ends, ends + 1, 1, 2);
        if (i < 2)
            fmpq_set(at, ends + i);
        int sign = sign_of(pr->graph, at_parameter(pr, n, at), (parameter_range){0});
        found = found || sign != wanted;
        if (sign == 0 || (sign != wanted && n == pr->shock.lambda)) {
            narrowed = false;
            break;
        }
        slong budget = LOCATING_BUDGET;
        parameter_range lower = {range.name, ends, at};
        if (i >= 2)
            fmpq_set(ends + (sign != wanted ||
                             (!found && sign_within(&budget, pr->graph, n, lower) != wanted)),
                     at);
    }
    if (narrowed)
        fmpq_simplest_between(at, ends, ends + 1);
    _fmpq_vec_clear(ends, 2);
    return found;
}

/* Blames the end states if lambda is known to go `forwards`, and otherwise lambda. */
static bool refuse_signs(const problem *pr, bool forwards, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node jump = graph_sub(g, sh->u_minus, sh->u_plus);
    const char *everywhere = range.name ? " over the whole range" : "";
    int wanted = forwards ? sign_of(g, at_parameter(pr, jump, range.lo), (parameter_range){0}) : 1;
    SCOPED(fmpq, point);
    const fmpq *at = range.name ? point : NULL;
    bool fails =
        !at || locate_sign_failure(point, pr, forwards ? jump : sh->lambda, wanted) || !wanted;
    if (!forwards) {
        fault_write(why, FAULT_REFUSED, "the hypothesis lambda > 0 %s%s: lambda = %s",
                    fails ? "is not met" : "cannot be confirmed", everywhere,
                    shown(pr, sh->lambda, at).text);
        name_parameter(pr, at, why);
    } else if (at) {
        fault_write(why, FAULT_REFUSED, "the end states must differ%s, but %s at %s = %s%s",
                    everywhere, fails ? "they meet" : "that cannot be confirmed", range.name,
                    fmpz_bits(fmpq_denref(at)) > 20 ? "about " : "",
                    fmpz_bits(fmpq_denref(at)) > 20 ? about(fmpq_get_d(at), 10).text
                                                    : decimal_of_rational(at).text);
    } else {
        fault_write(why, FAULT_REFUSED, "the end states must differ: u- = %s, u+ = %s",
                    shown(pr, sh->u_minus, NULL).text, shown(pr, sh->u_plus, NULL).text);
    }
    if (at)
        fault_append(why, ". Try a range that stays clear of that value");
    return false;
}

/* Looks for a state at which g(u, ..., u) and f(u) differ, and names it. */
static bool find_inconsistency(const problem *pr, node defect, const fmpq *value, fault *why) {
    static const slong sevenths[] = {0, 7, 2, 5, -3, 10, -70, 77};
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    for (size_t i = 0; i < sizeof sevenths / sizeof *sevenths; i++) {
        node step =
            graph_mul(g, graph_fraction(g, sevenths[i], 7), graph_sub(g, sh->u_plus, sh->u_minus));
        node u = at_parameter(pr, graph_add(g, sh->u_minus, step), value);
        node gap = at_parameter(pr, on_constant_data(pr, defect, u), value);
        if (!sign_of(g, gap, (parameter_range){0}))
            continue;
        fault_write(
            why, FAULT_REFUSED,
            "g is inconsistent with f: consistency needs g(u, ..., u) = f(u), but at u = %s, "
            "g(u, ..., u) = %s and f(u) = %s, apart by %s",
            shown(pr, u, value).text, shown(pr, on_constant_data(pr, sh->g, u), value).text,
            shown(pr, on_constant_data(pr, sh->f, u), value).text,
            shown(pr, graph_unary(g, OP_ABS, gap), value).text);
        name_parameter(pr, value, why);
        return true;
    }
    return false;
}

static const char *obstacle(identity_verdict verdict) {
    return verdict == IDENTITY_TOO_LARGE
               ? "the formulas are too large for the limits of exact algebra"
           : verdict == IDENTITY_UNDEFINED
               ? "there is a division by zero, so one side is undefined"
               : "the two sides do not reduce to one form, and close is not enough";
}

static bool refuse_consistency(const problem *pr, node defect, identity_verdict verdict,
                               fault *why) {
    parameter_range range = source_parameter(pr->source);
    if (find_inconsistency(pr, defect, range.lo, why) ||
        (range.name && find_inconsistency(pr, defect, range.hi, why)))
        return false;
    if (verdict == IDENTITY_UNDEFINED)
        return fault_refuse(why,
                            "g has a division by zero on constant data, as a ratio of differences "
                            "does, so consistency, g(u, ..., u) = f(u), cannot be decided. Try a "
                            "divisor that stays positive, as in the catalogue's muscl_van_albada");
    return fault_refuse(why,
                        "consistency, g(u, ..., u) = f(u) on constant data, cannot be decided: %s",
                        obstacle(verdict));
}

/* Appends it if characteristics do not enter the shock, which no lambda would mend. */
static bool find_lax_failure(const problem *pr, node ratio, const fmpq *value, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    node slope = graph_mul(g, sh->lambda, graph_derivative(g, sh->f, graph_input(g, 0)));
    fault ignored;
    SCOPED(arb, inflow);
    bool found = false;
    for (int right = 0; right < 2 && !found; right++) {
        node courant = on_constant_data(pr, slope, right ? sh->u_plus : sh->u_minus);
        node lead = right ? graph_sub(g, ratio, courant) : graph_sub(g, courant, ratio);
        if (!enclose_at(inflow, pr, lead, value, &ignored) || arb_is_positive(inflow))
            continue;
        bool leaves = arb_is_negative(inflow);
        found = leaves || mag_cmp_2exp_si(arb_radref(inflow), -CONSTANT_PRECISION / 2) < 0;
        if (found)
            fault_append(why,
                         ". No lambda would help, since %s %s. Try end states that meet Lax's "
                         "condition, f'(u_minus) > speed > f'(u_plus)",
                         right ? "u_plus" : "u_minus",
                         leaves ? "sends characteristics away from the shock"
                                : "is sonic, to 40 decimals");
    }
    return found;
}

/* Appends the lambda that gives the simplest speed at most a tenth slower than `ratio`. */
static void advise_on_speed(const problem *pr, node ratio, const fmpq *value, fault *why) {
    graph *g = pr->graph;
    fault ignored;
    SCOPED(arb, x);
    double speed =
        enclose_at(x, pr, ratio, value, &ignored) ? arf_get_d(arb_midref(x), ARF_RND_DOWN) : 0;
    for (ulong d = 1; d <= MAX_SPEED_DENOMINATOR && fabs(speed) < 1e6; d++) {
        double cells = trunc(speed * (double)d);
        if (cells == 0 || (cells / (double)d / speed < 0.9 && d < MAX_SPEED_DENOMINATOR))
            continue;
        node simple = graph_fraction(g, (slong)cells, d);
        node lambda = graph_div(g, graph_mul(g, pr->shock.lambda, simple), ratio);
        decimal fraction = shown(pr, simple, NULL);
        const fmpq *exact = graph_value(g, lambda);
        if (exact && fmpz_bits(fmpq_denref(exact)) <= 20)
            fault_append(why, ". Try lambda = %s", decimal_of_rational(exact).text);
        else
            fault_append(why, ". Try lambda = %s*(u_plus - u_minus)/(f(u_plus) - f(u_minus))",
                         fraction.text);
        fault_append(why, ", which makes the speed %s", fraction.text);
        return;
    }
    fault_append(why,
                 ". If the shock is meant to stand, write u_plus = conjugate(a, b), which finds "
                 "that state between a and b; otherwise change lambda");
}

/* Looks for a value of the parameter at which the speed is not that at the lower end. */
static bool find_other_speed(const problem *pr, node ratio, fault *why) {
    static const slong sevenths[] = {7, 3, 1, 5};
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node change = graph_sub(g, ratio, at_parameter(pr, ratio, range.lo));
    SCOPED(fmpq, at);
    bool found = false;
    for (size_t i = 0; !found && i < sizeof sevenths / sizeof *sevenths; i++) {
        rational_between(at, range.lo, range.hi, sevenths[i], 7);
        found = sign_of(g, at_parameter(pr, change, at), (parameter_range){0});
    }
    if (found)
        fault_write(why, FAULT_REFUSED,
                    "a proof needs one shock speed over the whole range, but it goes from %s cells "
                    "a step (at %s = %s) to %s (at %s = %s). Try a single value of %s",
                    shown(pr, ratio, range.lo).text, range.name, decimal_of_rational(range.lo).text,
                    shown(pr, ratio, at).text, range.name, decimal_of_rational(at).text,
                    range.name);
    return found;
}

static bool refuse_jump(const problem *pr, const unmet_hypothesis *unmet, fault *why) {
    node rise = unmet->defect, ratio = unmet->ratio;
    parameter_range range = source_parameter(pr->source);
    if (range.name && find_other_speed(pr, ratio, why))
        return false;
    const fmpq *speed = unmet->speed == NO_NODE ? NULL : graph_value(pr->graph, unmet->speed);
    if (speed)
        return fault_refuse(
            why, "the jump condition for the shock speed %s cannot be decided%s: %s%s",
            decimal_of_rational(speed).text, range.name ? " over the range" : "",
            obstacle(unmet->verdict),
            fmpq_is_zero(speed) ? ". Try u_plus = conjugate(a, b), which meets it by definition"
                                : "");
    fault_write(why, FAULT_REFUSED,
                "the shock speed is %s cells a step (f(u-) and f(u+) are apart by %s), but a proof "
                "needs a shock that stands, or repeats on the grid within %d steps",
                shown(pr, ratio, range.lo).text,
                shown(pr, graph_unary(pr->graph, OP_ABS, rise), range.lo).text,
                MAX_SPEED_DENOMINATOR);
    if (!find_lax_failure(pr, ratio, range.lo, why))
        advise_on_speed(pr, ratio, range.lo, why);
    return false;
}

bool refusal_explain(const problem *pr, const unmet_hypothesis *unmet, fault *why) {
    switch (unmet->kind) {
    case UNMET_NONE:
        return false;
    case UNMET_CONSISTENCY:
        return refuse_consistency(pr, unmet->defect, unmet->verdict, why);
    case UNMET_JUMP:
        return refuse_jump(pr, unmet, why);
    default:
        return refuse_signs(pr, unmet->kind == UNMET_END_STATES, why);
    }
}
