#include "trusted/proof/cautions.h"

#include "trusted/proof/describe.h"
#include "trusted/rewrite/rewrite.h"
#include "trusted/scheme/system_conditions.h"

static void name_value(text *out, const shock_problem *shock, const fmpq_t where) {
    if (!shock->parameter)
        return;
    text_format(out, " for %s", shock->parameter);
    describe_rational(out, " = ", where);
}

static void name_range(text *out, const shock_problem *shock) {
    if (shock->parameter)
        text_format(out, ", for every %s in its range", shock->parameter);
}

static void state_doubt(text *out, const problem *pr, const condition ends[2], condition verdict,
                        const fmpq *where) {
    static const char *const names[] = {"u_minus", "u_plus"};
    bool fails = verdict == CONDITION_FAILS;
    text_format(out, fails ? "the scheme is von Neumann unstable"
                           : "von Neumann stability is undecided");
    for (int side = 0; side < 2; side++) {
        if (ends[side] != verdict)
            continue;
        text_format(out, "%s at %s", side && ends[0] == verdict ? " and" : "", names[side]);
        if (fails)
            name_value(out, &pr->shock, where + side);
    }
    if (fails)
        text_format(out,
                    ". The linearised step amplifies some waves there%s. In practice, smooth data "
                    "or rounding errors far from the shock can grow, so a run may oscillate or "
                    "blow up",
                    pr->property == PROPERTY_STABLE
                        ? ", and the stability above covers only perturbations that fall off "
                          "exponentially away from the shock"
                        : ", whatever happens at the shock");
    else
        text_format(out,
                    ", as happens where g has no derivative%s. Waves that start far from the shock "
                    "may or may not grow",
                    pr->shock.system.n > 1 ? " or couples the characteristic fields" : "");
}

static condition state_far_field(text *out, const problem *pr) {
    const shock_problem *shock = &pr->shock;
    const node *states[] = {shock->system.u_minus, shock->system.u_plus};
    SCOPED(fmpq_poly, stability);
    tableau_stability_polynomial(stability, shock->tableau);
    fmpq *where = _fmpq_vec_init(2);
    condition ends[2];
    for (int side = 0; side < 2; side++)
        ends[side] = shock->system.n > 1
                         ? system_von_neumann(where + side, pr, states[side], stability)
                         : condition_von_neumann(where + side, pr, *states[side], stability);
    condition verdict =
        ends[1] == CONDITION_FAILS || ends[0] == CONDITION_HOLDS ? ends[1] : ends[0];
    text_format(out, "\n%s: with ",
                verdict == CONDITION_FAILS ? CAUTION_MARK ", far field" : "Far field");
    describe_time(out, shock);
    text_format(out, ", ");
    if (verdict != CONDITION_HOLDS) {
        state_doubt(out, pr, ends, verdict, where);
    } else if (shock->system.wave_number != NO_NODE) {
        text_format(out, "waves that are constant along the front meet von Neumann's condition at "
                         "both end states");
        name_range(out, shock);
        text_format(out, "; for other waves it is undecided");
        verdict = CONDITION_UNDECIDED;
    } else {
        text_format(out, "the scheme is von Neumann stable%s at both end states",
                    shock->system.n > 1 ? " in each characteristic field" : "");
        name_range(out, shock);
    }
    text_format(out, ".");
    _fmpq_vec_clear(where, 2);
    return verdict;
}

static condition state_lax(text *out, const problem *pr) {
    int negative[2];
    condition verdict = system_lax(negative, pr);
    if (verdict == CONDITION_UNDECIDED) {
        text_format(out, "\nEntropy: Lax's condition is undecided, so the shock may or may not be "
                         "admissible.");
        return verdict;
    }
    text_format(out, verdict == CONDITION_HOLDS ? "\nEntropy: the shock meets Lax's condition"
                                                : "\n" CAUTION_MARK
                                                  ", entropy: the shock violates Lax's condition");
    name_range(out, &pr->shock);
    text_format(out,
                ". The wave speeds are real and not zero; of the %d, the number that are negative "
                "is %d at u_minus and %d at u_plus%s.",
                pr->shock.system.n, negative[0], negative[1],
                verdict == CONDITION_HOLDS ? "" : ", where it should rise by one");
    return verdict;
}

static condition state_entropy(text *out, const problem *pr) {
    SCOPED(fmpq, where);
    condition verdict = condition_oleinik(where, pr);
    if (verdict == CONDITION_HOLDS) {
        text_format(out, "\nEntropy: the shock meets Oleinik's condition");
        name_range(out, &pr->shock);
    } else if (verdict == CONDITION_FAILS) {
        text_format(out, "\n" CAUTION_MARK ", entropy: the shock violates Oleinik's condition");
        name_value(out, &pr->shock, where);
        text_format(out, ". It is not the entropy solution, in which this jump breaks up. In "
                         "practice, the scheme can hold on to a wrong solution, however fine the "
                         "grid");
    } else {
        text_format(out, "\nEntropy: Oleinik's condition is undecided, so the shock may or may not "
                         "be the entropy solution");
    }
    text_format(out, ".");
    return verdict;
}

void cautions_open(text *statement, unsigned rewritten) {
    if (rewritten & REWRITE_UNGUARDED)
        text_format(
            statement, CAUTION_MARK
            ", tolerance: this theorem is not about g as written. Every line below is about the "
            "scheme with each tolerance set to 0, in every use of every `if` or `sign` in g, and "
            "in "
            "g_y if there is one. A tolerance is the constant term of a condition that still reads "
            "a cell when it is simplified (docs/theory/simplifier.md), if that term is smaller in "
            "size than |u_minus - u_plus|/100000 (in a system, of the first component). To find "
            "it, all terms are brought to one side, and those factors are multiplied out that the "
            "simplifier has reduced to a fraction; a constant with a range is none. The written "
            "flux may jump at the edge of a tolerance, and nothing is claimed of it.\n");
}

cautions cautions_state(text *statement, const problem *pr, unsigned rewritten) {
    if (rewritten & REWRITE_EXTENDED)
        text_format(
            statement,
            "\nDivision by zero: where a numerical flux divides by zero, it has the value that "
            "the rules of docs/theory/rewriting.md give it. A formula that rule L1 or L2 takes "
            "for the minmod, van Leer, MC or superbee limiter stands for that limiter, and by L2 a "
            "multiple of y times a bounded phi(x/y) is 0 at y = 0. By D1, any other part stands "
            "for what is left when it is written as one fraction and the common factors cancel. "
            "That may leave the flux without a value, and no continuity is claimed.");
    if (rewritten & REWRITE_ONE_SIDED)
        text_format(
            statement,
            "\nDerivative: where a derivative in a numerical flux is taken on a kink or a "
            "switch, it stands for the slope of either branch there, the same in each use.");
    condition far_field = state_far_field(statement, pr);
    return (cautions){far_field,
                      (pr->shock.system.n > 1 ? state_lax : state_entropy)(statement, pr),
                      (rewritten & REWRITE_UNGUARDED) != 0};
}
