#include "trusted/proof/cautions.h"

#include "trusted/proof/describe.h"
#include "trusted/scheme/model.h"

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

static condition state_far_field(text *out, const problem *pr) {
    static const char *const names[] = {"u_minus", "u_plus"};
    const shock_problem *shock = &pr->shock;
    SCOPED(fmpq_poly, stability);
    tableau_stability_polynomial(stability, shock->tableau);
    fmpq *where = _fmpq_vec_init(2);
    condition ends[] = {condition_von_neumann(where, pr, shock->u_minus, stability),
                        condition_von_neumann(where + 1, pr, shock->u_plus, stability)};
    condition verdict =
        ends[1] == CONDITION_FAILS || ends[0] == CONDITION_HOLDS ? ends[1] : ends[0];
    text_format(out, "\n%s: with ",
                verdict == CONDITION_FAILS ? CAUTION_MARK ", far field" : "Far field");
    describe_time(out, shock);
    text_format(out, ", ");
    if (verdict == CONDITION_HOLDS) {
        text_format(out, "the scheme is von Neumann stable at both end states");
        name_range(out, shock);
    } else {
        text_format(out, verdict == CONDITION_FAILS ? "the scheme is von Neumann unstable"
                                                    : "von Neumann stability is undecided");
        for (int side = 0; side < 2; side++) {
            if (ends[side] != verdict)
                continue;
            text_format(out, "%s at %s", side && ends[0] == verdict ? " and" : "", names[side]);
            if (verdict == CONDITION_FAILS)
                name_value(out, shock, where + side);
        }
        text_format(out, "%s",
                    verdict == CONDITION_FAILS
                        ? ". The linearised step amplifies some waves there, and the stability "
                          "above covers only perturbations that fall off exponentially away from "
                          "the shock. In practice, smooth data or rounding errors far from the "
                          "shock can grow, so a run may oscillate or blow up"
                        : ", as happens where g has no derivative. Waves that start far from the "
                          "shock may or may not grow");
    }
    text_format(out, ".");
    _fmpq_vec_clear(where, 2);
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

cautions cautions_state(text *statement, const problem *pr) {
    if (problem_kinds(pr) & (KIND_SYSTEM | KIND_WAVE_NUMBER))
        return (cautions){CONDITION_UNDECIDED, CONDITION_UNDECIDED};
    condition far_field = state_far_field(statement, pr);
    return (cautions){far_field, state_entropy(statement, pr)};
}
