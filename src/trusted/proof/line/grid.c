#include "trusted/proof/line/grid.h"

#include "trusted/scheme/rows.h"

#include <stdlib.h>

/* The points on one line of constant mu. Lines and points are kept by the parity of their index. */
typedef struct {
    slong k, i[2];
    stepper *point[2];
    vec *path; /* [a * phases + phase]: the coefficient of t^a on this line */
} grid_line;

struct grid {
    const piece *piece;
    const model *model;
    row_pool pool;
    vec *path; /* [(a * (mu.degree + 1) + b) * phases + phase] */
    vec place;
    grid_line line[2];
    fmpq_t value, t;
};

slong grid_arrays(const segment_setup *setup, const piece *p) {
    const model *m = &setup->model;
    slong point = (m->frame.phases + FLINT_MAX(m->stages, 4) + 1) * (m->stages + 2);
    return m->frame.phases * piece_terms(p) +
           setup->directions * (m->frame.phases * (p->q.degree + 1) + 2 * point);
}

/* Adds the layers to the constant term, one phase at a time, with `place` as scratch. */
static void add_layers(grid *g) {
    const engine *e = g->pool.engine;
    const piece *p = g->piece;
    vec term = vec_at(e, g->place, -p->J);
    for (slong layer = 0; layer < p->layers; layer++)
        for (slong phase = 0; phase < g->model->frame.phases; phase++) {
            const double *rows =
                piece_layer(p, piece_size(p, g->model), layer) + piece_index(p, phase, -p->J);
            vec sum = vec_at(e, g->path[phase], -p->J);
            e->set_doubles(e, term, rows, rows, row_count(p->J));
            e->add(e, sum, sum, term, row_count(p->J));
        }
}

grid *grid_new(const segment_setup *setup, const piece *p, const engine *e, fault *why) {
    grid *g = calloc(1, sizeof *g);
    if (!g) {
        (void)fault_memory(why);
        return NULL;
    }
    *g = (grid){.piece = p, .model = &setup->model};
    fmpq_init(g->value);
    fmpq_init(g->t);
    slong all = piece_terms(p) * g->model->frame.phases,
          along = (p->q.degree + 1) * g->model->frame.phases;
    bool ok = row_pool_init(&g->pool, e, p->J, all + setup->directions * along + 1, why);
    for (slong n = 0; ok && n < 2 * setup->directions; n++)
        ok = (g->line[n / 2].point[n % 2] = stepper_new(g->model, e, p->J, why)) != NULL;
    if (!ok) {
        grid_free(g);
        return NULL;
    }
    g->path = row_pool_take(&g->pool, all);
    e->set_doubles(e, vec_at(e, g->path[0], -p->J), p->path, p->path,
                   (size_t)all * row_count(p->J));
    g->place = *row_pool_take(&g->pool, 1);
    add_layers(g);
    for (slong n = 0; n < setup->directions; n++)
        g->line[n].path = row_pool_take(&g->pool, along);
    grid_reset(g);
    return g;
}

void grid_free(grid *g) {
    if (!g)
        return;
    for (int n = 0; n < 4; n++)
        stepper_free(g->line[n / 2].point[n % 2]);
    row_pool_clear(&g->pool);
    fmpq_clear(g->value);
    fmpq_clear(g->t);
    free(g);
}

void grid_reset(grid *g) {
    g->line[0].k = g->line[1].k = -1;
}

/* For each phase, out = the polynomial with these coefficients at point i of the axis. */
static void evaluate(grid *g, const vec *out, const vec *coefficients, const axis *a, slong i) {
    const engine *e = g->pool.engine;
    slong J = g->piece->J, phases = g->model->frame.phases;
    axis_point(g->value, g->t, a, i);
    vec_fill_rational(e, g->place, g->t, 1);
    for (slong phase = 0; phase < phases; phase++) {
        vec sum = vec_at(e, out[phase], -J);
        e->copy(e, sum, vec_at(e, coefficients[a->degree * phases + phase], -J), row_count(J));
        for (slong power = a->degree - 1; power >= 0; power--) {
            e->scale(e, sum, sum, g->place, row_count(J));
            e->add(e, sum, sum, vec_at(e, coefficients[power * phases + phase], -J), row_count(J));
        }
    }
}

const stepper *grid_point(grid *g, slong i, slong k) {
    const piece *p = g->piece;
    assert(0 <= i && i <= axis_segments(&p->q) && 0 <= k && k <= axis_segments(&p->mu));
    grid_line *line = &g->line[k % 2];
    if (line->k != k) {
        for (slong a = 0; a <= p->q.degree; a++)
            evaluate(g, line->path + a * g->model->frame.phases,
                     g->path + a * (p->mu.degree + 1) * g->model->frame.phases, &p->mu, k);
        for (int n = 0; n < 2; n++) {
            stepper_bind(line->point[n], g->value);
            line->i[n] = -1;
        }
        line->k = k;
    }
    stepper *point = line->point[i % 2];
    if (line->i[i % 2] != i) {
        evaluate(g, point->x, line->path, &p->q, i);
        stepper_run(point, g->value);
        line->i[i % 2] = i;
    }
    return point;
}
