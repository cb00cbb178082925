#include "numerics/band.h"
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
    for (size_t s = 0; s < COUNT(shapes); s++) {
        ptrdiff_t lower = shapes[s][0], upper = shapes[s][1];
        assert_true(band_reset(&a, N, lower, upper));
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
    for (size_t i = 0; i < COUNT(corners); i++) {
        assert_true(band_reset(&a, 2, 1, 1));
        *band_at(&a, 0, 0) = 1;
        *band_at(&a, 0, 1) = *band_at(&a, 1, 0) = 2;
        *band_at(&a, 1, 1) = corners[i];
        assert_false(band_factor(&a));
    }
    band_clear(&a);
}

static void fill(band *a, ptrdiff_t lower, ptrdiff_t upper) {
    assert_true(band_reset(a, N, lower, upper));
    for (ptrdiff_t i = 0; i < N; i++)
        for (ptrdiff_t c = i - lower; c <= i + upper; c++)
            *band_at(a, i, c) = c < 0 || c >= N ? NAN : entry(i, c, false);
}

static double dense(const band *a, ptrdiff_t row, ptrdiff_t column) {
    return column - row < -a->lower || column - row > a->upper ? 0 : *band_at(a, row, column);
}

static void products_agree_with_dense_ones(void **state) {
    (void)state;
    band a = {0}, b = {0}, c = {0};
    fill(&a, 1, 3);
    fill(&b, 2, 0);
    assert_true(band_multiply(&c, &a, &b));
    band_add(&c, &a, -2);
    band_add_identity(&c);
    double x[N], y[N];
    for (int i = 0; i < N; i++)
        x[i] = y[i] = i - 4;
    band_apply(y, &c, x);
    for (int i = 0; i < N; i++) {
        double image = x[i];
        for (int j = 0; j < N; j++) {
            double sum = (i == j) - 2 * dense(&a, i, j);
            for (int k = 0; k < N; k++)
                sum += dense(&a, i, k) * dense(&b, k, j);
            assert_true(dense(&c, i, j) == sum);
            image += sum * x[j];
        }
        assert_true(y[i] == image);
    }
    for (int shift = -4; shift <= 4; shift++) {
        assert_true(band_window(&c, &a, N - 8, shift));
        for (int i = 0; i < N - 8; i++)
            for (int j = 0; j < N - 8; j++)
                assert_true(dense(&c, i, j) == dense(&a, 4 + i + shift, 4 + j));
    }
    band_clear(&a);
    band_clear(&b);
    band_clear(&c);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_banded_systems),
        cmocka_unit_test(refuses_singular_matrices),
        cmocka_unit_test(products_agree_with_dense_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
