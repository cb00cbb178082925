#include "search/standing/march.h"

#include <stdlib.h>

/* The checker asks for 1. The rest is slack for other arithmetic. */
static const double PASS = 0.96;
static const double AIM = 0.86;
/* With z = k (radius + length), z + Y is about z (1 + length/radius). Segments are then longest if
 * the radius alone takes this share of what is left below 1. */
static const double RADIUS_SHARE = 0.22;
static const double LEAST_RADIUS = 1e-12, LEAST_BIAS = 1.0 / 32;

enum { MAX_TUNINGS = 24, SHORTEST_STRIDE = 256 /* its reciprocal, in strides */ };

static void read_rows(block_report *r, const line_operator *t) {
    double top = -1;
    for (slong row = 0; row < (2 * t->K + 1) * t->m; row++) {
        r->z = fmax(r->z, t->z[row]);
        r->Y = fmax(r->Y, t->Y[row]);
        if (t->z[row] + t->Y[row] > top)
            top = t->z[row] + t->Y[row], r->cell = row / t->m - t->K;
    }
    for (slong a = 0; a < t->m; a++)
        for (slong j = -BIAS_WINDOW; j <= BIAS_WINDOW; j++)
            r->load[a][j + BIAS_WINDOW] = t->z[operator_row(t, j, a)] + t->Y[operator_row(t, j, a)];
}

/* Reports on the block that the checker has just run, or refused as undefined. */
static bool report(block_report *r, bool ran, inverse_bounds bounds, const standing_block *b,
                   const fault *why) {
    *r = (block_report){.bounds = bounds};
    if (ran)
        read_rows(r, &b->t);
    else
        r->bounds = (inverse_bounds){.sum = r->z = INFINITY};
    return ran || (why->kind == FAULT_REFUSED && b->undefined);
}

static bool falls_short(const block_report *r) {
    return r->bounds.left > 0.03 || r->bounds.right > 0.4;
}

static slong longest_reach(const standing_draft *d) {
    double slowest = log(fmin(d->plan->weight[0], d->plan->weight[1]));
    return FLINT_MIN(MAX_INVERSE_REACH, 2 * d->piece.J + 40 + (slong)(24 / slowest));
}

/* One segment about a place, with the given half lengths. It lengthens the reach as needed. */
static bool probe(block_report *r, standing_draft *d, standing_block *b, double place,
                  const double half[2], fault *why) {
    patch where;
    for (int axis = 0; axis < 2; axis++) {
        double middle = fmax(half[axis] - 1, fmin(place, 1 - half[axis]));
        where.lo[axis] = middle - half[axis], where.hi[axis] = middle + half[axis];
    }
    for (;;) {
        inverse_bounds bounds = {0};
        block_add(b, where);
        bool ran = block_bound(&bounds, b, d->piece.reach, why);
        if (!report(r, ran, bounds, b, why))
            return false;
        /* A wide enclosure's midpoint says little about the reach. */
        if (!falls_short(r) || d->piece.reach >= longest_reach(d) || r->z - bounds.left > 8)
            return true;
        d->piece.reach = FLINT_MIN(d->piece.reach * 4 / 3 + 1, longest_reach(d));
    }
}

/* The worst of a few points of the piece, with the present radius. */
static bool probe_points(block_report *worst, standing_draft *d, fault *why) {
    static const double places[] = {0.11, -0.8, 0.8};
    standing_block b = {0};
    block_report r;
    bool ok = draft_build(d, why) && block_init(&b, &d->plan->setup, &d->piece, why);
    for (int i = 0; ok && i < (standing_terms(&d->piece) > 1 ? 3 : 1); i++)
        if ((ok = probe(&r, d, &b, places[i], (double[]){0, 0}, why)) && (!i || r.z > worst->z))
            *worst = r;
    block_clear(&b);
    return ok;
}

static bool tune_radius(standing_draft *d, block_report *r, fault *why) {
    double cap = d->plan->wishes.largest_radius, before = INFINITY, shrink = 1;
    for (int i = 0; i < MAX_TUNINGS; i++) {
        if (!probe_points(r, d, why))
            return false;
        double z = r->z - r->bounds.left;
        if (z < RADIUS_SHARE / 2 && d->radius < cap && shrink == 1 && i < 3) {
            d->radius = fmin(cap, d->radius * fmin(RADIUS_SHARE / z, 30));
            continue;
        }
        /* What a smaller radius does not remove comes from a kink. */
        double removable = isfinite(before) ? (before - z) * shrink / (1 - shrink) : z;
        if (z < 1.3 * RADIUS_SHARE || removable < RADIUS_SHARE * (1 - z) ||
            (removable < 1e-3 * z && d->radius < 1e-6) || d->radius < LEAST_RADIUS)
            break;
        shrink = fmax(1.0 / 16, fmin(RADIUS_SHARE / z, 0.7));
        d->radius *= shrink;
        before = z;
    }
    return true;
}

/* The length of a segment on one axis that takes `share` of the room left by a point. */
static bool tune_stride(standing_draft *d, standing_block *b, int axis, double share, fault *why) {
    block_report r;
    double half[2] = {0, 0}, length = axis_length(d->piece.axes + axis);
    if (!probe(&r, d, b, 0.11, half, why))
        return false;
    double base = r.bounds.sum, room = share * (AIM - base);
    for (int i = 0; i < 6 && room > 0; i++) {
        half[axis] = fmin(1, d->stride[axis] / length);
        if (!probe(&r, d, b, 0.11, half, why))
            return false;
        double factor = fmax(0.1, fmin(pow(room / fmax(r.bounds.sum - base, 1e-9), 0.75), 10));
        d->stride[axis] = half[axis] * length * factor;
        if (fabs(factor - 1) < 0.2 || (half[axis] == 1 && factor > 1))
            break;
    }
    return true;
}

bool draft_tune(standing_draft *d, block_report *last, fault *why) {
    if (!tune_radius(d, last, why) || !draft_build(d, why))
        return false;
    if (standing_terms(&d->piece) == 1)
        return true;
    standing_block b;
    bool ok = block_init(&b, &d->plan->setup, &d->piece, why);
    for (int axis = 0; ok && axis < 2; axis++)
        ok = axis_is_point(d->piece.axes + axis) ||
             tune_stride(d, &b, axis, axis == lead_axis(&d->piece) ? 1 : 0.25, why);
    block_clear(&b);
    return ok;
}

/* Segments to a block, so that they cost about as much as their inverse. */
static double segments_wanted(const standing_draft *d) {
    const standing_setup *setup = &d->plan->setup;
    double n = (double)setup->model.n, band = n * (double)(2 * setup->model.p + 1);
    double reach = (double)d->piece.reach, window = (double)(d->piece.J + setup->model.p + 1);
    double inverse = 8 * (window + reach) * reach * n * n * (band + 4);
    return fmax(2, fmin(inverse / ((2 * window + 16) * (double)program_length(setup->slopes)), 64));
}

static bool add_block(standing_axis *a, axis_block block, fault *why) {
    if (a->count >= MAX_AXIS_BLOCKS)
        return fault_refuse(why, "a piece needs more than %d blocks", MAX_AXIS_BLOCKS);
    axis_block *more = realloc(a->blocks, (size_t)(a->count + 1) * sizeof *more);
    if (!more)
        return fault_memory(why);
    (a->blocks = more)[a->count++] = block;
    return true;
}

/* At most `segments` segments of about `ticks`, none wholly past the end. */
static axis_block block_from(slong start, slong segments, double ticks) {
    slong length = (slong)fmax(1, fmin(ticks, AXIS_TICKS));
    return (axis_block){FLINT_MIN(segments, (AXIS_TICKS - start + length - 1) / length), length};
}

static double ticks_of_stride(const standing_draft *d, int axis) {
    const standing_axis *a = d->piece.axes + axis;
    return axis_is_point(a) ? AXIS_TICKS : AXIS_TICKS * fmin(1, d->stride[axis] / axis_length(a));
}

/* One block of the lead axis, against every block of the other, up to the first that fails. */
static bool try_block(block_report *worst, standing_draft *d, standing_block *b, slong start,
                      axis_block block, fault *why) {
    int lead = lead_axis(&d->piece);
    const standing_axis *cross = d->piece.axes + !lead;
    slong starts[2] = {0, 0};
    axis_block blocks[2];
    starts[lead] = start, blocks[lead] = block;
    for (slong i = 0; i < cross->count; i++) {
        block_report r;
        inverse_bounds bounds = {0};
        blocks[!lead] = cross->blocks[i];
        bool ran = block_run(&bounds, b, starts, blocks, d->piece.reach, why);
        if (!report(&r, ran, bounds, b, why))
            return false;
        r.bounds.sum = fmax(r.bounds.sum, r.bounds.right);
        if (i == 0 || r.bounds.sum > worst->bounds.sum)
            *worst = r;
        if (r.bounds.sum > PASS)
            break;
        starts[!lead] += blocks[!lead].segments * blocks[!lead].ticks;
    }
    worst->place = axis_place(start);
    return true;
}

static bool march_lead(standing_draft *d, standing_block *b, slong segments, bool *passed,
                       block_report *r, fault *why) {
    int lead = lead_axis(&d->piece);
    standing_axis *a = d->piece.axes + lead;
    double ticks = ticks_of_stride(d, lead), least = ticks / SHORTEST_STRIDE;
    /* On a kink the defect is of first order in the length, which must then fall to the radius. */
    double finest = fmin(least, AXIS_TICKS * d->radius * LEAST_BIAS / (32 * axis_length(a)));
    ticks *= axis_is_point(a) ? 1 : 0.7;
    for (slong start = 0, before = 0; start < AXIS_TICKS;) {
        axis_block block = block_from(start, segments, ticks);
        if (!try_block(r, d, b, start, block, why))
            return false;
        if (r->bounds.sum <= PASS) {
            if (!add_block(a, block, why))
                return false;
            start += block.segments * block.ticks;
            /* Within a kink's reach the sum hardly depends on the length. */
            ticks *= fmax(before ? 1.02 : 0.95, fmin(AIM / r->bounds.sum, 2));
            before = r->bounds.sum > AIM;
            continue;
        }
        ticks *= fmax(0.3, 0.7 * AIM / r->bounds.sum);
        if (axis_is_point(a) || ticks < fmax(1, r->z < AIM && r->Y > 0.1 ? finest : least))
            return true;
    }
    return *passed = true;
}

bool draft_march(standing_draft *d, bool *passed, block_report *last, fault *why) {
    standing_piece *p = &d->piece;
    int cross = !lead_axis(p);
    double wanted = segments_wanted(d);
    slong segments = (slong)(axis_is_point(p->axes + cross) ? wanted : fmin(sqrt(wanted), 3));
    p->axes[ALONG_Q].count = p->axes[ALONG_MU].count = 0;
    *passed = false;
    for (slong start = 0; start < AXIS_TICKS;) {
        axis_block block = block_from(start, segments, ticks_of_stride(d, cross));
        if (!add_block(p->axes + cross, block, why))
            return false;
        start += block.segments * block.ticks;
    }
    standing_block b;
    bool ok =
        block_init(&b, &d->plan->setup, p, why) && march_lead(d, &b, segments, passed, last, why);
    block_clear(&b);
    return ok;
}

/* A damped step of the power method for the radii, which evens out z + Y. */
static void rebalance(standing_draft *d, const block_report *r) {
    double top = 0;
    slong n = d->plan->setup.model.n;
    for (slong a = 0; a < n; a++)
        for (int j = 0; j <= 2 * BIAS_WINDOW; j++)
            top = fmax(top, d->bias[a][j] *= pow(r->load[a][j] / r->bounds.sum + 0.02, 0.7));
    for (slong a = 0; a < n; a++)
        for (int j = 0; j <= 2 * BIAS_WINDOW; j++)
            d->bias[a][j] = fmax(d->bias[a][j] / top, LEAST_BIAS);
}

void draft_learn(standing_draft *d, const block_report *failed) {
    double shrink = isfinite(failed->bounds.sum) ? 0.75 : 0.25;
    if (falls_short(failed))
        d->piece.reach = FLINT_MIN(d->piece.reach * 4 / 3 + 1, longest_reach(d));
    if (failed->Y > failed->z && failed->z < AIM &&
        (standing_terms(&d->piece) == 1 || d->misfit < 1e-3)) {
        d->floor = fmin(8 * d->floor, d->radius); /* rounding, or the window's edge */
        return;
    }
    if (isfinite(failed->bounds.sum))
        rebalance(d, failed);
    d->radius = fmax(d->radius * shrink, LEAST_RADIUS);
    d->stride[ALONG_Q] *= shrink, d->stride[ALONG_MU] *= shrink;
}
