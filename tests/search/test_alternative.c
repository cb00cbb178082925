/* The advice that follows from a refusal's findings and from the trials' outcomes. */
#include "search/alternative.h"
#include "search/findings.h"
#include "support/proofs.h"
#include "support/shocks.h"

#define REFUSAL "it failed"

static trial_outcome planned_outcome(const problem *pr, shock_property property, void *outcomes) {
    (void)pr;
    return ((const trial_outcome *)outcomes)[property];
}

static void the_advice_weighs_the_trials_against_the_findings(void **state) {
    (void)state;
    struct {
        unsigned findings;
        trial_outcome outcomes[PROPERTY_BEST];
        const char *said; /* NULL for no advice */
    } cases[] = {{0, {[PROPERTY_TRAPPING] = TRIAL_PLANNED}, "stay near it, which looks provable"},
                 {FINDING_UNSETTLED, {[PROPERTY_TRAPPING] = TRIAL_PLANNED}, "was not conclusive"},
                 {FINDING_UNSETTLED, {[PROPERTY_TRAPPING] = TRIAL_FOUND}, "property=trapping"},
                 {FINDING_UNSETTLED,
                  {[PROPERTY_LINEARLY_STABLE] = TRIAL_PLANNED, [PROPERTY_UNSTABLE] = TRIAL_PLANNED},
                  "property=unstable"},
                 {FINDING_UNSETTLED,
                  {[PROPERTY_TRAPPING] = TRIAL_PLANNED, [PROPERTY_EXISTS] = TRIAL_PLANNED},
                  "property=exists"},
                 {0, {[PROPERTY_TRAPPING] = TRIAL_UNDECIDED}, "was not conclusive"},
                 {FINDING_LIMITER, {[PROPERTY_TRAPPING] = TRIAL_UNDECIDED}, "it suits limiters"},
                 {FINDING_LIMITER, {TRIAL_REFUSED}, "No other property"},
                 {0, {TRIAL_REFUSED}, NULL},
                 {FINDING_UNSTABLE_MASS, {[PROPERTY_EXISTS] = TRIAL_FOUND}, NULL}};
    problem *pr = problem_of(STANDING_BURGERS "lambda = 1/2\nscheme = godunov\n");
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why = {FAULT_REFUSED, REFUSAL, cases[i].findings};
        alternative_from_trials(&why, pr, &(context){.jobs = 1}, planned_outcome,
                                cases[i].outcomes);
        if (cases[i].said)
            assert_contains(why.message, cases[i].said);
        else
            assert_string_equal(why.message, REFUSAL);
    }
    problem_free(pr);
}

static unsigned findings_of(const char *contents) {
    fault why;
    assert_false(prove_text(NULL, contents, scratch_path("none.cert"), &why));
    return why.findings;
}

static void a_refusal_carries_its_findings(void **state) {
    (void)state;
    assert_int_equal(findings_of(STANDING_BURGERS
                                 "lambda = 1/5\ntime = ssprk2\nscheme = muscl_minmod\nq = 1/4\n"),
                     FINDING_LIMITER);
    assert_int_equal(findings_of(STANDING_BURGERS "lambda = 4/5\nscheme = engquist_osher_2_naive\n"
                                                  "q = 2/5\nproperty = linearly_stable\n"),
                     FINDING_UNSTABLE_MASS);
}

static void findings_last_as_long_as_their_message(void **state) {
    (void)state;
    fault why = {FAULT_REFUSED, REFUSAL, FINDING_LIMITER};
    fault_prepend(&why, "tile 1: ");
    fault_append(&why, ". Try again");
    assert_int_equal(why.findings, FINDING_LIMITER);
    fault_write(&why, FAULT_REFUSED, "another cause");
    assert_int_equal(why.findings, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_advice_weighs_the_trials_against_the_findings),
        cmocka_unit_test(a_refusal_carries_its_findings),
        cmocka_unit_test(findings_last_as_long_as_their_message)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
