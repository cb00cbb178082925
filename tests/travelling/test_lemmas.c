/* The lemmas of the travelling theorem, against closed forms and brute force. */
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/proof/line/codec.h"
#include "trusted/proof/travelling/conclusion.h"
#include "trusted/scheme/orbit.h"

#define UPWIND BURGERS "u_minus = 1\nu_plus = 0\ng(a, b) = f(a)\n"
#define SINGLE UPWIND "lambda = 0.37\n"
#define RANGE UPWIND "c in [0.78, 0.785]\nlambda = c^2\n"

static const context CTX = {.jobs = 1};

static void assert_near(double found, double expected) {
    if (!(fabs(found - expected) <= 1e-9 * fabs(expected)))
        fail_msg("%.15g is not %.15g", found, expected);
}

static void a_span_holds_just_the_closed_blocks_that_it_meets(void **state) {
    (void)state;
    for (slong n = -40; n <= 40; n++)
        for (slong m = 1; m < 6; m++) {
            double lo = (double)n / 32, hi = lo + (double)(n % 2 != 0) / 16;
            span s = span_before(m, 8, lo, hi);
            for (slong k = -70; k <= 70; k++) {
                bool meets = (double)(k + 1) >= -(double)(8 * m) * hi &&
                             (double)k <= 1 - (double)(8 * m) * lo;
                assert_int_equal(meets, s.first <= k && k <= s.last);
            }
        }
}

/* Two blocks whose step multiplies each row by `factor`, with radii that halve from row to row. */
typedef struct {
    block_table table;
    double values[2 * 7 * 9];
    itinerary way;
    fault why;
} diagonal;

static void diagonal_init(diagonal *d, const double factor[2], slong steps, span each) {
    *d = (diagonal){.table = {2, 4, 1, 2, 2, d->values}};
    for (slong b = 0; b < 2; b++)
        for (slong j = -4; j <= 4; j++) {
            double radius = ldexp(1, -(int)FLINT_ABS(j)), inside = FLINT_ABS(j) < 4;
            block_array(&d->table, b, BLOCK_RADIUS)[j] = radius;
            block_array(&d->table, b, BLOCK_EXCESS)[j] = radius / 100;
            block_array(&d->table, b, BLOCK_DEFECT)[j] = inside * radius * (double)(b + 1) / 50;
            block_array(&d->table, b, BLOCK_PULL)[j] = inside * radius * (double)(2 - b);
            block_array(&d->table, b, BLOCK_SLOPES + 1)[j] = factor[b];
        }
    assert_true(itinerary_init(&d->way, &d->table, steps, &CTX, &d->why));
    for (slong m = 1; m <= steps; m++)
        d->way.spans[m] = each;
}

static answer diagonal_row(const double factor[2], slong steps, span each, slong j) {
    diagonal d;
    answer found = {0};
    diagonal_init(&d, factor, steps, each);
    assert_true(itinerary_follow(&d.way, 0, &d.why));
    for (slong n = 0; n < d.way.count; n++)
        found = d.way.answers[n].j == j ? d.way.answers[n] : found;
    itinerary_clear(&d.way);
    return found;
}

static void answers_sum_a_geometric_series(void **state) {
    (void)state;
    /* |p| is 1, 0.4, 0.16 and 0.064. The excess is 0.01, and 0.1 between the blocks. */
    answer a = diagonal_row((double[]){-0.3, -0.5}, 10, (span){0, 1}, -2);
    assert_int_equal(a.steps, 3);
    assert_near(a.z, 1.56 * 0.11 + 0.064);
    assert_near(a.age, (1 + 2 * 0.4 + 3 * 0.16) * 0.11 + 3 * 0.064);
    assert_near(a.y, 1.56 * 0.04);
    assert_near(a.pull, 1.56 * 2);
    assert_near(a.growth, 0.4);
    assert_near(a.gain, 1.56);
    assert_near(diagonal_row((double[]){0.9, 0.9}, 2, (span){0, 0}, 7).z, 1.9 * 0.01 + 0.81);
}

static void a_leg_moves_each_block_by_its_own_turn(void **state) {
    (void)state;
    const double half[] = {0.5, 0.5};
    /* Block -1 lies a cell to the left: its radii are doubled on the left, halved on the right. */
    assert_near(diagonal_row(half, 1, (span){-1, -1}, 2).z, 0.51 / 2);
    assert_near(diagonal_row(half, 1, (span){-1, -1}, -9).z, 0.51 * 2);
    assert_near(diagonal_row(half, 1, (span){-1, 0}, 9).z, 0.51);
    assert_near(diagonal_row(half, 1, (span){1, 2}, 9).z, 0.51 * 2);
    assert_near(diagonal_row(half, 1, (span){1, 2}, 4).y, 0.02 * 2);
}

static void a_leg_forgets_the_last_and_keeps_its_radii_above_underflow(void **state) {
    (void)state;
    diagonal d;
    leg g;
    diagonal_init(&d, (double[]){0.5, 0.5}, 1, (span){0, 0});
    d.table.alpha = 1e100;
    assert_true(leg_init(&g, &d.table, 12, &d.why));
    leg_fill(&g, (span){1, 1}, 0, 12);
    leg_fill(&g, (span){0, 0}, 0, 12);
    assert_near(leg_array(&g, BLOCK_DEFECT)[0], 0.02);
    assert_true(leg_array(&g, BLOCK_RADIUS)[12] == 0x1p-600 &&
                leg_array(&g, BLOCK_DEFECT)[12] == 0);
    leg_clear(&g);
    itinerary_clear(&d.way);
}

static void rows_go_on_until_they_are_translates(void **state) {
    (void)state;
    for (slong side = -1; side <= 1; side += 2) {
        diagonal d;
        diagonal_init(&d, (double[]){0, 0}, 20, (span){0, 0});
        /* Each row reads its inner neighbour, with the norm 1, for all 20 steps. */
        for (slong j = 1; j <= 4; j++)
            block_array(&d.table, 0, BLOCK_SLOPES + 1 - side)[side * j] = 0.5;
        assert_true(itinerary_follow(&d.way, 0, &d.why));
        slong furthest = 0;
        for (slong n = 0; n < d.way.count; n++)
            furthest = FLINT_MAX(furthest, side * d.way.answers[n].j);
        assert_true(furthest >= 4 + 19);
        itinerary_clear(&d.way);
    }
}

/* Row 9 of a step whose slopes beside the diagonal are `side`, and -0.3 on it. */
static answer banded_row_answer(double side, slong steps) {
    diagonal d;
    diagonal_init(&d, (double[]){-0.3, -0.3}, steps, (span){0, 0});
    for (slong j = -4; j <= 4; j++)
        block_array(&d.table, 0, BLOCK_SLOPES)[j] = block_array(&d.table, 0, BLOCK_SLOPES + 2)[j] =
            side;
    assert_true(itinerary_follow(&d.way, 0, &d.why));
    answer found = d.way.answers[9 - d.way.answers->j];
    itinerary_clear(&d.way);
    return found;
}

static void ends_count_whether_kept_or_dropped(void **state) {
    (void)state;
    /* The neighbours' radii are 2 and 1/2 times the row's own. */
    assert_near(banded_row_answer(-0.1, 2).z, 0.01 * 1.55 + 0.55 * 0.55);
    assert_near(banded_row_answer(-1e-6, 2).rest, 0.3 * (0.3 + 2.5e-6) + 2.5e-6);
    /* Rounding in the product is allowed for. */
    assert_true(diagonal_row((double[]){0.5, 0.5}, 1, (span){0, 0}, 0).z > 0.51 + 0x1p-42);
}

static void a_row_within_the_window_stands_for_no_other(void **state) {
    (void)state;
    for (slong side = -1; side <= 1; side += 2) {
        diagonal d;
        diagonal_init(&d, (double[]){0.5, 0.5}, 20, (span){0, 0});
        /* Row 3 ends after one step outwards; rows further out then drift inwards for 19. */
        block_array(&d.table, 0, BLOCK_RADIUS)[3 * side] = 1;
        for (slong m = 1; m <= 20; m++)
            d.way.spans[m] = (span){2 * side * (m - 2), 2 * side * (m - 2)};
        assert_true(itinerary_follow(&d.way, 0, &d.why));
        slong furthest = 0;
        for (slong n = 0; n < d.way.count; n++)
            furthest = FLINT_MAX(furthest, side * d.way.answers[n].j);
        assert_true(furthest >= 4 + 18);
        itinerary_clear(&d.way);
    }
}

static void rows_must_stay_within_their_arrays_and_scale(void **state) {
    (void)state;
    /* With two steps the edge is 52 rows beyond K. A turn of 41 needs rows that start beyond it,
     * and one of 45 takes the first rows there. */
    for (slong n = 0; n < 5; n++) {
        diagonal d;
        slong block = n == 4 ? 0 : (n % 2 ? 2 : -2) * (n < 2 ? 41 : 45);
        diagonal_init(&d, (double[]){0, 0}, 2, (span){block, block});
        block_array(&d.table, 0, BLOCK_RADIUS)[0] = n == 4 ? 0x1p-501 : 1;
        assert_false(itinerary_follow(&d.way, 0, &d.why));
        assert_contains(d.why.message, "drifts");
        for (slong k = 0; k < d.way.count; k++)
            assert_int_equal(d.way.answers[k].steps, n < 2);
        itinerary_clear(&d.way);
    }
}

static void growth_and_wide_legs_are_refused(void **state) {
    (void)state;
    const struct {
        double factor;
        span each;
        const char *part;
    } cases[] = {{2, {0, 0}, "grows"}, {0.5, {0, 8}, "varies"}, {0.5, {2000, 2000}, "drifts"}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        diagonal d;
        diagonal_init(&d, (double[]){cases[n].factor, cases[n].factor}, 30, cases[n].each);
        assert_false(itinerary_follow(&d.way, 0, &d.why));
        assert_contains(d.why.message, cases[n].part);
        assert_int_equal(d.way.count, 2 * (4 + 8) + 1); /* no further rows were started */
        itinerary_clear(&d.way);
    }
}

/* The first circle of a certificate. */
typedef struct {
    const char *path;
    problem *problem;
    segment_setup setup;
    circle circle;
    circle_summary summary;
    fault why;
} witness;

static void witness_init(witness *w, const char *contents) {
    *w = (witness){.path = proved("circle.cert", contents), .problem = problem_of(contents)};
    json_t *header = line_load(w->path, 0), *record = line_load(w->path, 1);
    slong precision = 0;
    assert_true(circle_setup_init(&w->setup, w->problem, &w->why) &&
                setup_decode(&w->setup, &precision, json_object_get(header, "setup"), &w->why) &&
                circle_decode(&w->circle, &w->setup, record, &w->why));
    json_decref(header);
    json_decref(record);
}

static void witness_clear(witness *w) {
    circle_clear(&w->circle);
    segment_setup_clear(&w->setup);
    problem_free(w->problem);
}

static bool witness_holds(witness *w) {
    return circle_check(&w->summary.bounds, &w->setup, &w->circle, engine_fast(), &CTX, &w->why) &&
           circle_summarise(&w->summary, &w->setup, &w->circle, &w->why);
}

enum { HALF = 120 };

/* The candidate's cells u_j, |j| <= HALF, at any real q. */
static void candidate_cells(double *u, const witness *w, double q, double mu) {
    SCOPED(fmpq, mass, value);
    SCOPED(arf, exact);
    slong shift = (slong)floor(q);
    arf_set_d(exact, q -= floor(q));
    arf_get_fmpq(mass, exact);
    arf_set_d(exact, mu);
    arf_get_fmpq(value, exact);
    shock_ball ball;
    piece_ball(&ball, &w->setup, w->circle.pieces + (slong)(q * (double)w->circle.count), mass,
               value);
    double before = 0;
    for (slong j = -HALF - shift; j <= HALF - shift; j++) {
        double x = FLINT_ABS(j) > ball.J
                       ? 0
                       : arf_get_d(arb_midref(ball.centre + ball.J + j), ARF_RND_NEAR);
        u[HALF + j + shift] = (j < 0 ? 1 : j > 0 ? 0 : q + 0.5) + x - before;
        before = x;
    }
    ball_clear(&ball);
}

/* The largest share of y that the true defect, a running sum of cells, takes at one point. */
static double defect_share(const witness *w, const block_table *t, double q, double mu) {
    double u[2 * HALF + 1], next[2 * HALF + 1], sum = 0, share = 0;
    double lambda = w->problem->shock.parameter ? mu * mu : 0.37;
    candidate_cells(u, w, q, mu);
    candidate_cells(next, w, q + lambda / 2, mu);
    for (slong j = 1 - t->K; j < t->K; j++) {
        const double *at = u + HALF + j;
        sum += at[0] - lambda * (at[0] * at[0] - at[-1] * at[-1]) / 2 - next[HALF + j];
        share = fmax(share, fabs(sum) / (block_array(t, 0, BLOCK_DEFECT)[j] + 1e-14));
    }
    return share;
}

static double segment_share(witness *w, block_table *t, block_encloser *e, cell at) {
    const piece *p = w->circle.pieces + at.piece;
    double share = 0, lo = fmpq_get_d(p->mu.lo), hi = fmpq_get_d(p->mu.hi);
    assert_true(block_enclose(t, 0, e, at, 1, 1, &w->why));
    for (int n = 0; n < 9; n++) {
        double along = ((double)at.i + n / 8.0 * 0.999) / (double)axis_segments(&p->q);
        double across = (0.001 + n * 4 % 9 / 8.0 * 0.998) / (double)axis_segments(&p->mu);
        share = fmax(share, defect_share(w, t, ((double)at.piece + along) / (double)w->circle.count,
                                         lo + (hi - lo) * across));
    }
    return share;
}

static void the_defect_is_bounded_against_every_piece_that_is_met(void **state) {
    (void)state;
    for (int kind = 0; kind < 4; kind++) {
        witness w;
        block_table t;
        speed v;
        witness_init(&w, kind % 2 ? RANGE : SINGLE);
        const piece *first = w.circle.pieces;
        /* A sharp bend in some pieces, which also leaves jumps at the seams. */
        for (slong k = 1; kind >= 2 && k < w.circle.count; k += 3)
            first[k].path[3 * (first->mu.degree + 1) * (2 * first->J + 1) + first->J - 4] += 0.01;
        assert_true(block_table_init(&t, &w.setup, first->J, 1, &w.why) &&
                    speed_enclose(&v, &w.setup, &first->mu, 0, &w.why));
        double share = 0;
        for (slong k = 0; k < w.circle.count; k++) {
            block_encloser e;
            assert_true(
                block_encloser_init(&e, &w.setup, &w.circle, k, engine_fast(), &CTX, &w.why));
            for (slong i = 0; i < axis_segments(&first[k].q); i++)
                share = fmax(share, segment_share(&w, &t, &e, (cell){k, i, 0, &v}));
            block_encloser_clear(&e);
        }
        assert_true(0.3 < share && share <= 1);
        block_table_clear(&t);
        witness_clear(&w);
    }
}

static void the_speed_is_enclosed_between_the_ends_of_a_segment(void **state) {
    (void)state;
    witness w = {.problem = problem_of(UPWIND "c in [0, 2]\nlambda = 1 + c - c^2/2\n")};
    piece p;
    speed v;
    piece_init(&p);
    fmpq_set_si(p.mu.hi, 1, 1);
    assert_true(circle_setup_init(&w.setup, w.problem, &w.why));
    assert_true(speed_enclose(&v, &w.setup, &p.mu, 0, &w.why));
    /* sigma = 1/2 + c/2 - c^2/4, whose slope has the width 1/2. */
    assert_true(v.end[0] == 0.5 && v.end[1] == 0.75 && 0.125 <= v.error && v.error < 0.126);
    assert_true(v.lo <= 0.375 && v.hi >= 0.875);
    for (slong end = -4; end <= 6; end += 10) {
        fmpq_set_si(p.mu.lo, end, 1);
        fmpq_set_si(p.mu.hi, end, 1);
        assert_false(speed_enclose(&v, &w.setup, &p.mu, 0, &w.why));
        assert_contains(w.why.message, "further than the 1 cell");
    }
    piece_clear(&p);
    witness_clear(&w);
}

static void a_fault_in_any_piece_is_found(void **state) {
    (void)state;
    witness w;
    witness_init(&w, SINGLE);
    for (piece *p = w.circle.pieces; p < w.circle.pieces + w.circle.count; p++) {
        double x = p->path[p->J], radius = p->radius[p->J];
        p->path[p->J] += 2 * radius;
        assert_false(witness_holds(&w));
        assert_contains(w.why.message, "Y + Z r < r");
        p->path[p->J] = x;
        p->radius[p->J] = 0;
        assert_false(witness_holds(&w));
        assert_contains(w.why.message, "radius in row 0");
        p->radius[p->J] = radius;
    }
    assert_true(witness_holds(&w));
    for (int side = 0; side < 2; side++) {
        fmpq *weight = side ? w.setup.alpha : w.setup.beta;
        fmpq_one(weight);
        assert_false(witness_holds(&w));
        assert_contains(w.why.message, "must exceed 1");
        fmpq_set_si(weight, 2, 1);
    }
    witness_clear(&w);
}

static void bounds_are_no_better_than_the_scheme(void **state) {
    (void)state;
    witness w;
    witness_init(&w, SINGLE);
    assert_true(witness_holds(&w));
    const circle_summary *s = &w.summary;
    /* At u+ = 0 the step is the identity, so only the frame's motion damps a disturbance. */
    assert_true(s->bounds.lifetime / (1 + s->bounds.lifetime) >=
                pow(fmpq_get_d(w.setup.alpha), -0.185));
    double u[2 * HALF + 1], later[2 * HALF + 1];
    candidate_cells(u, &w, 0.3, 0);
    candidate_cells(later, &w, 0.4, 0);
    assert_true(s->lipschitz >= 10 * fabs(later[HALF] - u[HALF]));
    assert_true(s->u_lo < 0 && s->u_hi > 1 && s->basin < s->least && s->least <= s->widest);
    assert_true(s->bounds.error < s->bounds.sum && s->bounds.growth > 1 && s->bounds.gain > 1);
    witness_clear(&w);
}

/* The theory page's maxima, where each quantity is rounded up by round_up's 2^-24. */
static void note_maxima(void *user, slong block, const itinerary *way) {
    (void)block;
    circle_bounds *b = user;
    const double up = 1 + 0x1p-24;
    for (const answer *a = way->answers; a < way->answers + way->count; a++) {
        double z = up * a->z, y = up * a->y, room = (1 - z) / up;
        b->sum = fmax(b->sum, up * (z + y));
        b->error = fmax(b->error, y / room);
        b->growth = fmax(b->growth, up * a->growth / room);
        b->slope = fmax(b->slope, up * a->pull / room);
        b->lifetime = fmax(b->lifetime, up * (a->age / room + (double)a->steps / 2));
        b->gain = fmax(b->gain, up * a->gain);
    }
}

static void bounds_are_the_maxima_over_all_rows(void **state) {
    (void)state;
    witness w;
    circle_bounds most = {0};
    const circle_bounds *b = &w.summary.bounds;
    witness_init(&w, SINGLE);
    assert_true(witness_holds(&w) && circle_survey(&(circle_observer){note_maxima, &most}, &w.setup,
                                                   &w.circle, engine_fast(), &CTX, &w.why));
    assert_near(b->sum, most.sum);
    assert_near(b->error, most.error);
    assert_near(b->growth, most.growth);
    assert_near(b->slope, most.slope);
    assert_near(b->lifetime, most.lifetime);
    assert_near(b->gain, most.gain);
    double plotted = 0;
    for (slong n = 0; n < CIRCLE_PARTS; n++)
        plotted = fmax(plotted, b->sums[n]);
    assert_true(plotted == b->sum);
    witness_clear(&w);
}

static void a_march_is_held_to_its_tolerance(void **state) {
    (void)state;
    witness w;
    shock_ball start, end;
    orbit o;
    SCOPED(fmpq, q);
    SCOPED(mag, limit);
    witness_init(&w, SINGLE);
    fmpq_set_si(q, 1, 2);
    assert_true(witness_holds(&w) &&
                circle_locate(&start, &w.setup, &w.circle, &w.summary, q, NULL));
    assert_true(orbit_init(&o, &start, NULL, 128, &w.why));
    orbit_widen(&o, start.J + 4);
    assert_false(orbit_step(&o, 0, limit));
    mag_inf(limit);
    assert_false(orbit_step(&o, -1, limit));
    double tolerance = start.orbit.tolerance;
    start.orbit.tolerance = 1e-60;
    assert_false(orbit_step(&o, 0, limit));
    start.orbit.tolerance = tolerance;
    assert_true(orbit_step(&o, 0, limit));
    /* The orbit is now at 0.685, so a ball at 1/2 must reach back that far. */
    orbit_ball(&end, &o, q);
    assert_true(arf_get_d(arb_midref(end.radius), ARF_RND_UP) > 0.185);
    ball_clear(&end);
    orbit_clear(&o);
    ball_clear(&start);
    witness_clear(&w);
}

static void circles_must_fill_the_range(void **state) {
    (void)state;
    const char *path = proved("range.cert", RANGE), *edited = scratch_path("edited.cert");
    line_replace(edited, path, 2, NULL);
    assert_invalid(edited, "gap");
    line_replace(edited, path, -2, NULL);
    assert_invalid(edited, "do not cover");
    path = proved("single.cert", SINGLE);
    line_replace(edited, path, 1, NULL);
    assert_invalid(edited, "do not cover");
    assert_outcome(run_script("sed 2p single.cert > edited.cert"), 0, "");
    assert_invalid(edited, "beyond the claim");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_span_holds_just_the_closed_blocks_that_it_meets),
        cmocka_unit_test(answers_sum_a_geometric_series),
        cmocka_unit_test(a_leg_moves_each_block_by_its_own_turn),
        cmocka_unit_test(a_leg_forgets_the_last_and_keeps_its_radii_above_underflow),
        cmocka_unit_test(rows_go_on_until_they_are_translates),
        cmocka_unit_test(ends_count_whether_kept_or_dropped),
        cmocka_unit_test(a_row_within_the_window_stands_for_no_other),
        cmocka_unit_test(rows_must_stay_within_their_arrays_and_scale),
        cmocka_unit_test(bounds_are_the_maxima_over_all_rows),
        cmocka_unit_test(growth_and_wide_legs_are_refused),
        cmocka_unit_test(the_defect_is_bounded_against_every_piece_that_is_met),
        cmocka_unit_test(the_speed_is_enclosed_between_the_ends_of_a_segment),
        cmocka_unit_test(a_fault_in_any_piece_is_found),
        cmocka_unit_test(bounds_are_no_better_than_the_scheme),
        cmocka_unit_test(a_march_is_held_to_its_tolerance),
        cmocka_unit_test(circles_must_fill_the_range)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
