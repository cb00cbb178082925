#include "system/parallel.h"

#include "trusted/base/numbers.h"

#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ITEMS_PER_JOB = 8, THREAD_BYTES = 160 << 20 };

typedef struct {
    void *item;
    bool done, ok;
    fault why;
} slot;

typedef struct pool pool;
typedef struct {
    pool *pool;
    pthread_t thread;
} worker;

/* Items taken <= started <= queued <= taken + window; item i is in slot i % window. */
struct pool {
    const pipeline *line;
    void *user;
    locale_t locale; /* the caller's, which a new thread does not inherit */
    slot *slots;
    worker *workers;
    size_t window, taken, started, queued;
    int jobs, threads;
    bool stop; /* start nothing more */
    pthread_mutex_t lock;
    pthread_cond_t work_ready, result_ready;
};

int parallel_cpu_count(void) {
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (int)FLINT_MAX(1, FLINT_MIN(count, MAX_JOBS));
}

/* Works on the oldest queued item. The lock is held before and after. */
static void work_once(pool *p, int index) {
    size_t number = p->started++;
    slot *s = &p->slots[number % p->window];
    pthread_mutex_unlock(&p->lock);
    bool ok = p->line->work(s->item, index, p->user, &s->why);
    pthread_mutex_lock(&p->lock);
    s->ok = ok;
    s->done = true;
    p->stop |= !ok;
    if (number == p->taken)
        pthread_cond_signal(&p->result_ready);
}

static void *worker_main(void *argument) {
    worker *self = argument;
    pool *p = self->pool;
    uselocale(p->locale);
    pthread_mutex_lock(&p->lock);
    while (!p->stop) {
        if (p->started < p->queued)
            work_once(p, (int)(self - p->workers));
        else
            pthread_cond_wait(&p->work_ready, &p->lock);
    }
    pthread_mutex_unlock(&p->lock);
    flint_cleanup();
    return NULL;
}

/* Starts threads as items come; if the system refuses one, the others do its share. */
static void enqueue(pool *p) {
    pthread_mutex_lock(&p->lock);
    p->queued++;
    pthread_cond_signal(&p->work_ready);
    pthread_mutex_unlock(&p->lock);
    if (p->jobs == 1 || p->threads == p->jobs)
        return;
    worker *w = &p->workers[p->threads];
    w->pool = p;
    if (pthread_create(&w->thread, NULL, worker_main, w) == 0)
        p->threads++;
}

static void release(const pool *p, slot *s) {
    if (p->line->clear)
        p->line->clear(s->item);
    memset(s->item, 0, p->line->item_size);
    s->done = false;
}

static bool take_oldest(pool *p, fault *why) {
    slot *s = &p->slots[p->taken % p->window];
    pthread_mutex_lock(&p->lock);
    if (p->threads == 0)
        work_once(p, 0);
    while (!s->done)
        pthread_cond_wait(&p->result_ready, &p->lock);
    p->taken++;
    pthread_mutex_unlock(&p->lock);
    if (!s->ok)
        *why = s->why;
    bool ok = s->ok && (!p->line->take || p->line->take(s->item, p->user, why));
    release(p, s);
    return ok;
}

static bool drive(pool *p, const context *ctx, fault *why) {
    fault late; /* a failure of `next` waits for the items before it */
    bool end = false, fed = true;
    while (!end || p->taken < p->queued) {
        if (!context_continue(ctx, why))
            return false;
        if (!end && p->queued - p->taken < p->window) {
            slot *s = &p->slots[p->queued % p->window];
            fed = p->line->next(s->item, &end, p->queued, p->user, &late);
            end |= !fed;
            if (end)
                release(p, s);
            else
                enqueue(p);
        } else if (!take_oldest(p, why)) {
            return false;
        }
    }
    if (!fed)
        *why = late;
    return fed;
}

static void shut_down(pool *p) {
    pthread_mutex_lock(&p->lock);
    p->stop = true;
    pthread_cond_broadcast(&p->work_ready);
    pthread_mutex_unlock(&p->lock);
    for (int i = 0; i < p->threads; i++)
        pthread_join(p->workers[i].thread, NULL);
    for (size_t i = p->taken; i < p->queued; i++)
        release(p, &p->slots[i % p->window]);
    pthread_cond_destroy(&p->result_ready);
    pthread_cond_destroy(&p->work_ready);
    pthread_mutex_destroy(&p->lock);
}

/* A thread's stack and heap reserve address space, even unused, and `ulimit -v` counts it. */
static int affordable_jobs(void) {
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) != 0)
        return MAX_JOBS;
    return (int)FLINT_MIN(space.rlim_cur / THREAD_BYTES, MAX_JOBS);
}

bool parallel_run(const pipeline *line, void *user, const context *ctx, fault *why) {
    pool p = {.line = line,
              .user = user,
              .locale = uselocale((locale_t)0),
              .jobs = FLINT_MAX(1, FLINT_MIN(ctx->jobs, affordable_jobs())),
              .lock = PTHREAD_MUTEX_INITIALIZER,
              .work_ready = PTHREAD_COND_INITIALIZER,
              .result_ready = PTHREAD_COND_INITIALIZER};
    p.window = p.jobs == 1 ? 1 : (size_t)p.jobs * ITEMS_PER_JOB;
    p.slots = calloc(p.window, sizeof *p.slots);
    p.workers = calloc((size_t)p.jobs, sizeof *p.workers);
    char *items = calloc(p.window, line->item_size);
    bool ok = (p.slots && p.workers && items) || fault_memory(why);
    if (ok) {
        for (size_t i = 0; i < p.window; i++)
            p.slots[i].item = items + i * line->item_size;
        ok = drive(&p, ctx, why);
        shut_down(&p);
    }
    free(items);
    free(p.workers);
    free(p.slots);
    return ok;
}

typedef struct {
    size_t count;
    context_task *task;
    void *user;
} task_list;

static bool next_task(void *item, bool *end, size_t index, void *user, fault *why) {
    (void)why;
    *(size_t *)item = index;
    *end = index >= ((const task_list *)user)->count;
    return true;
}

static bool run_task(void *item, int worker, void *user, fault *why) {
    (void)worker;
    const task_list *list = user;
    return list->task(*(size_t *)item, list->user, why);
}

bool parallel_share(const context *ctx, size_t count, context_task *task, void *user, fault *why) {
    static const pipeline line = {sizeof(size_t), next_task, run_task, NULL, NULL};
    return parallel_run(&line, &(task_list){count, task, user}, ctx, why);
}
