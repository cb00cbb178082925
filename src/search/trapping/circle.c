#include "search/trapping/circle.h"

#include "search/trapping/centres.h"
#include "search/trapping/closer.h"

/* Puts into each box of `samples` a settled state whose mass is near the box's lower end. */
static bool take_samples(trap_piece *samples, const trap_plan *plan, fault *why) {
    trap_orbit o;
    bool ok = trap_orbit_init(&o, &plan->setup, plan->J, why);
    for (slong i = 0; ok && i < samples->segments; i++) {
        double q = (double)i / (double)(samples->segments * samples->phases);
        ok = context_continue(plan->ctx, why) &&
             trap_orbit_settle(&o, &plan->setup, i ? o.states : &plan->shock, q, plan->size, why);
        for (slong k = 0; ok && k < samples->phases; k++)
            trap_box_move(samples->boxes + k * samples->segments + i, o.states + k, 0);
    }
    trap_orbit_clear(&o);
    return ok;
}

/* Sample n, for any n: a whole turn moves a state one cell. */
static void sample(trap_box *out, const trap_piece *samples, slong n) {
    slong count = samples->segments * samples->phases, turns = (n + count) / count - 1;
    trap_box_move(out, samples->boxes + n - turns * count, -turns);
}

/* The state at knot n, between the samples on its two sides. */
static void interpolate(trap_box *out, trap_box *other, const trap_piece *samples, slong n) {
    double q = (double)n / (double)(samples->segments * samples->phases);
    sample(out, samples, n);
    sample(other, samples, out->mass.centre > q ? n - 1 : n + 1);
    double share = (q - out->mass.centre) / (other->mass.centre - out->mass.centre);
    for (slong j = -out->J; j <= out->J; j++)
        out->rows[j].centre += share * (other->rows[j].centre - out->rows[j].centre);
}

static bool find_centres(trap_piece *p, const trap_plan *plan, fault *why) {
    trap_piece samples;
    trap_box work[3] = {{0}};
    bool ok = trap_piece_init(&samples, &plan->setup, p->segments, p->J, why) &&
              take_samples(&samples, plan, why);
    for (int k = 0; ok && k < 3; k++)
        ok = trap_box_init(work + k, &plan->setup.ratios, p->J, why);
    for (slong n = 0; ok && n < p->segments * p->phases; n++) {
        interpolate(work, work + 2, &samples, n);
        interpolate(work + 1, work + 2, &samples, n + 1);
        trap_box_span(p->boxes + n, work, work + 1);
    }
    for (int k = 0; k < 3; k++)
        trap_box_clear(work + k);
    trap_piece_clear(&samples);
    return ok;
}

bool trap_circle_close(trap_plan *plan, slong boxes, fault *why) {
    const trap_setup *setup = &plan->setup;
    trap_piece *p = &plan->circle;
    trap_piece_clear(p);
    if (!trap_piece_init(p, setup, boxes / setup->model.frame.phases, plan->J, why))
        return false;
    for (slong i = 0; i <= p->segments; i++)
        fmpq_set_si(p->knots + i, i, (ulong)(p->segments * p->phases));
    trap_closer closer;
    bool ok = trap_closer_init(&closer, plan, why) && trap_piece_place(p, setup, why) &&
              find_centres(p, plan, why) && trap_closer_widen(&closer, p, plan->size, why) &&
              trap_closer_finish(&closer, p, plan->size, why);
    trap_closer_clear(&closer);
    return ok;
}
