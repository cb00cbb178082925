/* Lemma 2 of docs/theory/inverse.md, against closed forms and a plain dense computation. */
#include "support/harness.h"
#include "trusted/proof/standing/approximate.h"

#include <math.h>
#include <stdlib.h>

static const context CTX = {.jobs = 1};

static void assert_near(double found, double expected, double tolerance) {
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("%.12g is not %.12g", found, expected);
}

/* Row j is behind v_{j-1} + here v_j + ahead v_{j+1}. */
static line_operator constant_operator(double behind, double here, double ahead) {
    line_operator t;
    fault why;
    assert_true(operator_init(&t, 1, 1, 3, &why));
    for (slong r = 0; r < 7; r++)
        t.middle[3 * r] = behind, t.middle[3 * r + 1] = here, t.middle[3 * r + 2] = ahead;
    return t;
}

static bool holds(inverse_bounds *b, line_operator *t, slong reach, fault *why) {
    return operator_invert(b, t, reach, &CTX, why) && inverse_holds(b, why);
}

/* The inverse of -2 + shift has the rows -(1/2, 1/4, ...), of norm 1. */
static void the_bounds_are_those_of_a_geometric_series(void **state) {
    (void)state;
    line_operator t = constant_operator(0, -2, 1);
    inverse_bounds b;
    fault why;
    for (slong r = 0; r < 7; r++)
        t.excess[r] = 0.25, t.defect[0][r] = 0.5, t.defect[1][r] = 0.125;
    assert_true(holds(&b, &t, 40, &why));
    assert_near(b.sum, 0.75, 1e-8);
    assert_near(b.error[0], 0.5 / 0.75, 1e-8);
    assert_near(b.error[1], 0.125 / 0.75, 1e-8);
    assert_near(b.gain, 1 / 0.75, 1e-8);
    assert_true(b.sum > 0.75 && b.right < 1e-8);
    assert_near(operator_row_error(&t, &b, 1, 0), 0.5 + 0.25 * 0.5 / 0.75, 1e-8);
    t.defect[0][0] = 0.76; /* the left tail alone */
    assert_false(holds(&b, &t, 40, &why));
    assert_contains(why.message, "z + Y < 1 fails: the left side reaches 1.02");
    t.excess[6] = 1.5;
    assert_false(holds(&b, &t, 40, &why));
    assert_true(isinf(b.gain) && isinf(b.error[0]) && isinf(b.error[2]));
    operator_clear(&t);
}

/* Rows 0 and 1 both read v_0 alone: there is a left inverse, but F = 0 may have no solution. */
static void a_left_inverse_is_not_enough(void **state) {
    (void)state;
    line_operator t = constant_operator(0, 1, 0);
    inverse_bounds b;
    fault why;
    for (slong r = 4; r < 7; r++)
        t.middle[3 * r] = 1, t.middle[3 * r + 1] = 0;
    assert_false(holds(&b, &t, 6, &why));
    assert_true(b.sum < 1);
    assert_contains(why.message, "not shown to be injective");
    operator_clear(&t);
}

static void extreme_matrices_are_refused(void **state) {
    (void)state;
    const double diagonals[] = {0, -1e100, NAN};
    const char *reasons[] = {"z + Y < 1 fails", "too large to bound", "too large to bound"};
    inverse_bounds b;
    fault why;
    for (size_t i = 0; i < COUNT(diagonals); i++) {
        line_operator t = constant_operator(0, diagonals[i], 0);
        assert_false(holds(&b, &t, 2, &why));
        assert_contains(why.message, reasons[i]);
        operator_clear(&t);
    }
    line_operator t = constant_operator(0, 1, 0);
    t.excess[3] = NAN;
    assert_false(holds(&b, &t, 2, &why));
    t.excess[3] = 0;
    assert_false(holds(&b, &t, 400000, &why));
    assert_contains(why.message, "the piece is too large");
    operator_clear(&t);
    assert_false(operator_init(&t, 8, 8, 20000, &why));
    assert_contains(why.message, "the piece is too large");
    operator_clear(&t);
}

enum { M = 2, K = 3, REACH = 2, LAST = K + REACH, FAR = 16, SIZE = (2 * FAR + 1) * M };

static slong kept_row(slong r) {
    slong j = r / M - FAR;
    return ((j < -K ? -K : j > K ? K : j) + K) * M + r % M;
}

typedef struct {
    double T[SIZE][SIZE], A[SIZE][SIZE], norms[(2 * K + 1) * M];
} dense;

/* T0, and the A that the checker chooses, on a window that holds every distinct row. */
static void make_dense(dense *d, const line_operator *t) {
    for (slong i = 0; i < (2 * K + 1) * M * 3 * M; i++)
        d->norms[i / (3 * M)] += fabs(t->middle[i]);
    approximate_inverse x;
    fault why;
    assert_true(approximate_init(&x, t, d->norms, LAST + REACH, REACH, &why));
    for (slong r = REACH * M; r < SIZE - REACH * M; r++) {
        slong j = r / M - FAR;
        for (slong k = 0; k < 3 * M; k++)
            d->T[r][(r / M - 1) * M + k] = t->middle[kept_row(r) * 3 * M + k];
        approximate_row(d->A[r] + (r / M - REACH) * M, &x,
                        j < -LAST  ? -LAST
                        : j > LAST ? LAST
                                   : j,
                        r % M);
    }
    approximate_clear(&x);
}

static inverse_bounds dense_bounds(const dense *d, const line_operator *t) {
    inverse_bounds b = {0};
    for (slong i = 6 * M; i < SIZE - 6 * M; i++) {
        double left = 0, right = 0, excess = 0, Y = 0, size = 0;
        for (slong k = 0; k < SIZE; k++) {
            double AT = 0, TA = 0;
            for (slong j = 0; j < SIZE; j++)
                AT += d->A[i][j] * d->T[j][k], TA += d->T[i][j] * d->A[j][k];
            left += fabs((i == k) - AT);
            right += fabs((i == k) - TA) * d->norms[kept_row(k)] / d->norms[kept_row(i)];
            size += fabs(d->A[i][k]);
            excess += fabs(d->A[i][k]) * t->excess[kept_row(k)];
            Y += fabs(d->A[i][k]) * t->defect[0][kept_row(k)];
        }
        b.left = fmax(b.left, left), b.right = fmax(b.right, right);
        b.sum = fmax(b.sum, left + excess + Y);
        b.error[0] = fmax(b.error[0], Y / (1 - left - excess));
        b.gain = fmax(b.gain, size / (1 - left - excess));
    }
    return b;
}

static double noise(slong i) {
    return sin((double)(i * i % 977));
}

static void the_bounds_match_a_dense_computation(void **state) {
    (void)state;
    for (slong seed = 1; seed <= 12; seed++) {
        line_operator t;
        inverse_bounds found;
        fault why;
        assert_true(operator_init(&t, M, 1, K, &why));
        for (slong r = 0; r < (2 * K + 1) * M; r++) {
            for (slong k = 0; k < 3 * M; k++)
                t.middle[r * 3 * M + k] = noise(100 * seed + r * 3 * M + k) - 4 * (k == M + r % M);
            t.excess[r] = fabs(noise(seed + r)) / 4, t.defect[0][r] = fabs(noise(7 * seed + r));
        }
        dense *d = calloc(1, sizeof *d);
        assert_non_null(d);
        make_dense(d, &t);
        inverse_bounds expected = dense_bounds(d, &t);
        assert_true(operator_invert(&found, &t, REACH, &CTX, &why));
        assert_near(found.left, expected.left, 1e-7);
        assert_near(found.right, expected.right + expected.left, 1e-7);
        assert_near(found.sum, expected.sum, 1e-7);
        assert_near(found.error[0], expected.error[0], 1e-7);
        assert_near(found.gain, expected.gain, 1e-7);
        assert_true(found.left < 0.8);
        free(d);
        operator_clear(&t);
    }
}

/* The product is exact here, so all of the bound is the allowance 2^-42 (1 + |a| s). */
static void rounding_in_the_product_is_counted(void **state) {
    (void)state;
    line_operator t = constant_operator(0, -1, 0);
    inverse_bounds b;
    fault why;
    assert_true(holds(&b, &t, 1, &why));
    assert_near(b.left, 0x1p-41, 0x1p-48);
    operator_clear(&t);
}

static void intervals_become_a_middle_and_an_excess(void **state) {
    (void)state;
    engine e = engine_arb(64);
    line_operator t;
    fault why;
    assert_true(operator_init(&t, 1, 1, 1, &why));
    const double radii[] = {1, 2, 4, 2, 1}, lo[] = {1, -3, 0, -4, 0, 0, 0, 0, 0};
    double hi[] = {2, -1, 0, 2, 0, 0, 0, 0, 0x1p-310};
    vec radius = e.create(&e, 5), lanes = e.create(&e, 9);
    e.set_doubles(&e, radius, radii, radii, 5);
    e.set_doubles(&e, lanes, lo, hi, 9);
    assert_true(operator_set_slopes(&t, &e, lanes, radius));
    assert_true(t.middle[0] == 0.75 && t.middle[1] == -1 && t.middle[3] == -1 && t.middle[8] == 0);
    assert_near(t.excess[0], 3.25, 1e-8);
    assert_true(t.excess[0] > 3.25 && t.excess[1] >= 0.5 && t.excess[2] >= 0x1p-311);
    e.set_doubles(&e, lanes, lo, hi, 9);
    assert_true(operator_set_defect(&t, 1, &e, lanes, radius));
    assert_true(t.defect[1][0] == 1 && t.defect[1][1] == 0.75);
    hi[1] = INFINITY;
    e.set_doubles(&e, lanes, lo, hi, 9);
    assert_false(operator_set_defect(&t, 1, &e, lanes, radius));
    e.set_doubles(&e, lanes, lo, hi, 9);
    assert_false(operator_set_slopes(&t, &e, lanes, radius));
    e.destroy(&e, radius, 5), e.destroy(&e, lanes, 9);
    operator_clear(&t);
}

static void a_shortened_operator_keeps_the_largest_defects(void **state) {
    (void)state;
    line_operator t = constant_operator(0, 1, 0);
    const double defects[] = {5, 1, 2, 3, 7, 1, 4};
    for (slong r = 0; r < 7; r++)
        t.defect[0][r] = t.excess[r] = t.middle[3 * r] = defects[r];
    line_operator brief = operator_shortened(&t, 1);
    assert_true(brief.defect[0][0] == 5 && brief.defect[0][1] == 3 && brief.defect[0][2] == 7);
    assert_true(brief.excess[0] == 2 && brief.middle[3] == 3);
    operator_clear(&t);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bounds_are_those_of_a_geometric_series),
        cmocka_unit_test(a_left_inverse_is_not_enough),
        cmocka_unit_test(extreme_matrices_are_refused),
        cmocka_unit_test(the_bounds_match_a_dense_computation),
        cmocka_unit_test(rounding_in_the_product_is_counted),
        cmocka_unit_test(intervals_become_a_middle_and_an_excess),
        cmocka_unit_test(a_shortened_operator_keeps_the_largest_defects)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
