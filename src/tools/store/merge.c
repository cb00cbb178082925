#include "tools/store/merge.h"

#include "search/properties.h"
#include "trusted/cert/header.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_COMPLAINTS = 8, MAX_LISTED = 30 };

typedef struct {
    const char *path;
    shard_place place; /* count is 0 if the header could not be read */
    bool whole;
    int rank;                           /* of its property */
    off_t offset;                       /* of the next tile */
    unsigned char family[DIGEST_BYTES]; /* of the problem, the count and the tiles */
} member;

typedef struct {
    member *members;
    size_t count;
    const member *leader; /* one of the family to which most belong */
    member **by_index;
    size_t *last_lines; /* for each tile, its last line in the certificate */
    size_t complaints;
    fault *why;
} shard_set;

/* Collects what is wrong, so that one run names all of it. */
static void complain(shard_set *a, const fault *cause) {
    if (a->complaints++ == 0)
        *a->why = *cause;
    else if (a->complaints <= MAX_COMPLAINTS)
        fault_append(a->why, "; %s", cause->message);
}

static void scan(shard_set *a, member *m) {
    fault cause;
    json_t *header = shard_scan(&m->place, &m->offset, m->path, &cause);
    m->whole = header != NULL;
    if (!header) {
        complain(a, &cause);
        return;
    }
    const char *canonical = field_string(header, "problem", &cause);
    m->rank = property_rank(shard_property(header));
    const uint64_t sizes[2] = {m->place.count, m->place.tiles};
    crypto_generichash(m->family, DIGEST_BYTES, (const unsigned char *)canonical, strlen(canonical),
                       (const unsigned char *)sizes, sizeof sizes);
    json_decref(header);
}

static bool related(const member *a, const member *b) {
    return !memcmp(a->family, b->family, DIGEST_BYTES);
}

/* By majority vote, so that the stray file is the one that is called foreign. */
static void elect_leader(shard_set *a) {
    size_t lead = 0;
    for (const member *m = a->members; m < a->members + a->count; m++) {
        if (!m->whole)
            continue;
        if (lead == 0)
            a->leader = m;
        lead = related(m, a->leader) ? lead + 1 : lead - 1;
    }
}

/* Under `property = best`, a shard goes on to a lesser property if one of its own tiles fails. */
static void name_disagreement(shard_set *a) {
    const member *most = a->leader, *least = a->leader;
    for (const member *m = a->members; m < a->members + a->count; m++)
        if (m->whole) {
            most = m->rank < most->rank ? m : most;
            least = m->rank > least->rank ? m : least;
        }
    if (most->rank == least->rank || least->rank == PROPERTY_RANKS)
        return;
    const char *lesser = PROPERTY_WORDS[RANKED_PROPERTIES[least->rank]];
    fault cause;
    fault_write(&cause, FAULT_REFUSED,
                "the shards disagree: %s has property = %s, and %s has property = %s (if both come "
                "from property = best, search every shard again with --set property=%s)",
                most->path, PROPERTY_WORDS[RANKED_PROPERTIES[most->rank]], least->path, lesser,
                lesser);
    complain(a, &cause);
}

static void seat(shard_set *a, member *m) {
    fault cause;
    if (!related(m, a->leader)) {
        fault_write(&cause, FAULT_REFUSED, "%s is foreign: %s than %s", m->path,
                    m->place.count != a->leader->place.count ? "of another number of shards"
                                                             : "of another problem or plan",
                    a->leader->path);
        complain(a, &cause);
    } else if (a->by_index[m->place.index]) {
        fault_write(&cause, FAULT_REFUSED, "%s is a duplicate of shard %zu, %s", m->path,
                    m->place.index, a->by_index[m->place.index]->path);
        complain(a, &cause);
    } else {
        a->by_index[m->place.index] = m;
    }
}

static void name_missing(shard_set *a) {
    fault cause = {.kind = FAULT_REFUSED};
    size_t missing = 0, count = a->leader->place.count;
    for (size_t i = 0; i < count; i++)
        if (!a->by_index[i] && missing++ < MAX_LISTED)
            fault_append(&cause, "%s%zu", missing > 1 ? ", " : "", i);
    if (missing > MAX_LISTED)
        fault_append(&cause, " and %zu more", missing - MAX_LISTED);
    fault_prepend(&cause, "missing shard%s ", missing > 1 ? "s" : "");
    fault_append(&cause, " of %zu", count);
    if (missing)
        complain(a, &cause);
}

/* Demands each shard of one family exactly once. */
static bool gather(shard_set *a, const char *const *paths, const context *ctx) {
    for (size_t i = 0; i < a->count; i++) {
        if (ctx->progress)
            ctx->progress(ctx->user, "reading the shards", (double)i / (double)a->count);
        if (!context_continue(ctx, a->why))
            return false;
        a->members[i].path = paths[i];
        scan(a, &a->members[i]);
    }
    elect_leader(a);
    if (!a->leader)
        return a->complaints ? false : fault_set(a->why, FAULT_INPUT, "there are no shards");
    a->by_index = calloc(a->leader->place.count, sizeof(member *));
    a->last_lines = calloc(a->leader->place.tiles + 1, sizeof *a->last_lines);
    if (!a->by_index || !a->last_lines)
        return fault_memory(a->why);
    name_disagreement(a);
    for (member *m = a->members; m < a->members + a->count; m++)
        if (m->whole)
            seat(a, m);
    name_missing(a);
    if (a->complaints > MAX_COMPLAINTS)
        fault_append(a->why, "; and %zu more faults", a->complaints - MAX_COMPLAINTS);
    return a->complaints == 0;
}

/* The setup is that of shard 0. Another processor may have rounded its own a little differently,
 * and whether its records still hold is for the check to say. */
static bool write_header(witness *w, const member *first, fault *why) {
    shard_place place;
    off_t start = 0;
    json_t *header = shard_scan(&place, &start, first->path, why);
    bool ok =
        header && witness_put(w,
                              header_new(CERTIFICATE_FORMAT, field_string(header, "problem", why),
                                         field_string(header, "method", why),
                                         json_object_get(header, "setup")),
                              why);
    json_decref(header);
    return ok;
}

/* Only one shard is open at a time. */
static bool interleave(witness *w, shard_set *a, const context *ctx) {
    shard_place place = a->leader->place;
    for (size_t tile = 0; tile < place.tiles; tile++) {
        member *m = a->by_index[tile % place.count];
        if (!context_continue(ctx, a->why) ||
            !shard_copy_tile(w, &m->offset, tile, m->path, a->why))
            return false;
        a->last_lines[tile] = w->lines;
    }
    return true;
}

static void name_culprit(const shard_set *a, size_t line) {
    shard_place place = a->leader->place;
    size_t tile = 0;
    while (tile < place.tiles && a->last_lines[tile] < line)
        tile++;
    if (line > 1 && tile < place.tiles && a->why->kind == FAULT_REFUSED)
        fault_prepend(a->why, "%s, tile %zu: ", a->by_index[tile % place.count]->path, tile);
}

static bool merge_shards(theorem *out, witness *w, const char *const *shards, size_t count,
                         const seal_options *sealing, const context *ctx, fault *why) {
    shard_set a = {.members = calloc(count + 1, sizeof(member)), .count = count, .why = why};
    bool ok = a.members || fault_memory(why);
    for (size_t i = 0; ok && i < count; i++)
        ok = file_spare(w->path, shards[i], why);
    ok = ok && gather(&a, shards, ctx) && write_header(w, a.by_index[0], why) &&
         interleave(w, &a, ctx);
    if (ok && !witness_seal(out, w, sealing, ctx, why)) {
        name_culprit(&a, w->blamed);
        ok = false;
    }
    free(a.last_lines);
    free(a.by_index);
    free(a.members);
    return ok;
}

/* Sets *whole if the file begins as a certificate does, and then copies it. */
static bool copy_certificate(bool *whole, witness *w, const char *path, fault *why) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return file_fault(why, "read", path);
    line_reader r;
    json_t *header = reader_init(&r, stream, why) ? reader_object(&r, why) : NULL;
    *whole = header_is(header, CERTIFICATE_FORMAT);
    bool ok = !*whole || witness_put(w, json_incref(header), why);
    while (ok && *whole && !reader_at_end(&r))
        ok = witness_copy(w, &r, why);
    json_decref(header);
    fclose(stream);
    return ok;
}

bool merge_files(theorem *out, const char *const *shards, size_t count, const char *output,
                 const merge_options *options, const context *ctx, fault *why) {
    *out = (theorem){0};
    const worker_team team = {options->workers, options->worker_command};
    seal_options sealing = {options->key, options->problem, team.count > 0 ? &team : NULL, false};
    witness w;
    bool ok = witness_open(&w, output, why) &&
              (count != 1 || copy_certificate(&sealing.has_trailer, &w, shards[0], why)) &&
              (sealing.has_trailer ? witness_seal(out, &w, &sealing, ctx, why)
                                   : merge_shards(out, &w, shards, count, &sealing, ctx, why));
    draft_close(&w.file);
    return ok;
}
