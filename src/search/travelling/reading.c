#include "search/travelling/reading.h"

#include <stdlib.h>
#include <string.h>

enum { ROW_ARRAYS = 3 };

bool reading_init(reading *r, const travel_plan *plan, fault *why) {
    size_t rows = (size_t)travel_rows(plan);
    *r = (reading){.plan = plan};
    r->zone->widths = calloc((size_t)MOST_ZONES * ROW_ARRAYS * rows, sizeof(double));
    return r->zone->widths || fault_memory(why);
}

void reading_clear(reading *r) {
    free(r->zone->widths);
}

static void start(reading *r, const circle *c, slong zones) {
    size_t rows = (size_t)travel_rows(r->plan);
    double *values = r->zone->widths;
    memset(values, 0, (size_t)zones * ROW_ARRAYS * rows * sizeof(double));
    r->circle = c;
    r->zones = FLINT_MIN(zones, c->count);
    for (slong n = 0; n < zones; n++, values += ROW_ARRAYS * rows)
        r->zone[n] =
            (zone_reading){.widths = values, .load = values + rows, .excess = values + 2 * rows};
}

static void raise_to(double *bound, double value) {
    if (!(value <= *bound))
        *bound = isnan(value) ? INFINITY : value;
}

static void record(void *user, slong block, const itinerary *way) {
    reading *r = user;
    const block_table *t = way->leg.table;
    zone_reading *zone = r->zone + block * r->zones / t->count;
    slong J = r->circle->pieces->J, band = 2 * t->reach + 1;
    double weights = 1e-300, feedback = 0, work = 0;
    for (const answer *a = way->answers; a < way->answers + way->count; a++) {
        slong row = r->plan->J + FLINT_MAX(-J, FLINT_MIN(a->j, J));
        slong inner = FLINT_MAX(-t->K, FLINT_MIN(a->j, t->K));
        double excess =
            block_array(t, block, BLOCK_EXCESS)[inner] / block_array(t, block, BLOCK_RADIUS)[inner];
        raise_to(zone->widths + row, a->z - a->rest);
        raise_to(zone->load + row, a->z - a->rest + a->y);
        raise_to(zone->excess + row, excess);
        zone->worst_row = a->z + a->y <= zone->sum ? zone->worst_row : a->j;
        raise_to(&zone->sum, a->z + a->y);
        raise_to(&zone->rest, a->rest);
        raise_to(&zone->gain, a->gain);
        zone->steps = FLINT_MAX(zone->steps, a->steps);
        weights += excess * excess;
        feedback += excess * excess * (a->z - a->rest);
        work += (double)a->steps * (double)(band + 8) * (4 * sqrt((double)a->steps) + (double)band);
    }
    raise_to(&zone->feedback, feedback / weights);
    raise_to(&zone->work, work);
}

static void finish(reading *r) {
    r->all = (zone_reading){0};
    for (const zone_reading *zone = r->zone; zone < r->zone + r->zones; zone++) {
        if (!(zone->sum <= r->all.sum)) {
            r->worst_zone = zone - r->zone;
            r->all.worst_row = zone->worst_row;
        }
        raise_to(&r->all.sum, zone->sum);
        raise_to(&r->all.rest, zone->rest);
        raise_to(&r->all.gain, zone->gain);
        raise_to(&r->all.feedback, zone->feedback);
        raise_to(&r->all.work, zone->work);
        r->all.steps = FLINT_MAX(r->all.steps, zone->steps);
    }
}

bool reading_of_circle(reading *r, const circle *c, slong zones, fault *why) {
    const travel_plan *plan = r->plan;
    start(r, c, zones);
    bool ok = circle_survey(&(circle_observer){record, r}, &plan->setup, c, plan->engine,
                            &plan->ctx, why);
    finish(r);
    return ok;
}

/* A table whose blocks are single segments, evenly spread. */
typedef struct {
    reading *reading;
    block_table table;
    slong k, stride, tasks;
    speed speed;
} sample;

static bool enclose_sample(size_t task, void *user, fault *why) {
    sample *s = user;
    const travel_plan *plan = s->reading->plan;
    const circle *c = s->reading->circle;
    slong each = s->table.count / s->tasks;
    block_encloser w = {.piece = -1};
    bool ok = true;
    for (slong n = (slong)task * each; ok && n < (slong)(task + 1) * each; n++) {
        /* Uneven places, so as not to meet every piece at the same spot. */
        double share = fmod(0.618034 * (double)n, 1);
        double place = ((double)n + 0.1 + 0.8 * share) / (double)s->table.count * (double)c->count;
        slong index = (slong)place;
        double cells = (double)axis_segments(&c->pieces[index].q);
        if (w.piece != index) {
            block_encloser_clear(&w);
            ok = block_encloser_init(&w, &plan->setup, c, index, plan->engine, &plan->ctx, why);
        }
        cell at = {index, (slong)((place - (double)index) * cells), s->k, &s->speed};
        ok = ok && block_enclose(&s->table, n, &w, at, 1, 1, why);
    }
    block_encloser_clear(&w);
    return ok;
}

/* How much row j of the slopes changes from one sample to a neighbour, against its radii. */
static double change_in_row(const block_table *t, slong n, slong j) {
    slong other = n + 1 < t->count ? n + 1 : n - 1;
    const double *radius = block_array(t, n, BLOCK_RADIUS);
    double change = 0;
    for (slong l = -t->reach; l <= t->reach; l++) {
        slong array = BLOCK_SLOPES + t->reach + l;
        change += fabs(block_array(t, n, array)[j] - block_array(t, other, array)[j]) *
                  radius[FLINT_MAX(-t->K, FLINT_MIN(j + l, t->K))];
    }
    return change;
}

/* A leg of the real circle spans two blocks, and more with a range. */
static void add_drift(sample *s) {
    reading *r = s->reading;
    const block_table *t = &s->table;
    double length = (travel_has_range(r->plan) ? 2.5 : 1) / (double)circle_blocks(r->circle);
    for (slong n = 0; n < t->count; n++)
        for (slong j = -t->K; j <= t->K; j++) {
            double radius = block_array(t, n, BLOCK_RADIUS)[j], change = change_in_row(t, n, j);
            double *excess = block_array(t, n, BLOCK_EXCESS) + j;
            r->width += *excess / radius / (double)t->count;
            r->defect += block_array(t, n, BLOCK_DEFECT)[j] / radius / (double)t->count;
            r->drift += change / radius;
            *excess += change * (double)t->count * length;
        }
}

static bool follow_sample(size_t task, void *user, fault *why) {
    sample *s = user;
    slong count = s->table.count, each = count / s->tasks,
          steps = s->reading->circle->pieces->steps;
    itinerary way;
    bool ok = itinerary_init(&way, &s->table, steps, &s->reading->plan->ctx, why);
    for (slong m = 1; ok && m <= steps; m++) {
        slong nearest = lround(-(double)(m * count) * s->speed.end[0]);
        way.spans[m] = (span){nearest, nearest};
    }
    for (slong n = (slong)task * each; ok && n < (slong)(task + 1) * each; n += s->stride)
        if ((ok = itinerary_follow(&way, n, why)))
            record(s->reading, n, &way);
    itinerary_clear(&way);
    return ok;
}

bool reading_of_sample(reading *r, const circle *c, slong count, slong stride, fault *why) {
    const travel_plan *plan = r->plan;
    const axis *mu = &c->pieces->mu;
    sample s = {.reading = r, .stride = stride, .tasks = travel_has_range(plan) ? 1 : 4};
    start(r, c, SAMPLE_ZONES);
    r->width = r->drift = r->defect = 0;
    bool ok = block_table_init(&s.table, &plan->setup, c->pieces->J, count, why);
    /* Both ends of a range. */
    for (slong end = 0; ok && end <= (mu->degree > 0); end++) {
        s.k = end * (axis_segments(mu) - 1);
        ok = speed_enclose(&s.speed, &plan->setup, mu, s.k, why) &&
             context_share(&plan->ctx, (size_t)s.tasks, enclose_sample, &s, why);
        if (ok)
            add_drift(&s);
        ok = ok && (!stride || context_share(&plan->ctx, (size_t)s.tasks, follow_sample, &s, why));
    }
    block_table_clear(&s.table);
    finish(r);
    return ok;
}
