/* Ends a command that runs out of time or is told to stop. A thread of its own does that, so it
 * waits for no loop, and a computation cut short can never pass for a refusal. */
#include "system/clock.h"
#include "system/json.h"
#include "tools/batch/milestone.h"
#include "tools/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { STACK_BYTES = 1 << 20, STOP_SIGNALS = 3, LONGEST_WAIT_MS = 60000 };
static const int stop_signals[STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP};

static struct {
    cli_call *call; /* NULL if there is no watch */
    bool silent, caught[STOP_SIGNALS];
    double deadline; /* infinite without --timeout */
    size_t changes;
    int wake[2];
    pthread_t thread;
    void (*draw)(void *user, const char *stage, double fraction);
    pthread_mutex_t lock; /* of the milestone; kept by the thread that stops */
    milestone reached;
    fault refusal; /* FAULT_NONE until there is one */
} watch = {.lock = PTHREAD_MUTEX_INITIALIZER};

static _Atomic int received;

static void note_progress(void *user, const char *stage, double fraction) {
    pthread_mutex_lock(&watch.lock);
    milestone_note(&watch.reached, stage, fraction);
    if (watch.draw)
        watch.draw(user, stage, fraction);
    pthread_mutex_unlock(&watch.lock);
}

static void note_covered(void *user, const char *stretches) {
    (void)user;
    pthread_mutex_lock(&watch.lock);
    milestone_cover(&watch.reached, stretches);
    pthread_mutex_unlock(&watch.lock);
}

static void say_how_far(int signal_number) {
    const cli_call *call = watch.call;
    json_t *record = milestone_record(&watch.reached, signal_number ? "a signal" : "--timeout");
    const char *reason = value_string(record, "reason");
    const char *file = !strcmp(call->command->name, "audit") ? call->operands.items[0] : NULL;
    if (signal_number || !file)
        cli_print(stderr, "shockcert: %s; there is no result, and nothing was written\n", reason);
    if (!signal_number && call->json) {
        json_t *line = json_pack("{so*}", "file", field_of_text(file));
        json_object_update(line, record);
        cli_print_json(line);
    } else if (!signal_number && file) {
        cli_print(stdout, "%s: timed-out: %s\n", file, reason);
    }
    fflush(stdout);
    json_decref(record);
}

static void die_of(int signal_number) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal_number);
    signal(signal_number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(signal_number);
}

/* Returns only if the result is already being put in place. 0 stands for the timeout. */
static void stop(int signal_number) {
    pthread_mutex_lock(&watch.lock);
    if (!drafts_abandon(watch.changes)) {
        pthread_mutex_unlock(&watch.lock);
        return;
    }
    if (!signal_number && watch.refusal.kind == FAULT_REFUSED) {
        cli_print_proof(watch.call, NULL, &watch.refusal);
        _exit(fflush(stdout) == 0 ? EXIT_REFUSED : EXIT_TROUBLE);
    }
    if (!watch.silent)
        say_how_far(signal_number);
    if (signal_number)
        die_of(signal_number);
    _exit(EXIT_TROUBLE);
}

/* On a busy machine the work may get here before the watching thread has had a turn. */
static bool stop_if_late(void *user) {
    (void)user;
    if (clock_seconds() >= watch.deadline)
        stop(0);
    return false;
}

static void wake(void) {
    int error = errno;
    ssize_t written = write(watch.wake[1], "", 1);
    (void)written;
    errno = error;
}

static void note_signal(int number) {
    received = number;
    wake();
}

static void *keep_watch(void *unused) {
    struct pollfd events[] = {{.fd = watch.wake[0], .events = POLLIN},
                              {.fd = watch.silent ? STDOUT_FILENO : -1}};
    for (double left = 0; (left = watch.deadline - clock_seconds()) > 0;)
        if (poll(events, 2, (int)ceil(fmin(1000 * left, LONGEST_WAIT_MS))) > 0)
            break;
    if (received || !events[0].revents)
        stop(received);
    return unused;
}

/* The thread takes no signal, so that the others can still put signals off. */
static bool start_thread(void) {
    if (pipe2(watch.wake, O_CLOEXEC | O_NONBLOCK) != 0)
        return false;
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, STACK_BYTES);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int error = pthread_create(&watch.thread, &small, keep_watch, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&small);
    if (error) {
        close(watch.wake[0]);
        close(watch.wake[1]);
        errno = error;
    }
    return !error;
}

bool cli_watch(cli_call *call, const char *stage, fault *why) {
    context *ctx = &call->ctx;
    double seconds = 0;
    if (!cli_timeout(&seconds, call, why))
        return false;
    bool limited = cli_flag(call, "timeout");
    watch.call = call;
    watch.silent = !stage;
    watch.deadline = limited ? clock_seconds() + seconds : INFINITY;
    watch.changes = drafts_changes();
    watch.draw = ctx->progress;
    milestone_note(&watch.reached, stage ? stage : "", 0);
    if (!start_thread()) {
        watch.call = NULL;
        return !limited || file_fault(why, "start", "the timer");
    }
    ctx->progress = note_progress;
    ctx->covered = note_covered;
    ctx->cancelled = limited ? stop_if_late : NULL;
    const struct sigaction noting = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (int i = 0; i < STOP_SIGNALS; i++) {
        struct sigaction before;
        sigaction(stop_signals[i], NULL, &before);
        watch.caught[i] =
            before.sa_handler == SIG_DFL && sigaction(stop_signals[i], &noting, NULL) == 0;
    }
    return true;
}

void cli_watch_refusal(const fault *why) {
    pthread_mutex_lock(&watch.lock);
    watch.refusal = *why;
    pthread_mutex_unlock(&watch.lock);
}

void cli_watch_end(void) {
    if (!watch.call)
        return;
    for (int i = 0; i < STOP_SIGNALS; i++)
        if (watch.caught[i])
            signal(stop_signals[i], SIG_DFL);
    wake();
    pthread_join(watch.thread, NULL);
    close(watch.wake[0]);
    close(watch.wake[1]);
    watch.call = NULL;
    if (received)
        die_of(received);
}
