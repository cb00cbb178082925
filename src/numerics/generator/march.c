#include "numerics/generator/march.h"

#include "numerics/doubles.h"

#include <math.h>

enum { LONGEST_PERIOD = 12, LEAST_OBSERVED = 500, MOST_OBSERVED = 20000 };

static const double SETTLED = 1e-11;
static const double OBSERVATION_BUDGET = 4e8; /* operations of the flux */

void march_start(double *x, const generator *g, double q, double width) {
    /* The integral of -tanh((t - mass) / (2 width)) / 2 up to each cell edge, less the step's. */
    for (slong i = 0; i < layout_size(g->window); i++) {
        site at = layout_site(g->window, i);
        double distance = (double)at.j + 0.5 - phase_mass(g->window, at.phase, q);
        double sharp = fmin(at.j >= 0 ? distance : -distance, 0);
        x[i] = width > 0 ? sharp - width * log1p(exp(-fabs(distance) / width)) : sharp;
    }
}

/* The row, if any, at which the step in g->row has left all reasonable bounds. */
static bool find_blow_up(march_report *report, const generator *g, double largest_before) {
    double limit = march_blow_up_size(g), largest = sup_norm(g->row, g->rows);
    if (largest <= limit)
        return false;
    size_t row = 0;
    while (fabs(g->row[row]) < largest)
        row++;
    report->cell = layout_site(g->window, (slong)row).j;
    /* A state of ordinary size cannot overflow in one step. */
    report->end = isinf(largest) && largest_before < 2 ? MARCH_UNDEFINED : MARCH_BLEW_UP;
    return true;
}

/* One step from each phase in turn. False after a blow-up. */
static bool march_round(march_report *report, double *x, generator *g, double q, double fraction) {
    report->change = 0;
    slong phase = 0;
    do {
        float_stepper_run(g->row, NULL, &g->stepper, g->model->tableau, x, phase, q);
        report->steps++;
        if (find_blow_up(report, g, sup_norm(x + phase_start(g->window, phase), g->rows)))
            return false;
        phase = frame_next(g->model->frame, phase);
        double *to = x + phase_start(g->window, phase);
        for (size_t row = 0; row < g->rows; row++) {
            g->row[row] -= to[row];
            to[row] += fraction * g->row[row];
        }
        report->change = fmax(report->change, sup_norm(g->row, g->rows));
    } while (phase != 0);
    return true;
}

march_report march_run(double *x, generator *g, double q, double fraction, slong steps,
                       double tolerance) {
    march_report report = {.end = MARCH_UNSETTLED};
    while (report.end == MARCH_UNSETTLED && report.steps < steps && generator_running(g))
        if (march_round(&report, x, g, q, fraction) && report.change < tolerance)
            report.end = MARCH_SETTLED;
    return report;
}

/* Marches on, to see whether the state in g->march comes back. */
static void find_period(march_report *report, generator *g, double q) {
    generator_copy(g->earlier, g, g->march);
    march_report later = *report;
    for (slong rounds = 1; rounds <= LONGEST_PERIOD; rounds++) {
        if (!generator_running(g) || !march_round(&later, g->march, g, q, 1))
            return;
        for (size_t row = 0; row < g->rows; row++)
            g->row[row] = g->march[row] - g->earlier[row];
        if (rounds > 1 && report->change > 1e-8 &&
            sup_norm(g->row, g->rows) < 1e-6 * report->change) {
            report->end = MARCH_OSCILLATES;
            report->period = rounds * g->model->frame.phases;
            return;
        }
    }
}

march_report march_observe(generator *g, double q) {
    const model *m = g->model;
    double cost = (double)(g->rows * (program_length(m->value) + 20)) * (double)m->stages;
    double steps = fmax(LEAST_OBSERVED, fmin(OBSERVATION_BUDGET / cost, MOST_OBSERVED));
    march_start(g->march, g, q, 0);
    march_report report = march_run(g->march, g, q, 1, (slong)steps, SETTLED);
    if (report.end == MARCH_UNSETTLED)
        find_period(&report, g, q);
    return report;
}
