#include "search/trapping/centres.h"

#include "numerics/float_machine.h"
#include "numerics/runge_kutta.h"

#include <stdlib.h>

enum { MOST_STEPS = 4000, DRIFT_STEPS = 600, BLOWN_UP = 1000 };
static const double SETTLED = 1e-5, ROUNDING_NOISE = 2e-15;

bool trap_orbit_init(trap_orbit *o, const trap_setup *s, slong J, fault *why) {
    *o = (trap_orbit){.states = calloc((size_t)s->model.frame.phases, sizeof(trap_box))};
    bool ok = o->states || fault_memory(why);
    while (ok && o->phases < s->model.frame.phases)
        ok = trap_box_init(o->states + o->phases++, &s->ratios, J, why);
    return ok;
}

void trap_orbit_clear(trap_orbit *o) {
    for (slong k = 0; k < o->phases; k++)
        trap_box_clear(o->states + k);
    free(o->states);
    *o = (trap_orbit){0};
}

double trap_aim(const trap_setup *s, double size, slong j, double q) {
    double ahead = (double)j - q;
    return size *
           fmin(pow(s->ratios.fall[ON_RIGHT], ahead), pow(s->ratios.fall[ON_LEFT], -ahead - 1));
}

/* The scheme in doubles, on one window. */
typedef struct {
    const trap_setup *setup;
    float_machine *flux;
    trap_box state, stage;
    double *z, *H; /* the cells that the window reads, and each stage's H */
} march;

static void form_stage(void *user, slong i, const double *weights) {
    march *m = user;
    slong J = m->state.J;
    m->stage.mass = m->state.mass;
    for (slong j = -J; j <= J; j++)
        m->stage.rows[j] = m->state.rows[j];
    for (slong k = 0; k < i; k++) {
        m->stage.mass.centre += weights[k] * m->setup->speed.centre;
        for (slong j = -J; j <= J; j++)
            m->stage.rows[j].centre += weights[k] * m->H[k * (2 * J + 1) + J + j];
    }
}

static bool evaluate_stage(void *user, slong i) {
    march *m = user;
    slong J = m->state.J, p = m->setup->model.p;
    for (slong j = 1 - J - p; j <= J + p; j++)
        m->z[j + J + p - 1] = trap_box_middle_cell(&m->stage, j, 0).centre;
    const double *cells[2 * MAX_HALF_STENCIL];
    for (slong l = 0; l < 2 * p; l++)
        cells[l] = m->z + l;
    double *H = m->H + i * (2 * J + 1);
    float_machine_run(m->flux, &H, cells, (size_t)(2 * J + 1));
    for (slong j = 0; j <= J; j++)
        H[J + j] -= m->setup->speed.centre;
    return true;
}

static void copy_state(trap_box *to, const trap_box *from, slong shift) {
    trap_box_move(to, from, shift);
    for (slong j = -to->J; j <= to->J; j++)
        to->rows[j] = tube_of(to->rows[j].centre);
    to->tail[ON_LEFT] = to->tail[ON_RIGHT] = 0;
    to->mass = tube_of(to->mass.centre);
}

static bool stays_bounded(const trap_box *b, slong steps, fault *why) {
    for (slong j = -b->J; j <= b->J; j++)
        if (!(fabs(b->rows[j].centre) < BLOWN_UP))
            return fault_refuse(why,
                                "no box was found: in floating point (not proved), cell %ld %s "
                                "after %ld steps",
                                j,
                                isnan(b->rows[j].centre) ? "meets a state where g is undefined"
                                                         : "blows up, so try a lower lambda,",
                                steps);
    return true;
}

/* One round from the state, which is of phase 0. `change` is its effect, in radii. */
static bool run_round(double *change, trap_orbit *o, march *m, double size, slong done,
                      fault *why) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    const model *scheme = &m->setup->model;
    trap_box *state = &m->state;
    for (slong n = 0, phase = 0; n < o->phases; n++, phase = frame_next(scheme->frame, phase)) {
        copy_state(o->states + phase, state, 0);
        for (slong left = trap_steps(m->setup) - 1; left >= 0; left--) {
            runge_kutta_step(m, &operations, scheme->tableau);
            copy_state(state, &m->stage, left ? 0 : frame_shift(scheme->frame, phase));
        }
        if (!stays_bounded(state, (done + n + 1) * trap_steps(m->setup), why))
            return false;
    }
    *change = 0;
    for (slong j = -state->J; j <= state->J; j++) {
        double moved = fabs(state->rows[j].centre - o->states->rows[j].centre);
        if (moved > ROUNDING_NOISE)
            *change = fmax(*change, moved / trap_aim(m->setup, size, j, state->mass.centre));
    }
    return true;
}

bool trap_orbit_settle(trap_orbit *o, const trap_setup *s, const trap_box *start, double q,
                       double size, fault *why) {
    slong J = o->states->J, rounds = 2 + (s->drifts ? DRIFT_STEPS : MOST_STEPS) / o->phases;
    march m = {.setup = s,
               .z = calloc((size_t)(2 * J + 2 * s->model.p), sizeof(double)),
               .H = calloc((size_t)((2 * J + 1) * s->model.stages), sizeof(double))};
    bool ok = ((m.z && m.H) || fault_memory(why)) && trap_box_init(&m.state, &s->ratios, J, why) &&
              trap_box_init(&m.stage, &s->ratios, J, why) &&
              (m.flux = float_machine_new(s->model.value, why));
    if (ok) {
        copy_state(&m.state, start, 0);
        double lead = s->drifts ? ((double)rounds - 0.5) * (double)o->phases : 0;
        m.state.mass = tube_of(q - lead * s->drift.centre);
    }
    double change = INFINITY;
    for (slong n = 0; ok && n < rounds && (s->drifts || change > SETTLED); n++)
        ok = run_round(&change, o, &m, size, n * o->phases, why);
    float_machine_free(m.flux);
    trap_box_clear(&m.state);
    trap_box_clear(&m.stage);
    free(m.z), free(m.H);
    return ok;
}

double trap_orbit_bulge(const trap_setup *s, const trap_orbit *a, const trap_orbit *middle,
                        const trap_orbit *b, double size) {
    double most = 0;
    for (slong k = 0; k < a->phases; k++) {
        const trap_box *m = middle->states + k;
        for (slong j = -m->J; j <= m->J; j++) {
            double chord = (a->states[k].rows[j].centre + b->states[k].rows[j].centre) / 2;
            most =
                fmax(most, fabs(m->rows[j].centre - chord) / trap_aim(s, size, j, m->mass.centre));
        }
    }
    return most;
}

void trap_box_span(trap_box *box, const trap_box *a, const trap_box *b) {
    for (slong j = -box->J; j <= box->J; j++) {
        double from = trap_box_row(a, j).centre, to = trap_box_row(b, j).centre;
        box->rows[j].centre = (from + to) / 2;
        box->rows[j].slope = (to - from) / 2;
    }
}
