/* bench SHOCKCERT CERT TENFOLD_CERT: see scripts/bench.sh. Each figure is the best of some runs. */
#include "bench/loops.h"
#include "trusted/proof/jiang_yu/codec.h"

#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { RUNS = 15, MOST_PIECES = 1024 };

typedef struct {
    double wall, cpu, megabytes;
} cost;

typedef struct {
    jy_setup setup;
    jy_piece pieces[MOST_PIECES];
    int count;
    slong samples;
    double delta; /* as the certificate states it */
} witness;

static void demand(bool condition, const char *what) {
    if (!condition) {
        (void)fprintf(stderr, "bench: %s\n", what);
        exit(1);
    }
}

static double now(clockid_t clock) {
    struct timespec t;
    clock_gettime(clock, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static cost least(cost a, cost b) {
    return (cost){fmin(a.wall, b.wall), fmin(a.cpu, b.cpu), fmin(a.megabytes, b.megabytes)};
}

static cost audit_once(char *program, char *certificate, char *jobs) {
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);
    pid_t child = 0;
    int status = 1;
    struct rusage usage = {0};
    const double start = now(CLOCK_MONOTONIC);
    char *words[] = {program, "audit", certificate, "--jobs", jobs, NULL};
    demand(posix_spawn(&child, program, &quiet, NULL, words, environ) == 0 &&
               wait4(child, &status, 0, &usage) == child && status == 0,
           "the audit failed");
    const double wall = now(CLOCK_MONOTONIC) - start;
    posix_spawn_file_actions_destroy(&quiet);
    return (cost){wall,
                  (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                      1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec),
                  (double)usage.ru_maxrss / 1024};
}

static void read_line(witness *w, const json_t *line) {
    fault why = {0};
    const json_t *setup = json_object_get(line, "setup");
    if (setup)
        demand(jy_setup_read(&w->setup, setup, &why), why.message);
    else if (json_object_get(line, "x")) {
        demand(w->count < MOST_PIECES && 2 * (w->setup.J + MARGIN) < MOST_ROWS, "too large");
        demand(jy_piece_read(w->pieces + w->count, line, w->setup.J, &why), why.message);
        w->samples += w->pieces[w->count++].count;
    } else {
        const json_t *delta = json_object_get(json_object_get(line, "bounds"), "delta_min");
        demand(json_is_string(delta), "the certificate states no delta_min");
        w->delta = strtod(json_string_value(delta), NULL);
    }
}

static void read_witness(witness *w, const char *path) {
    FILE *file = fopen(path, "r");
    demand(file != NULL, "cannot read the certificate");
    jy_setup_init(&w->setup);
    for (json_t *line = NULL; (line = json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL));) {
        read_line(w, line);
        json_decref(line);
    }
    (void)fclose(file);
}

/* Also demands that the loop agree with the checker. */
static cost loop_once(loop *run, const witness *w) {
    loop_result result = {0, 0};
    const double wall = now(CLOCK_MONOTONIC), cpu = now(CLOCK_PROCESS_CPUTIME_ID);
    for (int i = 0; i < w->count; i++)
        run(&result, &w->setup, w->pieces + i);
    cost spent = {now(CLOCK_MONOTONIC) - wall, now(CLOCK_PROCESS_CPUTIME_ID) - cpu, 0};
    demand(fabs(1 - sqrt(result.norm_squared) - w->delta) < 1e-6, "a loop finds another delta");
    demand(sqrt(result.residual_squared) <= w->setup.Y, "a loop finds a larger residual");
    return spent;
}

static void print_row(const char *name, cost spent, cost arb, slong samples) {
    printf("%-38s %9.4f %9.4f %10.3f %9.1f\n", name, spent.wall, spent.cpu,
           1e6 * spent.cpu / (double)samples, arb.cpu / spent.cpu);
}

int main(int argc, char **argv) {
    demand(argc == 4, "usage: bench SHOCKCERT CERT TENFOLD_CERT");
    const cost never = {INFINITY, INFINITY, INFINITY};
    cost one = never, two = never, tenfold = never, tenfold_two = never, arb = never, plain = never;
    for (int run = 0; run < RUNS; run++) {
        one = least(one, audit_once(argv[1], argv[2], "1"));
        two = least(two, audit_once(argv[1], argv[2], "2"));
        if (run % 3 == 0) {
            tenfold = least(tenfold, audit_once(argv[1], argv[3], "1"));
            tenfold_two = least(tenfold_two, audit_once(argv[1], argv[3], "2"));
        }
    }
    static witness w;
    read_witness(&w, argv[2]);
    for (int run = 0; run < RUNS; run++) {
        plain = least(plain, loop_once(double_loop, &w));
        if (run < 2)
            arb = least(arb, loop_once(arb_loop, &w));
    }
    printf("Lax-Wendroff by Jiang and Yu's method: %ld samples, engine %s\n\n", w.samples,
           engine_fast() ? engine_fast()->name : "arb");
    printf("%-38s %9s %9s %10s %9s\n", "", "wall s", "CPU s", "us/sample", "speed-up");
    print_row("hand-written Arb loop, 53 bits", arb, arb, w.samples);
    print_row("shockcert audit, one core, whole run", one, arb, w.samples);
    print_row("hand-written doubles, without rigour", plain, arb, w.samples);
    printf("\ntwo cores against one:  %.2f times as fast (%.2f with ten times the samples)\n",
           one.wall / two.wall, tenfold.wall / tenfold_two.wall);
    printf("ten times the samples:  %.2f times the CPU time; memory %.1f MB against %.1f MB\n",
           tenfold.cpu / one.cpu, tenfold.megabytes, one.megabytes);
    return 0;
}
