/* Bounds found over runs of samples, against each sample as a piece of its own. */
#include "support/rig.h"

#include <math.h>

enum { BITS = 60, PEAKS = 4 };

static uint32_t seed = 1;

/* A polynomial of this size in the rows -2..2, and zero in the others. */
static jy_piece random_piece(slong count, slong half, slong degree, double size) {
    jy_piece piece = {.first = 7, .count = count, .left = -half, .right = half, .degree = degree};
    jy_piece_allocate(&piece);
    for (slong j = -2; j <= 2; j++) {
        piece.exponent[half + j] = BITS;
        for (slong k = 0; k <= degree; k++) {
            const double c = (double)((seed = seed * 1664525 + 1013904223) >> 20) / 2048 - 1;
            fmpz_set_d(piece.mantissa + (half + j) * (degree + 1) + k, ldexp(size * c, BITS));
        }
    }
    return piece;
}

static void raise_all(double *most, const jy_measures *m) {
    const double found[PEAKS] = {m->residual.value, m->norm.value, m->top.value, m->dip.value};
    for (int i = 0; i < PEAKS; i++)
        most[i] = fmax(most[i], found[i]);
}

static void measure_singly(double *most, const rig *b, const jy_piece *piece, const engine *e) {
    jy_piece one = {.count = 1, .left = -2, .right = 2};
    jy_piece_allocate(&one);
    SCOPED(arb, x);
    for (one.first = piece->first; one.first < piece->first + piece->count; one.first++) {
        for (slong j = -2; j <= 2; j++) {
            jy_piece_row(x, piece, one.first, j, 128);
            one.exponent[j + 2] = BITS;
            arf_get_fmpz_fixed_si(one.mantissa + j + 2, arb_midref(x), -BITS);
        }
        jy_measures m;
        fault why;
        assert_true(jy_measure(&m, &b->model, &b->setup, &one, e, false, &why));
        raise_all(most, &m);
    }
    jy_piece_clear(&one);
}

/* The residual is sharp if it is above Y, and otherwise errs upwards. */
static void compare(rig *b, const jy_piece *piece, const engine *e, const double *expected) {
    const double limits[] = {0, expected[0] * (1 - 1e-9), expected[0] * (1 + 1e-9), INFINITY};
    for (size_t k = 0; k < COUNT(limits); k++) {
        b->setup.Y = limits[k];
        jy_measures m;
        fault why;
        double found[PEAKS] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        assert_true(jy_measure(&m, &b->model, &b->setup, piece, e, false, &why));
        raise_all(found, &m);
        for (int i = 0; i < PEAKS; i++) {
            assert_true(found[i] >= expected[i] - 1e-12);
            assert_true(found[i] <= expected[i] + (i > 0 ? 1e-12 : k < 3 ? 1e-8 : expected[i]));
        }
    }
}

static void runs_find_the_peaks_of_their_samples(void **state) {
    (void)state;
    const engine arb = engine_arb(64), *fast = engine_fast() ? engine_fast() : &arb;
    static const struct {
        slong count, half, degree, M;
        double size;
    } cases[] = {{129, 2, 3, 4000, 0.02},    {256, 2, 0, 4000, 0.02},  {300, 2, 2, 9000, 0.05},
                 {383, 2, 1, 900000, 0.01},  {384, 3, 4, 9000, 0.02},  {500, 2, 3, 900000, 0.05},
                 {1300, 40, 4, 9000, 0.05},  {512, 2, 1, 9000, 0.001}, {700, 2, 5, 9000, 0.03},
                 {640, 2, 2, 900000, 0.002}, {256, 2, 0, 4000, 0},     {777, 9, 3, 9000, 0.1}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        rig b;
        rig_init(&b, i % 2 ? LAX_WENDROFF : WIDE);
        b.setup.M = cases[i].M;
        fmpq_set_si(b.setup.origin, (slong)i, COUNT(cases));
        jy_piece piece =
            random_piece(cases[i].count, cases[i].half, cases[i].degree, cases[i].size);
        double expected[PEAKS] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        measure_singly(expected, &b, &piece, i < 3 ? &arb : fast);
        compare(&b, &piece, fast, expected);
        if (i < 2)
            compare(&b, &piece, &arb, expected);
        jy_piece_clear(&piece);
        rig_clear(&b);
    }
}

/* Between the states 4 and 2, x_{-2} = (1 - t^2)/64 lifts cell -2 by 1/32 at most, between the
 * first samples that are tried. A larger and constant x_8 sets the other peaks. */
static void a_peak_of_one_cell_alone_is_found(void **state) {
    (void)state;
    const engine arb = engine_arb(64);
    rig b;
    rig_init(&b, "f(u) = (u - 3)^2/2\nu_minus = 4\nu_plus = 2\nlambda = 1/2\nmethod = jiang_yu\n"
                 "scheme = lax_wendroff\n");
    b.setup.M = 1000000000;
    fmpq_set_si(b.setup.origin, 1, 4);
    jy_piece piece = {.count = 1001, .left = -2, .right = 8, .degree = 2};
    jy_piece_allocate(&piece);
    piece.exponent[0] = 6, piece.exponent[10] = 1;
    fmpz_set_si(piece.mantissa, 1), fmpz_set_si(piece.mantissa + 2, -1);
    fmpz_set_si(piece.mantissa + 30, 1);
    jy_measures m;
    fault why;
    assert_true(jy_measure(&m, &b.model, &b.setup, &piece, engine_fast() ? engine_fast() : &arb,
                           false, &why));
    assert_true(fabs(m.top.value - 4.03125) < 1e-12 && fabs(m.dip.value + 1) < 1e-12);
    assert_int_equal(m.top.sample, 500);
    jy_piece_clear(&piece);
    rig_clear(&b);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(runs_find_the_peaks_of_their_samples),
                                       cmocka_unit_test(a_peak_of_one_cell_alone_is_found)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
