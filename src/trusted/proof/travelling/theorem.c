#include "trusted/proof/travelling/theorem.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/line/response.h"

#include <stdlib.h>

enum { MAX_TASKS = 16 };

/* The work on one block of the parameter, in tasks that each take a run of pieces. */
typedef struct {
    const segment_setup *setup;
    const circle *circle;
    const engine *e;
    const circle_observer *observer;
    const context *ctx;
    block_table table;
    slong first_k, tasks;
    speed *speeds; /* for the segments from first_k on */
    double lo, hi; /* of all those speeds */
    circle_bounds bounds[MAX_TASKS];
} checker;

/* A NaN value makes the bound infinite. */
static void raise_to(double *bound, double value) {
    if (!(value <= *bound))
        *bound = isnan(value) ? INFINITY : value;
}

static slong first_piece(const checker *w, size_t task) {
    return (slong)task * w->circle->count / w->tasks;
}

static bool blame(const checker *w, slong block, fault *why) {
    double q = ((double)block + 0.5) / (double)w->table.count;
    if (why->kind == FAULT_REFUSED)
        fault_prepend(why, "near q = %s: ", decimal_of_double(q, 4, ROUND_NEAREST).text);
    return false;
}

static bool enclose_pieces(size_t task, void *user, fault *why) {
    checker *w = user;
    bool ok = true;
    for (slong k = first_piece(w, task); ok && k < first_piece(w, task + 1); k++) {
        const piece *p = w->circle->pieces + k;
        block_encloser encloser;
        ok = block_encloser_init(&encloser, w->setup, w->circle, k, w->e, w->ctx, why);
        for (slong b = 0; ok && b < p->q.blocks; b++) {
            cell first = {k, b * p->q.per_block, w->first_k, w->speeds};
            ok = block_enclose(&w->table, k * p->q.blocks + b, &encloser, first, p->q.per_block,
                               p->mu.per_block, why) ||
                 blame(w, k * p->q.blocks + b, why);
        }
        raise_to(&w->bounds[task].below, -encloser.z_lo);
        raise_to(&w->bounds[task].above, encloser.z_hi);
        block_encloser_clear(&encloser);
    }
    return ok;
}

/* The theorem's inequality, z + y < 1 in one row. */
static bool check_row(circle_bounds *out, slong part, const answer *a, fault *why) {
    double z = round_up(a->z), y = round_up(a->y), sum = round_up(z + y);
    if (!(sum < 1))
        return fault_refuse(why,
                            "the scheme is not shown to contract towards the profile (Y + Z r < r "
                            "fails in row %ld): the residual's share of the radius, %s, plus the "
                            "contraction factor, %s, is not below 1",
                            a->j, decimal_of_double(y, 4, ROUND_UP).text,
                            decimal_of_double(z, 4, ROUND_UP).text);
    double amplification = round_up(1 / (1 - z));
    raise_to(&out->sum, sum);
    raise_to(&out->sums[part], sum);
    /* error = max Y_i/(1 - z_i),  G = max M_i/(1 - z_i),  slope = max W_i/(1 - z_i) */
    raise_to(&out->error, y * amplification);
    raise_to(&out->growth, round_up(a->growth * amplification));
    raise_to(&out->slope, round_up(a->pull) * amplification);
    /* lifetime = max age_i/(1 - z_i) + n_i/2 */
    raise_to(&out->lifetime, round_up(a->age * amplification + (double)a->steps / 2));
    raise_to(&out->gain, round_up(a->gain));
    return true;
}

static bool follow_pieces(size_t task, void *user, fault *why) {
    checker *w = user;
    const piece *p = w->circle->pieces;
    slong count = w->table.count, end = first_piece(w, task + 1) * p->q.blocks;
    itinerary way;
    bool ok = itinerary_init(&way, &w->table, p->steps, w->ctx, why);
    for (slong m = 1; ok && m <= p->steps; m++)
        way.spans[m] = span_before(m, count, w->lo, w->hi);
    for (slong b = first_piece(w, task) * p->q.blocks; ok && b < end; b++) {
        ok = itinerary_follow(&way, b, why);
        slong part = (2 * b + 1) * CIRCLE_PARTS / (2 * count);
        if (ok && w->observer) {
            w->observer->show(w->observer->user, b, &way);
            continue;
        }
        for (slong n = 0; ok && n < way.count; n++)
            ok = check_row(w->bounds + task, part, way.answers + n, why);
        ok = ok || blame(w, b, why);
    }
    itinerary_clear(&way);
    return ok;
}

static bool check_parameter_block(checker *w, slong block, fault *why) {
    const axis *mu = &w->circle->pieces->mu;
    w->first_k = block * mu->per_block;
    w->lo = INFINITY;
    w->hi = -INFINITY;
    for (slong k = 0; k < mu->per_block; k++) {
        if (!speed_enclose(w->speeds + k, w->setup, mu, w->first_k + k, why))
            return false;
        w->lo = fmin(w->lo, w->speeds[k].lo);
        w->hi = fmax(w->hi, w->speeds[k].hi);
    }
    return context_share(w->ctx, (size_t)w->tasks, enclose_pieces, w, why) &&
           context_share(w->ctx, (size_t)w->tasks, follow_pieces, w, why);
}

static void gather(circle_bounds *out, const circle_bounds *part) {
    raise_to(&out->sum, part->sum);
    raise_to(&out->error, part->error);
    raise_to(&out->growth, part->growth);
    raise_to(&out->lifetime, part->lifetime);
    raise_to(&out->gain, part->gain);
    raise_to(&out->slope, part->slope);
    raise_to(&out->below, part->below);
    raise_to(&out->above, part->above);
    for (slong n = 0; n < CIRCLE_PARTS; n++)
        raise_to(out->sums + n, part->sums[n]);
}

static bool run(circle_bounds *out, const segment_setup *setup, const circle *c, const engine *e,
                const circle_observer *observer, const context *ctx, fault *why) {
    *out = (circle_bounds){.growth = 1};
    if (fmpq_cmp_ui(setup->alpha, 1) <= 0 || fmpq_cmp_ui(setup->beta, 1) <= 0)
        return fault_refuse(why, "alpha and beta must exceed 1");
    const piece *p = c->pieces;
    checker w = {.setup = setup, .circle = c, .e = e, .observer = observer, .ctx = ctx};
    /* A range has many circles, which keep the threads busy. */
    w.tasks = setup->directions == 2 ? 1 : FLINT_MIN(c->count, MAX_TASKS);
    w.speeds = calloc((size_t)p->mu.per_block, sizeof(speed));
    bool ok = (w.speeds || fault_memory(why)) &&
              block_table_init(&w.table, setup, p->J, circle_blocks(c), why);
    for (slong block = 0; ok && block < p->mu.blocks; block++)
        ok = check_parameter_block(&w, block, why);
    for (slong task = 0; task < w.tasks; task++)
        gather(out, w.bounds + task);
    block_table_clear(&w.table);
    free(w.speeds);
    return ok;
}

bool circle_check(circle_bounds *out, const segment_setup *setup, const circle *c, const engine *e,
                  const context *ctx, fault *why) {
    return run(out, setup, c, e, NULL, ctx, why);
}

bool circle_survey(const circle_observer *observer, const segment_setup *setup, const circle *c,
                   const engine *e, const context *ctx, fault *why) {
    circle_bounds unused;
    return run(&unused, setup, c, e, observer, ctx, why);
}
