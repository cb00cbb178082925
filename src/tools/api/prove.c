#include "tools/api/prove.h"

#include "input/problem_file.h"
#include "numerics/progress.h"
#include "search/method.h"
#include "search/system_refusal.h"
#include "system/json.h"
#include "system/parallel.h"
#include "tools/store/shard.h"
#include "trusted/cert/header.h"
#include "trusted/lang/names.h"
#include "trusted/scheme/rewritten.h"

#include <stdlib.h>
#include <string.h>

problem *problem_load(const char *path, const char *const *settings, size_t count, fault *why) {
    size_t length = 0;
    char *bytes = file_read(&length, path, MAX_PROBLEM_BYTES, why);
    problem *pr = bytes ? problem_parse(path, bytes, length, settings, count, why) : NULL;
    free(bytes);
    return pr;
}

typedef struct {
    const search_method *method;
    void *plan;
    tracker *tracker;
    const context *ctx;
    witness *out;
    shard_place place;
    bool shard;
    unsigned rewritten;
    fault refusal; /* the first, if the method goes on after one */
} search;

typedef struct {
    size_t index;
    text lines;
    fault refusal;
} tile;

/* A search that is cut short fails in ways that say nothing about the problem. */
static void prefer_cancellation(const search *s, fault *why) {
    if (why->kind == FAULT_REFUSED)
        context_continue(s->ctx, why);
}

static bool tile_next(void *item, bool *end, size_t index, void *user, fault *why) {
    (void)why;
    const search *s = user;
    tile *t = item;
    t->index = s->place.index + index * s->place.count;
    *end = t->index >= s->place.tiles;
    return true;
}

static bool tile_work(void *item, int worker, void *user, fault *why) {
    (void)worker;
    const search *s = user;
    tile *t = item;
    json_t *records = json_array();
    bool ok = records ? s->method->tile(records, s->plan, t->index, why) : fault_memory(why);
    if (ok && s->shard) {
        json_t *opening = shard_tile_new(t->index, json_array_size(records));
        line_add(&t->lines, opening);
        json_decref(opening);
    }
    for (size_t i = 0; ok && i < json_array_size(records); i++)
        line_add(&t->lines, json_array_get(records, i));
    json_decref(records);
    if (!ok)
        prefer_cancellation(s, why);
    if (ok || why->kind != FAULT_REFUSED || !s->method->explain)
        return ok;
    t->refusal = *why;
    return true;
}

static bool tile_take(void *item, void *user, fault *why) {
    search *s = user;
    const tile *t = item;
    tracker_advance(s->tracker, t->index, 1);
    if (s->refusal.kind == FAULT_NONE)
        s->refusal = t->refusal;
    return s->refusal.kind != FAULT_NONE || witness_write(s->out, &t->lines, why);
}

static void tile_clear(void *item) {
    text_clear(&((tile *)item)->lines);
}

static bool write_tiles(search *s, fault *why) {
    static const pipeline line = {sizeof(tile), tile_next, tile_work, tile_take, tile_clear};
    size_t own = (s->place.tiles + s->place.count - 1 - s->place.index) / s->place.count;
    if (!(s->tracker = tracker_new(s->place.tiles, own, s->ctx)))
        return fault_memory(why);
    if (s->method->follow)
        s->method->follow(s->plan, s->tracker);
    search_progress(s->ctx, "searching", 0);
    if (!parallel_run(&line, s, s->ctx, why)) {
        if (why->kind == FAULT_CANCELLED && s->method->explain)
            s->method->explain(why, s->plan);
        return false;
    }
    if (s->refusal.kind == FAULT_NONE)
        return true;
    *why = s->refusal;
    s->method->explain(why, s->plan);
    return false;
}

/* Plans by the chosen method, or else by the one that it falls back on. */
static void make_plan(search *s, json_t **setup, problem *pr, fault *why) {
    s->plan = s->method->plan(setup, &s->place.tiles, pr, s->ctx, why);
    const char *other = !s->plan && why->kind == FAULT_REFUSED && s->method->fallback
                            ? s->method->fallback(pr)
                            : NULL;
    if (!other)
        return;
    s->method = search_method_find(other);
    pr->method = other;
    s->plan = s->method->plan(setup, &s->place.tiles, pr, s->ctx, why);
}

static bool plan_and_write(search *s, problem *pr, fault *why) {
    json_t *setup = NULL;
    make_plan(s, &setup, pr, why);
    if (!s->plan) {
        prefer_cancellation(s, why);
        if (why->kind == FAULT_REFUSED && cert_method_find(pr->method)->locate_system)
            system_refusal_explain(pr, s->ctx, why);
        return false;
    }
    if (s->rewritten)
        json_object_set_new(setup, REWRITE_KEY, json_integer(REWRITE_VERSION));
    json_t *header = s->shard ? shard_header_new(pr, setup, s->place)
                              : header_new(CERTIFICATE_FORMAT, pr->canonical, pr->method, setup);
    bool ok = witness_put(s->out, header, why) && write_tiles(s, why);
    s->method->end(s->plan);
    tracker_free(s->tracker);
    json_decref(setup);
    return ok;
}

/* The default method leaves no trace in the canonical text, even where a file asks for it. */
static bool asks_for_segments(const problem *pr) {
    const definition *d = pr->source->definitions;
    while (d && !(d->is_word && !strcmp(d->head->name, "method")))
        d = d->next;
    return d && pr->model == MODEL_SHOCK && pr->property == PROPERTY_STABLE;
}

/* Searches a copy made from the canonical text, so the witness depends on nothing else. */
static bool write_witness(search *s, const problem *pr, fault *why) {
    search_progress(s->ctx, "planning", 0);
    problem *copy = problem_parse_canonical(pr->canonical, why);
    if (!copy)
        return false;
    copy->names_method = copy->names_method || asks_for_segments(pr);
    s->method = search_method_choose(copy, why);
    if (s->method)
        copy->method = s->method->name;
    bool ok = s->method && problem_rewrite(&s->rewritten, copy, why) &&
              context_continue(s->ctx, why) && plan_and_write(s, copy, why);
    problem_free(copy);
    return ok;
}

bool prove_file(theorem *out, const problem *pr, const char *output, const secret_key *key,
                const context *ctx, fault *why) {
    *out = (theorem){0};
    witness w;
    search s = {.ctx = ctx, .out = &w, .place = {.count = 1}};
    bool ok = witness_open(&w, output, why) && write_witness(&s, pr, why) &&
              witness_seal(out, &w, &(seal_options){.key = key}, ctx, why);
    draft_close(&w.file);
    return ok;
}

bool prove_shard(const problem *pr, size_t index, size_t count, const char *output,
                 const context *ctx, fault *why) {
    if (index >= count || count > MAX_SHARDS)
        return fault_set(why, FAULT_INPUT, "a shard I/N needs 0 <= I < N <= %d", MAX_SHARDS);
    witness w;
    search s = {.ctx = ctx, .out = &w, .place = {index, count, 0}, .shard = true};
    bool ok = witness_open(&w, output, why) && write_witness(&s, pr, why) && shard_commit(&w, why);
    draft_close(&w.file);
    return ok;
}
