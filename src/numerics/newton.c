#include "numerics/newton.h"

#include "numerics/progress.h"

#include <math.h>

static const double LARGEST_DAMPING = 1e4;

typedef struct {
    void *state;
    const newton_equations *equations;
    const newton_options *options;
    double level, damping;
    bool renew; /* the next step needs new factors */
    int stalls, setbacks;
    newton_end end;
} iteration;

static bool finish(iteration *it, newton_end end) {
    it->end = end;
    return false;
}

static void move_to_trial(iteration *it, double level) {
    if (it->equations->accept)
        it->equations->accept(it->state);
    it->level = level;
}

/* Each kind of step returns whether to go on. These lengthen as the residual falls. */
static bool pseudo_time_step(iteration *it) {
    double next = INFINITY;
    if (it->equations->factor(it->state, it->damping)) {
        it->equations->solve(it->state);
        next = it->equations->try_step(it->state, 1);
    }
    bool tolerable = next < it->level + log2(1.5);
    it->damping *= next < it->level ? 0.7 : tolerable ? 1 : 4;
    if (tolerable)
        move_to_trial(it, next);
    return it->damping < LARGEST_DAMPING;
}

/* The level at the first length that brings it below `bound`, or else at the shortest. */
static double search_line(iteration *it, double bound, int halvings) {
    double next = it->equations->try_step(it->state, 1);
    for (int i = 1; next >= bound && i <= halvings; i++)
        next = it->equations->try_step(it->state, ldexp(1, -i));
    return next;
}

static bool newton_step(iteration *it) {
    const newton_options *o = it->options;
    if (it->renew && !it->equations->factor(it->state, 0))
        return finish(it, NEWTON_SINGULAR);
    double level = it->level;
    bool noisy = it->equations->solve(it->state) <= o->short_step && level < log2(o->largest_noise);
    double next = search_line(it, noisy ? INFINITY : level, it->renew ? o->max_halvings : 0);
    if (noisy && next > level + log2(o->stall) &&
        (level < log2(o->usual_noise) || (it->renew && ++it->stalls == 2))) {
        if (next < level)
            move_to_trial(it, next);
        return finish(it, NEWTON_CONVERGED);
    }
    if (next >= level && !it->renew) {
        it->renew = true;
        return true;
    }
    if (next >= level && !noisy && o->max_setbacks > 0 && ++it->setbacks > o->max_setbacks)
        return false;
    move_to_trial(it, next);
    it->renew = next > level + log2(o->reuse) && next > log2(o->usual_noise);
    return true;
}

newton_end newton_solve(void *state, const newton_equations *equations,
                        const newton_options *options, const context *ctx) {
    iteration it = {state,         equations,
                    options,       .damping = options->damping,
                    .renew = true, .end = NEWTON_GAVE_UP};
    double lowest = INFINITY;
    for (int i = 0, idle = 0; options->max_iterations == 0 || i < options->max_iterations; i++) {
        if (ctx && !search_running(ctx))
            break;
        if (it.renew)
            it.level = equations->linearise(state);
        if (it.level <= options->goal)
            return NEWTON_CONVERGED;
        if (!isfinite(it.level))
            return NEWTON_UNDEFINED;
        idle = it.level < lowest ? 0 : idle + 1;
        lowest = fmin(lowest, it.level);
        if ((options->patience > 0 && idle == options->patience) ||
            !(options->damping > 0 ? pseudo_time_step(&it) : newton_step(&it)))
            break;
    }
    return it.end;
}
