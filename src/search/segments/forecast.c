#include "search/segments/forecast.h"

#include "numerics/doubles.h"

#include <stdio.h>

/* A whole proof costs about this many times one check of it. */
static const double CHECKS = 4;
/* Nanoseconds. */
static const double MINUTE = 6e10, LONG = 3 * 6e10;

typedef struct {
    char text[64];
} duration;

static duration in_words(double nanoseconds) {
    double minutes = nanoseconds / MINUTE;
    double unit = minutes < 100 ? 1 : minutes < 2880 ? 60 : 1440;
    duration out;
    snprintf(out.text, sizeof out.text, "%.0f %s", round(minutes / unit),
             unit == 1    ? "minutes"
             : unit == 60 ? "hours"
                          : "days");
    return out;
}

static const char *smaller_claim(const segment_plan *plan) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    return shock->parameter                ? "A narrower range, or a single value,"
           : shock->claim == CLAIM_SAMPLES ? "A smaller number of samples"
           : shock->claim == CLAIM_SINGLE  ? "A stronger shock"
                                           : "A single shock, such as `q = 1/4`,";
}

static void warn(segment_plan *plan, const char *opening, double nanoseconds) {
    if (!plan->ctx->warn || atomic_exchange(&plan->warned, true))
        return;
    fault words;
    fault_write(&words, FAULT_NONE,
                "%s roughly %s of processor time in all (an estimate). %s would be quicker; "
                "--timeout sets a limit, and --shard divides the work",
                opening, in_words(nanoseconds).text, smaller_claim(plan));
    plan->ctx->warn(plan->ctx->user, words.message);
}

bool forecast_advise(fault *why, const segment_plan *plan) {
    bool applies = plan->deep && !plan->pointwise && why->kind == FAULT_REFUSED;
    if (applies)
        fault_append(
            why,
            ". Near an end state the slopes of g change on a scale of about %s of the "
            "jump, as they do with a tiny epsilon. Try a single q, as with `--set q=1/4`, or "
            "`--set samples=10`%s: a proof of single shocks reaches such an epsilon. For every "
            "q, try a larger epsilon, such as 1e-10",
            about(plan->scale, 1).text,
            plan_has_range(plan) ? ", with one value in place of the range" : "");
    return applies;
}

bool forecast_affordable(const segment_plan *plan, fault *why) {
    double work = CHECKS * plan->cost;
    if (!plan->deep)
        return true;
    if (plan->failed_trials > 0)
        return fault_refuse(why, "the proof cannot follow the shock's tail as q varies");
    return work <= LONG || plan->setup.model.problem->shock.claim != CLAIM_PROFILE ||
           fault_refuse(why,
                        "the whole profile would take roughly %s of processor time (an "
                        "estimate); `q in [0, 1]` searches all the same",
                        in_words(work).text);
}

void forecast_plan(segment_plan *plan) {
    if (CHECKS * plan->cost > LONG)
        warn(plan, "this proof will take", CHECKS * plan->cost);
}

void forecast_spend(segment_plan *plan, double work) {
    double spent = (double)atomic_fetch_add(&plan->spent, (long long)work) + work;
    if (spent > LONG / 4 && spent > CHECKS * plan->cost)
        warn(plan, "the search is slower than planned, and may take up to",
             fmax(CHECKS * spent, OVERRUN * plan->cost));
}
