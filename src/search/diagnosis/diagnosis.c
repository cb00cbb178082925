/* Each find_ function appends its sentence and returns its advice, or NULL if it found nothing. */
#include "search/diagnosis/diagnosis.h"

#include "numerics/doubles.h"
#include "numerics/generator/settle.h"
#include "numerics/generator/spectrum.h"
#include "search/diagnosis/confirm.h"
#include "search/diagnosis/end_states.h"
#include "search/diagnosis/prober.h"
#include "search/diagnosis/slopes.h"
#include "search/findings.h"

#include <math.h>
#include <stdio.h>

enum { SURVEYED_MASSES = 16, SURVEY_STEPS = 1500 };

/* The catalogue's formulas stay well below this. */
static const double GROSS_OVERESTIMATE = 100;

typedef struct {
    char text[256];
} point_name;

static point_name name_point(const generator *g, double q) {
    const char *name = g->model->problem->shock.parameter;
    point_name out;
    snprintf(out.text, sizeof out.text, "q = %s%s%.40s%s%s", about(q, 8).text, name ? ", " : "",
             name ? name : "", name ? " = " : "",
             name ? about(g->stepper.flux.parameter, 8).text : "");
    return out;
}

static void describe_march(fault *why, const march_report *report, opinion second) {
    decimal change = about(report->change, 2);
    switch (report->end) {
    case MARCH_SETTLED:
        fault_append(why, "settles by step %ld", report->steps);
        return;
    case MARCH_BLEW_UP:
        fault_append(why, "blew up at step %ld, near cell %ld", report->steps, report->cell);
        break;
    case MARCH_UNDEFINED:
        fault_append(why, "%s at step %ld, near cell %ld",
                     second == CONFIRMED ? "met a pole of g or left its domain"
                                         : "gave a value that is not finite",
                     report->steps, report->cell);
        break;
    case MARCH_OSCILLATES:
        fault_append(why, "oscillates with period %ld, by about %s of the jump", report->period,
                     change.text);
        break;
    case MARCH_UNSETTLED:
        fault_append(why, "does not settle in %ld steps: it still moves by about %s of the jump",
                     report->steps, change.text);
        break;
    }
    if (second == CONFIRMED)
        fault_append(why, " (unproved, but %d-bit arithmetic agrees)", CONFIRMING_BITS);
    else if (second == REFUTED)
        fault_append(why, ", but that is rounding error: it settles in %d-bit arithmetic",
                     CONFIRMING_BITS);
    else
        fault_append(why, " (not confirmed in higher precision, so rounding may be the cause)");
}

/* Another mass of the claim at which the scheme does not settle: no proof could cover that. */
static const char *find_restless_mass(fault *why, generator *g) {
    const shock_problem *shock = &g->model->problem->shock;
    if (shock->claim != CLAIM_PROFILE && shock->claim != CLAIM_RANGE)
        return NULL;
    double lo = fmpq_get_d(shock->q_lo), worst = 0, q = lo;
    double length = fmin(fmpq_get_d(shock->q_hi) - lo, 1 / (double)g->model->frame.phases);
    for (int i = 0; i <= SURVEYED_MASSES; i++) {
        double mass = lo + length * i / SURVEYED_MASSES;
        march_start(g->march, g, mass, 0);
        march_report brief = march_run(g->march, g, mass, 1, SURVEY_STEPS, 1e-9);
        double motion = brief.end == MARCH_SETTLED     ? 0
                        : brief.end == MARCH_UNSETTLED ? brief.change
                                                       : 1;
        if (motion > worst) {
            worst = motion;
            q = mass;
        }
    }
    if (worst == 0)
        return NULL;
    march_report report = march_observe(g, q);
    if (report.end == MARCH_SETTLED || confirm_march(g, &report, q) != CONFIRMED)
        return NULL;
    bool stable = generator_find(g, q) == FOUND_STABLE;
    fault_append(why, ". But at %s the march ", name_point(g, q).text);
    describe_march(why, &report, CONFIRMED);
    fault_append(why, stable ? ", though a shock that seems stable is there"
                             : ", and no stable shock was found there, so the claim may be false");
    why->findings |= stable ? 0 : FINDING_UNSETTLED;
    return stable ? NULL : stabilising_advice(g);
}

/* What the end states show of g: a limiter, or a tiny epsilon. */
static const char *find_end_obstacle(fault *why, const generator *g) {
    for (int side = -1; side <= 1; side += 2) {
        singularity kind = singular_at_end(g, side);
        if (kind != SMOOTH)
            return end_state_describe(why, ". ", kind, side);
        double scale = slopes_fine_scale(g, side);
        if (scale > 0) {
            fault_append(why,
                         ". Near %s the slopes of g change on a scale of about %s of the jump, as "
                         "they do with a tiny epsilon, and that is too fine for the search",
                         end_state_name(side), about(scale, 1).text);
            return "a larger epsilon, such as 1e-6, in a formula like the catalogue's weno5 or "
                   "weno5_z";
        }
    }
    return NULL;
}

static const char *find_overestimate(fault *why, generator *g, double q) {
    double factor = slopes_overestimate(g, g->shock, q);
    if (!(factor > GROSS_OVERESTIMATE))
        return NULL;
    fault_append(why,
                 ". The way g is written is an obstacle: large terms cancel in it, and the proof's "
                 "bounds on its slopes come out about %s times too wide",
                 about(factor, 2).text);
    return "a form of g with less cancellation: for WENO, weights written with ratios of the "
           "smoothness indicators, as in the catalogue's weno5";
}

/* Whether the shocks of two unrelated masses have a singularity of that kind too. */
static bool is_at_any_mass(generator *g, singularity kind, double q) {
    fault ignored = {0};
    bool everywhere = true;
    for (int i = 1; everywhere && i <= 2; i++) {
        double other = q + 0.1371 * i / (double)g->model->frame.phases;
        march_start(g->march, g, other, 0);
        everywhere = march_run(g->march, g, other, 1, SURVEY_STEPS, 1e-13).end == MARCH_SETTLED &&
                     singular_on_shock(&ignored, g, g->march, other) == kind;
    }
    return everywhere;
}

static const char *advise_on_singularity(fault *why, generator *g, singularity kind, double q) {
    if (kind == SMALL_DIVISOR)
        return "keeping it away from zero, as a larger epsilon does";
    if (is_at_any_mass(g, kind, q)) {
        fault_append(why, ", and likewise at other q");
        return kind == SWITCH
                   ? "a g without that `if`: if it guards a quotient, divide out the common factor"
                   : "a smooth g, such as the catalogue's muscl_van_albada";
    }
    if (kind == SWITCH)
        return "writing the `if` with abs, min or max, if g is continuous across it";
    return g->model->problem->shock.claim == CLAIM_SINGLE
               ? "another q"
               : "a claim that leaves this q out, with `q in [a, b]`";
}

static const char *find_chord_crossing(fault *why, const generator *g) {
    enum { STATES = 256 };
    prober flux;
    bool crosses = false, ready = prober_init(&flux, g, g->model->value, 1);
    for (int i = 1; ready && !crosses && i < STATES && generator_running(g); i++) {
        double z = (double)i / STATES - 0.5;
        crosses = isfinite(prober_run(&flux, constant_cells(z).z, NULL, 0)) &&
                  middle_of(flux.value) < generator_speed(g) * (0.5 - z) - 1e-12;
    }
    prober_clear(&flux);
    if (!crosses)
        return NULL;
    fault_append(why, ". The graph of f crosses the chord between the end states, against "
                      "Oleinik's entropy condition");
    return "end states that one shock can join";
}

/* Names only settings that the file has. */
static const char *last_resort(const generator *g) {
    const shock_problem *shock = &g->model->problem->shock;
    bool alpha = !fmpq_is_zero(shock->alpha), beta = !fmpq_is_zero(shock->beta);
    if (alpha || beta)
        return !beta    ? "leaving alpha to the search"
               : !alpha ? "leaving beta to the search"
                        : "leaving alpha and beta to the search";
    return shock->J           ? "leaving J to the search"
           : shock->parameter ? "a single value in place of the range"
           : shock->claim != CLAIM_SINGLE
               ? "a single shock, such as `q = 1/4`"
               : "more viscosity in g, so that the shock attracts faster";
}

/* For a steady shock that doubles call unstable. Returns whether it is so in more bits too. */
static bool describe_instability(fault *why, generator *g, double q) {
    decimal radius = about(generator_instability(g, g->shock, q), 6);
    opinion second = confirm_instability(g, q);
    if (second == CONFIRMED)
        fault_append(why,
                     ". A steady shock is there, but it seems unstable (unproved): its estimated "
                     "spectral radius is %s, and a small disturbance grows in %d-bit arithmetic",
                     radius.text, CONFIRMING_BITS);
    else if (second == REFUTED)
        fault_append(why,
                     ". A steady shock is there, and a small disturbance of it dies away in %d-bit "
                     "arithmetic (unproved), but its linearisation in doubles is of no use",
                     CONFIRMING_BITS);
    else
        fault_append(why,
                     ". A steady shock is there, but its stability is unclear: doubles estimate a "
                     "spectral radius of %s, which higher precision did not confirm",
                     radius.text);
    return second == CONFIRMED;
}

static const char *either(const char *first, const char *second) {
    return first ? first : second;
}

/* What in g stands in the way of a proof; `x` is the shock, or else the last state of the march. */
static const char *find_obstacle(fault *why, generator *g, const double *x, double q) {
    const char *advice = find_end_obstacle(why, g);
    if (advice)
        return advice;
    fault with_singularity = *why;
    singularity kind = singular_on_shock(&with_singularity, g, x, q);
    /* The proof can cross most kinks, so they are blamed last. */
    if (kind != SWITCH && kind != JUMP && kind != POLE && x == g->shock &&
        (advice = find_overestimate(why, g, q)))
        return advice;
    *why = with_singularity;
    if (kind != SMOOTH)
        return advise_on_singularity(why, g, kind, q);
    return singular_between_ends(why, g) ? "a g that is defined between the end states" : NULL;
}

/* Appends what is known at q. `radius` is that of a stable g->shock under the weights in use. */
static void describe(fault *why, generator *g, double q, finding found, double radius) {
    march_report report = march_observe(g, q);
    opinion second = report.end == MARCH_SETTLED ? UNDECIDED : confirm_march(g, &report, q);
    fault_append(why, ". In floating point, marching from the step at %s ", name_point(g, q).text);
    describe_march(why, &report, second);
    bool unstable = found == FOUND_UNSTABLE && describe_instability(why, g, q);
    if (found == FOUND_NONE)
        fault_append(why, ". Smoother data, damped steps and Newton's method find no shock either");
    else if (found == FOUND_STABLE && report.end != MARCH_SETTLED && !(radius >= 1))
        fault_append(why, ". A shock that seems stable is there all the same");
    const char *advice = find_obstacle(why, g, found == FOUND_NONE ? g->march : g->shock, q);
    if (!advice && found == FOUND_STABLE && radius >= 1)
        fault_append(why,
                     ". Under the weights in use, doubles estimate a spectral radius of %s, not "
                     "below 1 (unproved)",
                     about(radius, 6).text);
    if (unstable || (second == CONFIRMED && report.end != MARCH_UNDEFINED))
        advice = stabilising_advice(g);
    else if (report.end == MARCH_SETTLED)
        advice = either(find_restless_mass(why, g), advice);
    advice = either(find_chord_crossing(why, g), advice);
    if (!advice)
        advice = found == FOUND_STABLE ? last_resort(g) : stabilising_advice(g);
    fault_append(why, ". Try %s; `shockcert simulate` shows the run", advice);
}

bool settle_or_diagnose(double *x, generator *g, double q, diagnosis_depth depth, fault *why) {
    finding found = generator_find(g, q);
    if (!context_continue(g->ctx, why))
        return false;
    if (found == FOUND_STABLE) {
        generator_copy(x, g, g->shock);
        return true;
    }
    if (!end_states_check(g, why))
        return false;
    fault_write(why, FAULT_REFUSED, "the search found no shock that it can use at %s",
                name_point(g, q).text);
    if (depth == DIAGNOSE_FULLY)
        describe(why, g, q, found, NAN);
    context_continue(g->ctx, why);
    return false;
}

bool follow_or_diagnose(double *x, generator *g, double from, double to, diagnosis_depth depth,
                        fault *why) {
    generator_copy(g->march, g, x);
    if (!generator_continue(g->march, g, from, to))
        return settle_or_diagnose(x, g, to, depth, why);
    generator_copy(x, g, g->march);
    return true;
}

void diagnosis_append(fault *why, generator *g, double q, double alpha, double beta) {
    if (why->kind != FAULT_REFUSED)
        return;
    fault longer = *why;
    finding found = generator_find(g, q);
    describe(&longer, g, q, found,
             found == FOUND_STABLE ? generator_spectral_radius(g, g->shock, q, alpha, beta) : NAN);
    /* A march that was cut short shows nothing. */
    if (generator_running(g))
        *why = longer;
}
