#include "search/trapping/strides.h"

#include "search/trapping/climb.h"
#include "search/trapping/cutter.h"
#include "search/trapping/radii.h"

#include <stdlib.h>
#include <string.h>

enum { CORE_ROWS = 4, CORE_STARTS = 4 }; /* the rows next to the shock are each of their own kind */
enum { FIRST_STARTS = 6, MOST_CLIMBS = 40, MOST_RECUTS = 3 };
/* The share of a radius that cuts leave for the certificate's rounding, and for other engines. */
static const double SPARE = 1e-3;
/* The share of the tails' margin that boxes keep free: the more, the fewer cuts they need. */
static const double ROOM = 0.72, MOST_ROOM = 0.03;

struct trap_strider {
    trap_stepper *stepper;
    const trap_plan *plan;
    trap_climber climber;
    trap_cutter *cutter;
    trap_box image;
    slong K;
    size_t count; /* of each box: an upper and a lower one for each of the rows -K..K */
    summit *summits, *scratch;
    double *goals; /* in the same order */
    int starts;    /* of an estimate's climbs, beyond the summits; -1 for no climb */
    trap_stride in_hand;
    summit *summits_in_hand;
};

trap_strider *trap_strider_new(trap_stepper *stepper, const trap_plan *plan, fault *why) {
    trap_strider *s = calloc(1, sizeof *s);
    if (!s)
        return fault_memory(why), NULL;
    *s =
        (trap_strider){.stepper = stepper, .plan = plan, .K = cone_last_row(&plan->setup, plan->J)};
    s->count = (size_t)(4 * s->K + 2);
    s->scratch = calloc(s->count, sizeof *s->scratch);
    s->goals = calloc(s->count, sizeof *s->goals);
    if (((s->scratch && s->goals) || fault_memory(why)) &&
        trap_climber_init(&s->climber, &plan->setup, why) &&
        trap_box_init(&s->image, &plan->setup.ratios, plan->J, why) &&
        (s->cutter = trap_cutter_new(stepper, plan->engine, why)))
        return s;
    trap_strider_free(s);
    return NULL;
}

void trap_strider_free(trap_strider *s) {
    if (!s)
        return;
    trap_cutter_free(s->cutter);
    trap_climber_clear(&s->climber);
    trap_box_clear(&s->image);
    free(s->summits), free(s->scratch), free(s->goals), free(s);
}

static double room_of(const trap_strider *s) {
    return fmin(ROOM * s->plan->margin, MOST_ROOM);
}

static summit *summits_of(const trap_strider *s, slong n) {
    return s->summits + (size_t)n * s->count;
}

/* Takes the points of the scratch rows wherever they are higher. */
static void keep_higher(trap_strider *s, summit *rows, const trap_stride *stride) {
    summits_measure(s->scratch, s->count, &s->climber, stride);
    for (size_t i = 0; i < s->count; i++)
        if (s->scratch[i].height > rows[i].height)
            rows[i] = s->scratch[i];
}

/* Rows are alike, so each tries the points of its neighbours, and that of its other side. */
static void borrow_points(trap_strider *s, summit *rows, const trap_stride *stride) {
    for (int source = -1; source <= 1; source++) {
        for (size_t i = 0; i < s->count; i++) {
            size_t from = source ? (i + s->count + (size_t)(2 * source)) % s->count : i ^ 1;
            s->scratch[i] = rows[i];
            for (int k = 0; k + 1 < cone_variables(&s->plan->setup); k++)
                s->scratch[i].share[k] = rows[from].share[k] * rows[from].sign * rows[i].sign;
        }
        keep_higher(s, rows, stride);
    }
}

/* The image whose rows reach the goals. */
static const trap_box *image_of(trap_strider *s, const trap_stride *stride) {
    trap_box_empty(&s->image);
    s->image.mass = trap_stride_mass(&s->plan->setup, stride);
    for (slong j = -s->K; j <= s->K; j++) {
        const double *goal = s->goals + 2 * (s->K + j);
        tube middle = tube_axis(trap_box_row(stride->to, j));
        trap_box_put(&s->image, j, tube_add(middle, tube_span(-goal[1], goal[0])));
    }
    return &s->image;
}

/* A trap_estimate, from the summits. */
static const trap_box *estimate(void *user, trap_piece *p, slong n, fault *why) {
    (void)why;
    trap_strider *s = user;
    trap_stride stride = trap_stride_of(&s->plan->setup, p, n);
    summit *rows = summits_of(s, n);
    summits_measure(rows, s->count, &s->climber, &stride);
    if (s->starts >= 0) {
        borrow_points(s, rows, &stride);
        summits_climb(rows, s->count, &s->climber, &stride);
    }
    if (s->starts > 0)
        summits_explore(rows + 2 * (s->K - CORE_ROWS), 4 * CORE_ROWS, s->starts, &s->climber,
                        &stride);
    for (size_t i = 0; i < s->count; i++)
        s->goals[i] = rows[i].height;
    return image_of(s, &stride);
}

static bool first_summits(trap_strider *s, const trap_piece *p, fault *why) {
    slong boxes = p->segments * p->phases;
    if (s->summits)
        return true;
    if (!(s->summits = calloc((size_t)boxes * s->count, sizeof(summit))))
        return fault_memory(why);
    for (size_t i = 0; i < s->count; i++)
        s->summits[i] = (summit){.j = (slong)i / 2 - s->K, .sign = i % 2 ? -1 : 1};
    for (slong n = 0; n < boxes; n++) {
        trap_stride stride = trap_stride_of(&s->plan->setup, p, n);
        if (n > 0)
            memcpy(summits_of(s, n), summits_of(s, n - 1), s->count * sizeof(summit));
        summits_explore(summits_of(s, n), s->count, n ? 0 : FIRST_STARTS, &s->climber, &stride);
        if (!context_continue(s->plan->ctx, why))
            return false;
    }
    return true;
}

/* Climbing is dear, so the boxes close on fixed points first. A climb then ends the work unless it
 * takes a good part of the room. */
bool trap_strides_close(trap_strider *s, trap_piece *p, double size, fault *why) {
    double room = room_of(s);
    trap_widening fixed = {s->stepper, s->plan, size, room, 0.8 * room, true, estimate, s};
    trap_widening climbed = fixed;
    climbed.least_room *= 0.85;
    bool grown = true, ok = first_summits(s, p, why);
    for (int round = 0; ok && grown; round++) {
        s->starts = -1;
        ok = trap_radii_close(p, &fixed, trap_patience(s->plan), why);
        s->starts = round == 0 ? CORE_STARTS : 0;
        ok = ok && trap_radii_widen_once(&grown, p, &climbed, round == MOST_CLIMBS, why);
    }
    return ok;
}

/* A trap_landing: lowers each goal to what this target leaves. The image has no radii. */
static bool lower_goals(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                        fault *why) {
    (void)why;
    trap_strider *s = user;
    slong wrap = lround(s->image.mass.centre - image->mass.centre);
    for (size_t i = 0; i < s->count; i++) {
        slong row = (slong)i / 2 - s->K, j = row - wrap;
        tube room = trap_box_row(target, j);
        double offset = tube_at(trap_box_row(image, j), from).centre - tube_at(room, to).centre;
        /* A tail is the same on both sides of 0. */
        offset = FLINT_ABS(row) > image->J ? fabs(offset) : i % 2 ? -offset : offset;
        s->goals[i] = fmin(s->goals[i], room.radius * (1 - SPARE) - offset);
    }
    return true;
}

/* Climbs from a part of the box in hand. Cuts need some room above the summit. */
static double reconsider(void *user, size_t i, const cone_part *part) {
    trap_strider *s = user;
    summit *known = s->summits_in_hand + i, found = *known;
    for (int k = 0; k < MAX_CONE_VARIABLES; k++)
        found.share[k] = (part->share[k].lo + part->share[k].hi) / 2;
    summits_climb(&found, 1, &s->climber, &s->in_hand);
    if (found.height > known->height)
        *known = found;
    double room = room_of(s) * trap_box_row(s->in_hand.to, part->j).radius;
    return s->goals[i] > found.height + room / 4 ? s->goals[i] : found.height + room / 2;
}

/* A trap_estimate that is proved: by cuts, with goals that fill the targets. */
static const trap_box *cut_box(void *user, trap_piece *p, slong n, fault *why) {
    trap_strider *s = user;
    trap_stride stride = s->in_hand = trap_stride_of(&s->plan->setup, p, n);
    s->summits_in_hand = summits_of(s, n);
    memset(s->goals, 0, s->count * sizeof *s->goals);
    image_of(s, &stride);
    for (size_t i = 0; i < s->count; i++)
        s->goals[i] = INFINITY;
    free(p->cuts[n]), p->cuts[n] = NULL;
    s->stepper->solver.tolerance = TRAP_TOLERANCE;
    return trap_image_lands(s->stepper, &s->image, p, n, lower_goals, s, why) &&
                   trap_cut_rows(p->cuts + n, &(cut_goals){s->goals, reconsider, s}, s->cutter,
                                 &stride, why)
               ? image_of(s, &stride)
               : NULL;
}

/* A goal that is raised widens its target, whose cuts are then found again. */
bool trap_strides_cut(trap_strider *s, trap_piece *p, double size, fault *why) {
    trap_widening w = {s->stepper, s->plan, size, 1.5 * SPARE, SPARE / 2, false, cut_box, s};
    return trap_radii_close(p, &w, MOST_RECUTS, why);
}
