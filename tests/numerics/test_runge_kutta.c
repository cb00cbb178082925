#include "numerics/runge_kutta.h"
#include "support/proofs.h"

#include <complex.h>
#include <math.h>

static const char *const METHODS[] = {"euler", "ssprk2", "ssprk3", "rk4"};

static double complex linear(const void *z, double time, double complex u) {
    (void)time;
    return *(const double complex *)z * u;
}

static double complex power_of_time(const void *order, double time, double complex u) {
    (void)u;
    return *(const int *)order * pow(time, *(const int *)order - 1);
}

/* With as many stages as its order, a method multiplies by the Taylor polynomial of exp. */
static void each_method_has_its_order(void **state) {
    (void)state;
    const double complex z = -0.3 + 0.7 * I;
    double complex term = 1, taylor = 1;
    for (int order = 1; order <= 4; order++) {
        problem *pr = problem_of(
            formatted("f(u) = u; u_minus = 1; u_plus = 0; lambda = 1; g(a, b) = a; time = %s",
                      METHODS[order - 1]));
        const tableau *t = pr->shock.tableau;
        term *= z / order;
        taylor += term;
        assert_true(cabs(runge_kutta_scalar(2, linear, &z, t) - 2 * taylor) < 1e-14);
        assert_true(cabs(runge_kutta_scalar(0, power_of_time, &order, t) - 1) < 1e-14);
        problem_free(pr);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_method_has_its_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
