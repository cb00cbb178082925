/* The hypotheses of docs/theory/hypotheses.md. Enclosures only ever refute an equality, or suggest
 * the speed; identity_decide alone confirms one. */
#include "check/hypotheses.h"

#include "arith/program.h"
#include "base/decimal.h"
#include "check/hypotheses/identity.h"

#include <math.h>

enum { PRECISION = 320, SONIC_PRECISION = 128, SHOWN_DIGITS = 36 };
enum { LOCATING_STEPS = 64, LOCATING_BUDGET = 1000 };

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

/* For a message: narrows a range on which `n` is not shown to have the sign `wanted` down to one
 * value. True if `n` has another sign there, or within rounding of there. */
static bool locate_sign_failure(fmpq_t at, const problem *pr, node n, int wanted) {
    parameter_range range = source_parameter(pr->source);
    fmpq *ends = _fmpq_vec_init(2);
    fmpq_set(ends, range.lo);
    fmpq_set(ends + 1, range.hi);
    bool found = false, narrowed = true;
    for (int i = 0; i < LOCATING_STEPS; i++) {
        fmpq_add(at, ends, ends + 1);
        fmpq_div_2exp(at, at, 1);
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

/* Proves that lambda > 0 and u- differs from u+. */
static bool check_signs(const problem *pr, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node jump = graph_sub(g, sh->u_minus, sh->u_plus);
    bool forwards = sign_of(g, sh->lambda, range) > 0;
    if (forwards && sign_of(g, jump, range))
        return true;
    const char *everywhere = range.name ? " over the whole range" : "";
    int wanted = forwards ? sign_of(g, at_parameter(pr, jump, range.lo), (parameter_range){0}) : 1;
    fmpq_t point;
    fmpq_init(point);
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
                    fmpz_bits(fmpq_denref(at)) > 20
                        ? decimal_of_double(fmpq_get_d(at), 10, ROUND_NEAREST).text
                        : decimal_of_rational(at).text);
    } else {
        fault_write(why, FAULT_REFUSED, "the end states must differ: u- = %s, u+ = %s",
                    shown(pr, sh->u_minus, NULL).text, shown(pr, sh->u_plus, NULL).text);
    }
    if (at)
        fault_append(why, ". Try a range that stays clear of that value");
    fmpq_clear(point);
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
    if (verdict == IDENTITY_UNDEFINED)
        return fault_refuse(why,
                            "g has a division by zero on constant data, as a ratio of differences "
                            "does, so consistency, g(u, ..., u) = f(u), cannot be decided. Try a "
                            "divisor that stays positive, as in the catalogue's muscl_van_albada");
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

/* Appends the lambda that gives the simplest speed at most a tenth slower than `ratio`. */
static void advise_on_speed(const problem *pr, node ratio, const fmpq *value, fault *why) {
    graph *g = pr->graph;
    fault ignored;
    arb_t x;
    arb_init(x);
    double speed =
        enclose(x, pr, ratio, value, &ignored) ? arf_get_d(arb_midref(x), ARF_RND_DOWN) : 0;
    arb_clear(x);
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
    fmpq_t at;
    fmpq_init(at);
    bool found = false;
    for (size_t i = 0; !found && i < sizeof sevenths / sizeof *sevenths; i++) {
        fmpq_sub(at, range.hi, range.lo);
        fmpq_mul_si(at, at, sevenths[i]);
        fmpz_mul_ui(fmpq_denref(at), fmpq_denref(at), 7);
        fmpq_canonicalise(at);
        fmpq_add(at, at, range.lo);
        found = sign_of(g, at_parameter(pr, change, at), (parameter_range){0});
    }
    if (found)
        fault_write(why, FAULT_REFUSED,
                    "a proof needs one shock speed over the whole range, but it goes from %s cells "
                    "a step (at %s = %s) to %s (at %s = %s). Try a single value of %s",
                    shown(pr, ratio, range.lo).text, range.name, decimal_of_rational(range.lo).text,
                    shown(pr, ratio, at).text, range.name, decimal_of_rational(at).text,
                    range.name);
    fmpq_clear(at);
    return found;
}

/* Proves that lambda (f(u+) - f(u-)) = speed (u+ - u-), given f at the two ends. */
static bool check_jump(fmpq_t speed, const problem *pr, node left, node right, fault *why) {
    const shock_problem *sh = &pr->shock;
    graph *g = pr->graph;
    parameter_range range = source_parameter(pr->source);
    node rise = graph_sub(g, right, left), moved = graph_mul(g, sh->lambda, rise);
    node jump = graph_sub(g, sh->u_plus, sh->u_minus), ratio = graph_div(g, moved, jump);
    bool suggested = suggest_fraction(speed, pr, ratio, range.lo);
    identity_verdict verdict = IDENTITY_UNKNOWN;
    if (suggested) {
        node defect = graph_sub(g, moved, graph_mul(g, graph_rational(g, speed), jump));
        verdict = identity_decide(g, defect, range);
    }
    if (verdict == IDENTITY_HOLDS)
        return true;
    if (range.name && find_other_speed(pr, ratio, why))
        return false;
    if (suggested)
        return fault_refuse(
            why, "the jump condition for the shock speed %s cannot be decided%s: %s%s",
            decimal_of_rational(speed).text, range.name ? " over the range" : "", obstacle(verdict),
            fmpq_is_zero(speed) ? ". Try u_plus = conjugate(a, b), which meets it by definition"
                                : "");
    fault_write(why, FAULT_REFUSED,
                "the shock speed is %s cells a step (f(u-) and f(u+) are apart by %s), but a proof "
                "needs a shock that stands, or repeats on the grid within %d steps",
                shown(pr, ratio, range.lo).text,
                shown(pr, graph_unary(g, OP_ABS, rise), range.lo).text, MAX_SPEED_DENOMINATOR);
    advise_on_speed(pr, ratio, range.lo, why);
    return false;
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
