#include "numerics/generator/settle.h"

#include "numerics/generator/converge.h"
#include "numerics/generator/march.h"
#include "numerics/generator/spectrum.h"
#include "numerics/generator/tails.h"

#include <math.h>

enum { BRIEF_MARCH = 400, OTHER_MASSES = 4, MAX_FOLLOW_STEPS = 200 };

static const double NEARLY_SETTLED = 1e-4;
static const double LONGEST_STRIDE = 0.125, SHORTEST_STRIDE = 1e-4; /* in q */

typedef enum { BY_MARCHING, BY_DAMPED_MARCHING, BY_RELAXING, APPROACHES } approach;

/* Keeps the shock in g->march if it is better than what was found so far. */
static finding judge(generator *g, double q, finding so_far) {
    finding found = generator_instability(g, g->march, q) > 0 ? FOUND_UNSTABLE : FOUND_STABLE;
    if (found <= so_far)
        return so_far;
    generator_copy(g->shock, g, g->march);
    return found;
}

/* Brings g->march near a shock. Newton is worth trying on whatever stayed bounded. */
static bool approach_shock(generator *g, double q, approach how) {
    if (how == BY_RELAXING)
        return generator_relax(g->march, g, q);
    march_report report = march_run(g->march, g, q, how == BY_MARCHING ? 1 : 0.4,
                                    BRIEF_MARCH + 4 * g->model->frame.phases, NEARLY_SETTLED);
    return report.end == MARCH_SETTLED || report.end == MARCH_UNSETTLED;
}

static finding find_directly(generator *g, double q) {
    /* A weak shock would take about width^2 steps to spread from the step. */
    double viscous = fmin(generator_viscous_width(g), (double)g->window.half / 4);
    const double widths[] = {viscous > 1.5 ? viscous : 0, 0.5, 2};
    finding found = FOUND_NONE;
    for (approach how = BY_MARCHING; how < APPROACHES; how++)
        for (size_t i = 0; i < sizeof widths / sizeof *widths && found != FOUND_STABLE; i++) {
            march_start(g->march, g, q, widths[i]);
            if (approach_shock(g, q, how) && generator_newton(g->march, g, q))
                found = judge(g, q, found);
        }
    return found;
}

bool generator_continue(double *x, generator *g, double from, double to) {
    double stride = fmin(fabs(to - from), LONGEST_STRIDE);
    for (int i = 0; i < MAX_FOLLOW_STEPS; i++) {
        double next = fabs(to - from) <= stride ? to : from + copysign(stride, to - from);
        if (generator_newton(x, g, next)) {
            if (next == to)
                return true;
            from = next;
            stride = fmin(1.5 * stride, LONGEST_STRIDE);
        } else if ((stride /= 4) < SHORTEST_STRIDE) {
            break;
        }
    }
    return false;
}

finding generator_find(generator *g, double q) {
    finding found = find_directly(g, q);
    /* The way to a stable shock may be open only from another mass. */
    for (int i = 1; i < OTHER_MASSES && found != FOUND_STABLE; i++) {
        double other = q + remainder((double)i / OTHER_MASSES, 1) / (double)g->model->frame.phases;
        march_start(g->march, g, other, 0.5);
        if (generator_relax(g->march, g, other) && generator_continue(g->march, g, other, q))
            found = judge(g, q, found);
    }
    if (found != FOUND_STABLE && march_observe(g, q).end == MARCH_SETTLED) {
        /* Where Newton cannot finish, as among the kinks of a limiter, marching has to do. */
        march_run(g->march, g, q, 1, BRIEF_MARCH, 1e-16);
        generator_newton(g->march, g, q);
        found = judge(g, q, found);
    }
    return found;
}
