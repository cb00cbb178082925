#include "search/travelling/shape.h"

#include "numerics/doubles.h"

#include <stdlib.h>

enum { FIRST_PIECES = 8, LEAST_CELLS = 4, CHEAP_STEPS = 400, TABLE_SIZE = 12000000 };

static const double NOISE = 2e-15, MARCH_NOISE = 1e-13, LEAST_FLOOR = 1e-6;
/* Longer segments are cheap enough to keep a high floor, which gives a wider basin. */
static const double SHORT = 2e-3;
/* Within the window the floor falls more gently than the weights, which keeps the window small. */
static const double FLOOR_POWER = 0.4;

static double *zone_radii(const shape *s, slong zone) {
    const travel_plan *plan = s->curve->plan;
    return s->radius + zone * travel_rows(plan) + plan->J;
}

static double least_radius(const shape *s, slong zone, slong j) {
    const travel_plan *plan = s->curve->plan;
    double place = (double)j + 0.5 - ((double)zone + 0.5) / (double)s->zones;
    double decay = pow(place < 0 ? plan->beta : plan->alpha, -FLOOR_POWER * fabs(place));
    return fmax(s->floor * s->length * decay, NOISE * s->gain);
}

void shape_guess_radii(shape *s) {
    const curve *w = s->curve;
    for (slong zone = 0; zone < s->zones; zone++)
        for (slong j = -w->plan->J; j <= w->plan->J; j++) {
            double size = w->size[w->plan->J + j];
            zone_radii(s, zone)[j] =
                fmax(0.3 * s->length * fmin(size, 1), least_radius(s, zone, j));
        }
}

bool shape_init(shape *s, curve *w, fault *why) {
    *s = (shape){.curve = w, .length = 1e-4, .aspect = 1, .block = 4, .mu_block = 1, .floor = 0.03};
    s->gain = w->settling + w->plan->tail_steps;
    s->most_steps = (slong)fmin(fmax(16 * s->gain, 64), MAX_STEPS);
    /* A row's cost grows faster than its steps. So those of a weak shock stop early, and shorter
     * segments make room for their rest. */
    s->steps = FLINT_MIN(s->most_steps, (slong)fmax(CHEAP_STEPS, 1.25 * s->gain));
    s->zones = USUAL_ZONES;
    if (!(s->radius = calloc((size_t)(s->zones * travel_rows(w->plan)), sizeof(double))))
        return fault_memory(why);
    if (w->count == 0 && !curve_fit(w, FIRST_PIECES, CURVE_DEGREE, why))
        return false;
    shape_guess_radii(s);
    return true;
}

void shape_clear(shape *s) {
    circle_clear(&s->circle);
    free(s->radius);
}

bool shape_split_zones(shape *s, fault *why) {
    const slong zones = FLINT_MAX(FLINT_MIN(s->curve->count, MOST_ZONES), s->zones);
    const slong rows = travel_rows(s->curve->plan);
    double *radius = calloc((size_t)(zones * rows), sizeof(double));
    if (!radius)
        return fault_memory(why);
    for (slong n = 0; n < zones * rows; n++)
        radius[n] = s->radius[n / rows * s->zones / zones * rows + n % rows];
    free(s->radius);
    s->radius = radius;
    s->zones = zones;
    return true;
}

static double smallest_radius(const shape *s, slong j) {
    double least = INFINITY;
    for (slong zone = 0; zone < s->zones; zone++)
        least = fmin(least, zone_radii(s, zone)[j]);
    return least;
}

double shape_weigh(const shape *s, const reading *r, const double *errors) {
    slong centre = s->curve->plan->J;
    double sum = 0, widths = 1e-300;
    for (slong zone = 0; zone < s->zones; zone++)
        for (slong j = -s->circle.pieces->J; j <= s->circle.pieces->J; j++) {
            double excess = r->zone[zone * r->zones / s->zones].excess[centre + j];
            sum += excess * excess * errors[centre + j] / zone_radii(s, zone)[j];
            widths += excess * excess * excess;
        }
    return r->all.feedback * sum / widths;
}

/* The least window outside which the profile is negligible against the radii. */
static slong choose_window(const shape *s) {
    const travel_plan *plan = s->curve->plan;
    const double *size = s->curve->size + plan->J;
    slong J = plan->J;
    double gain = fmin(s->gain, 10 + 2 * plan->tail_steps);
    while (J > 2 && size[J] < fmax(smallest_radius(s, J) / gain, MARCH_NOISE) &&
           size[-J] < fmax(smallest_radius(s, -J) / gain, MARCH_NOISE))
        J--;
    slong given = plan->setup.model.problem->shock.J;
    return given ? given : FLINT_MIN(J + 1, plan->J);
}

static void cut_axis(axis *a, double segments, double block) {
    segments = fmin(fmax(ceil(segments), 1), MAX_PIECE_SEGMENTS);
    a->blocks = (slong)fmax(round(segments / fmax(block, 1)), 1);
    a->per_block = (slong)ceil(segments / (double)a->blocks);
}

static void cut_piece(piece *p, const shape *s) {
    const curve *w = s->curve;
    slong reach = w->plan->setup.model.reach;
    double count = (double)w->count, cells = fmax(1 / (s->length * count), LEAST_CELLS);
    double numbers = (double)((2 * reach + 5) * (2 * (p->J + reach) + 5));
    double most_blocks = floor(fmin(TABLE_SIZE / numbers, MAX_CIRCLE_BLOCKS) / count);
    cut_axis(&p->q, cells, fmax(s->block, cells / fmax(most_blocks, 1)));
    fmpq_set(p->mu.lo, w->mu_lo);
    fmpq_set(p->mu.hi, w->mu_hi);
    double span = fmpq_get_d(w->mu_hi) - fmpq_get_d(w->mu_lo);
    double block = s->mu_block / (count * (double)p->q.blocks);
    double segment = fmin(s->length * s->aspect, block);
    cut_axis(&p->mu, fmax(span / segment, w->mu_degree ? 2 : 1), block / segment);
    p->q.degree = w->degree;
    p->mu.degree = w->mu_degree;
}

/* The checker bounds a polynomial's curvature term by term, so high degrees need many cells. */
static slong suitable_degree(const shape *s) {
    double cells = 1 / (s->length * (double)s->curve->count);
    return cells >= 40 ? CURVE_DEGREE : cells >= 10 ? 5 : 3;
}

bool shape_build(shape *s, fault *why) {
    curve *w = s->curve;
    circle_clear(&s->circle);
    if ((w->degree != suitable_degree(s) && !curve_fit(w, w->count, suitable_degree(s), why)) ||
        !circle_init(&s->circle, w->count, why))
        return false;
    slong J = choose_window(s);
    for (slong k = 0; k < w->count; k++) {
        piece *p = s->circle.pieces + k;
        p->J = J;
        p->steps = s->steps;
        cut_piece(p, s);
        if (!piece_allocate(p, &w->plan->setup.model, why))
            return false;
        for (slong j = -J; j <= J; j++) {
            double radius = zone_radii(s, k * s->zones / w->count)[j];
            double unit = ldexp(1, ilogb(radius) - 6);
            p->radius[J + j] = ceil(radius / unit) * unit;
        }
        curve_store(p, w, k, 0.01 / s->gain);
    }
    return true;
}

/* The share of the widths that arises in rows which the floor holds up. */
static double floored_share(const shape *s, const reading *r) {
    slong J = s->circle.pieces->J, centre = s->curve->plan->J;
    double floored = 0, all = 1e-300;
    for (slong zone = 0; zone < s->zones; zone += s->zones / r->zones)
        for (slong j = -J; j <= J; j++) {
            double excess = r->zone[zone * r->zones / s->zones].excess[centre + j];
            all += excess * excess;
            floored +=
                zone_radii(s, zone)[j] < 1.05 * least_radius(s, zone, j) ? excess * excess : 0;
        }
    return floored / all;
}

void shape_rebalance(shape *s, const reading *r, double factor, double room) {
    const travel_plan *plan = s->curve->plan;
    slong J = s->circle.pieces->J;
    if (s->length * factor < SHORT && r->all.feedback > 0.1 && floored_share(s, r) > 0.1)
        s->floor = fmax(s->floor / 3, LEAST_FLOOR);
    s->length *= factor;
    s->gain = fmin(r->all.gain, 1e4);
    for (slong zone = 0; zone < s->zones; zone++) {
        const zone_reading *read = r->zone + zone * r->zones / s->zones;
        double *radius = zone_radii(s, zone);
        for (slong j = -J; j <= J; j++) {
            /* Part of a row's widths comes from its own radius, and will move with it. */
            double own = fmin(0.3 * factor * read->widths[plan->J + j], 0.3 * room);
            double scale = (factor * read->load[plan->J + j] - own) / (room - own);
            radius[j] = fmin(radius[j] * factor * fmin(fmax(scale, 0.1), 30), 0.25);
            radius[j] = fmax(radius[j], least_radius(s, zone, j));
        }
        for (slong j = J + 1; j <= plan->J; j++) {
            radius[j] = fmax(radius[j - 1] / plan->alpha, least_radius(s, zone, j));
            radius[-j] = fmax(radius[1 - j] / plan->beta, least_radius(s, zone, -j));
        }
    }
}
