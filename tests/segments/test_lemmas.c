/* Lemmas 2 to 4 and the theorem, on witnesses small enough to work out by hand. */
#include "support/witness.h"
#include "trusted/proof/line/cover.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"
#include "trusted/proof/segments/stated.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void one_step_bounds_are_the_closed_forms(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 6, 6);
    *coefficient(&w, 0, 0) = 0.375 * R;
    assert_true(holds(&w));
    assert_above(w.bounds.Z, 0.625);
    assert_above(w.bounds.sum, 0.625 + 0.1875);
    assert_above(w.bounds.error, 0.5);
    assert_above(w.bounds.seam[0], 0.5);
    assert_above(w.bounds.gain, 1 / 0.375);
    assert_above(w.bounds.growth, 1);
    stated_bounds f;
    assert_true(piece_measure(&f, &w.setup, &w.piece, &w.bounds, &w.why));
    assert_above(f.rate, 0.625);
    assert_above(1 / f.basin, 1 / (2 * R * 0.5));
    assert_above(f.u_hi, 1 + R / 2);
    assert_above(-f.u_lo, 1 + 2 * R);
    *coefficient(&w, 0, 0) = 0.749 * R;
    assert_true(holds(&w));
    *coefficient(&w, 0, 0) = 0.751 * R;
    assert_fails(&w, "Y + Z r < r fails in row 0");
    witness_clear(&w);
}

static void stated_bounds_are_the_closed_forms(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 0, 6);
    w.piece.q.per_block = 2;
    *coefficient(&w, 2, 1) = -1;
    piece_bounds b = {.Z = 0.25, .steps = 2, .error = 0.5, .growth = 4, .z_lo = -1, .z_hi = 2};
    stated_bounds f;
    for (slong j = -2; j <= 2; j += 4) {
        w.piece.radius[piece_index(&w.piece, 0, j)] /= j < 0 ? 2 : 8;
        assert_true(piece_measure(&f, &w.setup, &w.piece, &b, &w.why));
        assert_above(1 / f.basin, 1 / (2 * R / (j < 0 ? 2 : 8) * 0.5 / 4));
    }
    assert_above(f.rate, 0.5);
    assert_above(-f.u_lo, 2);
    assert_above(f.u_hi, 4);
    /* t^2 has slope 2 in t, so 16 in q; each of two segments adds 4 * error * radius. */
    assert_above(f.lipschitz, 2 * (1 + 2 * (16 + 4 * 0.5 * R / 4 * 2 * 4)));
    b.error = 1;
    assert_false(piece_measure(&f, &w.setup, &w.piece, &b, &w.why));
    witness_clear(&w);
}

static void every_segment_and_both_seams_are_checked(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 3, 9);
    w.piece.q.blocks = 2;
    w.piece.q.per_block = 3;
    *coefficient(&w, 0, 0) = 0.25 * R;
    *coefficient(&w, 1, 0) = 0.125 * R;
    assert_true(holds(&w));
    assert_above(w.bounds.seam[0], 0.125 / 0.75);
    assert_above(w.bounds.seam[1], 0.375 / 0.75);
    /* Too far from the shock in the first segment alone, in the last, and at the middle point. */
    static const double paths[][3] = {{0.4, -0.4, 0}, {0.4, 0.4, 0}, {0.77, 0, -0.77}};
    for (size_t n = 0; n < COUNT(paths); n++) {
        for (slong power = 0; power < 3; power++)
            *coefficient(&w, power, 0) = paths[n][power] * R;
        assert_fails(&w, "Y + Z r < r fails");
        assert_int_equal(w.bounds.worst[0], n == 0 ? 0 : n == 1 ? 5 : 2);
    }
    witness_clear(&w);
}

static void several_steps_close_what_one_cannot(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 6, 6);
    w.piece.radius[piece_index(&w.piece, 0, 0)] = R / 16;
    assert_fails(&w, "in row 0");
    w.piece.steps = 50;
    assert_true(holds(&w));
    assert_true(w.bounds.steps > 2 && w.bounds.Z < 0.26);
    /* Row 0 sums to 1/2 + 2 after a step, and its rest is at least half the stopping point. */
    assert_true(w.bounds.growth > 2.5 / (1 - 0.125) && w.bounds.gain > 3.5);
    w.piece.radius[piece_index(&w.piece, 0, 0)] = R * 0x1p-30;
    assert_fails(&w, "without bound");
    witness_clear(&w);
}

static void improper_witnesses_are_refused(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 6, 6);
    for (int side = 0; side < 2; side++) {
        fmpq *rate = side ? w.setup.alpha : w.setup.beta;
        fmpq_one(rate);
        assert_fails(&w, "must exceed 1");
        fmpq_set_si(rate, 4, 1);
        axis *a = side ? &w.piece.q : &w.piece.mu;
        fmpq_add_si(a->lo, a->lo, 1);
        assert_fails(&w, "ends before it begins");
        fmpq_set(a->lo, a->hi);
    }
    static const double radii[] = {0, -1e-6, NAN};
    for (size_t n = 0; n < COUNT(radii); n++) {
        w.piece.radius[4] = radii[n];
        assert_fails(&w, "not positive");
    }
    witness_clear(&w);
    /* The slope of this term is zero wherever it exists; only its value shows the hole. */
    witness_init(&w,
                 "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
                 "g(a, b) = (f(a) + f(b))/2 - (b - a) + 0*log(2*a - b + 5/4)\n",
                 0, 0);
    *coefficient(&w, 0, 0) = -0.75;
    assert_fails(&w, "not defined and Lipschitz");
    witness_clear(&w);
}

enum { WIDE = 120 };

/* Lemma 2's sums for one row, by dense products on a long line. */
static void dense_row(double *z, double *y, const segment *c, slong phase, slong j, slong steps) {
    const model *m = c->model;
    double p[2 * WIDE + 1] = {0}, norm = 1;
    p[WIDE + j] = 1;
    *z = *y = 0;
    for (slong step = 0; step < steps && norm > 0.25; step++) {
        double next[2 * WIDE + 1] = {0};
        slong before = (phase + m->frame.phases - m->frame.advance) % m->frame.phases,
              shift = phase < m->frame.advance;
        for (slong i = 3 - WIDE; i < WIDE - 3; i++) {
            slong row = FLINT_MAX(-c->K, FLINT_MIN(i, c->K));
            *y += fabs(p[WIDE + i]) * c->map.y[banded_row(&c->map, phase, row)];
            for (slong l = -1; l <= 1; l++) {
                slong n = banded_entry(&c->map, phase, row, l);
                *z += fabs(p[WIDE + i]) * (c->map.hi[n] - c->map.lo[n]) / 2;
                next[WIDE + i + shift + l] += p[WIDE + i] * (c->map.hi[n] + c->map.lo[n]) / 2;
            }
        }
        norm = 0;
        for (size_t i = 0; i < COUNT(p); i++)
            norm += fabs(p[i] = next[i]);
        phase = before;
    }
    *z += norm;
}

static void responses_bound_dense_powers_in_all_rows(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 12; trial++) {
        unsigned seed = trial;
        witness w;
        witness_init(&w, trial % 2 ? MOVING : STANDING, 6, 6);
        segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
        for (slong n = 0; n < 3 * banded_rows(&c->map); n++) {
            double size = trial % 3 == 0 && n / banded_rows(&c->map) != 1 ? 5e-6 : 0.55;
            c->map.lo[n] = size * (2.0 * rand_r(&seed) / RAND_MAX - 1);
            c->map.hi[n] = c->map.lo[n] + size * 0.01 * rand_r(&seed) / RAND_MAX;
            c->map.y[n % banded_rows(&c->map)] = 0.1 * rand_r(&seed) / RAND_MAX;
        }
        response r;
        assert_true(response_init(&r, &c->map, 7, &w.why) && response_build(&r, &c->map, &w.why));
        response_compare(&r, &c->map);
        for (slong phase = 0; phase < c->model->frame.phases; phase++)
            for (slong j = -60; j <= 60; j++) {
                const response_row *nearest = NULL;
                for (const response_row *row = r.rows; row < r.rows + r.count; row++)
                    if (row->phase == phase &&
                        (!nearest || labs(row->j - j) < labs(nearest->j - j)))
                        nearest = row;
                double z, y, exact_z, exact_y;
                response_sums(&z, &y, &r, nearest, &c->map);
                dense_row(&exact_z, &exact_y, c, phase, j, 7);
                assert_true(z + y >= exact_z + exact_y - (trial % 3 ? 1e-6 : 0));
                assert_true(fabs(z - exact_z) < 1e-3 && fabs(y - exact_y) < 1e-4);
            }
        /* Slopes that leave T0 on either side count. */
        for (int side = 0; side < 2; side++) {
            double z[2], y,
                *end = (side ? c->map.hi : c->map.lo) + banded_entry(&c->map, 0, r.rows->j, 0);
            for (int moved = 0; moved < 2; moved++) {
                *end += moved * (side ? 4 : -1);
                response_compare(&r, &c->map);
                response_sums(&z[moved], &y, &r, r.rows, &c->map);
            }
            assert_true(z[1] > z[0] + 0.99);
        }
        c->map.hi[0] = INFINITY;
        assert_false(response_build(&r, &c->map, &w.why));
        response_clear(&r);
        segment_free(c);
        witness_clear(&w);
    }
    assert_true(round_up(1) > 1 + 0x1p-26 && round_up(0) > 0);
}

static void gluing_needs_room_in_every_row(void **state) {
    (void)state;
    witness a, b;
    witness_init(&a, STANDING, 0, 6);
    witness_init(&b, STANDING, 6, 12);
    for (slong j = -2; j <= 2; j++)
        for (int sign = -1; sign <= 1; sign += 2) {
            *coefficient(&b, 0, j) = sign * 0.5 * b.piece.radius[2 + j];
            assert_true(glues(&a, &b, 0.49, 0));
            assert_false(glues(&a, &b, 0.51, 0) || glues(&a, &b, NAN, 0));
            *coefficient(&b, 0, j) = 0;
        }
    /* Either ball may be the larger, but not each in some row. */
    a.piece.radius[0] *= 4;
    assert_true(glues(&a, &b, 0.5, 0) && glues(&b, &a, 0.5, 0));
    b.piece.radius[4] *= 4;
    assert_false(glues(&a, &b, 0.5, 0));
    witness_clear(&a);
    witness_clear(&b);

    /* At q = 1 the shifted step has x_0 = -1/2. Shifted, each radius is off by 4 on one side. */
    witness_init(&a, STANDING, 18, 24);
    witness_init(&b, STANDING, 0, 6);
    assert_false(glues(&a, &b, 0, 1));
    *coefficient(&a, 0, 0) = -0.5;
    assert_true(glues(&a, &b, 0.24, 1));
    assert_false(glues(&a, &b, 0.26, 1));
    /* Only the row beyond the window sees this one. */
    *coefficient(&b, 0, 2) = R / 8;
    assert_false(glues(&a, &b, 0, 1));
    witness_clear(&a);
    witness_clear(&b);
}

typedef struct {
    const char *contents, *reason; /* NULL if they cover the claim */
    int count;
    slong pieces[4][4]; /* q.lo, q.hi, mu.lo, mu.hi, in 24ths */
} covering;

static void pieces_must_cover_the_claim_exactly(void **state) {
    (void)state;
#define PART "q in [1/8, 1/2]\n"
    static const covering cases[] = {
        {STANDING PART, NULL, 2, {{3, 6}, {6, 12}}},
        {STANDING PART, "do not cover", 0, {{0}}},
        {STANDING PART, "stop at q = 1/4", 1, {{3, 6}}},
        {STANDING PART, "gap", 1, {{4, 12}}},
        {STANDING PART, "gap", 2, {{3, 6}, {7, 12}}},
        {STANDING PART, "overlap", 2, {{3, 6}, {5, 12}}},
        {STANDING PART, "beyond the claim", 1, {{3, 13}}},
        {STANDING PART, "beyond the claim", 2, {{3, 12}, {3, 12}}},
        {STANDING PART, "beyond the claim", 1, {{3, 12, 0, 1}}},
        {STANDING, "does not glue to the shifted", 1, {{0, 24}}},
        {MOVING, "beyond the claim", 1, {{0, 9}}},
        {MOVING, "does not glue to the shifted", 1, {{0, 8}}},
        {STANDING "samples = 2\n", NULL, 3, {{0, 0}, {12, 12}, {24, 24}}},
        {STANDING "samples = 2\n", "gap", 2, {{0, 0}, {24, 24}}},
        {STANDING "samples = 2\n", "gap", 1, {{0, 24}}},
        {STANDING "samples = 1\n", "gap", 2, {{0, 0}, {12, 24}}},
        {RANGED PART, NULL, 3, {{3, 6, 6, 9}, {6, 12, 6, 9}, {3, 12, 9, 12}}},
        {RANGED PART, "do not cover", 1, {{3, 12, 6, 9}}},
        {RANGED PART, "gap", 1, {{3, 12, 7, 12}}},
        {RANGED PART, "gap", 2, {{3, 12, 6, 9}, {3, 12, 10, 12}}},
        {RANGED PART, "gap", 2, {{3, 6, 6, 12}, {6, 12, 6, 9}}},
        {RANGED PART, "gap", 2, {{3, 6, 6, 12}, {6, 12, 9, 12}}},
        {RANGED PART, "beyond the claim", 1, {{3, 12, 6, 13}}},
    };
    for (const covering *test = cases; test < cases + COUNT(cases); test++) {
        witness w;
        witness_init(&w, test->contents, 0, 0);
        cover c;
        cover_init(&c, &w.setup.model);
        bool ok = true;
        for (int n = 0; ok && n < test->count; n++) {
            set_axis(&w.piece.q, test->pieces[n][0], test->pieces[n][1]);
            set_axis(&w.piece.mu, test->pieces[n][2], test->pieces[n][3]);
            ok = piece_cover(&c, &w.setup, &w.piece, (double[]){0.1, 0.1}, &w.why);
        }
        assert_int_equal(ok && cover_finish(&c, &w.why), !test->reason);
        if (test->reason)
            assert_contains(w.why.message, test->reason);
        cover_clear(&c);
        witness_clear(&w);
    }
}

static void neighbours_must_glue_at_the_ends_that_meet(void **state) {
    (void)state;
    for (int far = 0; far < 2; far++) {
        witness w;
        witness_init(&w, STANDING, 0, 6);
        cover c;
        cover_init(&c, &w.setup.model);
        assert_true(
            piece_cover(&c, &w.setup, &w.piece, (double[]){far ? 0 : 0.9, far ? 0.9 : 0}, &w.why));
        set_axis(&w.piece.q, 6, 12);
        *coefficient(&w, 0, 0) = R / 2;
        assert_int_equal(
            piece_cover(&c, &w.setup, &w.piece, (double[]){far ? 0.9 : 0, far ? 0 : 0.9}, &w.why),
            !far);
        cover_clear(&c);
        witness_clear(&w);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_step_bounds_are_the_closed_forms),
        cmocka_unit_test(stated_bounds_are_the_closed_forms),
        cmocka_unit_test(every_segment_and_both_seams_are_checked),
        cmocka_unit_test(several_steps_close_what_one_cannot),
        cmocka_unit_test(improper_witnesses_are_refused),
        cmocka_unit_test(responses_bound_dense_powers_in_all_rows),
        cmocka_unit_test(gluing_needs_room_in_every_row),
        cmocka_unit_test(pieces_must_cover_the_claim_exactly),
        cmocka_unit_test(neighbours_must_glue_at_the_ends_that_meet)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
