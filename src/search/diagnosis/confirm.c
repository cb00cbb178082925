#include "search/diagnosis/confirm.h"

#include "numerics/doubles.h"
#include "search/diagnosis/singular.h"
#include "trusted/scheme/step.h"

#include <math.h>

enum { FEWEST_STEPS = 48, MOST_STEPS = 20000, LEAST_PERSISTENCE = 300, DISTURBED_CELLS = 3 };

static const double BUDGET = 2e7; /* operations of the flux */
static const double DISTURBANCE = 1e-10, GROWN = 1e-6, DECAYED = 1e-13;

typedef struct {
    generator *g;
    engine engine;
    stepper *stepper;
    fmpq_t q;
    slong steps_left;
    double size; /* of the state, after the last step */
} precise_run;

/* Clear the run even if this fails. */
static bool run_init(precise_run *run, generator *g, const double *x, double q) {
    const model *m = g->model;
    double cost = (double)(g->size * (program_length(m->value) + 10)) * (double)m->stages;
    fault ignored;
    *run = (precise_run){.g = g, .engine = engine_arb(CONFIRMING_BITS)};
    run->steps_left = (slong)fmax(FEWEST_STEPS, fmin(BUDGET / cost, MOST_STEPS));
    fmpq_init(run->q);
    if (!(run->stepper = stepper_new(m, &run->engine, g->window.half, &ignored)))
        return false;
    rational_of_double(run->q, g->stepper.flux.parameter);
    stepper_bind(run->stepper, run->q);
    rational_of_double(run->q, q);
    for (slong i = 0; i < layout_size(g->window); i++) {
        vec entry = stepper_row(run->stepper, run->stepper->x, layout_site(g->window, i));
        run->engine.set_doubles(&run->engine, entry, x + i, x + i, 1);
    }
    return true;
}

static void run_clear(precise_run *run) {
    stepper_free(run->stepper);
    fmpq_clear(run->q);
}

static bool may_step(const precise_run *run) {
    return run->steps_left > 0 && generator_running(run->g);
}

/* Steps every phase, keeping midpoints. Returns the largest change; INFINITY if g is undefined. */
static double run_step(precise_run *run) {
    const engine *e = &run->engine;
    stepper *s = run->stepper;
    double largest = 0;
    SCOPED(arb, entry, change);
    run->steps_left--;
    run->size = 0;
    stepper_run(s, run->q);
    for (slong i = 0; i < layout_size(run->g->window); i++) {
        site row = layout_site(run->g->window, i);
        vec_get_arb(e, change, stepper_row(s, s->defect, row));
        vec_get_arb(e, entry, stepper_row(s, s->x, row));
        arb_add(entry, entry, change, CONFIRMING_BITS);
        if (!arb_is_finite(entry))
            return INFINITY;
        largest = fmax(largest, fabs(middle_of(change)));
        run->size = fmax(run->size, fabs(middle_of(entry)));
        e->fill(e, stepper_row(s, s->x, row), arb_midref(entry), arb_midref(entry), 1);
    }
    return largest;
}

opinion confirm_instability(generator *g, double q) {
    generator_copy(g->earlier, g, g->shock);
    for (slong j = -FLINT_MIN(g->window.half, DISTURBED_CELLS);
         j <= FLINT_MIN(g->window.half, DISTURBED_CELLS); j++)
        g->earlier[layout_index(g->window, (site){0, 0, j})] +=
            DISTURBANCE * sin((double)(j * j * j + 1));
    precise_run run;
    opinion verdict = UNDECIDED;
    for (bool ok = run_init(&run, g, g->earlier, q); ok && !verdict && may_step(&run);) {
        double change = run_step(&run);
        ok = isfinite(change);
        verdict = !ok                ? UNDECIDED
                  : change > GROWN   ? CONFIRMED
                  : change < DECAYED ? REFUTED
                                     : verdict;
    }
    run_clear(&run);
    return verdict;
}

/* Repeats a run from the step that came to a bad end. */
static opinion repeat_failure(precise_run *run, march_end end) {
    while (may_step(run)) {
        double before = run->size, change = run_step(run);
        /* Exactly on its switch, an `if` is undefined for intervals alone. */
        if (isinf(change))
            return before >= 2 || (end == MARCH_UNDEFINED && !singular_has_switch(run->g))
                       ? CONFIRMED
                       : UNDECIDED;
        if (run->size > march_blow_up_size(run->g))
            return CONFIRMED;
        if (change < DECAYED)
            return REFUTED;
    }
    return UNDECIDED;
}

/* Goes on with a run that did not settle: motion that rounding fed would now die away. */
static opinion continue_motion(precise_run *run, double motion) {
    slong steps = run->steps_left = FLINT_MIN(run->steps_left, LEAST_PERSISTENCE);
    double early = 0, late = 0;
    while (may_step(run)) {
        double change = run_step(run), *peak = 2 * run->steps_left > steps ? &early : &late;
        if (isinf(change))
            return UNDECIDED;
        if (change < 1e-4 * motion && change < DECAYED)
            return REFUTED;
        *peak = fmax(*peak, change);
    }
    return late > early / 2 && late > motion / 10 ? CONFIRMED : UNDECIDED;
}

opinion confirm_march(generator *g, const march_report *report, double q) {
    bool failed = report->end == MARCH_BLEW_UP || report->end == MARCH_UNDEFINED;
    if (failed)
        march_start(g->earlier, g, q, 0);
    precise_run run;
    opinion verdict = UNDECIDED;
    if (run_init(&run, g, failed ? g->earlier : g->march, q))
        verdict =
            failed ? repeat_failure(&run, report->end) : continue_motion(&run, report->change);
    run_clear(&run);
    return verdict;
}
