/* Calls every function of release 1.0.0, through that release's header.
 * Usage: old_header CERT, from the top of the tree. It writes CERT. */
#include "fixtures/v1/include/shockcert.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEMAND(condition) demand(condition, #condition)

static const char PROBLEM[] =
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nscheme = lax_wendroff\n";
static const char STORED[] = "tests/fixtures/v1/shock.cert";
static shockcert_error error;

static void demand(int holds, const char *condition) {
    if (holds)
        return;
    fprintf(stderr, "failed: %s\nlast error: %s\n", condition, error.message);
    _Exit(1);
}

static void count_call(void *calls, const char *stage, double fraction) {
    DEMAND(stage && fraction >= 0 && fraction <= 1);
    ++*(atomic_int *)calls;
}

static int cancel(void *user) {
    return user != NULL;
}

static void prove_and_evaluate(const shockcert_problem *problem, const char *path) {
    atomic_int calls = 0;
    shockcert_options options = {.jobs = 2, .progress = count_call, .user = &calls};
    shockcert_result *result = NULL;
    DEMAND(shockcert_prove(&result, problem, path, &options, &error) == SHOCKCERT_OK);
    DEMAND(calls > 0);
    DEMAND(strstr(shockcert_statement(result), "q = 1/4") != NULL);
    DEMAND(strtod(shockcert_bound(result, "contraction_max"), NULL) < 1);
    DEMAND(strstr(shockcert_json(result), "\"proved\"") != NULL);
    shockcert_result_free(result);

    DEMAND(shockcert_evaluate(&result, path, "1/4", NULL, 10, NULL, &error) == SHOCKCERT_OK);
    shockcert_cell cell;
    DEMAND(shockcert_get_cell(&cell, result, 0) && cell.j < 0);
    DEMAND(strtod(cell.lo, NULL) > 0.99 && strtod(cell.hi, NULL) < 1.01); /* near u_minus */
    shockcert_result_free(result);

    options.cancelled = cancel;
    DEMAND(shockcert_prove(NULL, problem, path, &options, &error) == SHOCKCERT_CANCELLED);
}

static void audit(const shockcert_problem *other) {
    const char *const keys[] = {"tests/fixtures/v1/signer.pub", NULL};
    const shockcert_options options = {.arb_only = 1, .public_keys = keys};
    shockcert_result *result = NULL;
    DEMAND(shockcert_audit(&result, STORED, NULL, &options, &error) == SHOCKCERT_OK);
    DEMAND(strstr(shockcert_json(result), "\"trusted\"") != NULL);
    shockcert_result_free(result);
    DEMAND(shockcert_audit(NULL, STORED, other, NULL, &error) == SHOCKCERT_REFUSED);
    DEMAND(strstr(error.message, "another problem") != NULL);
    DEMAND(shockcert_audit(NULL, "no such file", NULL, NULL, &error) == SHOCKCERT_SYSTEM);
}

int main(int argc, char **argv) {
    DEMAND(argc == 2);
    DEMAND(strncmp(shockcert_version(), SHOCKCERT_VERSION, strlen("1.")) == 0);
    const char *const settings[] = {"q=1/4", NULL};
    shockcert_problem *problem = NULL;
    DEMAND(shockcert_parse(NULL, "bad", "f(", 2, NULL, &error) == SHOCKCERT_BAD_INPUT);
    DEMAND(shockcert_parse(&problem, "good", PROBLEM, strlen(PROBLEM), settings, &error) ==
           SHOCKCERT_OK);
    prove_and_evaluate(problem, argv[1]);
    audit(problem);
    shockcert_problem_free(problem);
    shockcert_thread_cleanup();
    return 0;
}
