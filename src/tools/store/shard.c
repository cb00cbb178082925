#include "tools/store/shard.h"

#include "search/properties.h"
#include "system/json.h"
#include "trusted/cert/header.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>

json_t *shard_header_new(const problem *pr, json_t *setup, shard_place place) {
    json_t *header = header_new(SHARD_FORMAT, pr->canonical, pr->method, setup);
    header = object_with(header, "shard", json_integer((json_int_t)place.index));
    header = object_with(header, "shards", json_integer((json_int_t)place.count));
    return object_with(header, "tiles", json_integer((json_int_t)place.tiles));
}

json_t *shard_tile_new(size_t tile, size_t records) {
    return json_pack("{sI sI}", "tile", (json_int_t)tile, "records", (json_int_t)records);
}

static json_t *checksum_line(const crypto_generichash_state *hash) {
    unsigned char digest[DIGEST_BYTES];
    digest_finish(digest, hash);
    return json_pack("{ss}", "blake2b", digest_hex(digest).text);
}

bool shard_commit(witness *w, fault *why) {
    return witness_put(w, checksum_line(&w->hash), why) && draft_commit(&w->file, true, why);
}

static bool read_place(shard_place *place, const json_t *header, fault *why) {
    slong index = 0, count = 0, tiles = 0;
    if (!header_check(header, SHARD_FORMAT, why) ||
        !fields_only(header, "format version problem method setup shard shards tiles", why) ||
        !field_integer(&count, header, "shards", 1, MAX_SHARDS, why) ||
        !field_integer(&index, header, "shard", 0, count - 1, why) ||
        !field_integer(&tiles, header, "tiles", 0, MAX_TILES, why))
        return false;
    *place = (shard_place){(size_t)index, (size_t)count, (size_t)tiles};
    return true;
}

/* Reads a tile, and copies its records unless `out` is NULL. */
static bool read_tile(witness *out, line_reader *r, size_t tile, fault *why) {
    json_t *opening = reader_object(r, why);
    slong number = 0, records = 0;
    bool ok = opening && fields_only(opening, "tile records", why) &&
              field_integer(&number, opening, "tile", (slong)tile, (slong)tile, why) &&
              field_integer(&records, opening, "records", 0, WORD_MAX, why);
    json_decref(opening);
    text line = {0};
    for (slong i = 0; ok && i < records; i++)
        ok = out ? witness_copy(out, r, why) : reader_next(&line, r, why);
    text_clear(&line);
    return ok;
}

static bool read_blank_lines(line_reader *r, fault *why) {
    text line = {0};
    bool ok = true;
    while (ok && !reader_at_end(r))
        ok = reader_next(&line, r, why) && !line.length;
    text_clear(&line);
    return ok || fault_refuse(why, "there is more after the checksum");
}

static bool read_body(line_reader *r, shard_place place, fault *why) {
    for (size_t tile = place.index; tile < place.tiles; tile += place.count)
        if (!read_tile(NULL, r, tile, why))
            return false;
    json_t *expected = checksum_line(r->restored.user), *found = reader_object(r, why);
    bool ok = found && (json_equal(expected, found) ||
                        fault_refuse(why, "the file is damaged: its checksum does not match"));
    json_decref(expected);
    json_decref(found);
    return ok && read_blank_lines(r, why);
}

static bool open_shard(line_reader *r, const char *path, fault *why) {
    FILE *stream = r->stream = fopen(path, "rbe");
    return stream ? reader_init(r, stream, why) : file_fault(why, "read", "the file");
}

/* Closes the file, and names it after a failure. */
static bool finish_reading(bool ok, line_reader *r, const char *path, fault *why) {
    if (r->stream)
        fclose(r->stream);
    if (!ok)
        fault_prepend(why, "%s: ", path);
    return ok;
}

json_t *shard_scan(shard_place *place, off_t *start, const char *path, fault *why) {
    line_reader r;
    crypto_generichash_state restored;
    bool opened = open_shard(&r, path, why);
    r.restored = digest_sink(&restored);
    json_t *header = opened ? reader_object(&r, why) : NULL;
    *start = header ? (off_t)r.bytes : 0;
    bool ok = header && read_place(place, header, why) && read_body(&r, *place, why);
    if (finish_reading(ok, &r, path, why))
        return header;
    json_decref(header);
    return NULL;
}

const char *shard_property(const json_t *header) {
    const cert_method *method = cert_method_find(field_string(header, "method", &(fault){0}));
    return method ? method->property : NULL;
}

bool shard_copy_tile(witness *out, off_t *offset, size_t tile, const char *path, fault *why) {
    line_reader r;
    bool ok =
        open_shard(&r, path, why) && reader_seek(&r, *offset, why) && read_tile(out, &r, tile, why);
    if (ok)
        *offset = (off_t)r.bytes;
    return finish_reading(ok, &r, path, why);
}

bool shard_is_whole(const char *path, const problem *pr, size_t index, size_t count, fault *why) {
    shard_place place = {0};
    off_t start = 0;
    json_t *header = shard_scan(&place, &start, path, why);
    if (!header)
        return false;
    int rank = property_rank(shard_property(header));
    char *chosen = problem_asks_best(pr) && rank < PROPERTY_RANKS
                       ? canonical_claiming(pr, RANKED_PROPERTIES[rank])
                       : NULL;
    bool ok = place.index == index && place.count == count &&
              !strcmp(field_string(header, "problem", why), chosen ? chosen : pr->canonical);
    free(chosen);
    json_decref(header);
    return ok || fault_refuse(why, "%s is not shard %zu/%zu of this problem", path, index, count);
}
