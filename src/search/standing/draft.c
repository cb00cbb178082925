#include "search/standing/draft.h"

#include "numerics/fit.h"
#include "numerics/system/solver.h"
#include "search/standing/encode.h"
#include "trusted/proof/standing/block.h"

#include <stdlib.h>

enum { LINE_DEGREE = 7, PLANE_DEGREE = 5, MOST_NODES = (PLANE_DEGREE + 1) * (PLANE_DEGREE + 1) };

static const double GRAIN = 0x1p-12;      /* of a coefficient, in radii */
static const double NEGLIGIBLE = 0x1p-11; /* an unknown that the window may leave out, in radii */
static const double ROUNDING = 0x1p-53, SHARP_GRAIN = 0x1p-60;

void draft_reset_bias(standing_draft *d) {
    for (int a = 0; a < MAX_COMPONENTS; a++)
        for (int j = 0; j <= 2 * BIAS_WINDOW; j++)
            d->bias[a][j] = 1;
}

bool draft_init(standing_draft *d, const standing_plan *plan, const system_profile *start,
                double mu, fault *why) {
    *d = (standing_draft){.plan = plan,
                          .radius = plan->radius,
                          .floor = 1e-12,
                          .stride = {plan->radius, plan->radius}};
    standing_piece_init(&d->piece);
    d->piece.reach = plan->reach;
    draft_reset_bias(d);
    return walker_init(&d->walker, &plan->setup.model, start, mu, plan->setup.ctx, why);
}

void draft_clear(standing_draft *d) {
    walker_clear(&d->walker);
    standing_piece_clear(&d->piece);
    free(d->fit);
    free(d->tail);
}

typedef void transform(double *data, size_t stride, int degree);

/* Applies a transform along both axes, to one row's coefficients. */
static void transform_row(transform *change, double *row, const slong degree[2], slong size) {
    slong across = degree[ALONG_MU] + 1;
    for (slong b = 0; b < across; b++)
        change(row + b * size, (size_t)(across * size), (int)degree[ALONG_Q]);
    for (slong a = 0; a <= degree[ALONG_Q]; a++)
        change(row + a * across * size, (size_t)size, (int)degree[ALONG_MU]);
}

static bool take_nodes(standing_draft *d, const system_profile *nodes, slong count, fault *why) {
    const system_model *m = &d->plan->setup.model;
    slong half = m->problem->shock.J;
    for (slong k = 0; k < count; k++)
        half = FLINT_MAX(half, nodes[k].J);
    d->rows = system_layout(m, half);
    slong size = layout_size(d->rows);
    free(d->fit), free(d->tail);
    d->fit = calloc((size_t)(count * size + 1), sizeof(double));
    d->tail = calloc((size_t)layout_width(d->rows), sizeof(double));
    if (!d->fit || !d->tail)
        return fault_memory(why);
    double *tail = d->tail + half;
    for (slong i = 0; i < size; i++) {
        site row = layout_site(d->rows, i);
        for (slong k = 0; k < count; k++) {
            double X = d->fit[k * size + i] = system_profile_at(nodes + k, row.j, row.component);
            tail[row.j] = fmax(tail[row.j], fabs(X) / d->plan->unit[row.component]);
        }
        transform_row(fit_chebyshev, d->fit + i, d->degree, size);
    }
    for (slong j = half; j > 0; j--) {
        tail[j - 1] = fmax(tail[j - 1], tail[j]);
        tail[1 - j] = fmax(tail[1 - j], tail[-j]);
    }
    return true;
}

bool draft_fit(standing_draft *d, fault *why) {
    const standing_axis *q = d->piece.axes + ALONG_Q, *mu = d->piece.axes + ALONG_MU;
    int degree = axis_is_point(q) || axis_is_point(mu) ? LINE_DEGREE : PLANE_DEGREE;
    int along = axis_is_point(q) ? 0 : degree, across = axis_is_point(mu) ? 0 : degree;
    d->degree[ALONG_Q] = along, d->degree[ALONG_MU] = across;
    system_profile nodes[MOST_NODES] = {{0}};
    int count = (along + 1) * (across + 1);
    bool ok = true;
    for (int k = 0; ok && k < count; k++)
        ok = walker_move(&d->walker, axis_at(q, fit_node(k / (across + 1), along)),
                         axis_at(mu, fit_node(k % (across + 1), across)), why) &&
             (system_profile_copy(nodes + k, &d->walker.shock, d->walker.shock.J) ||
              fault_memory(why));
    ok = ok && take_nodes(d, nodes, count, why);
    for (int k = 0; k < count; k++)
        system_profile_clear(nodes + k);
    return ok;
}

static bool is_sharp(const standing_draft *d) {
    return d->plan->wishes.sharp && d->degree[ALONG_Q] + d->degree[ALONG_MU] == 0;
}

/* Sets the radius of each cell of the fit, and the last cell on each side that the candidate needs.
 */
static void shape_ball(double *shape, slong last[2], const standing_draft *d) {
    const double *tail = d->tail + d->rows.half;
    /* The checker measures the error in radii, so radii that fall let rounding blur the core. */
    double share = is_sharp(d) ? 0 : d->plan->wishes.share, core = fmax(tail[0], 1e-3);
    shape[0] = d->radius;
    for (int side = 0; side < 2; side++) {
        slong step = side ? 1 : -1;
        last[side] = 0;
        for (slong j = step; FLINT_ABS(j) <= d->rows.half; j += step) {
            double falling = shape[j - step] / d->plan->weight[side];
            double wanted = fmax(fmax(falling, d->floor), d->radius * pow(tail[j] / core, share));
            bool needed = last[side] == j - step &&
                          tail[j] > (is_sharp(d) ? 0 : fmax(ROUNDING, NEGLIGIBLE * wanted));
            last[side] = needed ? j : last[side];
            /* Rounding reaches as far as the stencil does. */
            bool loud = FLINT_ABS(j - last[side]) <= d->plan->setup.model.p;
            shape[j] = loud ? wanted : falling;
        }
    }
}

static double radius_in(const standing_draft *d, const double *shape, site row) {
    slong near = FLINT_MAX(-BIAS_WINDOW, FLINT_MIN(row.j, BIAS_WINDOW)) + BIAS_WINDOW;
    double radius = fmax(shape[row.j] * d->bias[row.component][near], fmin(shape[row.j], d->floor));
    radius *= d->plan->unit[row.component];
    return round_to_grain(radius, radius / 32);
}

/* Sets the misfit, and the degrees that the piece needs. */
static void measure_fit(standing_draft *d, const double *shape) {
    slong size = layout_size(d->rows), across = d->degree[ALONG_MU] + 1;
    standing_axis *axes = d->piece.axes;
    d->misfit = 0;
    for (int axis = 0; axis < 2; axis++)
        axes[axis].degree = FLINT_MIN(d->degree[axis], 1);
    for (slong i = 0; i < size; i++) {
        site row = layout_site(d->rows, i);
        if (FLINT_ABS(row.j) > d->piece.J || shape[row.j] < d->floor)
            continue;
        double radius = radius_in(d, shape, row), highest = 0;
        for (slong k = 0; k < (d->degree[ALONG_Q] + 1) * across; k++) {
            double share = fabs(d->fit[k * size + i]) / radius;
            const slong powers[] = {k / across, k % across};
            for (int axis = 0; axis < 2; axis++) {
                if (powers[axis] > 0 && powers[axis] >= d->degree[axis] - 1)
                    highest += share;
                if (share > GRAIN)
                    axes[axis].degree = FLINT_MAX(axes[axis].degree, powers[axis]);
            }
        }
        d->misfit = fmax(d->misfit, highest);
    }
}

static void fill_piece(standing_draft *d, const double *shape, const slong last[2]) {
    standing_piece *p = &d->piece;
    layout rows = layout_resized(d->rows, p->J);
    const slong degree[] = {p->axes[ALONG_Q].degree, p->axes[ALONG_MU].degree};
    slong size = layout_size(rows), across = degree[ALONG_MU] + 1;
    for (slong i = 0; i < size; i++) {
        site row = layout_site(rows, i);
        p->radius[i] = radius_in(d, shape, row);
        if (row.j < last[0] || row.j > last[1])
            continue;
        for (slong k = 0; k < standing_terms(p); k++) {
            slong term = k / across * (d->degree[ALONG_MU] + 1) + k % across;
            p->path[k * size + i] =
                d->fit[term * layout_size(d->rows) + layout_index(d->rows, row)];
        }
        transform_row(fit_monomials, p->path + i, degree, size);
        double grain =
            is_sharp(d) ? SHARP_GRAIN * d->plan->unit[row.component] : GRAIN * p->radius[i];
        for (slong k = 0; k < standing_terms(p); k++)
            p->path[k * size + i] = round_to_grain(p->path[k * size + i], grain);
    }
}

bool draft_build(standing_draft *d, fault *why) {
    const system_model *m = &d->plan->setup.model;
    double *shape = calloc((size_t)layout_width(d->rows), sizeof *shape);
    if (!shape)
        return fault_memory(why);
    slong last[2], given = m->problem->shock.J;
    shape_ball(shape + d->rows.half, last, d);
    d->piece.J = given ? given : FLINT_MIN(FLINT_MAX(-last[0], last[1]) + m->p, d->rows.half);
    measure_fit(d, shape + d->rows.half);
    bool ok = standing_piece_allocate(&d->piece, m, why);
    if (ok)
        fill_piece(d, shape + d->rows.half, last);
    free(shape);
    return ok;
}

/* Subtracts Newton's step for the block's G from the fit. */
static bool correct_fit(standing_draft *d, const standing_block *b, fault *why) {
    const engine *e = b->setup->e;
    system_profile *s = &d->walker.shock;
    slong n = s->n, half = s->J + b->t.p, count = (2 * half + 1) * n;
    double *sides = calloc((size_t)(3 * count), sizeof *sides);
    if (!sides)
        return fault_memory(why);
    double *exponents = sides + count, *step = exponents + count;
    for (slong i = 0; i < count; i++) {
        slong j = i / n - half;
        double lo = 0, hi = 0;
        if (FLINT_ABS(j) <= b->t.K)
            e->get_doubles(e, &lo, &hi, vec_at(e, b->G, i % n * (2 * b->t.K + 1) + b->t.K + j), 1);
        exponents[i] = ilogb(d->plan->unit[i % n]);
        sides[i] = ldexp((lo + hi) / 2, -(int)exponents[i]);
    }
    bool solved = solver_weighted_step(step, s, d->walker.solver, sides, exponents);
    for (slong i = 0; solved && i < (2 * s->J + 1) * n; i++)
        d->fit[layout_index(d->rows, (site){0, i % n, i / n - s->J})] -=
            ldexp(step[i], (int)exponents[i]);
    free(sides);
    return true;
}

bool draft_sharpen(standing_draft *d, fault *why) {
    slong given = d->plan->setup.model.problem->shock.J;
    if (!is_sharp(d) || (given && given < d->walker.shock.J))
        return true;
    standing_block b = {0};
    bool ok = draft_build(d, why) && block_init(&b, &d->plan->setup, &d->piece, why) &&
              correct_fit(d, &b, why);
    block_clear(&b);
    return ok;
}
