#include "search/alternative.h"

#include "numerics/progress.h"
#include "search/findings.h"
#include "search/planned.h"
#include "search/reasons.h"

#include <math.h>
#include <time.h>

/* Processor time, so that a busy machine gives the same advice. */
static const double SECONDS_EACH = 2, SECONDS_IN_ALL = 5;

typedef struct {
    const context *caller;
    double deadline, end; /* of this trial, and of all */
} allowance;

static double thread_seconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static bool is_spent(void *user) {
    const allowance *a = user;
    return thread_seconds() > a->deadline || !search_running(a->caller);
}

static bool search_tiles(planned_search *s, fault *why) {
    bool ok = planned_start(s, s->tiles, why);
    for (size_t i = 0; ok && i < s->tiles; i++) {
        json_t *records = context_continue(s->ctx, why) ? planned_tile(s, i, why) : NULL;
        ok = records != NULL;
        json_decref(records);
    }
    return ok;
}

static trial_outcome try_property(const problem *pr, shock_property property, void *user) {
    allowance *a = user;
    a->deadline = fmin(thread_seconds() + SECONDS_EACH, a->end);
    const context ctx = {.jobs = 1, .cancelled = is_spent, .user = a};
    fault why = {0};
    planned_search s;
    bool planned = planned_init(&s, pr, property, DROP_TOLERANCES, &ctx, &why);
    bool found = planned && search_tiles(&s, &why);
    planned_clear(&s);
    return found                         ? TRIAL_FOUND
           : why.kind != FAULT_CANCELLED ? TRIAL_REFUSED
           : planned                     ? TRIAL_PLANNED
                                         : TRIAL_UNDECIDED;
}

static const char *meaning(shock_property property) {
    static const char *const words[] = {
        [PROPERTY_STABLE] = "the shock attracts nearby states",
        [PROPERTY_LINEARLY_STABLE] = "the linearised step damps perturbations",
        [PROPERTY_TRAPPING] = "states near the shock stay near it",
        [PROPERTY_UNSTABLE] = "some perturbation of the shock grows",
        [PROPERTY_EXISTS] = "the shock exists, stable or not"};
    return words[property];
}

static void suggest(fault *why, shock_property property, trial_outcome outcome) {
    reason_drop_referrals(why);
    fault_append(why,
                 ". With --set property=%s the claim is that %s, which %s provable (a guess: %s)",
                 PROPERTY_WORDS[property], meaning(property),
                 outcome == TRIAL_UNDECIDED ? "may be" : "looks",
                 outcome == TRIAL_FOUND     ? "a trial search succeeded, but was not checked"
                 : outcome == TRIAL_PLANNED ? "a trial search began well, but was not finished"
                                            : "it suits limiters, but its trial was not finished");
}

void alternative_from_trials(fault *why, const problem *pr, const context *ctx,
                             property_trial *trial, void *user) {
    /* A refusal that names an unstable mass knows more than a trial would. */
    if (why->kind != FAULT_REFUSED || problem_asks_best(pr) ||
        why->findings & FINDING_UNSTABLE_MASS)
        return;
    bool undecided = false, limiter = why->findings & FINDING_LIMITER;
    /* Against a march that does not settle, half a trial is no evidence of stability. */
    bool unsettled = why->findings & FINDING_UNSETTLED;
    for (int rank = 0; rank < PROPERTY_RANKS && search_running(ctx); rank++) {
        shock_property property = RANKED_PROPERTIES[rank];
        if (property == pr->property || !problem_may_claim(pr, property))
            continue;
        search_progress(ctx, "trying other properties", (double)rank / PROPERTY_RANKS);
        trial_outcome outcome = trial(pr, property, user);
        if (unsettled && outcome == TRIAL_PLANNED && property != PROPERTY_UNSTABLE &&
            property != PROPERTY_EXISTS)
            outcome = TRIAL_UNDECIDED;
        if (outcome > TRIAL_UNDECIDED ||
            (outcome == TRIAL_UNDECIDED && limiter && property == PROPERTY_TRAPPING)) {
            suggest(why, property, outcome);
            return;
        }
        undecided |= outcome == TRIAL_UNDECIDED;
    }
    if (undecided)
        fault_append(why, ". A short trial of the other properties was not conclusive; --set "
                          "property=best tries each in full");
    else if (limiter && search_running(ctx))
        fault_append(why,
                     ". No other property looks provable either; --set property=best says why");
}

void alternative_suggest(fault *why, const problem *pr, const context *ctx) {
    allowance a = {.caller = ctx, .end = thread_seconds() + SECONDS_IN_ALL};
    alternative_from_trials(why, pr, ctx, try_property, &a);
}
