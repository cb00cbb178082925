#include "tools/api/tiles.h"

#include "search/planned.h"
#include "system/json.h"
#include "system/parallel.h"

enum { SAMPLED_TILES = 32 };

typedef struct {
    planned_search planned;
    witness *out;
    tile_share share;
    size_t next;   /* the first tile that is not yet handed out */
    fault refusal; /* the first, if the method goes on after one */
} search;

typedef struct {
    size_t index;
    text lines;
    fault refusal;
} tile;

static bool is_own(const search *s, size_t index) {
    return !s->share.count || index % s->share.count == s->share.index;
}

static bool is_searched(const search *s, size_t index) {
    size_t tiles = s->planned.tiles, stride = (tiles + SAMPLED_TILES - 1) / SAMPLED_TILES;
    return is_own(s, index) || (s->share.tentative && (index % stride == 0 || index == tiles - 1));
}

static bool explains(const search *s) {
    return s->planned.method->explain && !s->share.tentative;
}

static bool tile_next(void *item, bool *end, size_t index, void *user, fault *why) {
    (void)index, (void)why;
    search *s = user;
    while (s->next < s->planned.tiles && !is_searched(s, s->next))
        s->next++;
    *end = s->next >= s->planned.tiles;
    ((tile *)item)->index = s->next++;
    return true;
}

static void add_records(tile *t, const search *s, const json_t *records) {
    if (s->share.count) {
        json_t *opening = shard_tile_new(t->index, json_array_size(records));
        line_add(&t->lines, opening);
        json_decref(opening);
    }
    for (size_t i = 0; i < json_array_size(records); i++)
        line_add(&t->lines, json_array_get(records, i));
}

static bool tile_work(void *item, int worker, void *user, fault *why) {
    (void)worker;
    const search *s = user;
    tile *t = item;
    json_t *records = planned_tile(&s->planned, t->index, why);
    if (!records) {
        t->refusal = *why;
        return why->kind == FAULT_REFUSED && explains(s);
    }
    if (is_own(s, t->index))
        add_records(t, s, records);
    json_decref(records);
    return true;
}

static bool tile_take(void *item, void *user, fault *why) {
    search *s = user;
    const tile *t = item;
    tracker_advance(s->planned.tracker, t->index, 1);
    if (s->refusal.kind == FAULT_NONE)
        s->refusal = t->refusal;
    return s->refusal.kind != FAULT_NONE || witness_write(s->out, &t->lines, why);
}

static void tile_clear(void *item) {
    text_clear(&((tile *)item)->lines);
}

static bool write_records(search *s, fault *why) {
    static const pipeline line = {sizeof(tile), tile_next, tile_work, tile_take, tile_clear};
    planned_search *p = &s->planned;
    size_t searched = 0;
    for (size_t i = 0; i < p->tiles; i++)
        searched += is_searched(s, i);
    if (!planned_start(p, searched, why))
        return false;
    if (!parallel_run(&line, s, p->ctx, why)) {
        if (why->kind == FAULT_CANCELLED && p->method->explain)
            p->method->explain(why, p->plan);
        return false;
    }
    if (s->refusal.kind == FAULT_NONE)
        return true;
    *why = s->refusal;
    p->method->explain(why, p->plan);
    return false;
}

static json_t *header_of(const search *s) {
    const planned_search *p = &s->planned;
    if (!s->share.count)
        return header_new(CERTIFICATE_FORMAT, p->problem->canonical, p->problem->method, p->setup);
    return shard_header_new(p->problem, p->setup,
                            (shard_place){s->share.index, s->share.count, p->tiles});
}

bool tiles_write(witness *out, bool *guarded, const problem *pr, shock_property property,
                 rewrite_mode mode, tile_share share, const context *ctx, fault *why) {
    search s = {.out = out, .share = share};
    bool ok = planned_init(&s.planned, pr, property, mode, ctx, why);
    *guarded = s.planned.guarded;
    s.share.tentative |= *guarded;
    ok = ok && witness_put(out, header_of(&s), why) && write_records(&s, why);
    planned_clear(&s.planned);
    return ok;
}
