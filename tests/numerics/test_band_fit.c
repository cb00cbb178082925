#include "numerics/band.h"
#include "numerics/fit.h"
#include "support/harness.h"

#include <math.h>

enum { N = 23 };

/* Small whole numbers, so that the right side is exact. The zero diagonal forces pivoting. */
static double entry(ptrdiff_t row, ptrdiff_t column, bool hollow) {
    return row == column ? (hollow ? 0 : 9) : (double)((row * 7 + column * column) % 5 + 1);
}

static void solves_banded_systems(void **state) {
    (void)state;
    const ptrdiff_t shapes[][2] = {{0, 0}, {0, 2}, {2, 0}, {1, 2}, {3, 2}, {3, 2}, {N + 2, N}};
    band a = {0};
    fault why;
    for (size_t s = 0; s < COUNT(shapes); s++) {
        ptrdiff_t lower = shapes[s][0], upper = shapes[s][1];
        assert_true(band_reset(&a, N, lower, upper, &why));
        double x[N] = {0};
        for (ptrdiff_t i = 0; i < N; i++)
            for (ptrdiff_t c = i > lower ? i - lower : 0; c <= i + upper && c < N; c++) {
                *band_at(&a, i, c) = entry(i, c, lower > 0 && upper > 0);
                x[i] += *band_at(&a, i, c) * (double)(c - 4);
            }
        assert_true(band_factor(&a));
        band_solve(x, &a);
        for (int i = 0; i < N; i++)
            assert_true(fabs(x[i] - (i - 4)) < 1e-8);
    }
    band_clear(&a);
}

static void refuses_singular_matrices(void **state) {
    (void)state;
    const double corners[] = {4, NAN, INFINITY};
    band a = {0};
    fault why;
    for (size_t i = 0; i < COUNT(corners); i++) {
        assert_true(band_reset(&a, 2, 1, 1, &why));
        *band_at(&a, 0, 0) = 1;
        *band_at(&a, 0, 1) = *band_at(&a, 1, 0) = 2;
        *band_at(&a, 1, 1) = corners[i];
        assert_false(band_factor(&a));
    }
    band_clear(&a);
}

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
        cmocka_unit_test(solves_banded_systems),
        cmocka_unit_test(refuses_singular_matrices),
        cmocka_unit_test(recovers_polynomials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
