#include "numerics/generator/travel.h"

#include "numerics/doubles.h"
#include "numerics/generator/tails.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_MARCH = 100, LEAST_WAIT = 3000, MOST_WAIT = 100000, TRIAL_MASSES = 3 };

static const double NUDGE = 1e-5, NUDGE_GONE = 1e-10, SETTLED = 1e-12;
/* A nudge to the middle of a shock dies faster than what a new start leaves in its tails. */
static const double CAUTION = 2;
static const double WAITING_BUDGET = 1e9; /* operations of the flux */

void travel_shift(double *out, const generator *g, const double *x, double q, slong shift) {
    slong J = g->window.half;
    for (slong j = -J; j <= J; j++) {
        shift_term term = frame_shift_term(j, shift);
        out[J + j] = (FLINT_ABS(j + shift) <= J ? x[J + j + shift] : 0) +
                     ((double)term.slope * q + (double)term.halves / 2);
    }
}

bool travel_step(double *x, double *q, generator *g) {
    slong J = g->window.half;
    float_stepper_run(g->row, NULL, &g->stepper, g->model->tableau, x, 0, *q);
    /* The stepper keeps the mass gained in x. */
    for (slong j = 0; j <= J; j++)
        g->row[J + j] -= g->travel;
    double mass = *q + g->travel, shift = floor(mass);
    if (!(sup_norm(g->row, g->rows) <= march_blow_up_size(g)) || !(fabs(shift) <= (double)J))
        return false;
    travel_shift(x, g, g->row, mass, (slong)shift);
    *q = fmin(mass - shift, 1 - 0x1p-53);
    return true;
}

static double mass_before(const generator *g, double q, slong steps) {
    double mass = q - (double)steps * g->travel;
    return fmin(mass - floor(mass), 1 - 0x1p-53);
}

static bool advance(double *x, double *q, generator *g, slong steps) {
    bool ok = true;
    for (slong n = 0; ok && n < steps; n++)
        ok = travel_step(x, q, g) && (n % 64 || generator_running(g));
    return ok;
}

bool travel_march(double *x, generator *g, double q, double width, slong steps) {
    double mass = mass_before(g, q, steps);
    march_start(x, g, mass, width);
    if (!advance(x, &mass, g, steps))
        return false;
    /* Rounding may have left the mass on the other side of a whole number. */
    generator_copy(g->row, g, x);
    travel_shift(x, g, g->row, mass, lround(mass - q));
    return true;
}

static double distance(const generator *g, const double *x, const double *y) {
    double largest = 0;
    for (size_t n = 0; n < g->size; n++)
        largest = fmax(largest, fabs(x[n] - y[n]));
    return largest;
}

/* Marches g->march beside a nudged copy, until they meet. */
static march_report watch_nudge(double *q, generator *g) {
    double cost = (double)(g->rows * (program_length(g->model->value) + 20));
    double wait = WAITING_BUDGET / cost / (double)g->model->stages, other = *q;
    slong limit = (slong)fmax(LEAST_WAIT, fmin(wait, MOST_WAIT)), J = g->window.half;
    for (slong j = -J; j <= J; j++)
        g->earlier[J + j] =
            g->march[J + j] + NUDGE * (j % 2 ? 0.5 : 1) * (fabs(g->march[J + j]) + (j == 0));
    march_report report = {.end = MARCH_UNSETTLED};
    while (report.end == MARCH_UNSETTLED && report.steps < limit && generator_running(g)) {
        report.steps++;
        if (!travel_step(g->march, q, g) || !travel_step(g->earlier, &other, g))
            report.end = MARCH_BLEW_UP;
        else if ((report.change = distance(g, g->march, g->earlier)) < NUDGE_GONE)
            report.end = MARCH_SETTLED;
    }
    return report;
}

static bool refuse(travel_samples *s, march_end end, fault *why) {
    s->report.end = end;
    return context_continue(s->generator->ctx, why) &&
           fault_refuse(why, "no travelling profile was found: in floating point (not proved), %s",
                        end == MARCH_BLEW_UP ? "marching the scheme blows up, or leaves the domain "
                                               "of g"
                                             : "a small disturbance of the shock does not die out");
}

/* Leaves in g->march a state that has not blown up so far. */
static bool start(generator *g, double q) {
    double viscous = fmin(generator_viscous_width(g), (double)g->window.half / 4);
    const double widths[] = {viscous > 0.5 ? viscous : 0.5, 0, 2};
    for (size_t n = 0; n < sizeof widths / sizeof *widths; n++)
        if (travel_march(g->march, g, q, widths[n], FIRST_MARCH))
            return true;
    return false;
}

bool samples_init(travel_samples *s, generator *g, fault *why) {
    *s = (travel_samples){.generator = g, .bins = 1};
    s->q = calloc(1, sizeof(double));
    s->x = calloc(g->size, sizeof(double));
    if (!s->q || !s->x)
        return fault_memory(why);
    /* Near a simple fraction an orbit stays with a few masses, which settle at their own rate. */
    for (int trial = 0; trial < TRIAL_MASSES; trial++) {
        s->q[0] = 0.11 + 0.37 * trial;
        if (!start(g, s->q[0]))
            return refuse(s, MARCH_BLEW_UP, why);
        s->report = watch_nudge(s->q, g);
        if (s->report.end != MARCH_SETTLED)
            return refuse(s, s->report.end, why);
        s->settling = fmax(s->settling, (double)(s->report.steps + 4) / log(NUDGE / NUDGE_GONE));
    }
    generator_copy(s->x, g, g->march);
    return advance(s->x, s->q, g, (slong)(CAUTION * s->settling * log(1 / SETTLED))) ||
           refuse(s, MARCH_BLEW_UP, why);
}

void samples_clear(travel_samples *s) {
    free(s->q);
    free(s->x);
    s->q = s->x = NULL;
}

void samples_interpolate(double *x, const travel_samples *s, double q) {
    generator *g = s->generator;
    slong bin = FLINT_MIN((slong)(q * (double)s->bins), s->bins - 1);
    bin -= s->q[bin] > q;
    double mass[2], *ends[] = {x, g->other_row};
    for (slong n = 0; n < 2; n++) {
        slong turn = bin + n < 0 ? -1 : bin + n >= s->bins, at = bin + n - turn * s->bins;
        travel_shift(ends[n], g, s->x + (size_t)at * g->size, s->q[at], -turn);
        mass[n] = s->q[at] + (double)turn;
    }
    double share = (q - mass[0]) / (mass[1] - mass[0]);
    for (size_t n = 0; n < g->size; n++)
        x[n] += share * (g->other_row[n] - x[n]);
}

/* The bin of q, if that is still empty and q is not at its very edge; else -1. */
static slong open_bin(const travel_samples *s, double q) {
    double place = q * (double)s->bins;
    slong bin = (slong)place;
    return s->q[bin] < 0 && fabs(place - (double)bin - 0.5) < 0.4 ? bin : -1;
}

static void keep(travel_samples *s, slong bin, double q, const double *x) {
    s->q[bin] = q;
    generator_copy(s->x + (size_t)bin * s->generator->size, s->generator, x);
}

/* The steps from q to the next open bin; more than `limit` if there is none that soon. */
static slong steps_to_open_bin(const travel_samples *s, double q, slong limit) {
    slong steps = 1;
    while (steps <= limit && open_bin(s, mass_before(s->generator, q, -steps)) < 0)
        steps++;
    return steps;
}

/* Settles on the way to the bin's middle, and goes on for as long as that is cheaper than a new
 * start. */
static bool fill_from(travel_samples *s, const travel_samples *coarse, slong bin) {
    generator *g = s->generator;
    double error = fmin(0.3, 1 / (double)(coarse->bins * coarse->bins));
    slong transient = (slong)(CAUTION * s->settling * log(error / SETTLED)) + 1, steps = transient;
    double q = mass_before(g, ((double)bin + 0.5) / (double)s->bins, transient);
    samples_interpolate(g->march, coarse, q);
    for (; steps <= transient; steps = steps_to_open_bin(s, q, transient)) {
        if (!advance(g->march, &q, g, steps))
            return false;
        /* Not open_bin again: rounding could make it differ from the forecast for ever. */
        bin = (slong)(q * (double)s->bins);
        keep(s, bin, q, g->march);
    }
    return true;
}

bool samples_refine(travel_samples *s, slong bins, fault *why) {
    travel_samples coarse = *s;
    size_t size = s->generator->size;
    s->bins = bins;
    s->q = calloc((size_t)bins, sizeof(double));
    s->x = calloc((size_t)bins * size, sizeof(double));
    bool ok = (s->q && s->x) || fault_memory(why);
    for (slong bin = 0; ok && bin < bins; bin++)
        s->q[bin] = -1;
    for (slong old = 0; ok && old < coarse.bins; old++)
        keep(s, (slong)(coarse.q[old] * (double)bins), coarse.q[old],
             coarse.x + (size_t)old * size);
    for (slong bin = 0; ok && bin < bins; bin++)
        ok = s->q[bin] >= 0 || fill_from(s, &coarse, bin) || refuse(s, MARCH_BLEW_UP, why);
    samples_clear(&coarse);
    return ok;
}
