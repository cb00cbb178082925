/* docs/theory/kinks.md: its steps on cases worked out by hand, and two schemes that need it. */
#include "support/tamper.h"
#include "support/witness.h"
#include "trusted/proof/line/feedback.h"
#include "trusted/proof/line/kinks.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"
#include "trusted/scheme/rows.h"

#include <math.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define assert_near(value, exact) assert_true(fabs((value) - (exact)) < 1e-5)

static void set_row(const engine *e, vec a, slong j, double lo, double hi) {
    e->set_doubles(e, vec_at(e, a, j), &lo, &hi, 1);
}

static void assert_row(const engine *e, vec a, double exact) {
    double lo, hi;
    e->get_doubles(e, &lo, &hi, a, 1);
    assert_near(lo, exact);
    assert_near(hi, exact);
}

/* On Godunov's sharp shock, row 0 of A is (1/2, -1/2, 0) or (0, -1/2, 1/2): it is (1/4, -1/2, 1/4)
 * +- (1, 0, -1)/4. With M in [1, 3], and an earlier term that moves row -1 by 2, the size is 8. */
static void a_row_is_split_along_its_switch(void **state) {
    (void)state;
    for (slong r = 0; r <= 2; r += 2) {
        witness w;
        witness_init(&w, STANDING, 12, 12);
        engine arb = engine_arb(64), *e = &arb;
        row_pool pool;
        assert_true(row_pool_init(&pool, e, 4, 16, &w.why));
        vec box = *row_pool_take(&pool, 1), *A = row_pool_take(&pool, 3);
        vec *x = row_pool_take(&pool, 6), *H = row_pool_take(&pool, 6);
        set_row(e, box, 0, 0.5 - 1e-7, 0.5 + 1e-7);
        set_row(e, box, 1, -0.5 - 1e-7, -0.5 + 1e-7);
        for (slong k = 0; k < 3; k++) {
            set_row(e, A[k], 0, k == 1 ? (double)r - 0.5 : 0, k == 1 ? (double)r - 0.5 : 0.5);
            set_row(e, x[1], k - 1, 1, 3);
        }
        kink_term terms[2] = {{.slack = 0.5}};
        banded_map T = {.frame = {0, 1}, .reach = 1, .kinks = terms, .kink_count = 1};
        machine *slopes = machine_new(w.setup.slopes, e, &w.why);
        kink_splitter *s = kink_splitter_new(&w.setup, slopes, e, &w.why);
        stage_view view = {.first_term = 4, .r = r, .box = box, .A = A, .x_slope = x, .H_slope = H};
        /* A full map takes no more terms, and an unbounded reading makes none. */
        T.kink_count = MAX_KINKS;
        kinks_split(&T, s, &view);
        assert_int_equal(T.kink_count, MAX_KINKS);
        T.kink_count = 1;
        set_row(e, x[4], -1, 0x1p30, 0x1p30);
        kinks_split(&T, s, &view);
        assert_int_equal(T.kink_count, 1);
        set_row(e, x[4], -1, 2, 2);
        kinks_split(&T, s, &view);
        assert_int_equal(T.kink_count, 2);
        for (slong k = 0; k < 3; k++) {
            assert_row(e, A[k], k == 1 ? (double)r - 0.5 : 0.25);
            assert_near(terms[1].reads[k], (double)(1 - k) / 4);
        }
        /* The radius and the size each leave room for rounding. */
        double lo, hi;
        e->get_doubles(e, &lo, &hi, H[5], 1);
        assert_room(lo, 2 * (1 + 0x1p-24));
        assert_near(terms[1].earlier[0], 0.25);
        assert_room(terms[1].slack, 1.5 * terms[1].earlier[0]);
        kink_splitter_free(s);
        machine_free(slopes);
        row_pool_clear(&pool);
        witness_clear(&w);
    }
}

/* The same row in both stages of SSP-RK2, with radii R/4, R, 16 R around it. The first term moves
 * row 0 of stage 1 by (1/4)(65/4) R; M moves it by as much and R/2, and row -1 by 5 R/32. The step
 * keeps 1/2 + (-1/2)/2 of that. */
static void a_term_goes_through_the_later_stages(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING "time = ssprk2", 12, 12);
    w.piece.kinks = true;
    w.piece.radius[piece_index(&w.piece, 0, 1)] = 16 * R;
    segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
    assert_true(segment_enclose(c, 0, 0));
    assert_int_equal(c->map.kink_count, 2);
    assert_above((c->z_hi - 0.5) / R, 2 * 65.0 / 16 + 0.5 + 5.0 / 32);
    assert_true(fabs(c->map.kinks[0].feeds[2] - 65.0 / 64) < 1e-3);
    segment_free(c);
    witness_clear(&w);
}

/* Of five phases the first is on the switch, where the hull has the radius lambda |u_plus| / 2. */
static void a_term_belongs_to_its_phase(void **state) {
    (void)state;
    witness w;
    witness_init(&w, GODUNOV "u_minus = 3/2\nu_plus = -1/2\nlambda = 2/5\n", 0, 0);
    w.piece.kinks = true;
    segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
    assert_true(segment_enclose(c, 0, 0));
    assert_int_equal(c->map.kink_count, 1);
    assert_near(c->map.kinks[0].feeds[1], 0.1 * (0.25 + 0.25));
    segment_free(c);
    witness_clear(&w);
}

static void assert_reads(const char *flux, int terms, const double expected[5]) {
    witness w;
    witness_init(&w, formatted(BURGERS "lambda = 1/2\ng(a, b, c, d) = %s\n", flux), 6, 6);
    w.piece.kinks = true;
    segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
    assert_true(segment_enclose(c, 0, 0));
    assert_int_equal(c->map.kink_count, terms);
    const double *reads = c->map.kinks[0].reads;
    for (int k = 0; k < 5; k++)
        assert_true(fabs(expected[2] * reads[k] / reads[2] - expected[k]) < 1e-3);
    segment_free(c);
    witness_clear(&w);
}

/* Row 2 is the first whose third difference is 0. In x that switch is (1, -4, 6, -4, 1), and the
 * radii fall by 4 a row. The other is (0, -1, 4, -5, 2) in rows 1 and 2, and 0 is no pivot. */
static void the_signs_of_a_switch_are_found(void **state) {
    (void)state;
    assert_reads("f(b) + abs(a - 3*b + 3*c - d)", 1, (double[]){16, -16, 6, -1, 1.0 / 16});
    assert_reads("f(b) + abs(b - 3*c + 2*d)", 2, (double[]){0, -4, 4, -1.25, 0.125});
}

typedef struct {
    witness w;
    segment *c;
    banded_map *T;
    response r;
} bench;

/* T is `entry` times the identity, y is 1/4, and there are no terms yet. */
static void bench_init(bench *b, const char *contents, double entry) {
    witness_init(&b->w, contents, 6, 6);
    b->w.piece.kinks = true;
    b->c = segment_new(&b->w.setup, &b->w.piece, engine_fast(), &b->w.why);
    banded_map *T = b->T = &b->c->map;
    for (slong phase = 0; phase < T->frame.phases; phase++)
        for (slong j = -b->c->K; j <= b->c->K; j++) {
            T->lo[banded_entry(T, phase, j, 0)] = T->hi[banded_entry(T, phase, j, 0)] = entry;
            T->y[banded_row(T, phase, j)] = 0.25;
        }
    assert_true(response_init(&b->r, T, 100, &b->w.why));
}

static void bench_clear(bench *b) {
    response_clear(&b->r);
    segment_free(b->c);
    witness_clear(&b->w);
}

static void what_a_term_leaves_over_widens_the_diagonal(void **state) {
    (void)state;
    bench b;
    bench_init(&b, STANDING, 0);
    kink_term term = {.target = 1, .slack = 0.25};
    slong small = banded_entry(b.T, 0, 1, 0);
    b.T->lo[small] = b.T->hi[small] = 1;
    kink_finish(&term, b.T, (double[]){-3, 0, 0}, (double[]){-1, 0, 0x1p30});
    assert_true(term.feeds[0] == -2);
    assert_room(b.T->hi[banded_entry(b.T, 0, 0, 0)], 1 + 3 * 0.25);
    assert_room(-b.T->lo[banded_entry(b.T, 0, 0, 0)], 1 + 3 * 0.25);
    /* An excess below the entry's last bit still counts. */
    assert_true(b.T->lo[small] < 1 && 1 < b.T->hi[small]);
    assert_true(isinf(b.T->hi[banded_entry(b.T, 0, 2, 0)]));
    bench_clear(&b);
}

/* v' = v/2 + w/4 + 1/4 with |w| <= |v|. The term follows 8 steps: its S is 2 and its loop 1/2, to
 * within 2^-8, so that closed its S is 4 and its M is 2. The row follows 2 steps, with S = 3/2 and
 * g = 3/8. The worst orbit tends to 1. In the second round the term acts through a later one. */
static void a_term_feeds_back_to_itself(void **state) {
    (void)state;
    for (slong last = 0; last < 2; last++) {
        bench b;
        bench_init(&b, STANDING, 0.5);
        b.T->kink_count = last + 1;
        b.T->kinks[0].reads[1] = -1;
        b.T->kinks[last].feeds[1] = -0.25;
        b.T->kinks[1].earlier[0] = 1;
        assert_true(response_build(&b.r, b.T, &b.w.why));
        const response_row *row = b.r.rows;
        while (row->j != 0)
            row++;
        double z, y;
        response_compare(&b.r, b.T);
        response_sums(&z, &y, &b.r, row, b.T);
        assert_above(y / (1 - z), 1);
        assert_true(fabs(y - 0.75) < 0.01 && fabs(row->gain - 3) < 0.04);
        assert_true(fabs(row->growth - (0.5 + 2 * 0.375)) < 0.01);
        /* 9 passes round the loop leave less than 2^-9. */
        assert_int_equal(b.r.delay, 8 * 9 * (last + 1));
        bench_clear(&b);
    }
}

static void the_closed_bounds_allow_for_rounding(void **state) {
    (void)state;
    feedback *f = feedback_new(1);
    f->direct[BOUND_ROWS] = 3;
    assert_int_equal(feedback_close(f, 1), 1);
    assert_room(f->closed[BOUND_ROWS], 3);
    feedback_free(f);
}

/* A loop of 1 never dies: all of the first bound |w| <= D is left, and the row must count it. */
static void what_is_left_of_a_term_counts(void **state) {
    (void)state;
    bench b;
    bench_init(&b, STANDING, 0);
    b.T->kink_count = 1;
    b.T->kinks[0] = (kink_term){.target = -1, .j = -1, .reads = {0, 1}, .feeds = {0, 1}};
    assert_true(response_build(&b.r, b.T, &b.w.why));
    assert_int_equal(b.r.rows->j, -1);
    assert_above(b.r.rows->rest, 1);
    bench_clear(&b);
}

/* The term reads row 1, which T fills with `entry` times row 2, and feeds row -1. So M of row -1 is
 * the largest of 1 and `entry`. An entry too large to follow is refused. */
static void a_term_may_grow_before_it_dies(void **state) {
    (void)state;
    static const double entries[] = {0.5, 3, 0x1p21};
    for (size_t n = 0; n < COUNT(entries); n++) {
        bench b;
        bench_init(&b, STANDING, 0);
        slong entry = banded_entry(b.T, 0, 1, 1);
        b.T->lo[entry] = b.T->hi[entry] = entries[n];
        b.T->kink_count = 1;
        b.T->kinks[0] = (kink_term){.j = 1, .target = -1, .reads = {0, 1}, .feeds = {0, 1}};
        assert_int_equal(response_build(&b.r, b.T, &b.w.why), n < 2);
        if (n < 2)
            assert_above(b.r.rows->growth, fmax(entries[n], 1));
        else
            assert_int_equal(b.r.count, 0);
        bench_clear(&b);
    }
}

/* Row -1 meets feeds of both signs with p = 0, and still allows for the product's rounding. */
static void the_loop_allows_for_rounding(void **state) {
    (void)state;
    bench b;
    bench_init(&b, STANDING, 0);
    b.T->kink_count = 1;
    b.T->kinks[0] = (kink_term){.j = 1, .target = -1, .reads = {0, 1}, .feeds = {1, 0, -1}};
    assert_true(response_build(&b.r, b.T, &b.w.why));
    assert_true(b.r.rows->gain > 1);
    bench_clear(&b);
}

static void a_growing_loop_is_refused(void **state) {
    (void)state;
    bench b;
    bench_init(&b, STANDING, 0.5);
    b.T->kink_count = 1;
    b.T->kinks[0].reads[1] = 1;
    b.T->kinks[0].feeds[1] = 4;
    assert_false(response_build(&b.r, b.T, &b.w.why));
    assert_contains(b.w.why.message, "feeds back");
    bench_clear(&b);
}

/* With T = 0, the one row that the term feeds gets the defect of the row that it reads. */
static void a_term_feeds_the_next_phase(void **state) {
    (void)state;
    bench b;
    bench_init(&b, MOVING, 0);
    b.T->kink_count = 1;
    b.T->kinks[0] = (kink_term){.phase = 1, .target = 1, .reads = {0, 1}, .feeds = {0, 0.5}};
    b.T->y[banded_row(b.T, 1, 0)] = 1;
    assert_true(response_build(&b.r, b.T, &b.w.why));
    response_compare(&b.r, b.T);
    for (const response_row *row = b.r.rows; row < b.r.rows + b.r.count; row++) {
        double z, y;
        response_sums(&z, &y, &b.r, row, b.T);
        bool fed = row->phase == 2 && row->j == 1, read = row->phase == 1 && row->j == 0;
        assert_above(y, fed ? 0.75 : read ? 1 : 0.25);
    }
    bench_clear(&b);
}

/* No row takes more than the piece's steps, so any more are those of the terms. */
static void the_rate_counts_the_rounds(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING, 12, 12);
    w.piece.steps = 8;
    w.piece.kinks = true;
    assert_true(holds(&w));
    assert_true(w.bounds.steps > w.piece.steps);
    witness_clear(&w);
}

/* At q = 0 the middle cell is 0, where JST's wave speed and sensor have kinks. */
static void jst_needs_its_kinks_split(void **state) {
    (void)state;
    static const tampering cases[] = {{1, "kinks", NULL, "not shown to contract"},
                                      {1, "kinks", "2", "\"kinks\""}};
    const char *path =
        proved("jst.cert", BURGERS "scheme = jst\nlambda = 0.8\ntime = rk4\nq = 0\n");
    assert_valid(path);
    assert_tamperings(path, cases, COUNT(cases));
}

static void godunov_under_weno5_passes_its_switch(void **state) {
    (void)state;
    assert_valid(
        proved("weno5-godunov.cert", BURGERS
               "lambda = 1/2\ntime = ssprk3\nq = 1/2\n"
               "edge(a, b, c) = 1e-6 + 13/12*(a - 2*b + c)^2 + (a - 4*b + 3*c)^2/4\n"
               "core(a, b, c) = 1e-6 + 13/12*(a - 2*b + c)^2 + (a - c)^2/4\n"
               "mix(x, y, z, a, b, c, d, e) = (x*(2*a - 7*b + 11*c) + y*(5*c + 2*d - b) + "
               "z*(2*c + 5*d - e))/(6*(x + y + z))\n"
               "rec(a, b, c, d, e) = mix(1/edge(a, b, c)^2, 6/core(b, c, d)^2, 3/edge(e, d, c)^2, "
               "a, b, c, d, e)\n"
               "g(a, b, c, d, e, h) = max(f(max(rec(a, b, c, d, e), 0)), "
               "f(min(rec(h, e, d, c, b), 0)))\n"));
}

static void terms_stay_where_they_are_proved(void **state) {
    (void)state;
    static const tampering implicit = {1, "kinks", "1", "the problem's own steps"};
    assert_tamperings(proved("implicit.cert", STANDING "time = backward_euler\nq = 1/4\n"),
                      &implicit, 1);
    for (int side = 0; side < 2; side++) {
        witness w;
        witness_init(&w, RANGED, 3, 6);
        w.piece.kinks = true;
        (side ? &w.piece.mu : &w.piece.q)->per_block = 3;
        assert_fails(&w, "blocks of one cell");
        witness_clear(&w);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_is_split_along_its_switch),
        cmocka_unit_test(a_term_goes_through_the_later_stages),
        cmocka_unit_test(what_a_term_leaves_over_widens_the_diagonal),
        cmocka_unit_test(a_term_feeds_back_to_itself),
        cmocka_unit_test(the_closed_bounds_allow_for_rounding),
        cmocka_unit_test(what_is_left_of_a_term_counts),
        cmocka_unit_test(a_term_belongs_to_its_phase),
        cmocka_unit_test(a_term_may_grow_before_it_dies),
        cmocka_unit_test(the_loop_allows_for_rounding),
        cmocka_unit_test(the_signs_of_a_switch_are_found),
        cmocka_unit_test(a_growing_loop_is_refused),
        cmocka_unit_test(a_term_feeds_the_next_phase),
        cmocka_unit_test(the_rate_counts_the_rounds),
        cmocka_unit_test(jst_needs_its_kinks_split),
        cmocka_unit_test(godunov_under_weno5_passes_its_switch),
        cmocka_unit_test(terms_stay_where_they_are_proved)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
