/* The words of a "not proved": what the scheme does in floating point, and what to try next. */
#include "search/generator/workspace.h"

#include <math.h>

static const char *const AVOID = "claiming the masses on either side with `q in [a, b]`, or a "
                                 "smooth g";

const char *gen_stabilisers(const generator *g) {
    return g->model->stages < 3 ? "a smaller lambda, more viscosity in g, or time = ssprk3"
                                : "a smaller lambda, or more viscosity in g";
}

static decimal mass_text(double q) {
    return decimal_of_double(q, 8, ROUND_NEAREST);
}

static void describe_march(fault *why, const march_report *report, double q) {
    fault_append(why, ". In floating point, marching from the step at q = %s ", mass_text(q).text);
    decimal change = decimal_of_double(report->change, 2, ROUND_NEAREST);
    switch (report->end) {
    case MARCH_SETTLED:
        fault_append(why, "settles by step %ld", report->steps);
        break;
    case MARCH_BLEW_UP:
        fault_append(why, "blew up at step %ld, near cell %ld", report->steps, report->cell);
        break;
    case MARCH_UNDEFINED:
        fault_append(why, "met a pole of g or left its domain at step %ld, near cell %ld",
                     report->steps, report->cell);
        break;
    case MARCH_OSCILLATES:
        fault_append(why, "oscillates with period %ld, by about %s of the jump", report->period,
                     change.text);
        break;
    case MARCH_UNSETTLED:
        fault_append(why, "never settles in %ld steps: it still moves by about %s of the jump",
                     report->steps, change.text);
        break;
    }
}

/* Whether f crosses the chord between the end states, against Oleinik's condition. */
static bool crosses_chord(generator *g) {
    enum { STATES = 256 };
    for (int i = 1; i < STATES; i++) {
        double z = (double)i / STATES - 0.5, out[2 * MAX_HALF_STENCIL + 2];
        gen_probe(out, g, gen_constant(z).z);
        if (out[0] < gen_speed(g) * (0.5 - z) - 1e-12)
            return true;
    }
    return false;
}

/* Appends what is known at q. `radius` is the estimated spectral radius of g->shock, if found. */
static void describe(fault *why, generator *g, double q, finding found, double radius) {
    march_report report = gen_observe(g, q);
    describe_march(why, &report, q);
    const char *advice = "leaving J, alpha and beta to the search, a single q, or another lambda";
    if (found == FOUND_NONE) {
        fault_append(why, ". Smoother data, damped steps and Newton's method find no shock either");
        advice = gen_stabilisers(g);
    } else if (!(radius < 1)) {
        fault_append(why, ". A steady shock is there, but its estimated spectral radius is %s, %s",
                     decimal_of_double(radius, 6, ROUND_NEAREST).text,
                     found == FOUND_UNSTABLE ? "above 1: it is unstable"
                                             : "not below 1, under the weights in use");
        advice =
            found == FOUND_UNSTABLE ? gen_stabilisers(g) : "other weights, or a smaller lambda";
    } else if (report.end != MARCH_SETTLED) {
        fault_append(why, ". A shock that seems stable is there all the same");
    }
    if (gen_find_singularity(why, g, found == FOUND_NONE ? g->march : g->shock, q) ||
        gen_find_pole(why, g)) {
        advice = found == FOUND_UNSTABLE ? advice : AVOID;
    } else if (crosses_chord(g)) {
        fault_append(why, ". The graph of f crosses the chord between the end states, against "
                          "Oleinik's entropy condition");
        advice = "end states that one shock can join";
    }
    fault_append(why, ". Try %s; `shockcert simulate` shows the run", advice);
}

bool gen_explain(fault *why, generator *g, double q, finding found) {
    fault_write(why, FAULT_REFUSED, "found no stable discrete shock at q = %s", mass_text(q).text);
    describe(why, g, q, found, found == FOUND_NONE ? NAN : gen_instability(g, g->shock, q));
    return false;
}

void generator_diagnose(fault *why, generator *g, double q, double alpha, double beta) {
    if (why->kind != FAULT_REFUSED)
        return;
    finding found = gen_find(g, q);
    describe(why, g, q, found,
             found == FOUND_NONE ? NAN : generator_spectral_radius(g, g->shock, q, alpha, beta));
}
