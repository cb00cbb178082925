#include "tools/batch/pool.h"

#include "system/file.h"
#include "tools/batch/command.h"
#include "tools/batch/milestone.h"
#include "trusted/base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t id;
    milestone *reached; /* in memory that it shares with its parent */
    json_t *entry;
    text reply;
} child;

typedef struct {
    const pool_tasks *tasks;
    void *user;
    const context *ctx;
    json_t *queue; /* items not yet taken: {"record", "worked", and "running" until it is done} */
    size_t width, started, taken;
    child *children;
    struct pollfd *pipes; /* one for each child */
    size_t running;
} child_pool;

static void limit_life(pid_t parent, double timeout) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(EXIT_FAILURE);
    sigset_t alarm_only;
    sigemptyset(&alarm_only);
    sigaddset(&alarm_only, SIGALRM);
    sigprocmask(SIG_UNBLOCK, &alarm_only, NULL);
    signal(SIGALRM, SIG_DFL);
    long micro = lround(ceil(timeout * 1e6));
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {micro / 1000000, micro % 1000000}},
              NULL);
}

static _Noreturn void be_child(const child_pool *p, pid_t parent, int reply, milestone *reached) {
    const context ctx = {.jobs = p->ctx->jobs / (int)p->width,
                         .arb_only = p->ctx->arb_only,
                         .progress = milestone_note,
                         .covered = milestone_cover,
                         .user = reached};
    limit_life(parent, p->tasks->timeout);
    /* A library that prints as it aborts must not spoil the results. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    char *fields = json_dumps(p->tasks->work(p->started, &ctx, p->user), JSON_COMPACT);
    signal(SIGALRM, SIG_IGN);
    _exit(fields && dprintf(reply, "%s", fields) > 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

static bool start_child(child_pool *p, json_t *entry, fault *why) {
    int ends[2];
    milestone *reached =
        mmap(NULL, sizeof *reached, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (reached == MAP_FAILED)
        return fault_memory(why);
    if (pipe2(ends, O_CLOEXEC) != 0) {
        file_blame(why, "start", "a worker");
        munmap(reached, sizeof *reached);
        return false;
    }
    fflush(NULL);
    pid_t parent = getpid(), id = fork();
    if (id == 0)
        be_child(p, parent, ends[1], reached);
    if (id < 0) {
        file_blame(why, "start", "a worker");
        close(ends[0]);
        munmap(reached, sizeof *reached);
    } else {
        p->children[p->running] = (child){.id = id, .reached = reached, .entry = entry};
        p->pipes[p->running++] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    }
    close(ends[1]);
    return id > 0;
}

static bool start_next(child_pool *p, fault *why) {
    bool needs_work = false;
    json_t *record = p->tasks->prepare(&needs_work, p->started, p->user);
    json_t *entry =
        json_pack("{so sb sb}", "record", record, "worked", needs_work, "running", needs_work);
    bool ok = (json_array_append_new(p->queue, entry) == 0 || fault_memory(why)) &&
              (!needs_work || start_child(p, entry, why));
    p->started++;
    return ok;
}

static json_t *cause_of_death(int status, const milestone *reached) {
    int signal_number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (!signal_number)
        return record_failure(VERDICT_CRASHED, "the worker gave no result (exit status %d)",
                              WEXITSTATUS(status));
    if (signal_number == SIGALRM)
        return milestone_record(reached, "--timeout");
    bool asked = signal_number == SIGTERM || signal_number == SIGINT || signal_number == SIGHUP;
    return record_failure(asked ? VERDICT_NOT_RUN : VERDICT_CRASHED,
                          "the worker ended on signal %d (%s)%s", signal_number,
                          strsignal(signal_number),
                          signal_number == SIGKILL ? ", perhaps for want of memory" : "");
}

static bool reap(child_pool *p, size_t i, fault *why) {
    child done = p->children[i];
    close(p->pipes[i].fd);
    p->running--;
    p->children[i] = p->children[p->running];
    p->pipes[i] = p->pipes[p->running];
    int status = command_wait(done.id);
    json_t *fields = json_loadb(done.reply.data, done.reply.length, 0, NULL);
    if (!fields)
        fields = cause_of_death(status, done.reached);
    munmap(done.reached, sizeof *done.reached);
    text_clear(&done.reply);
    json_object_del(done.entry, "running");
    return json_object_update_new(json_object_get(done.entry, "record"), fields) == 0 ||
           fault_memory(why);
}

static bool listen_to_children(child_pool *p, fault *why) {
    if (poll(p->pipes, p->running, -1) < 0)
        return errno == EINTR || file_fault(why, "wait for", "the workers");
    for (size_t i = p->running; i-- > 0;) {
        if (!p->pipes[i].revents)
            continue;
        char block[4096];
        ssize_t length = read(p->pipes[i].fd, block, sizeof block);
        if (length > 0)
            text_add(&p->children[i].reply, block, (size_t)length);
        else if ((length == 0 || errno != EINTR) && !reap(p, i, why))
            return false;
    }
    return true;
}

static bool take_first(child_pool *p, const json_t *entry, fault *why) {
    bool ok = p->tasks->take(json_object_get(entry, "record"), p->taken++,
                             json_is_true(json_object_get(entry, "worked")), p->user, why);
    json_array_remove(p->queue, 0);
    return ok;
}

static bool advance(child_pool *p, fault *why) {
    const context *ctx = p->ctx;
    const pool_tasks *tasks = p->tasks;
    const json_t *first = json_array_get(p->queue, 0);
    if (first && !json_is_true(json_object_get(first, "running")))
        return take_first(p, first, why);
    if (p->started < tasks->end && p->running < p->width)
        return start_next(p, why);
    if (ctx->progress)
        ctx->progress(ctx->user, tasks->stage,
                      (double)(p->started - tasks->first - p->running) /
                          (double)(tasks->end - tasks->first));
    return listen_to_children(p, why);
}

bool pool_run(const pool_tasks *tasks, void *user, const context *ctx, fault *why) {
    size_t width = FLINT_MAX(FLINT_MIN((size_t)tasks->width, tasks->end - tasks->first), 1);
    child_pool p = {.tasks = tasks,
                    .ctx = ctx,
                    .width = width,
                    .user = user,
                    .queue = json_array(),
                    .started = tasks->first,
                    .taken = tasks->first,
                    .children = calloc(width, sizeof *p.children),
                    .pipes = calloc(width, sizeof *p.pipes)};
    bool ok = (p.queue && p.children && p.pipes) || fault_memory(why);
    command_keep_statuses();
    while (ok && p.taken < tasks->end)
        ok = advance(&p, why);
    while (p.running > 0) {
        kill(p.children[0].id, SIGKILL);
        reap(&p, 0, &(fault){0});
    }
    json_decref(p.queue);
    free(p.children);
    free(p.pipes);
    return ok;
}
