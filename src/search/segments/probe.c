#include "search/segments/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_SEGMENTS = 64 };

static slong radius_index(const piece *p, slong phase, slong j) {
    return piece_index(p, phase, FLINT_MAX(-p->J, FLINT_MIN(j, p->J)));
}

static bool index_radii(probe *pr, fault *why) {
    const segment *c = pr->segment;
    const model *m = c->model;
    if (!(pr->row_radius = calloc((size_t)banded_rows(&c->map) + pr->entries, sizeof(slong))))
        return fault_memory(why);
    pr->column_radius = pr->row_radius + banded_rows(&c->map);
    for (slong phase = 0; phase < m->frame.phases; phase++) {
        slong before = frame_previous(m->frame, phase), shift = frame_shift(m->frame, before);
        for (slong j = -c->K; j <= c->K; j++) {
            pr->row_radius[banded_row(&c->map, phase, j)] = radius_index(pr->piece, phase, j);
            for (slong l = -m->reach; l <= m->reach; l++)
                pr->column_radius[banded_entry(&c->map, phase, j, l)] =
                    radius_index(pr->piece, before, j + shift + l);
        }
    }
    return true;
}

bool probe_init(probe *pr, const segment_plan *plan, const piece *p, int count, fault *why) {
    const model *m = &plan->setup.model;
    *pr = (probe){.plan = plan, .piece = p, .count = p->steps == 1 ? 1 : count};
    if (!(pr->segment = segment_new(&plan->setup, p, plan->engine, why)))
        return false;
    size_t rows = (size_t)banded_rows(&pr->segment->map);
    pr->entries = (size_t)banded_entries(&pr->segment->map);
    for (sample *s = pr->samples; s < pr->samples + pr->count; s++) {
        if (!(s->middle = calloc(3 * pr->entries + rows, sizeof(double))))
            return fault_memory(why);
        s->width = s->middle + pr->entries;
        s->drift = s->width + pr->entries;
        s->y = s->drift + pr->entries;
        if (p->steps > 1 && !response_init(&s->response, &pr->segment->map, p->steps, why))
            return false;
    }
    double operations = (double)(program_length(plan->setup.slopes) + 60 +
                                 (size_t)plan->setup.directions * program_length(m->value)) +
                        (double)((2 * m->p + 5) * (2 * m->reach + 1));
    double per_element = plan->engine == &plan->arb     ? 100
                         : plan->engine == &plan->split ? 1.2
                                                        : 0.4;
    pr->segment_cost = (double)m->stages * operations *
                       ((double)rows + 30 * (double)m->frame.phases) * per_element;
    return index_radii(pr, why);
}

void probe_clear(probe *pr) {
    for (int n = 0; n < pr->count; n++) {
        free(pr->samples[n].middle);
        response_clear(&pr->samples[n].response);
    }
    free(pr->row_radius);
    segment_free(pr->segment);
}

static bool enclose(probe *pr, const slong *index, fault *why) {
    if (!context_continue(pr->plan->ctx, why))
        return false;
    pr->work += pr->segment_cost;
    bool ok = segment_enclose(pr->segment, index[0], index[1]);
    for (size_t n = 0; ok && n < pr->entries; n++)
        ok = isfinite(pr->segment->map.hi[n] - pr->segment->map.lo[n]);
    for (slong n = 0; ok && n < banded_rows(&pr->segment->map); n++)
        ok = isfinite(pr->segment->map.y[n]);
    return ok ||
           fault_refuse(why, "the proof finds no finite bound on the slopes of g around the shock");
}

static bool measure_drift(probe *pr, sample *s, const slong *index, fault *why) {
    const segment *c = pr->segment;
    for (int d = 0; d < 2; d++) {
        slong neighbour[2] = {index[0], index[1]};
        slong segments = axis_segments(d ? &pr->piece->mu : &pr->piece->q);
        if (segments == 1 || pr->piece->kinks)
            continue;
        neighbour[d] += index[d] + 1 < segments ? 1 : -1;
        if (!enclose(pr, neighbour, why))
            return false;
        for (size_t n = 0; n < pr->entries; n++)
            s->drift[n] += fabs((c->map.lo[n] + c->map.hi[n]) / 2 - s->middle[n]);
    }
    return true;
}

static double response_cost(const response *r, const model *m) {
    double cost = 0, band = (double)(2 * m->reach + 1);
    for (const response_row *row = r->rows; row < r->rows + r->count; row++) {
        double support =
            (double)(row->end - row->first) / (double)FLINT_MIN(row->steps, m->frame.phases);
        cost += (double)row->steps * (support * 0.6 + band) * (0.25 * band + 2);
    }
    return cost;
}

static void locate_spot(slong *index, const piece *p, const double *place) {
    for (int d = 0; d < 2; d++) {
        slong segments = axis_segments(d ? &p->mu : &p->q);
        index[d] = FLINT_MIN((slong)(place[d] * (double)segments), segments - 1);
    }
}

static bool measure_spot(probe *pr, sample *s, const double *place, fault *why) {
    const segment *c = pr->segment;
    slong index[2];
    locate_spot(index, pr->piece, place);
    if (!enclose(pr, index, why))
        return false;
    for (size_t n = 0; n < pr->entries; n++) {
        s->middle[n] = (c->map.lo[n] + c->map.hi[n]) / 2;
        s->width[n] = (c->map.hi[n] - c->map.lo[n]) / 2;
        s->drift[n] = 0;
    }
    memcpy(s->y, c->map.y, (size_t)banded_rows(&c->map) * sizeof(double));
    s->response.ctx = pr->plan->ctx;
    if (!response_build(&s->response, &c->map, why) || !measure_drift(pr, s, index, why))
        return false;
    pr->response_cost = response_cost(&s->response, c->model);
    pr->work += pr->response_cost;
    return true;
}

/* Where there are few segments it takes them all, so that a kink cannot hide between the spots. */
static bool measure_together(probe *pr, const spots *at, fault *why) {
    const segment *c = pr->segment;
    sample *s = pr->samples;
    memset(s->middle, 0, (3 * pr->entries + (size_t)banded_rows(&c->map)) * sizeof(double));
    slong along = axis_segments(&pr->piece->q), across = axis_segments(&pr->piece->mu);
    bool all = along <= FEW_SEGMENTS / across;
    for (slong spot = 0; spot < (all ? along * across : at->count); spot++) {
        slong index[2] = {spot % along, spot / along};
        if (!all)
            locate_spot(index, pr->piece, at->place[spot]);
        if (!enclose(pr, index, why))
            return false;
        for (size_t n = 0; n < pr->entries; n++) {
            double most = fmax(s->middle[n] + s->width[n], fmax(-c->map.lo[n], c->map.hi[n]));
            s->middle[n] = fmax(s->middle[n], fmax(c->map.lo[n], -c->map.hi[n]));
            s->width[n] = most - s->middle[n];
        }
        for (slong n = 0; n < banded_rows(&c->map); n++)
            s->y[n] = fmax(s->y[n], c->map.y[n]);
    }
    return true;
}

bool probe_measure(probe *pr, const spots *at, fault *why) {
    segment_reload(pr->segment);
    if (pr->piece->steps == 1)
        return measure_together(pr, at, why);
    for (int spot = 0; spot < pr->count; spot++)
        if (!measure_spot(pr, &pr->samples[spot], at->place[spot], why))
            return false;
    return true;
}

double probe_width(probe *pr) {
    slong middle[2] = {axis_segments(&pr->piece->q) / 2, axis_segments(&pr->piece->mu) / 2};
    fault ignored;
    segment_reload(pr->segment);
    if (!enclose(pr, middle, &ignored))
        return INFINITY;
    double sum = 0;
    for (size_t n = 0; n < pr->entries; n++)
        sum += pr->segment->map.hi[n] - pr->segment->map.lo[n];
    return sum;
}
