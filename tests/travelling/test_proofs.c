/* Shocks of any speed, from a problem file to their cells. */
#include "support/proofs.h"
#include "support/shocks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DOWN BURGERS "u_minus = 1\nu_plus = 0\n"
#define GODUNOV DOWN "lambda = 0.37\nscheme = godunov\n"
#define FIVE_PHASES DOWN "lambda = 0.8\nscheme = rusanov\ntime = rk4\n"

static double burgers(double u) {
    return u * u / 2;
}
static double upwind(double a, double b, double lambda) {
    (void)b, (void)lambda;
    return burgers(a);
}
static double downwind(double a, double b, double lambda) {
    return upwind(b, a, lambda);
}
static double viscous(double a, double b, double lambda) {
    return (burgers(a) + burgers(b)) / 2 - (b - a) / (4 * lambda);
}
static double exp_rusanov(double a, double b, double lambda) {
    (void)lambda;
    return (exp(a) + exp(b)) / 2 - exp(fmax(a, b)) * (b - a) / 2;
}

/* A step is u + weight * (the Euler step - u), `substeps` times. */
typedef struct {
    const char *contents, *setting, *q;
    double (*g)(double a, double b, double lambda);
    double left, right, lambda, weight;
    int substeps;
} shock;

enum { HALF = 150, STEPS = 1500 };

static void euler_step(double *u, const shock *s) {
    double flux[2 * HALF + 2];
    for (int j = 0; j <= 2 * HALF + 1; j++)
        flux[j] = s->g(j ? u[j - 1] : s->left, j <= 2 * HALF ? u[j] : s->right, s->lambda);
    for (int j = 0; j <= 2 * HALF; j++)
        u[j] -= s->weight * s->lambda * (flux[j + 1] - flux[j]);
}

/* Marches cell values from a sharp jump, which is placed so as to arrive at q. */
static void march(double *u, const shock *s, double q) {
    double rise = s->g(s->left, s->left, s->lambda) - s->g(s->right, s->right, s->lambda);
    double sigma = s->substeps * s->weight * s->lambda * rise / (s->left - s->right);
    long origin = lround(q - STEPS * sigma);
    for (int j = -HALF; j <= HALF; j++) {
        double share = fmin(fmax(q - STEPS * sigma - (double)(origin + j) + 0.5, 0), 1);
        u[HALF + j] = s->right + share * (s->left - s->right);
    }
    for (int left = STEPS - 1; left >= 0; left--) {
        for (int n = 0; n < s->substeps; n++)
            euler_step(u, s);
        for (long goal = left ? lround(q - left * sigma) : 0; origin != goal;) {
            bool right = goal > origin;
            memmove(u + !right, u + right, sizeof(double) * 2 * HALF);
            u[right ? 2 * HALF : 0] = right ? s->right : s->left;
            origin += right ? 1 : -1;
        }
    }
}

static void assert_cells(const char *certificate, const shock *s) {
    double u[2 * HALF + 1];
    march(u, s, strtod(s->q, NULL));
    outcome result = run_shockcert("eval", certificate, "--q", s->q, "--digits", "9", "--json",
                                   s->setting ? "--set" : NULL, s->setting);
    assert_outcome(result, 0, "travelling");
    json_t *answer = json_loads(result.out, 0, NULL), *cells = json_object_get(answer, "cells");
    assert_true(json_array_size(cells) >= 11);
    for (size_t n = 0; n < json_array_size(cells); n++) {
        const json_t *cell = json_array_get(cells, n);
        double lo = strtod(json_string_value(json_object_get(cell, "lo")), NULL);
        double hi = strtod(json_string_value(json_object_get(cell, "hi")), NULL);
        double marched = u[HALF + json_integer_value(json_object_get(cell, "j"))];
        if (!(lo - 1e-12 <= marched && marched <= hi + 1e-12 && hi - lo < 1e-9))
            fail_msg("%s: %.15g is not in [%.15g, %.15g]", s->contents, marched, lo, hi);
    }
    json_decref(answer);
}

static void cells_agree_with_a_march(void **state) {
    (void)state;
    const shock shocks[] = {
        {GODUNOV, NULL, "0.3", upwind, 1, 0, 0.37, 1, 1},
        {GODUNOV "q = 1/4\n", NULL, "1", upwind, 1, 0, 0.37, 1, 1},
        {BURGERS "u_minus = -1\nu_plus = -2\nlambda = sqrt(2)/4\ng(a, b) = f(b)\n", NULL, "0",
         downwind, -1, -2, sqrt(2) / 4, 1, 1},
        {"f(u) = exp(u)\nu_minus = 1\nu_plus = 0\nlambda = 0.3\nscheme = rusanov\n", NULL, "0.77",
         exp_rusanov, 1, 0, 0.3, 1, 1},
        {BURGERS "u_minus = 1\nu_plus = -0.9999\nlambda = 1/2\n"
                 "g(a, b) = (f(a) + f(b))/2 - (b - a)/(4*lambda)\n",
         NULL, "0.5", viscous, 1, -0.9999, 0.5, 1, 1},
        /* Speeds that repeat, where Newton's method on the phases narrows the cells. */
        {DOWN "lambda = 0.8\nscheme = godunov\nmethod = travelling\n", NULL, "0.7", upwind, 1, 0,
         0.8, 1, 1},
        {BURGERS "u_minus = -1\nu_plus = -2\nlambda = 0.4\ng(a, b) = f(b)\nmethod = travelling\n",
         NULL, "1", downwind, -1, -2, 0.4, 1, 1},
        /* Two half steps, at more than a cell a step. */
        {BURGERS "u_minus = 2\nu_plus = 1\nlambda = 0.913\ng(a, b) = f(a)\n"
                 "butcher_a = [[0, 0], [1/2, 0]]\nbutcher_b = [1/2, 1/2]\n",
         NULL, "0.125", upwind, 2, 1, 0.913, 0.5, 2},
        {DOWN "lambda = 1/2\ng(a, b) = f(a)\nbutcher_a = [[0]]\nbutcher_b = [1.0000005]\n", NULL,
         "0.6", upwind, 1, 0, 0.5, 1.0000005, 1},
        {DOWN "lambda in [0.6, 0.62]\ng(a, b) = f(a)\n", "lambda=0.611", "0.9", upwind, 1, 0, 0.611,
         1, 1}};
    for (size_t n = 0; n < COUNT(shocks); n++)
        assert_cells(proved("shock.cert", shocks[n].contents), shocks + n);
}

static void the_statement_gives_the_speed_and_the_whole_profile(void **state) {
    (void)state;
    const char *certificate = proved("one.cert", GODUNOV "q in [0, 1]\n");
    assert_valid(certificate);
    outcome result = run_shockcert("audit", certificate);
    assert_outcome(result, 0, "(u_minus - u_plus) = 37/200.");
    assert_outcome(result, 0, "The problem lists its own q");
    assert_outcome(result, 0, "Oleinik");
    assert_outcome(run_shockcert("eval", certificate, "--q", "1.5"), 1, "q in [0, 1]");
}

static const char *method_of(const char *contents) {
    json_t *header = line_load(proved("choice.cert", contents), 0);
    const char *method = formatted("%s", json_string_value(json_object_get(header, "method")));
    json_decref(header);
    return method;
}

static void few_phases_and_single_masses_keep_the_segment_theorem(void **state) {
    (void)state;
    assert_string_equal(method_of(DOWN "lambda = 0.8\nscheme = godunov\n"), "segments");
    assert_string_equal(method_of(FIVE_PHASES), "travelling");
    assert_string_equal(method_of(FIVE_PHASES "q = 0\n"), "segments");
    assert_string_equal(method_of(FIVE_PHASES "method = segments\n"), "segments");
    assert_string_equal(method_of(DOWN "lambda = 0.8\nscheme = godunov\nmethod = travelling\n"),
                        "travelling");
}

static void phases_take_over_a_weak_shock_of_a_monotone_scheme(void **state) {
    (void)state;
    const char *weak = BURGERS "u_minus = 0.6\nu_plus = 0.4\nlambda = 0.8\nscheme = rusanov\n"
                               "time = rk4\n";
    assert_string_equal(method_of(weak), "segments");
    assert_valid(scratch_path("choice.cert"));
}

static void threads_and_shards_give_the_same_bytes(void **state) {
    (void)state;
    scratch_write("one.shock", GODUNOV);
    scratch_write("range.shock", DOWN "lambda in [0.6, 0.61]\ng(a, b) = f(a)\n");
    assert_outcome(run_script("for p in one range; do "
                              "$SHOCKCERT prove $p.shock --no-sign --jobs 3 -o a.cert && "
                              "$SHOCKCERT prove $p.shock --jobs 1 --shard 0/2 -o 0.shard && "
                              "$SHOCKCERT prove $p.shock --jobs 1 --shard 1/2 -o 1.shard && "
                              "$SHOCKCERT merge 0.shard 1.shard --no-sign -o b.cert && "
                              "cmp a.cert b.cert || exit 1; rm *.shard a.cert b.cert; done"),
                   0, "Proved");
}

static void refusals_give_a_cause(void **state) {
    (void)state;
    assert_not_proved(DOWN "lambda = 0.37\nscheme = lax_friedrichs\n", "odd and even");
    assert_not_proved(BURGERS "u_minus = 0\nu_plus = 1\nlambda = 0.37\nscheme = godunov\n",
                      "expansion");
    assert_not_proved(BURGERS "u_minus = 2\nu_plus = 1\nlambda = 0.61\ng(a, b) = f(b)\n",
                      "unstable");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_agree_with_a_march),
        cmocka_unit_test(the_statement_gives_the_speed_and_the_whole_profile),
        cmocka_unit_test(few_phases_and_single_masses_keep_the_segment_theorem),
        cmocka_unit_test(phases_take_over_a_weak_shock_of_a_monotone_scheme),
        cmocka_unit_test(threads_and_shards_give_the_same_bytes),
        cmocka_unit_test(refusals_give_a_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
