#include "search/trapping/radii.h"

#include "search/trapping/centres.h"
#include "trusted/base/decimal.h"

#include <stdlib.h>

enum { MOST_GROWTH = 300, LOOK_EVERY = 8 };
static const double LARGEST_RADIUS = 0.25;
/* What a chain aims at: a spread at a single mass, and a share of the first on a segment. */
static const double POINT_SPREAD = 3e-11, SEGMENT_SHARE = 1.0 / 64;

static double *radius_of(trap_box *b, slong j) {
    return FLINT_ABS(j) > b->J ? b->tail + (j > 0) : &b->rows[j].radius;
}

void trap_radii_start(trap_piece *p, const trap_setup *s, double size) {
    for (trap_box *b = p->boxes; b < p->boxes + p->segments * p->phases; b++)
        for (slong j = -p->J - 1; j <= p->J + 1; j++)
            *radius_of(b, j) = trap_aim(s, size, j, b->mass.centre);
}

typedef struct {
    const trap_setup *setup;
    const trap_widening *how;
    trap_piece *piece;
    bool *due; /* the boxes that have grown since they were last stepped */
    bool grown;
    slong row; /* that grew by the largest share in the last landing that needed it */
    double mass;
} closing;

static bool refuse_growth(const closing *c, fault *why) {
    return fault_refuse(why,
                        "no box was found near q = %s: cell %ld leaves each box tried, however "
                        "it is widened. %s; with a smooth g, try --set property=stable",
                        decimal_of_double(c->mass, 6, ROUND_NEAREST).text, c->row,
                        c->setup->travel.centre == 0
                            ? "Lower lambda"
                            : "Lower lambda if it is near its limit, or else try a stronger or "
                              "slower shock");
}

/* Moves out only the side of a row that the image comes too near. A limiter errs to one side, and
 * a box that stayed centred on the shock would grow twice as wide, or without end. */
static void take_in(tube *row, tube offset, double room) {
    double reach = offset.radius + room * tube_reach(offset);
    double hi = fmax(row->radius, offset.centre + reach);
    double lo = fmin(-row->radius, offset.centre - reach);
    row->centre += (hi + lo) / 2;
    row->radius = (hi - lo) / 2;
}

/* The rows next to the shock are the dearest to bound, and shrink fastest. */
static double core_factor(const closing *c, const trap_box *b, slong j) {
    double ahead = ((double)j + 0.5 - b->mass.centre) * (c->setup->travel.centre < 0 ? -1 : 1);
    return ahead < -2 || ahead > 6 ? 1 : 1.5;
}

static bool widen(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                  fault *why) {
    closing *c = user;
    double worst = 0;
    bool small = true;
    for (slong j = -target->J - 1; j <= target->J + 1; j++) {
        tube middle = tube_at(tube_axis(trap_box_row(target, j)), to);
        tube offset = tube_sub(tube_at(trap_box_row(image, j), from), middle);
        double need = tube_reach(offset), *radius = radius_of(target, j);
        double factor = c->how->roomy_core ? core_factor(c, target, j) : 1;
        double room = factor * c->how->room;
        if (need * (1 + factor * c->how->least_room) < *radius)
            continue;
        if (need / *radius > worst)
            worst = need / *radius, c->row = j, c->mass = target->mass.centre;
        if (FLINT_ABS(j) <= target->J)
            take_in(target->rows + j, offset, room);
        else
            *radius = need * (1 + room);
        c->due[target - c->piece->boxes] = c->grown = true;
        small = small && need < LARGEST_RADIUS &&
                need < MOST_GROWTH * trap_aim(c->setup, c->how->size, j, target->mass.centre);
    }
    return small || refuse_growth(c, why);
}

static bool closing_init(closing *c, trap_piece *p, const trap_widening *w, fault *why) {
    slong count = p->segments * p->phases;
    *c = (closing){.setup = &w->plan->setup, .how = w, .piece = p};
    c->due = malloc((size_t)count * sizeof(bool));
    for (slong n = 0; c->due && n < count; n++)
        c->due[n] = true;
    return c->due || fault_memory(why);
}

/* Steps the boxes that are due, in the order of an orbit. */
static bool run_round(closing *c, fault *why) {
    const trap_widening *w = c->how;
    trap_piece *p = c->piece;
    bool ok = context_continue(w->plan->ctx, why);
    c->grown = false;
    for (slong i = 0, phase = 0; ok && i < p->segments * p->phases; i++) {
        slong n = phase * p->segments + i / p->phases;
        phase = frame_next(c->setup->model.frame, phase);
        if (!c->due[n])
            continue;
        c->due[n] = false;
        const trap_box *image = w->estimate ? w->estimate(w->user, p, n, why) : NULL;
        ok = w->estimate ? image && trap_image_lands(w->stepper, image, p, n, widen, c, why)
                         : trap_box_lands(w->stepper, p, n, widen, c, why);
    }
    return ok;
}

bool trap_radii_close(trap_piece *p, const trap_widening *w, slong rounds, fault *why) {
    closing c;
    bool ok = closing_init(&c, p, w, why);
    for (slong round = 0; ok && (round == 0 || c.grown); round++)
        ok = run_round(&c, why) && (round <= rounds || refuse_growth(&c, why));
    free(c.due);
    return ok;
}

bool trap_radii_widen_once(bool *grown, trap_piece *p, const trap_widening *w, bool last,
                           fault *why) {
    closing c;
    bool ok = closing_init(&c, p, w, why);
    ok = ok && run_round(&c, why) && (!last || !c.grown || refuse_growth(&c, why));
    *grown = c.grown;
    free(c.due);
    return ok;
}

/* Runs the chain until it is as narrow as `goal`, or narrows no more. */
static bool follow(slong *steps, double *spread, const trap_piece *p, const trap_plan *plan,
                   slong J, double goal, fault *why) {
    trap_stepper s;
    trap_box link = {0};
    bool ok = trap_stepper_init(&s, &plan->setup, J, plan->engine, plan->ctx, why) &&
              trap_box_init(&link, &plan->setup.ratios, J, why);
    if (ok)
        trap_box_move(&link, p->boxes, 0);
    /* A look takes in whole rounds, and time for news from the tails to arrive. */
    slong phases = p->phases, stride = phases * ((LOOK_EVERY + phases - 1) / phases), idle = 0;
    double largest = 0;
    *spread = INFINITY;
    for (slong n = 1, phase = 0; ok && n <= MAX_TRAP_STEPS && *spread > goal; n++) {
        ok = trap_chain_step(&link, &phase, &s, why);
        largest = fmax(largest, trap_box_spread(&link));
        if (n % stride)
            continue;
        bool gains = largest < *spread * pow(1 - plan->margin / 4, (double)(stride + idle));
        if (gains)
            *spread = largest, *steps = n - stride + (largest > goal) * stride, idle = 0;
        else if ((idle += stride) > (slong)(2 / plan->margin))
            break;
        largest = 0;
    }
    trap_stepper_clear(&s);
    trap_box_clear(&link);
    return ok;
}

bool trap_chain_choose(trap_piece *p, const trap_plan *plan, fault *why) {
    double spread = 0, best = INFINITY;
    if (!fmpq_equal(p->knots, p->knots + 1))
        return follow(&p->steps, &spread, p, plan, p->J, SEGMENT_SHARE * trap_box_spread(p->boxes),
                      why);
    /* The window must reach to where the shock's tails have fallen below those of the inner box. */
    double goal = POINT_SPREAD / fmax(1, plan->setup.jump);
    for (slong J = 2 * p->J, tries = 0; best > goal && J <= MAX_TRAP_WINDOW && tries < 3;
         J *= 2, tries++) {
        slong steps = 0;
        if (!follow(&steps, &spread, p, plan, J, goal, why))
            return false;
        if (!(spread < best / 2))
            break;
        best = spread, p->steps = steps, p->inner_J = J;
    }
    return true;
}
