/* The segment theorem where one segment, one row or the last bit decides. */
#include "support/witness.h"
#include "trusted/proof/line/cover.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"
#include "trusted/proof/segments/stated.h"

#include <math.h>

#define OWN_FLUX "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define UPWIND OWN_FLUX "lambda = 1/2\ng(a, b) = max(max(a, 0)^2, min(b, 0)^2)/2"

typedef struct {
    double sum, error;
} peaks;

/* The largest z + y and y/(1 - z) from Lemma 2's sums on segment (i, 0); y is taken at the grid
 * point `point`, unless that is negative. */
static peaks peaks_of(witness *w, slong i, slong point) {
    segment *c = segment_new(&w->setup, &w->piece, engine_fast(), &w->why);
    response r;
    assert_true(segment_enclose(c, i, 0));
    assert_true(response_init(&r, &c->map, 1, &w->why) && response_build(&r, &c->map, &w->why));
    response_compare(&r, &c->map);
    if (point >= 0)
        segment_enclose_point(c, point);
    peaks most = {0, 0};
    for (size_t n = 0; n < r.count; n++) {
        double z, y;
        response_sums(&z, &y, &r, r.rows + n, &c->map);
        most = (peaks){fmax(most.sum, z + y), fmax(most.error, y / (1 - z))};
    }
    response_clear(&r);
    segment_free(c);
    return most;
}

/* The slopes differ from segment to segment, in q and in lambda, and a middle segment comes first.
 */
static void seams_use_their_own_corner_and_leave_room(void **state) {
    (void)state;
    witness w;
    witness_init(&w, RANGED, 3, 9);
    set_axis(&w.piece.mu, 10, 12);
    for (slong n = 0; n < 5; n++)
        w.piece.radius[n] *= 1024;
    *coefficient(&w, 0, 0) = 32 * R;
    *coefficient(&w, 1, 0) = 16 * R;
    assert_true(holds(&w));
    peaks whole = peaks_of(&w, 0, -1);
    assert_room(w.bounds.sum, whole.sum);
    assert_room(w.bounds.error, whole.error);
    w.piece.q.per_block = 2;
    for (w.piece.mu.per_block = 1; w.piece.mu.per_block <= 3; w.piece.mu.per_block++) {
        assert_true(holds(&w));
        double first = peaks_of(&w, 0, 0).error, last = peaks_of(&w, 1, 2).error;
        assert_room(w.bounds.seam[0], first);
        assert_room(w.bounds.seam[1], last);
    }
    witness_clear(&w);
}

static void a_hole_counts_in_any_segment_and_any_slope(void **state) {
    (void)state;
    /* u_0 = 2q meets the pole in the first segment alone; the root has no slope in b at u_plus. */
    static const char *const terms[] = {"0/(12*a - 1)", "(b - a)*sqrt(abs(b + 1))/8"};
    for (size_t n = 0; n < COUNT(terms); n++) {
        witness w;
        witness_init(&w, formatted("%s + %s\n", UPWIND, terms[n]), 0, 6);
        w.piece.q.per_block = 3;
        assert_fails(&w, "not defined and Lipschitz");
        assert_int_equal(w.bounds.worst[0], n);
        witness_clear(&w);
    }
}

/* The row's limit is x_0 = 3R/4, which 12 bits cannot resolve. */
static void the_second_engine_judges_what_the_first_cannot(void **state) {
    (void)state;
    const engine coarse = engine_arb(12);
    const context quiet = {.jobs = 1};
    witness w;
    witness_init(&w, STANDING, 6, 6);
    for (int over = 0; over < 2; over++) {
        *coefficient(&w, 0, 0) = (over ? 0.751 : 0.749) * R;
        assert_false(piece_check(&w.bounds, &w.setup, &w.piece, &coarse, NULL, &quiet, &w.why));
        assert_int_equal(
            piece_check(&w.bounds, &w.setup, &w.piece, &coarse, engine_fast(), &quiet, &w.why),
            !over);
    }
    witness_clear(&w);
}

static void a_piece_past_the_budget_is_refused(void **state) {
    (void)state;
    const engine fine = engine_arb(1 << 22);
    witness w;
    witness_init(&w, STANDING, 6, 6);
    assert_null(segment_new(&w.setup, &w.piece, &fine, &w.why));
    assert_contains(w.why.message, "too large");
    witness_clear(&w);
}

static void blame_names_the_grid_point(void **state) {
    (void)state;
    for (int ranged = 0; ranged < 2; ranged++) {
        witness w;
        witness_init(&w, ranged ? RANGED : STANDING, 0, 6);
        set_axis(&w.piece.mu, 6, 12);
        w.why = (fault){.kind = FAULT_REFUSED, .message = "no"};
        piece_blame(&w.why, &w.setup, &w.piece, 1, 1);
        assert_string_equal(w.why.message,
                            ranged ? "at q = 0.25, lambda = 0.5: no" : "at q = 0.25: no");
        witness_clear(&w);
    }
}

/* Lemma 1's bound on the defect in row 0, over the first segment. */
static double defect_bound(witness *w) {
    segment *c = segment_new(&w->setup, &w->piece, engine_fast(), &w->why);
    assert_true(segment_enclose(c, 0, 0));
    double bound = c->map.y[banded_row(&c->map, 0, 0)] * R;
    segment_free(c);
    return bound;
}

/* With g = f(b) the defect in row 0 is (1 - (1 + 2 x_0)^2)/8. For x_0 = -(1 + t)(1 + s)/4 it is 0
 * at the corners and on the two near sides, and 1/8 halfway along the far ones. */
static void a_twisted_cell_bulges_on_its_far_sides(void **state) {
    (void)state;
    witness w;
    witness_init(&w, OWN_FLUX "lambda in [1/4, 1/2]\ng(a, b) = f(b)\n", 6, 6);
    set_axis(&w.piece.mu, 12, 12);
    w.piece.q.degree = w.piece.mu.degree = 1;
    witness_reset(&w);
    for (slong term = 0; term < 4; term++)
        *coefficient(&w, term, 0) = -0.25;
    assert_true(defect_bound(&w) >= 0.125);
    witness_clear(&w);
}

/* At q = 1/4 the extra term puts 3c(1 - c)/8 into the defect of row 0: nothing at the corners. */
static void a_cell_bulges_along_the_parameter(void **state) {
    (void)state;
    witness w;
    witness_init(&w, UPWIND " + (b - a)*c*(1 - c)\nc in [0, 1]\n", 6, 6);
    set_axis(&w.piece.mu, 0, 24);
    assert_true(defect_bound(&w) >= 3.0 / 32);
    witness_clear(&w);
}

/* The state overflows although g, which ignores it, does not. */
static void an_unbounded_box_is_refused(void **state) {
    (void)state;
    witness w;
    witness_init(&w, "f(u) = 1\nu_minus = 1\nu_plus = -1\nlambda = 1/2\ng(a, b) = 1\n", 6, 6);
    w.piece.radius[1] = w.piece.radius[2] = 0x1p1023;
    assert_fails(&w, "not defined and Lipschitz");
    witness_clear(&w);
}

static void the_model_must_meet_its_hypotheses(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {UPWIND " + 1e-30\n", "inconsistent"},
        {GODUNOV "u_minus = 3\nu_plus = 2\nlambda = 1/2\n", "moves 5/4 cells a step"},
        {GODUNOV "u_minus = -2\nu_plus = -3\nlambda = 1/2\n", "moves -5/4 cells a step"}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        witness w = {.problem = problem_of(cases[n][0])};
        piece_init(&w.piece);
        assert_false(segment_setup_init(&w.setup, w.problem, &w.why));
        assert_contains(w.why.message, cases[n][1]);
        witness_clear(&w);
    }
}

static void gluing_reads_the_wider_window_and_needs_finite_balls(void **state) {
    (void)state;
    witness a, b;
    witness_init(&a, STANDING, 0, 6);
    witness_init(&b, STANDING, 6, 12);
    for (slong n = 0; n < 5; n++)
        a.piece.radius[n] = b.piece.radius[n] = INFINITY;
    assert_false(glues(&a, &b, 0.5, 0));
    b.piece.J = 6;
    witness_reset(&a);
    witness_reset(&b);
    assert_true(glues(&a, &b, 0.5, 0));
    *coefficient(&b, 0, 6) = b.piece.radius[12];
    assert_false(glues(&a, &b, 0.5, 0));
    witness_clear(&a);
    witness_clear(&b);
}

static void samples_need_not_glue(void **state) {
    (void)state;
    witness w;
    witness_init(&w, STANDING "samples = 1\n", 0, 0);
    cover c;
    cover_init(&c, &w.setup.model);
    assert_true(piece_cover(&c, &w.setup, &w.piece, (double[]){0, 0}, &w.why));
    set_axis(&w.piece.q, 24, 24);
    *coefficient(&w, 0, 0) = -0.5;
    assert_true(piece_cover(&c, &w.setup, &w.piece, (double[]){0, 0}, &w.why) &&
                cover_finish(&c, &w.why));
    cover_clear(&c);
    witness_clear(&w);
}

/* The jump is -2 here. fma gives the exact sign of a product less a number. */
static void stated_bounds_round_to_their_safe_side(void **state) {
    (void)state;
    witness w;
    witness_init(&w, "f(u) = -u^2/2\nscheme = godunov\nu_minus = -1\nu_plus = 1\nlambda = 1/2\n", 0,
                 6);
    /* The least weighted radius is R/4, in row 2; with either weight on the wrong side it is not.
     */
    fmpq_set_si(w.setup.alpha, 2, 1);
    w.piece.radius[0] /= 2;
    piece_bounds b = {.Z = 0.5, .steps = 2, .growth = 3};
    stated_bounds f;
    assert_true(piece_measure(&f, &w.setup, &w.piece, &b, &w.why));
    assert_true(fma(f.rate, f.rate, -0.5) >= 0);
    assert_true(fma(f.basin, 3, -R / 2) <= 0 && f.basin > R / 6.001);
    assert_true(f.lipschitz > 2 && f.lipschitz < 2.001);
    /* t has slope 8 in q. */
    *coefficient(&w, 1, 0) = 1;
    assert_true(piece_measure(&f, &w.setup, &w.piece, &b, &w.why));
    assert_room(f.lipschitz, 2 * (1 + 2 * 8));
    b.z_hi = 0x1p1023;
    assert_false(piece_measure(&f, &w.setup, &w.piece, &b, &w.why));
    witness_clear(&w);
}

static void undefined_end_states_give_no_stated_bounds(void **state) {
    (void)state;
    witness w;
    witness_init(&w, GODUNOV "m in [1, 2]\nu_minus = sqrt(m)\nu_plus = -u_minus\nlambda = 1/2\n", 0,
                 6);
    set_axis(&w.piece.mu, -24, -24);
    stated_bounds f;
    assert_false(piece_measure(&f, &w.setup, &w.piece,
                               &(piece_bounds){.Z = 0.5, .steps = 1, .growth = 1}, &w.why));
    assert_contains(w.why.message, "square root");
    witness_clear(&w);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seams_use_their_own_corner_and_leave_room),
        cmocka_unit_test(a_hole_counts_in_any_segment_and_any_slope),
        cmocka_unit_test(the_second_engine_judges_what_the_first_cannot),
        cmocka_unit_test(a_piece_past_the_budget_is_refused),
        cmocka_unit_test(blame_names_the_grid_point),
        cmocka_unit_test(undefined_end_states_give_no_stated_bounds),
        cmocka_unit_test(a_twisted_cell_bulges_on_its_far_sides),
        cmocka_unit_test(a_cell_bulges_along_the_parameter),
        cmocka_unit_test(an_unbounded_box_is_refused),
        cmocka_unit_test(the_model_must_meet_its_hypotheses),
        cmocka_unit_test(gluing_reads_the_wider_window_and_needs_finite_balls),
        cmocka_unit_test(samples_need_not_glue),
        cmocka_unit_test(stated_bounds_round_to_their_safe_side)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
