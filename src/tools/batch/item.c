#include "tools/batch/item.h"

#include "search/alternative.h"
#include "search/properties.h"
#include "system/clock.h"
#include "tools/api/prove.h"
#include "tools/audit/audit.h"
#include "tools/sign/signature.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_LABEL = 100, NAME_HASH_BYTES = 8 };

/* Marks a stored result that has "far_field" and "entropy" wherever they apply. */
#define CAUTIONS_MARK "cautions_checked"

typedef struct {
    char text[192];
} short_text;

/* ---- Names */

/* Adds a word, spelled so that any shell and file system takes it. */
static void add_label(char *name, const char *word, size_t length) {
    size_t at = strlen(name);
    for (size_t i = 0; i < length && at < LONGEST_LABEL; i++) {
        char c = word[i], letter = (char)(c | 0x20);
        bool plain = (letter >= 'a' && letter <= 'z') || (c >= '0' && c <= '9') ||
                     (at > 0 && (c == '-' || c == '.'));
        name[at++] = plain ? c : '_';
    }
    if (at <= LONGEST_LABEL)
        name[at++] = '.';
    name[at] = '\0';
}

/* The file's stem, the swept values and the hash, with dots between them. */
static void name_item(batch_item *item, json_t *description) {
    const char *file = value_string(description, "file"), *slash = strrchr(file, '/'), *key;
    const char *stem = slash ? slash + 1 : file, *dot = strrchr(stem, '.');
    item->name[0] = '\0';
    add_label(item->name, stem, dot && dot > stem ? (size_t)(dot - stem) : strlen(stem));
    const json_t *value;
    json_object_foreach(json_object_get(description, "sweep"), key, value) {
        add_label(item->name, value_string(value, NULL), json_string_length(value));
    }
    const char *canonical = item->problem->canonical;
    unsigned char hash[crypto_generichash_BYTES];
    crypto_generichash(hash, sizeof hash, (const unsigned char *)canonical, strlen(canonical), NULL,
                       0);
    sodium_bin2hex(strchr(item->name, '\0'), 2 * NAME_HASH_BYTES + 1, hash, NAME_HASH_BYTES);
}

void item_open(batch_item *item, size_t index) {
    if (item->problem && item->index == index)
        return;
    item_close(item);
    item->index = index;
    item->problem = batch_plan_problem(item->plan, index, &item->trouble);
    if (!item->problem)
        return;
    json_t *description = batch_plan_describe(item->plan, index);
    name_item(item, description);
    item->certificate = text_of("%s/%s.cert", item->plan->folder, item->name);
    if (!description || !item->certificate) {
        item_close(item);
        fault_write(&item->trouble, FAULT_SYSTEM, "out of memory");
    }
    json_decref(description);
}

void item_close(batch_item *item) {
    problem_free(item->problem);
    free(item->certificate);
    *item = (batch_item){.plan = item->plan};
}

static short_text file_name(const batch_item *item, size_t shard, const char *kind) {
    short_text name;
    if (shard == WHOLE_ITEM)
        snprintf(name.text, sizeof name.text, "%s.%s", item->name, kind);
    else
        snprintf(name.text, sizeof name.text, "%s.%zu-of-%zu.%s", item->name, shard,
                 item->plan->shards, kind);
    return name;
}

static char *shard_path(const batch_item *item, size_t shard) {
    return text_of("%s/%s", item->plan->results, file_name(item, shard, "shard").text);
}

/* ---- What the folder holds */

static json_t *recall(const batch_item *item, size_t shard, const char *kind) {
    json_t *record = record_read(item->plan->results, file_name(item, shard, kind).text);
    if (record_verdict(record) < VERDICT_COUNT)
        return record;
    json_decref(record);
    return NULL;
}

static bool digest_of_file(unsigned char digest[DIGEST_BYTES], const char *path) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return false;
    fault why;
    line_reader reader;
    crypto_generichash_state hash;
    bool ok = reader_init(&reader, stream, &why);
    reader.raw = digest_sink(&hash);
    ok = ok && reader_drain(&reader, &why);
    digest_finish(digest, &hash);
    fclose(stream);
    return ok;
}

/* Adds the "signer" to `result`. False unless `key` is NULL or has signed this digest. */
static bool note_signer(json_t *result, const char *certificate,
                        const unsigned char digest[DIGEST_BYTES], const secret_key *key) {
    fault why;
    signature s;
    char *contents = NULL;
    bool found = signature_load(&contents, certificate, &why) && contents &&
                 signature_parse(&s, contents, &why);
    free(contents);
    if (found)
        json_object_set_new(result, "signer", json_string(key_name_of(s.id).text));
    if (!key || !found)
        return !key;
    public_key signer;
    memcpy(signer.id, key->id, KEY_ID_BYTES);
    crypto_sign_ed25519_sk_to_pk(signer.key, key->key);
    return !memcmp(s.id, key->id, KEY_ID_BYTES) && signature_verify(&s, digest, &signer, &why);
}

json_t *item_result(const batch_item *item, const secret_key *key) {
    if (!item->problem)
        return record_of_fault(&item->trouble);
    json_t *result = recall(item, WHOLE_ITEM, "proved");
    if (!result)
        return recall(item, WHOLE_ITEM, "refused");
    json_object_del(result, CAUTIONS_MARK);
    unsigned char digest[DIGEST_BYTES];
    if (digest_of_file(digest, item->certificate) &&
        !strcmp(digest_hex(digest).text, value_string(result, "digest")) &&
        note_signer(result, item->certificate, digest, key))
        return result;
    json_decref(result);
    return NULL;
}

bool item_lacks_cautions(const batch_item *item) {
    json_t *result = recall(item, WHOLE_ITEM, "proved");
    bool lacks = result && !json_object_get(result, CAUTIONS_MARK);
    json_decref(result);
    return lacks;
}

static bool has_shard(const batch_item *item, size_t shard) {
    char *path = shard_path(item, shard);
    bool whole = path && !file_missing(path) &&
                 shard_is_whole(path, item->problem, shard, item->plan->shards, &(fault){0});
    free(path);
    return whole;
}

bool item_needs_task(batch_item *item, size_t task) {
    item_open(item, task / item->plan->shards);
    json_t *result = item_result(item, NULL);
    bool unfinished = !result && !has_shard(item, task % item->plan->shards);
    json_decref(result);
    return unfinished;
}

static bool has_all_shards(const batch_item *item) {
    for (size_t shard = 0; shard < item->plan->shards; shard++)
        if (!has_shard(item, shard))
            return false;
    return true;
}

bool item_is_ready(const batch_item *item) {
    return !file_missing(item->certificate) || has_all_shards(item);
}

json_t *item_hindrance(const batch_item *item) {
    size_t shards = item->plan->shards, done = 0, first_missing = 0;
    json_t *stopped = NULL;
    for (size_t shard = shards; shard-- > 0;) {
        if (has_shard(item, shard)) {
            done++;
            continue;
        }
        first_missing = shard;
        if (!stopped)
            stopped = recall(item, shard, "stopped");
    }
    if (!stopped && (done == shards || shards == 1))
        stopped = recall(item, WHOLE_ITEM, "stopped");
    if (stopped)
        return stopped;
    if (done == shards)
        return record_failure(VERDICT_NOT_RUN, "searched, but not yet merged");
    if (shards == 1)
        return record_failure(VERDICT_NOT_RUN, "no result yet");
    return record_failure(VERDICT_NOT_RUN, "%zu of %zu shards are done; the first missing is %zu",
                          done, shards, first_missing);
}

/* ---- Work */

static bool keep(const batch_item *item, size_t shard, const char *kind, const json_t *record,
                 fault *why) {
    return file_make_folder(item->plan->results, 0777, why) &&
           record_write(record, item->plan->results, file_name(item, shard, kind).text, false, why);
}

void item_note(const batch_item *item, size_t shard, const json_t *record) {
    json_t *note = record_failure(record_verdict(record), "%s", value_string(record, "reason"));
    for (const char *const *key = (const char *[]){"stage", "fraction", NULL}; *key; key++)
        if (json_object_get(record, *key))
            json_object_set(note, *key, json_object_get(record, *key));
    if (item->problem)
        keep(item, shard, "stopped", note, &(fault){0});
    json_decref(note);
}

/* Stores a final result, and returns it or what kept it from being stored. */
static json_t *settle(const batch_item *item, json_t *result, double start) {
    verdict v = record_verdict(result);
    long long taken = llround(1000 * (clock_seconds() - start));
    json_object_set_new(result, "seconds", json_sprintf("%lld.%03lld", taken / 1000, taken % 1000));
    fault why;
    if (v == VERDICT_PROVED)
        json_object_set_new(result, CAUTIONS_MARK, json_true());
    bool ok = v > VERDICT_BAD_INPUT ||
              keep(item, WHOLE_ITEM, v == VERDICT_PROVED ? "proved" : "refused", result, &why);
    json_object_del(result, CAUTIONS_MARK);
    if (ok)
        return result;
    json_decref(result);
    return record_of_fault(&why);
}

json_t *item_search(const batch_item *item, size_t shard, const context *ctx) {
    double start = clock_seconds();
    fault why;
    char *path = shard_path(item, shard);
    bool ok = (path || fault_memory(&why)) && file_make_folder(item->plan->results, 0777, &why) &&
              prove_shard(item->problem, shard, item->plan->shards, path, ctx, &why);
    free(path);
    if (!ok)
        alternative_suggest(&why, item->problem, ctx);
    return ok ? json_object() : settle(item, record_of_fault(&why), start);
}

static bool adopt(theorem *out, const batch_item *item, const secret_key *key, const context *ctx,
                  fault *why) {
    audit_options options = {.problem = item->problem};
    return audit_file(out, item->certificate, &options, ctx, why) &&
           (!key || signature_store(item->certificate, out->digest, key, why));
}

static bool merge_shards(theorem *out, const batch_item *item, merge_options options,
                         const context *ctx, fault *why) {
    size_t count = item->plan->shards, named = 0;
    char **paths = calloc(count, sizeof *paths);
    while (paths && named < count && (paths[named] = shard_path(item, named)))
        named++;
    options.problem = item->problem;
    bool ok =
        (named == count || fault_memory(why)) &&
        merge_files(out, (const char *const *)paths, count, item->certificate, &options, ctx, why);
    while (named > 0)
        free(paths[--named]);
    free(paths);
    return ok;
}

static bool prove_whole(theorem *out, const batch_item *item, const secret_key *key,
                        const context *ctx, fault *why) {
    if (prove_file(out, item->problem, item->certificate, key, ctx, why))
        return true;
    alternative_suggest(why, item->problem, ctx);
    return false;
}

/* If the shards of `property = best` disagree or fail the check, a lesser property may yet hold. */
static bool conclude_from_shards(theorem *out, const batch_item *item, const merge_options *options,
                                 const context *ctx, fault *why) {
    if (merge_shards(out, item, *options, ctx, why))
        return true;
    if (why->kind != FAULT_REFUSED || !problem_asks_best(item->problem))
        return false;
    theorem_clear(out);
    return prove_whole(out, item, options->key, ctx, why);
}

static void remove_shards(const batch_item *item) {
    for (size_t shard = 0; shard < item->plan->shards; shard++) {
        char *path = shard_path(item, shard);
        if (path)
            unlink(path);
        free(path);
    }
}

static json_t *result_of(const theorem *t, const batch_item *item) {
    json_t *result = theorem_json(t, verdict_words[VERDICT_PROVED], NULL);
    json_object_del(result, "statement");
    json_object_set_new(result, "certificate", json_sprintf("%s.cert", item->name));
    json_object_set_new(result, "digest", json_string(digest_hex(t->digest).text));
    return result;
}

json_t *item_conclude(const batch_item *item, bool may_prove, const merge_options *options,
                      const context *ctx) {
    double start = clock_seconds();
    theorem t = {0};
    fault why;
    bool ok = !file_missing(item->certificate) && adopt(&t, item, options->key, ctx, &why);
    if (!ok) {
        theorem_clear(&t);
        if (has_all_shards(item))
            ok = conclude_from_shards(&t, item, options, ctx, &why);
        else if (may_prove)
            ok = prove_whole(&t, item, options->key, ctx, &why);
        else
            return item_hindrance(item);
    }
    /* A merge fails if another worker has finished first and removed the shards. */
    json_t *result = ok ? NULL : item_result(item, options->key);
    if (!result)
        result = settle(item, ok ? result_of(&t, item) : record_of_fault(&why), start);
    if (ok && record_verdict(result) == VERDICT_PROVED) {
        note_signer(result, item->certificate, t.digest, NULL);
        remove_shards(item);
    }
    theorem_clear(&t);
    return result;
}
