#include "search/trapping/climb.h"

#include "numerics/runge_kutta.h"

#include <stdlib.h>
#include <string.h>

enum { MOVES = 4, PARTY = 16, LANES = MOVES * PARTY, MOST_SWEEPS = 7 };
/* A tail below this is magnified, so that rounding does not hide it. */
static const double VISIBLE = 1e-9;

/* A line has LANES numbers for each of the rows -R..R of a cone, and then their masses. */
enum { LINE_STATE, LINE_STAGE, LINE_CELLS, LINE_CHANGES };

bool trap_climber_init(trap_climber *c, const trap_setup *setup, fault *why) {
    size_t lines = (size_t)(LINE_CHANGES + setup->model.stages);
    *c = (trap_climber){.setup = setup,
                        .store = calloc(lines * MAX_CONE_VARIABLES * LANES, sizeof(double))};
    return (c->store || fault_memory(why)) &&
           (c->flux = float_machine_new(setup->model.value, why));
}

void trap_climber_clear(trap_climber *c) {
    float_machine_free(c->flux);
    free(c->store);
    *c = (trap_climber){0};
}

/* Points of cones, side by side. */
typedef struct {
    trap_climber *c;
    slong R, lanes, half; /* the rows |k| <= half of the state are known */
    slong middle[LANES];  /* the row of the box at k = 0 */
} flight;

static double *line_at(const flight *f, slong line, slong k) {
    return f->c->store + line * MAX_CONE_VARIABLES * LANES + (f->R + k) * f->lanes;
}

static void form_stage(void *user, slong i, const double *weights) {
    flight *f = user;
    slong count = (2 * f->R + 2) * f->lanes;
    double *stage = line_at(f, LINE_STAGE, -f->R);
    memcpy(stage, line_at(f, LINE_STATE, -f->R), (size_t)count * sizeof(double));
    for (slong k = 0; k < i; k++) {
        const double *change = line_at(f, LINE_CHANGES + k, -f->R);
        for (slong n = 0; weights[k] != 0 && n < count; n++)
            stage[n] += weights[k] * change[n];
    }
}

static bool evaluate_stage(void *user, slong i) {
    flight *f = user;
    const trap_setup *s = f->c->setup;
    const double *mass = line_at(f, LINE_STAGE, f->R + 1), *cells[2 * MAX_HALF_STENCIL];
    for (slong k = 1 - f->half; k <= f->half; k++) {
        const double *x = line_at(f, LINE_STAGE, k);
        double *z = line_at(f, LINE_CELLS, k);
        for (slong n = 0; n < f->lanes; n++) {
            slong j = f->middle[n] + k;
            z[n] = (j > 0 ? -0.5 : j < 0 ? 0.5 : mass[n]) + (x[n] - x[n - f->lanes]);
        }
    }
    for (slong l = 0; l < 2 * s->model.p; l++)
        cells[l] = line_at(f, LINE_CELLS, 1 - f->half + l);
    f->half -= s->model.p;
    double *H = line_at(f, LINE_CHANGES + i, -f->half);
    float_machine_run(f->c->flux, &H, cells, (size_t)((2 * f->half + 1) * f->lanes));
    for (slong k = -f->half; k <= f->half; k++)
        for (slong n = 0; n < f->lanes; n++)
            *H++ -= f->middle[n] + k >= 0 ? s->speed.centre : 0;
    for (slong n = 0; n < f->lanes; n++)
        line_at(f, LINE_CHANGES + i, f->R + 1)[n] = s->speed.centre;
    return true;
}

static double at(tube a, double share, double tau) {
    return a.centre + a.slope * tau + a.radius * share;
}

/* What the points of one row have in common. */
typedef struct {
    tube x[MAX_CONE_VARIABLES], target;
    double magnified;
} cone_box;

static void cone_box_of(cone_box *b, const trap_stride *stride, slong j, slong R) {
    for (slong k = -R; k <= R; k++)
        b->x[R + k] = trap_box_row(stride->from, j + stride->shift + k);
    b->target = trap_box_row(stride->to, j);
    b->magnified = FLINT_ABS(j + stride->shift) > R + 1 ? fmax(1, VISIBLE / b->x[R].radius) : 1;
}

/* Measures `each` points in a row for each of the boxes. */
static void fly(summit *s, slong lanes, const cone_box *boxes, slong each, trap_climber *c,
                const trap_stride *stride) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    slong R = trap_reach(c->setup);
    flight f = {.c = c, .R = R, .lanes = lanes, .half = R};
    for (slong n = 0; n < lanes; n++) {
        const cone_box *b = boxes + n / each;
        double tau = s[n].share[2 * R + 1];
        f.middle[n] = s[n].j + stride->shift;
        for (slong k = -R; k <= R; k++)
            line_at(&f, LINE_STATE, k)[n] = b->magnified * at(b->x[R + k], s[n].share[R + k], tau);
        line_at(&f, LINE_STATE, R + 1)[n] = at(stride->from->mass, 0, tau);
    }
    for (slong step = 0; step < trap_steps(c->setup); step++) {
        runge_kutta_step(&f, &operations, c->setup->model.tableau);
        memcpy(line_at(&f, LINE_STATE, -R), line_at(&f, LINE_STAGE, -R),
               (size_t)((2 * R + 2) * lanes) * sizeof(double));
    }
    for (slong n = 0; n < lanes; n++) {
        const cone_box *b = boxes + n / each;
        tube row =
            trap_moved_row(tube_of(line_at(&f, LINE_STATE, 0)[n] / b->magnified),
                           tube_of(line_at(&f, LINE_STATE, R + 1)[n]), s[n].j, stride->shift);
        double height = s[n].sign * (row.centre - at(b->target, 0, s[n].share[2 * R + 1]));
        s[n].height = isnan(height) ? INFINITY : height;
    }
}

static slong gather(cone_box *boxes, const summit *s, size_t left, const trap_climber *c,
                    const trap_stride *stride) {
    slong count = (slong)FLINT_MIN(left, PARTY);
    for (slong n = 0; n < count; n++)
        cone_box_of(boxes + n, stride, s[n].j, trap_reach(c->setup));
    return count;
}

void summits_measure(summit *s, size_t count, trap_climber *c, const trap_stride *stride) {
    cone_box boxes[PARTY];
    for (size_t done = 0; done < count; done += PARTY)
        fly(s + done, gather(boxes, s + done, count - done, c, stride), boxes, 1, c, stride);
}

/* Tries both ends of each variable, and a pace each way. True if a height has risen. */
static bool sweep(summit *s, slong count, const cone_box *boxes, double pace, trap_climber *c,
                  const trap_stride *stride) {
    summit tried[LANES];
    bool risen = false;
    for (int k = 0; k < cone_variables(c->setup); k++) {
        for (slong n = 0; n < MOVES * count; n++) {
            tried[n] = s[n / MOVES];
            double now = tried[n].share[k], moves[MOVES] = {-1, 1, now - pace, now + pace};
            tried[n].share[k] = fmax(-1, fmin(1, moves[n % MOVES]));
        }
        fly(tried, MOVES * count, boxes, MOVES, c, stride);
        for (slong n = 0; n < MOVES * count; n++) {
            double gain = (tried[n].height - s[n / MOVES].height) / boxes[n / MOVES].target.radius;
            if (gain > 1e-6)
                s[n / MOVES] = tried[n];
            risen |= gain > 2e-4;
        }
    }
    return risen;
}

void summits_climb(summit *s, size_t count, trap_climber *c, const trap_stride *stride) {
    static const double paces[MOST_SWEEPS] = {0.5, 0.12, 0.03, 0.25, 0.06, 0.015, 0.12};
    cone_box boxes[PARTY];
    for (size_t done = 0; done < count; done += PARTY) {
        slong party = gather(boxes, s + done, count - done, c, stride);
        fly(s + done, party, boxes, 1, c, stride);
        for (int i = 0; i < MOST_SWEEPS; i++)
            if (!sweep(s + done, party, boxes, paces[i], c, stride) && i >= 2)
                break;
    }
}

/* A row is highest where a run of its neighbours is high, so the corners are such runs, with
 * random rows beyond them. */
static void corner(summit *s, int start, slong R, uint32_t *seed) {
    slong behind = start % 4, ahead = start / 4 % 3;
    for (slong k = -R; k <= R + 1; k++) {
        *seed = *seed * 1664525U + 1013904223U;
        slong upwind = s->j < 0 ? -k : k;
        bool high = k <= R && (start % 2 ? -behind <= upwind && upwind <= ahead
                                         : -ahead <= upwind && upwind <= behind);
        s->share[R + k] = high || *seed >> 31 ? s->sign : -s->sign;
    }
}

void summits_explore(summit *s, size_t count, int starts, trap_climber *c,
                     const trap_stride *stride) {
    summit tried[PARTY];
    uint32_t seed = 1;
    summits_climb(s, count, c, stride);
    size_t all = count * (size_t)starts;
    for (size_t done = 0; done < all; done += PARTY) {
        size_t party = FLINT_MIN(PARTY, all - done);
        for (size_t n = 0; n < party; n++) {
            tried[n] = s[(done + n) % count];
            corner(tried + n, (int)((done + n) / count), trap_reach(c->setup), &seed);
        }
        summits_climb(tried, party, c, stride);
        for (size_t n = 0; n < party; n++)
            if (tried[n].height > s[(done + n) % count].height)
                s[(done + n) % count] = tried[n];
    }
}
