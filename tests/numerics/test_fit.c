#include "numerics/fit.h"
#include "support/harness.h"

#include <math.h>

static void recovers_polynomials(void **state) {
    (void)state;
    for (int degree = 0; degree <= MAX_FIT_DEGREE; degree++) {
        /* Interleaved: 3 + T_degree, and the polynomial with coefficients 1, 2, 3, ... */
        double data[MAX_FIT_DEGREE + 1][2] = {{0}};
        for (int i = 0; i <= degree; i++) {
            data[i][0] = 3 + cos(degree * acos(fit_node(i, degree)));
            for (int k = degree; k >= 0; k--)
                data[i][1] = data[i][1] * fit_node(i, degree) + k + 1;
        }
        fit_chebyshev(&data[0][0], 2, degree);
        fit_chebyshev(&data[0][1], 2, degree);
        fit_monomials(&data[0][1], 2, degree);
        for (int k = 0; k <= degree; k++) {
            assert_true(fabs(data[k][0] - (3 * (k == 0) + (k == degree))) < 1e-13);
            assert_true(fabs(data[k][1] - (k + 1)) < 1e-7);
        }
    }
    assert_true(fit_node(0, 7) == -1 && fit_node(3, 6) == 0 && fit_node(7, 7) == 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recovers_polynomials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
