#include "tools/audit/workers.h"

#include "shockcert.h"
#include "system/file.h"
#include "system/json.h"
#include "system/strings.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process;
    FILE *channel; /* a socket, so that writing to a dead worker raises no signal */
    bool broken;
} worker;

struct worker_pool {
    worker_team team;
    text header;
    worker workers[];
};

worker_pool *workers_new(const worker_team *team, const json_t *header) {
    worker_pool *pool = calloc(1, sizeof *pool + (size_t)team->count * sizeof(worker));
    if (!pool)
        return NULL;
    pool->team = *team;
    line_add(&pool->header, header);
    if (pool->header.failed) {
        workers_free(pool);
        return NULL;
    }
    pool->header.length--; /* `ask` adds the line end */
    return pool;
}

void workers_free(worker_pool *pool) {
    if (!pool)
        return;
    for (int i = 0; i < pool->team.count; i++)
        if (pool->workers[i].channel)
            fclose(pool->workers[i].channel);
    for (int i = 0; i < pool->team.count; i++)
        while (pool->workers[i].process > 0 && waitpid(pool->workers[i].process, NULL, 0) < 0 &&
               errno == EINTR) {
        }
    text_clear(&pool->header);
    free(pool);
}

static bool spawn(worker *w, const char *const *command, fault *why) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return file_fault(why, "start", "a worker");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    /* A launcher that inherited an ignored SIGCHLD could not wait for its own children. */
    sigset_t restored;
    sigemptyset(&restored);
    sigaddset(&restored, SIGCHLD);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &restored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    errno = posix_spawnp(&w->process, command[0], &actions, &attributes, (char *const *)command,
                         environ);
    w->channel = errno ? NULL : fdopen(ends[0], "rb");
    if (!w->channel) {
        file_blame(why, "start the worker", command[0]);
        close(ends[0]);
    }
    close(ends[1]);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return w->channel != NULL;
}

static bool send_all(const worker *w, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t sent = send(fileno(w->channel), bytes, length, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        bytes += FLINT_MAX(sent, 0);
        length -= (size_t)FLINT_MAX(sent, 0);
    }
    return true;
}

/* Sends a line, and returns the field `key` of the answer. A worker that dies or babbles is a
 * failure of the system, and says nothing about the proof. */
static json_t *ask(worker *w, const text *line, const char *key, fault *why) {
    line_reader reader;
    json_t *answer = NULL;
    if (!w->broken && send_all(w, line->data, line->length) && send_all(w, "\n", 1) &&
        reader_init(&reader, w->channel, why))
        answer = reader_object(&reader, why);
    json_t *value = json_incref(json_object_get(answer, key));
    const char *refusal = json_string_value(json_object_get(answer, "refusal"));
    const char *error = json_string_value(json_object_get(answer, "error"));
    if (!value && refusal) {
        fault_write(why, FAULT_REFUSED, "%s", refusal);
    } else if (!value) {
        w->broken = true;
        fault_write(why, FAULT_SYSTEM, "a worker failed: %s",
                    error ? error : "it ended, or its launcher wrote to standard output");
    }
    json_decref(answer);
    return value;
}

static bool start(worker *w, const worker_pool *pool, fault *why) {
    json_t *version =
        spawn(w, pool->team.command, why) ? ask(w, &pool->header, "ready", why) : NULL;
    bool ok =
        version &&
        ((json_is_string(version) && !strcmp(json_string_value(version), SHOCKCERT_VERSION)) ||
         fault_set(why, FAULT_SYSTEM, "a worker has another version of shockcert"));
    json_decref(version);
    w->broken = !ok;
    return ok;
}

/* Doubles are written with 17 digits, and so come back exactly. */
static json_t *summary_write(const cert_record *r, fault *why) {
    json_t *values = json_array();
    for (size_t i = 0; i < summary_length(r->method); i++)
        values = array_with(values, json_real(r->summary[i]));
    return allocated(json_pack("{so}", "values", values), why);
}

static bool summary_read(cert_record *r, const json_t *summary, fault *why) {
    const json_t *values = json_object_get(summary, "values");
    bool ok = json_is_array(values) && json_array_size(values) == summary_length(r->method);
    for (size_t i = 0; ok && i < summary_length(r->method); i++) {
        ok = json_is_number(json_array_get(values, i));
        r->summary[i] = json_number_value(json_array_get(values, i));
    }
    return ok || fault_set(why, FAULT_SYSTEM, "a piece's summary is damaged");
}

bool workers_check(cert_record *r, worker_pool *pool, int index, const text *line, fault *why) {
    worker *w = &pool->workers[index];
    json_t *summary =
        w->channel || w->broken || start(w, pool, why) ? ask(w, line, "summary", why) : NULL;
    bool ok = summary && summary_read(r, summary, why);
    json_decref(summary);
    return ok;
}

/* Answers with `value`, or if that is NULL with the fault. */
static bool answer(FILE *output, const char *key, json_t *value, fault *why) {
    if (!value) {
        key = why->kind == FAULT_REFUSED ? "refusal" : "error";
        value = field_of_text(why->message);
    }
    json_t *line = json_pack("{so}", key, value);
    bool ok = json_dumpf(line, output, JSON_COMPACT) == 0 && fputc('\n', output) != EOF &&
              fflush(output) == 0;
    json_decref(line);
    return ok || file_fault(why, "write to", "the merge");
}

bool workers_serve(FILE *input, FILE *output, const context *ctx, fault *why) {
    verifier v = {0};
    text line = {0};
    problem *pr = verifier_open(&v, input, (byte_sink){0}, why);
    bool ready = pr && verifier_begin(&v, ctx, why);
    bool ok = answer(output, "ready", ready ? json_string(SHOCKCERT_VERSION) : NULL, why) && ready;
    while (ok && !reader_at_end(&v.reader)) {
        cert_record r = {0};
        /* The merge sends only records that it could decode. */
        bool decoded = reader_next(&line, &v.reader, why) && verifier_decode(&r, &v, &line, why);
        json_t *summary = decoded && verifier_check(&r, &v, why) ? summary_write(&r, why) : NULL;
        ok = answer(output, "summary", summary, why) && decoded;
        record_clear(&r);
    }
    text_clear(&line);
    verifier_clear(&v);
    problem_free(pr);
    return ok;
}
