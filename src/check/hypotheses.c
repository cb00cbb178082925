/* The hypotheses of docs/theory/hypotheses.md. Enclosures only ever refute an equality, or suggest
 * the speed; identity_decide alone confirms one. */
#include "check/hypotheses.h"

#include "arith/program.h"
#include "base/decimal.h"
#include "check/hypotheses/identity.h"

enum { PRECISION = 320, SONIC_PRECISION = 128, SHOWN_DIGITS = 36 };

/* `n` with every input replaced by `u`. */
static node on_constant_data(const problem *pr, node n, node u) {
    node from[2 * MAX_HALF_STENCIL], to[2 * MAX_HALF_STENCIL];
    for (int i = 0; i < 2 * pr->shock.p; i++) {
        from[i] = graph_input(pr->graph, i);
        to[i] = u;
    }
    return graph_substitute(pr->graph, n, from, to, 2 * (size_t)pr->shock.p);
}

/* The constant `n` with the parameter, if there is one, at `value`. */
static node at_parameter(const problem *pr, node n, const fmpq *value) {
    if (!value)
        return n;
    node from = graph_leaf(pr->graph, OP_PARAMETER), to = graph_rational(pr->graph, value);
    return graph_substitute(pr->graph, n, &from, &to, 1);
}

static bool enclose(arb_t out, const problem *pr, node n, const fmpq *value, fault *why) {
    n = at_parameter(pr, n, value);
    return graph_ok(pr->graph, why) &&
           constant_enclose(out, pr->graph, n, NULL, NULL, PRECISION, why);
}

/* A constant, for a message. */
static decimal shown(const problem *pr, node n, const fmpq *value) {
    const fmpq *exact = graph_value(pr->graph, at_parameter(pr, n, value));
    if (exact && fmpz_bits(fmpq_denref(exact)) <= 20)
        return decimal_of_rational(exact);
    fault ignored;
    arb_t x;
    arb_init(x);
    decimal out = {"undefined"};
    if (enclose(x, pr, n, value, &ignored))
        out = arb_contains_zero(x) ? (decimal){"about 0"}
                                   : decimal_of_arb(x, SHOWN_DIGITS, ROUND_NEAREST);
    arb_clear(x);
    return out;
}

/* Ends a refusal whose numbers were taken at one value of the parameter. */
static bool name_parameter(const problem *pr, const fmpq *value, fault *why) {
    if (value)
        fault_append(why, " (at %s = %s)", pr->shock.parameter, decimal_of_rational(value).text);
    return false;
}

/* Proves that the constant `n` is defined for every value of the parameter. */
static bool check_defined(const problem *pr, node n, const char *name, fault *why) {
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node zero = graph_fraction(g, 0, 1);
    if (sign_of(g, graph_add(g, graph_mul(g, zero, n), graph_fraction(g, 1, 1)), range) > 0)
        return true;
    if (!graph_ok(g, why))
        return false;
    fault cause = {FAULT_REFUSED, "no enclosure was found"};
    arb_t x;
    arb_init(x);
    constant_enclose(x, g, n, range.lo, range.hi, PRECISION, &cause);
    arb_clear(x);
    return fault_refuse(why, "%s is undefined%s: %.1500s", name,
                        range.name ? " somewhere in the range" : "", cause.message);
}

/* Proves that lambda > 0 and u- differs from u+. */
static bool check_signs(const problem *pr, fault *why) {
    const shock_problem *sh = &pr->shock;
    parameter_range range = source_parameter(pr->source);
    const char *everywhere = range.name ? " over the whole range" : "";
    if (sign_of(pr->graph, sh->lambda, range) <= 0)
        fault_write(why, FAULT_REFUSED, "the hypothesis lambda > 0 is not met%s: lambda = %s",
                    everywhere, shown(pr, sh->lambda, range.lo).text);
    else if (!sign_of(pr->graph, graph_sub(pr->graph, sh->u_minus, sh->u_plus), range))
        fault_write(why, FAULT_REFUSED, "the end states must differ%s: u- = %s, u+ = %s",
                    everywhere, shown(pr, sh->u_minus, range.lo).text,
                    shown(pr, sh->u_plus, range.lo).text);
    else
        return true;
    return name_parameter(pr, range.lo, why);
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

/* Proves that g(u, ..., u) = f(u) wherever both are defined. */
static bool check_consistency(const problem *pr, fault *why) {
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node defect = graph_sub(g, on_constant_data(pr, pr->shock.g, graph_input(g, 0)), pr->shock.f);
    identity_verdict verdict = identity_decide(g, defect, range);
    if (verdict == IDENTITY_HOLDS)
        return true;
    if (find_inconsistency(pr, defect, range.lo, why) ||
        (range.name && find_inconsistency(pr, defect, range.hi, why)))
        return false;
    return fault_refuse(why,
                        "consistency, g(u, ..., u) = f(u) on constant data, cannot be decided: %s",
                        obstacle(verdict));
}

/* Finds a fraction of small denominator in the enclosure of `n`. */
static bool suggest_fraction(fmpq_t out, const problem *pr, node n, const fmpq *value) {
    const fmpq *exact = graph_value(pr->graph, at_parameter(pr, n, value));
    if (exact) {
        fmpq_set(out, exact);
        return fmpz_cmp_ui(fmpq_denref(exact), MAX_SPEED_DENOMINATOR) <= 0;
    }
    fault ignored;
    arb_t x, multiple;
    arb_init(x);
    arb_init(multiple);
    bool found = false, usable = enclose(x, pr, n, value, &ignored) &&
                                 arf_cmpabs_2exp_si(arb_midref(x), PRECISION) < 0;
    for (ulong d = 1; usable && !found && d <= MAX_SPEED_DENOMINATOR; d++) {
        arb_mul_ui(multiple, x, d, PRECISION);
        found = arb_get_unique_fmpz(fmpq_numref(out), multiple);
        fmpz_set_ui(fmpq_denref(out), d);
    }
    fmpq_canonicalise(out);
    arb_clear(multiple);
    arb_clear(x);
    return found;
}

/* Proves that lambda (f(u+) - f(u-)) = speed (u+ - u-), given f at the two ends. */
static bool check_jump(fmpq_t speed, const problem *pr, node left, node right, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node rise = graph_sub(g, right, left), moved = graph_mul(g, sh->lambda, rise);
    node jump = graph_sub(g, sh->u_plus, sh->u_minus), ratio = graph_div(g, moved, jump);
    if (!suggest_fraction(speed, pr, ratio, range.lo)) {
        fault_write(
            why, FAULT_REFUSED,
            "the jump condition fails: f(u-) = %s and f(u+) = %s are apart by %s, so the shock "
            "speed is %s cells a step, which is neither 0 nor a rational number with a "
            "denominator up to %d; for a standing shock, write u_plus = conjugate(a, b)",
            shown(pr, left, range.lo).text, shown(pr, right, range.lo).text,
            shown(pr, graph_unary(g, OP_ABS, rise), range.lo).text, shown(pr, ratio, range.lo).text,
            MAX_SPEED_DENOMINATOR);
        return name_parameter(pr, range.lo, why);
    }
    node defect = graph_sub(g, moved, graph_mul(g, graph_rational(g, speed), jump));
    identity_verdict verdict = identity_decide(g, defect, range);
    if (verdict == IDENTITY_HOLDS)
        return true;
    if (range.name && sign_of(g, at_parameter(pr, defect, range.hi), (parameter_range){0})) {
        fault_write(
            why, FAULT_REFUSED,
            "the jump condition fails over the range: the shock speed must be one fraction, but "
            "goes from %s cells a step (at %s = %s) to %s",
            decimal_of_rational(speed).text, range.name, decimal_of_rational(range.lo).text,
            shown(pr, ratio, range.hi).text);
        return name_parameter(pr, range.hi, why);
    }
    fault_write(
        why, FAULT_REFUSED,
        "the jump condition for the shock speed %s cannot be decided: %s; f(u-) = %s, f(u+) = %s",
        decimal_of_rational(speed).text, obstacle(verdict), shown(pr, left, range.lo).text,
        shown(pr, right, range.lo).text);
    return name_parameter(pr, range.lo, why);
}

bool hypotheses_check(fmpq_t speed, const problem *pr, fault *why) {
    const shock_problem *sh = &pr->shock;
    node left = on_constant_data(pr, sh->f, sh->u_minus),
         right = on_constant_data(pr, sh->f, sh->u_plus);
    fmpq_zero(speed);
    return check_defined(pr, sh->lambda, "lambda", why) &&
           check_defined(pr, sh->u_minus, "u_minus", why) &&
           check_defined(pr, sh->u_plus, "u_plus", why) && check_defined(pr, left, "f(u-)", why) &&
           check_defined(pr, right, "f(u+)", why) && check_signs(pr, why) &&
           check_consistency(pr, why) && (sh->conjugate || check_jump(speed, pr, left, right, why));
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
