#include "tools/audit/driver.h"

#include "system/parallel.h"
#include "tools/audit/claim.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>

enum { LONG_LINE_BYTES = 1 << 16 };

/* What the threads of one check share. */
typedef struct {
    audit_driver *driver;
    worker_pool *workers;      /* NULL if the threads check */
    _Atomic size_t failure;    /* a line that failed: later ones need no work */
    pthread_mutex_t long_line; /* held while one is parsed */
} record_run;

typedef struct {
    text line;
    size_t number;
    double fraction; /* of the file, up to here */
    cert_record record;
    bool failed;
    fault why;
} line_job;

bool driver_begin(audit_driver *d, FILE *stream, const problem *wanted, fault *why) {
    struct stat status;
    d->size = fstat(fileno(stream), &status) == 0 ? (uint64_t)status.st_size : 0;
    d->sharing = *d->ctx;
    d->sharing.share = parallel_share;
    d->out->problem = verifier_open(&d->verifier, stream, digest_sink(&d->hash), why);
    return d->out->problem && (!wanted || claim_matches(d->out->problem, wanted, why)) &&
           verifier_begin(&d->verifier, &d->sharing, why);
}

static bool read_line(text *line, bool *end, audit_driver *d, fault *why) {
    if (!d->unsealed)
        return verifier_read(line, end, &d->verifier, why);
    *end = reader_at_end(&d->verifier.reader);
    return *end || reader_next(line, &d->verifier.reader, why);
}

static void note_failure(record_run *run, size_t line) {
    size_t known = run->failure;
    while (line < known && !atomic_compare_exchange_weak(&run->failure, &known, line))
        continue;
}

/* A job carries its own failure to job_take, which knows its line and runs in order. */
static bool job_next(void *item, bool *end, size_t index, void *user, fault *why) {
    (void)index, (void)why;
    line_job *job = item;
    record_run *run = user;
    audit_driver *d = run->driver;
    *end = run->failure != SIZE_MAX;
    if (*end)
        return true;
    job->failed = !read_line(&job->line, end, d, &job->why);
    job->number = d->verifier.reader.line;
    if (job->failed) {
        note_failure(run, job->number);
        *end = false;
    }
    job->fraction = d->size ? (double)d->verifier.reader.bytes / (double)d->size : 0;
    return true;
}

/* Parsed, a line of junk takes a hundred times its size. So long lines take turns, and the first
 * to fail spares the later ones. */
static bool decode(line_job *job, record_run *run) {
    bool is_long = job->line.length > LONG_LINE_BYTES;
    if (is_long)
        pthread_mutex_lock(&run->long_line);
    bool ok = job->number <= run->failure
                  ? verifier_decode(&job->record, &run->driver->verifier, &job->line, &job->why)
                  : fault_refuse(&job->why, "an earlier line is invalid");
    if (is_long)
        pthread_mutex_unlock(&run->long_line);
    return ok;
}

static bool check(line_job *job, int worker, const record_run *run) {
    return run->workers ? workers_check(&job->record, run->workers, worker, &job->line, &job->why)
                        : verifier_check(&job->record, &run->driver->verifier, &job->why);
}

static bool job_work(void *item, int worker, void *user, fault *why) {
    (void)why;
    line_job *job = item;
    if (job->failed)
        return true;
    job->failed = !decode(job, user) || !check(job, worker, user);
    text_clear(&job->line);
    if (job->failed) {
        note_failure(user, job->number);
        record_clear(&job->record);
    }
    return true;
}

static bool job_take(void *item, void *user, fault *why) {
    line_job *job = item;
    audit_driver *d = ((record_run *)user)->driver;
    if (job->failed)
        *why = job->why;
    if (job->failed || !verifier_absorb(&d->verifier, &job->record, why)) {
        d->verifier.blamed = job->number;
        return false;
    }
    if (d->ctx->progress)
        d->ctx->progress(d->ctx->user, "checking", job->fraction);
    const audit_observer *o = d->observer;
    return !o || !o->record || o->record(o->user, d->verifier.state, &job->record, why);
}

static void job_clear(void *item) {
    line_job *job = item;
    text_clear(&job->line);
    record_clear(&job->record);
}

static bool check_records(audit_driver *d, fault *why) {
    static const pipeline line = {sizeof(line_job), job_next, job_work, job_take, job_clear};
    record_run run = {.driver = d, .failure = SIZE_MAX};
    context ctx = *d->ctx;
    if (d->team) {
        ctx.jobs = d->team->count;
        run.workers = workers_new(d->team, d->verifier.header);
        if (!run.workers)
            return fault_memory(why);
    }
    pthread_mutex_init(&run.long_line, NULL);
    bool ok = parallel_run(&line, &run, &ctx, why);
    pthread_mutex_destroy(&run.long_line);
    workers_free(run.workers);
    return ok;
}

/* The verifier then judges it as it would any other trailer. */
static bool make_trailer(verifier *v, fault *why) {
    proof_result result = {0};
    if (!v->method->finish(&result, v->state, true, why))
        return false;
    v->trailer = json_pack("{sI}", "end", (json_int_t)v->records);
    return json_object_update_new(v->trailer, result_json(&result)) == 0 || fault_memory(why);
}

static bool take_theorem(audit_driver *d, fault *why) {
    d->out->result = d->verifier.result;
    d->out->cautions = d->verifier.cautions;
    d->out->statement = text_take(&d->verifier.statement);
    return d->out->statement || fault_memory(why);
}

bool driver_prove(audit_driver *d, fault *why) {
    return check_records(d, why) && (!d->unsealed || make_trailer(&d->verifier, why)) &&
           verifier_finish(&d->verifier, why) && take_theorem(d, why);
}

bool driver_skim(audit_driver *d, fault *why) {
    return verifier_skim(&d->verifier, why) && take_theorem(d, why);
}
