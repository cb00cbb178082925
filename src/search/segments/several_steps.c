/* Radii for rows that contract over several steps: they must exceed S (E radius + 2y), where E
 * bounds |T - T0| over a block. */
#include "numerics/doubles.h"
#include "search/segments/probe.h"

#include <math.h>
#include <stdlib.h>

/* What the checker's `rest` leaves for S E and 2 S y, less a margin for the segments not sampled.
 */
static const double ROOM = 0.6;

typedef struct {
    double width, drift, defect, rest;
} mixture;

static mixture present(const probe *pr) {
    slong block = FLINT_MAX(pr->piece->q.per_block, pr->piece->mu.per_block), reach = block / 2;
    return (mixture){.width = 1, .drift = (double)reach};
}

/* out = the largest, over the samples, of S (E scale + y) + rest, each part weighted by `mix`. */
static void respond(double *out, const probe *pr, const double *scale, mixture mix, double *e) {
    const segment *c = pr->segment;
    size_t rows = (size_t)banded_rows(&c->map);
    for (slong n = 0; n < piece_size(pr->piece, c->model); n++)
        out[n] = 0;
    for (const sample *s = pr->samples; s < pr->samples + pr->count; s++) {
        for (size_t row = 0; row < rows; row++)
            e[row] = mix.defect * s->y[row];
        for (size_t first = 0; first < pr->entries; first += rows)
            for (size_t row = 0, n = first; row < rows; row++, n++)
                e[row] += (mix.width * s->width[n] + mix.drift * s->drift[n]) *
                          scale[pr->column_radius[n]];
        const response *r = &s->response;
        for (const response_row *row = r->rows; row < r->rows + r->count; row++) {
            double sum = mix.rest * row->rest;
            for (size_t n = row->first; n < row->end; n++)
                sum += r->entries[n].value * e[r->entries[n].column];
            slong j = FLINT_MAX(-c->K, FLINT_MIN(row->j, c->K));
            double *target = out + pr->row_radius[banded_row(&c->map, row->phase, j)];
            *target = sum > *target ? sum : *target;
        }
    }
}

/* Estimates the spectral radius of S E, which no choice of radii can change. */
static double spectral_radius(const probe *pr, mixture mix, double *work) {
    slong size = piece_size(pr->piece, pr->segment->model);
    double *scale = work, *next = work + size, growth = 1;
    for (slong n = 0; n < size; n++)
        scale[n] = 1;
    for (int iteration = 0; iteration < 4; iteration++) {
        respond(next, pr, scale, mix, work + 2 * size);
        double most = sup_norm(next, (size_t)size) + 1e-300;
        for (slong n = 0; n < size; n++)
            scale[n] = next[n] / most;
        growth *= iteration >= 2 ? most : 1;
    }
    return sqrt(growth);
}

assessment assess_several_steps(const probe *pr) {
    slong size = piece_size(pr->piece, pr->segment->model);
    double *work = calloc((size_t)(2 * size + banded_rows(&pr->segment->map)), sizeof(double));
    assessment out = {.load = INFINITY, .sum = INFINITY, .gain = 1, .block = 1};
    if (!work)
        return out;
    mixture mix = present(pr);
    out.load = spectral_radius(pr, mix, work) / ROOM;
    /* A longer block spreads the cost of T0, but its drift shortens the segments. */
    double width = spectral_radius(pr, (mixture){.width = 1}, work);
    double drift = spectral_radius(pr, (mixture){.drift = 0.5}, work);
    double best = pr->response_cost * width / (pr->segment_cost * drift + 1e-100);
    out.block = fmin(pow(best, plan_has_range(pr->plan) ? 1.0 / 3 : 0.5), 255);
    for (slong n = 0; n < size; n++)
        work[n] = 1;
    mix.defect = 2;
    mix.rest = 1;
    respond(work + size, pr, work, mix, work + 2 * size);
    out.sum = sup_norm(work + size, (size_t)size);
    for (const sample *s = pr->samples; s < pr->samples + pr->count; s++)
        for (size_t n = 0; n < s->response.count; n++) {
            out.rest = fmax(out.rest, s->response.rows[n].rest);
            out.gain = fmax(out.gain, 3 * s->response.rows[n].gain);
        }
    free(work);
    return out;
}

bool balance_several_steps(double *scale, const probe *pr, double widths, double defects) {
    slong size = piece_size(pr->piece, pr->segment->model);
    double *work = calloc((size_t)(size + banded_rows(&pr->segment->map)), sizeof(double));
    if (!work)
        return false;
    mixture mix = {.width = widths / ROOM,
                   .drift = widths * present(pr).drift / ROOM,
                   .defect = 2.2 * defects / ROOM};
    double change = INFINITY;
    for (int iteration = 0; iteration < 16 && change > 1.03; iteration++) {
        respond(work, pr, scale, mix, work + size);
        change = 1;
        for (slong n = 0; n < size; n++) {
            change = fmax(change, work[n] / scale[n]);
            scale[n] = fmax(scale[n], work[n]);
        }
    }
    free(work);
    return isfinite(change);
}
