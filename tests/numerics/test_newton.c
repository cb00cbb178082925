#include "numerics/newton.h"
#include "support/harness.h"

#include <math.h>

/* atan(x) = target. For target 0, plain Newton steps diverge from |x| > 1.4. */
typedef struct {
    double x, target, residual, slope, correction, trial;
    int factorisations;
} equation;

static double level_at(equation *e, double x) {
    e->residual = atan(x) - e->target;
    return isfinite(x) ? log2(fabs(e->residual)) : INFINITY;
}

static double linearise(void *state) {
    return level_at(state, ((equation *)state)->x);
}

static bool factor(void *state, double damping) {
    equation *e = state;
    e->factorisations++;
    e->slope = 1 / (1 + e->x * e->x) + damping;
    return e->slope > 0;
}

static double solve(void *state) {
    equation *e = state;
    e->correction = -e->residual / e->slope;
    return fabs(e->correction);
}

static double try_step(void *state, double length) {
    equation *e = state;
    e->trial = e->x + length * e->correction;
    return level_at(e, e->trial);
}

static void accept_trial(void *state) {
    equation *e = state;
    e->x = e->trial;
}

static newton_end run(equation *e, newton_options options) {
    static const newton_equations equations = {linearise, factor, solve, try_step, accept_trial};
    options.max_iterations = 100;
    return newton_solve(e, &equations, &options, NULL);
}

static void halving_and_damping_reach_a_far_root(void **state) {
    (void)state;
    equation plain = {.x = 3}, halved = plain, damped = plain;
    assert_int_equal(run(&plain, (newton_options){.goal = -40}), NEWTON_SINGULAR);
    assert_int_equal(run(&halved, (newton_options){.goal = -40, .max_halvings = 8}),
                     NEWTON_CONVERGED);
    assert_int_equal(run(&damped, (newton_options){.goal = -40, .damping = 2}), NEWTON_CONVERGED);
    assert_true(fabs(halved.x) < 1e-12 && fabs(damped.x) < 1e-12);
}

static void good_factors_are_kept(void **state) {
    (void)state;
    equation renewed = {.x = 1.001, .target = M_PI / 4}, kept = renewed;
    assert_int_equal(run(&renewed, (newton_options){.goal = -45}), NEWTON_CONVERGED);
    assert_int_equal(run(&kept, (newton_options){.goal = -45, .reuse = 0.01}), NEWTON_CONVERGED);
    assert_true(renewed.factorisations > 1 && kept.factorisations == 1);
    assert_true(fabs(kept.x - 1) < 1e-13);
}

static void limits_end_a_divergence(void **state) {
    (void)state;
    equation impatient = {.x = 3}, set_back = impatient, undefined = {.x = NAN};
    assert_int_equal(run(&impatient, (newton_options){.goal = -40, .patience = 2}), NEWTON_GAVE_UP);
    assert_int_equal(impatient.factorisations, 2);
    assert_int_equal(run(&set_back, (newton_options){.goal = -40, .max_setbacks = 2}),
                     NEWTON_GAVE_UP);
    assert_int_equal(set_back.factorisations, 3);
    assert_int_equal(run(&undefined, (newton_options){.goal = -40}), NEWTON_UNDEFINED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(halving_and_damping_reach_a_far_root),
        cmocka_unit_test(good_factors_are_kept),
        cmocka_unit_test(limits_end_a_divergence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
