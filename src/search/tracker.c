#include "search/tracker.h"

#include "numerics/progress.h"
#include "trusted/base/decimal.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { MOST_KEPT = 4, MOST_LISTED = 6, WHOLE_TILE = 1000 };

typedef struct {
    double lo, hi;
} held_stretch;

typedef struct {
    size_t done; /* out of WHOLE_TILE */
    int count;
    held_stretch held[MOST_KEPT];
} track;

struct tracker {
    const context *ctx;
    pthread_mutex_t lock; /* also keeps the calls to the context apart */
    const char *name;
    size_t tiles, own, done;
    track tracks[];
};

tracker *tracker_new(size_t tiles, size_t own, const context *ctx) {
    tracker *t = calloc(1, sizeof *t + tiles * sizeof *t->tracks);
    if (t)
        *t = (tracker){ctx, PTHREAD_MUTEX_INITIALIZER, .tiles = tiles, .own = own};
    return t;
}

void tracker_free(tracker *t) {
    if (t)
        pthread_mutex_destroy(&t->lock);
    free(t);
}

void tracker_advance(tracker *t, size_t tile, double share) {
    size_t done = (size_t)(WHOLE_TILE * fmin(fmax(share, 0), 1));
    pthread_mutex_lock(&t->lock);
    if (done > t->tracks[tile].done) {
        t->done += done - t->tracks[tile].done;
        t->tracks[tile].done = done;
        search_progress(t->ctx, "searching", (double)t->done / (double)(t->own * WHOLE_TILE));
    }
    pthread_mutex_unlock(&t->lock);
}

/* Joins the stretch to the last one if they touch, and drops it if the list is full. */
static void add_stretch(held_stretch *list, int *count, int most, held_stretch next) {
    if (*count > 0 && list[*count - 1].hi == next.lo)
        list[*count - 1].hi = next.hi;
    else if (*count < most)
        list[(*count)++] = next;
}

void tracker_list(fault *why, const tracker *t, const char *opening) {
    held_stretch held[MOST_LISTED];
    int count = 0, listed = 0;
    for (const track *k = t->tracks; k < t->tracks + t->tiles; k++)
        for (int n = 0; n < k->count; n++)
            add_stretch(held, &count, MOST_LISTED, k->held[n]);
    for (const held_stretch *s = held; s < held + count; s++)
        if (s->hi - s->lo > 1e-3 * fabs(s->hi))
            fault_append(why, "%s`%s in [%s, %s]`", listed++ ? ", " : opening, t->name,
                         decimal_of_double(s->lo - 1e-15 * fabs(s->lo), 4, ROUND_UP).text,
                         decimal_of_double(s->hi + 1e-15 * fabs(s->hi), 4, ROUND_DOWN).text);
}

void tracker_hold(tracker *t, size_t tile, const char *name, double lo, double hi) {
    pthread_mutex_lock(&t->lock);
    t->name = name;
    add_stretch(t->tracks[tile].held, &t->tracks[tile].count, MOST_KEPT, (held_stretch){lo, hi});
    if (t->ctx->covered) {
        fault words = {0};
        tracker_list(&words, t, "");
        t->ctx->covered(t->ctx->user, words.message);
    }
    pthread_mutex_unlock(&t->lock);
}
