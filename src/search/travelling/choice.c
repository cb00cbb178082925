#include "search/travelling/choice.h"

#include "trusted/scheme/hypotheses.h"

/* Phases cost about their number squared, and their rows grow with the reach of a step. But a step
 * of short reach often contracts at once, which only the segment theorem exploits. */
enum { LEAST_PHASES = 3, LEAST_REACH = 4, PHASES_TIMES_REACH = 16 };

typedef enum { NOT_MOVING, IN_PHASES, AT_ANY_SPEED } motion;

static motion motion_of(slong *phases, const problem *pr) {
    SCOPED(fmpq, speed, sum);
    unmet_hypothesis unmet = {0};
    fault ignored;
    if (problem_kinds(pr) & ~(unsigned)KIND_WEIGHT_SUM)
        return NOT_MOVING;
    if (!hypotheses_check(speed, &unmet, pr, &ignored))
        return unmet.kind == UNMET_JUMP ? AT_ANY_SPEED : NOT_MOVING;
    *phases = fmpz_get_si(fmpq_denref(speed));
    tableau_time(sum, pr->shock.tableau, pr->shock.tableau->stages);
    return fmpq_is_zero(speed) ? NOT_MOVING : fmpq_is_one(sum) ? IN_PHASES : AT_ANY_SPEED;
}

bool phases_can_take_over(const problem *pr) {
    slong phases = 1;
    return !pr->names_method && motion_of(&phases, pr) != AT_ANY_SPEED;
}

bool phases_are_better(const problem *pr) {
    const shock_problem *shock = &pr->shock;
    slong phases = 1;
    motion kind = motion_of(&phases, pr);
    if (kind != IN_PHASES)
        return kind == NOT_MOVING;
    /* Only phases can prove less than the whole profile, and a range has no fallback. */
    slong reach = (slong)shock->p * shock->tableau->stages;
    return shock->claim != CLAIM_PROFILE || shock->parameter || phases < LEAST_PHASES ||
           reach < LEAST_REACH || phases * reach < PHASES_TIMES_REACH;
}
