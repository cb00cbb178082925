#include "trusted/cert/verifier.h"

#include "system/parallel.h"
#include "tools/audit/claim.h"
#include "trusted/cert/header.h"
#include "trusted/cert/trailer.h"
#include "trusted/json/fields.h"

#include <stdatomic.h>
#include <sys/stat.h>

enum { LONG_LINE_BYTES = 1 << 16 };

typedef struct {
    text line;
    size_t number;
    double fraction; /* of the file, up to here */
    json_t *record, *summary;
    bool failed;
    fault why;
} entry;

static bool blame(verifier *v, size_t line) {
    v->blamed = line;
    return false;
}

bool verifier_begin(verifier *v, FILE *stream, const problem *wanted, fault *why) {
    if (!reader_init(&v->reader, stream, why))
        return false;
    struct stat status;
    v->size = fstat(fileno(stream), &status) == 0 ? (uint64_t)status.st_size : 0;
    v->header = reader_object(&v->reader, why);
    if (!v->header)
        return blame(v, 1);
    if (!header_check(v->header, CERTIFICATE_FORMAT, why) ||
        !fields_only(v->header, "format version problem method setup", why))
        return false;
    const problem *pr = v->out->problem = header_problem(v->header, why);
    if (!pr || (wanted && !claim_matches(pr, wanted, why)))
        return false;
    v->method = cert_method_find(pr->method);
    v->state = v->method->begin(pr, json_object_get(v->header, "setup"), v->ctx, why);
    return v->state != NULL;
}

/* Reads a record's line, or else the trailer, which is the last line. */
static bool read_line(text *line, bool *end, verifier *v, fault *why) {
    *end = v->unsealed && reader_at_end(&v->reader);
    if (*end)
        return true;
    if (!reader_next(line, &v->reader, why))
        return false;
    *end = !v->unsealed && reader_at_end(&v->reader);
    if (!*end)
        return true;
    v->trailer = line_parse(line, why);
    return v->trailer && (json_object_get(v->trailer, "end") ||
                          fault_refuse(why, "the file is cut short: it has no trailer"));
}

static void note_failure(verifier *v, size_t line) {
    size_t known = v->failure;
    while (line < known && !atomic_compare_exchange_weak(&v->failure, &known, line))
        continue;
}

/* An entry carries its own failure to entry_take, which knows its line and runs in order. */
static bool entry_next(void *item, bool *end, size_t index, void *user, fault *why) {
    (void)index, (void)why;
    entry *e = item;
    verifier *v = user;
    *end = v->failure != SIZE_MAX;
    if (*end)
        return true;
    e->failed = !read_line(&e->line, end, v, &e->why);
    e->number = v->reader.line;
    if (e->failed) {
        note_failure(v, e->number);
        *end = false;
    }
    e->fraction = v->size ? (double)v->reader.bytes / (double)v->size : 0;
    return true;
}

/* Parsed, a line of junk takes a hundred times its size. So long lines take turns, and the first
 * to fail spares the later ones. */
static bool parse_record(entry *e, verifier *v) {
    bool is_long = e->line.length > LONG_LINE_BYTES;
    if (is_long)
        pthread_mutex_lock(&v->long_line);
    if (e->number <= v->failure || fault_refuse(&e->why, "an earlier line is invalid"))
        e->record = line_parse(&e->line, &e->why);
    if (is_long)
        pthread_mutex_unlock(&v->long_line);
    return e->record != NULL;
}

static bool check_record(entry *e, int worker, verifier *v) {
    if (!parse_record(e, v))
        return false;
    if (json_object_get(e->record, "end"))
        return fault_refuse(
            &e->why, "there is more after the trailer, which not even a blank line may follow");
    e->summary = v->workers ? workers_check(v->workers, worker, &e->line, &e->why)
                            : v->method->check(v->state, e->record, &e->why);
    return e->summary != NULL;
}

static bool entry_work(void *item, int worker, void *user, fault *why) {
    (void)why;
    entry *e = item;
    verifier *v = user;
    if (e->failed)
        return true;
    e->failed = !check_record(e, worker, v);
    text_clear(&e->line);
    if (e->failed) {
        note_failure(v, e->number);
        json_decref(e->record);
        e->record = NULL;
    }
    return true;
}

static bool entry_take(void *item, void *user, fault *why) {
    entry *e = item;
    verifier *v = user;
    if (e->failed)
        *why = e->why;
    if (e->failed || !v->method->absorb(v->state, e->record, e->summary, why))
        return blame(v, e->number);
    v->records++;
    if (v->ctx->progress)
        v->ctx->progress(v->ctx->user, "checking", e->fraction);
    const audit_observer *o = v->observer;
    return !o || !o->record || o->record(o->user, v->method, v->state, e->record, e->summary, why);
}

static void entry_clear(void *item) {
    entry *e = item;
    text_clear(&e->line);
    json_decref(e->record);
    json_decref(e->summary);
}

static bool check_records(verifier *v, fault *why) {
    static const pipeline line = {sizeof(entry), entry_next, entry_work, entry_take, entry_clear};
    context ctx = *v->ctx;
    if (v->team) {
        ctx.jobs = v->team->count;
        v->workers = workers_new(v->team, v->header);
        if (!v->workers)
            return fault_memory(why);
    }
    v->failure = SIZE_MAX;
    pthread_mutex_init(&v->long_line, NULL);
    bool ok = parallel_run(&line, v, &ctx, why);
    pthread_mutex_destroy(&v->long_line);
    workers_free(v->workers);
    v->workers = NULL;
    return ok;
}

static bool make_trailer(verifier *v, fault *why) {
    json_t *result = v->method->finish(v->state, true, why);
    if (!result)
        return false;
    v->trailer = trailer_new(result, v->records);
    json_decref(result);
    return v->trailer || fault_memory(why);
}

static bool confirm_trailer(verifier *v, fault *why) {
    json_t *found = v->method->finish(v->state, false, why);
    bool ok = found && trailer_check(v->trailer, v->records, v->method, why) &&
              trailer_follows(v->trailer, found, v->method, why);
    json_decref(found);
    return ok;
}

static bool state_theorem(verifier *v, const json_t *bounds, fault *why) {
    text statement = {0};
    v->method->statement(&statement, v->state, bounds);
    if (v->out->problem->model == MODEL_SHOCK)
        v->out->cautions = cautions_state(&statement, v->out->problem);
    v->out->statement = text_take(&statement);
    v->out->result = json_copy(v->trailer);
    json_object_del(v->out->result, "end");
    return (v->out->statement && v->out->result) || fault_memory(why);
}

bool verifier_prove(verifier *v, fault *why) {
    return check_records(v, why) && (!v->unsealed || make_trailer(v, why)) &&
           confirm_trailer(v, why) && state_theorem(v, json_object_get(v->trailer, "bounds"), why);
}

bool verifier_skim(verifier *v, fault *why) {
    text line = {0};
    bool ok = true, end = false;
    while ((ok = read_line(&line, &end, v, why)) && !end)
        v->records++;
    text_clear(&line);
    if (!ok)
        return blame(v, v->reader.line);
    if (!trailer_check(v->trailer, v->records, v->method, why))
        return false;
    json_t *bounds = json_copy(json_object_get(v->trailer, "bounds"));
    for (const bound_key *key = v->method->bounds; key->name; key++)
        if (!json_object_get(bounds, key->name))
            json_object_set_new(bounds, key->name, json_string("?"));
    ok = bounds ? state_theorem(v, bounds, why) : fault_memory(why);
    json_decref(bounds);
    return ok;
}

void verifier_clear(verifier *v) {
    if (v->state)
        v->method->end(v->state);
    json_decref(v->header);
    json_decref(v->trailer);
}
