#include "search/trapping/centres.h"

#include "trusted/base/decimal.h"

#include <stdlib.h>

enum { MOST_MARCH_STEPS = 1500, DRIFT_MARCH_STEPS = 150, BLOWN_UP = 1000 };
static const double SETTLED = 1e-4;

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

static void drop_radii(trap_box *b) {
    for (slong j = -b->J; j <= b->J; j++)
        b->rows[j] = tube_of(b->rows[j].centre);
    b->tail[ON_LEFT] = b->tail[ON_RIGHT] = 0;
    b->mass.radius = 0;
}

static bool stays_bounded(const trap_box *b, slong steps, fault *why) {
    for (slong j = -b->J; j <= b->J; j++)
        if (!(fabs(b->rows[j].centre) < BLOWN_UP))
            return fault_refuse(why,
                                "no box was found: in floating point (not proved), the scheme "
                                "blows up at cell %ld after %ld steps. Try a lower lambda",
                                j, steps);
    return true;
}

/* One round from `state`, which is of phase 0. `change` is its effect, in radii. */
static bool run_round(double *change, trap_orbit *o, trap_stepper *s, trap_box *state, double size,
                      slong done, fault *why) {
    for (slong n = 0, phase = 0; n < o->phases; n++) {
        trap_box_move(o->states + phase, state, 0);
        drop_radii(o->states + phase);
        if (!trap_chain_step(state, &phase, s, why) || !stays_bounded(state, done + n + 1, why))
            return false;
        drop_radii(state);
    }
    *change = 0;
    for (slong j = -state->J; j <= state->J; j++) {
        double moved = fabs(state->rows[j].centre - o->states->rows[j].centre);
        *change = fmax(*change, moved / trap_aim(s->setup, size, j, state->mass.centre));
    }
    return true;
}

bool trap_orbit_settle(trap_orbit *o, trap_stepper *s, const trap_box *start, double q, double size,
                       fault *why) {
    bool drifts = s->setup->drifts;
    slong rounds = 2 + (drifts ? DRIFT_MARCH_STEPS : MOST_MARCH_STEPS) / o->phases;
    trap_box state;
    if (!trap_box_init(&state, &s->setup->ratios, s->stage.J, why))
        return false;
    trap_box_move(&state, start, 0);
    double lead = drifts ? ((double)rounds - 0.5) * (double)o->phases : 0;
    state.mass = tube_of(q - lead * s->setup->drift.centre);
    drop_radii(&state);
    double tolerance = s->tolerance, change = INFINITY;
    s->tolerance = INFINITY;
    bool ok = true;
    for (slong n = 0; ok && n < rounds && (drifts || change > SETTLED); n++)
        ok = run_round(&change, o, s, &state, size, n * o->phases, why);
    s->tolerance = tolerance;
    trap_box_clear(&state);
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
