/* The travelling theorem's enclosures and bounds, on circles made by hand. */
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/proof/travelling/conclusion.h"

#define DOWN "u_minus = 1\nu_plus = 0\n"
#define CENTRAL "g(a, b) = (f(a) + f(b))/2\n"
#define ADVECTION "f(u) = u\n" DOWN "g(a, b) = a\n"

enum { J = 4, ROWS = 2 * J + 1 };
static const context CTX = {.jobs = 1};
static const double RADIUS = 0x1p-30;

/* Two pieces of four segments, whose candidate is zero: a sharp jump with one cell inside. */
typedef struct {
    problem *problem;
    segment_setup setup;
    circle circle;
    block_table table;
    double z_lo, z_hi;
    fault why;
} ring;

static void ring_init(ring *r, const char *contents) {
    *r = (ring){.problem = problem_of(contents)};
    assert_true(circle_setup_init(&r->setup, r->problem, &r->why) &&
                circle_init(&r->circle, 2, &r->why) &&
                block_table_init(&r->table, &r->setup, J, 1, &r->why));
    fmpq_set_si(r->setup.alpha, 4, 3);
    fmpq_set_si(r->setup.beta, 2, 1);
    for (piece *p = r->circle.pieces; p < r->circle.pieces + 2; p++) {
        p->J = J;
        p->q.degree = 3;
        p->q.per_block = 4;
        p->mu.degree = r->setup.directions - 1;
        fmpq_set_si(p->mu.hi, p->mu.degree, 1);
        assert_true(piece_allocate(p, &r->setup.model, &r->why));
        for (slong n = 0; n < ROWS; n++)
            p->radius[n] = RADIUS;
    }
}

static void ring_clear(ring *r) {
    block_table_clear(&r->table);
    circle_clear(&r->circle);
    segment_setup_clear(&r->setup);
    problem_free(r->problem);
}

/* Fills the table's block with the segments first..first + count - 1 of a piece. */
static bool enclose(ring *r, slong index, slong first, slong count) {
    block_encloser e;
    speed v;
    assert_true(speed_enclose(&v, &r->setup, &r->circle.pieces->mu, 0, &r->why));
    bool ok = block_encloser_init(&e, &r->setup, &r->circle, index, engine_fast(), &CTX, &r->why) &&
              block_enclose(&r->table, 0, &e, (cell){index, first, 0, &v}, count, 1, &r->why);
    r->z_lo = e.z_lo;
    r->z_hi = e.z_hi;
    block_encloser_clear(&e);
    return ok;
}

static void assert_just_above(double found, double exact) {
    if (!(exact <= found && found <= exact + 1e-6))
        fail_msg("%.15g is not just above %.15g", found, exact);
}

static double entry(const ring *r, slong array, slong j) {
    return block_array(&r->table, 0, array)[j];
}

/* Row j has the slopes lambda u_j/2 and -lambda u_{j+1}/2 beside the diagonal; u_0 = q + 1/2. */
static void a_block_holds_the_slopes_of_all_its_segments(void **state) {
    (void)state;
    ring r;
    ring_init(&r, BURGERS DOWN CENTRAL "lambda = 0.4\n");
    for (slong k = 0; k < 2; k++) {
        double most = 0.2 + 0.1 * (double)k;
        assert_true(enclose(&r, k, 0, 4));
        assert_true(fabs(entry(&r, BLOCK_SLOPES, 0) - (most - 0.05)) < 1e-6);
        assert_just_above(entry(&r, BLOCK_EXCESS, 0) / RADIUS, 0.1);
        assert_just_above(entry(&r, BLOCK_EXCESS, -1) / RADIUS, 0.1);
        /* Only the second piece's image crosses q = 1. */
        for (slong j = -3; j <= 3; j++)
            assert_just_above(entry(&r, BLOCK_PULL, j),
                              j == 0 ? most + (double)k : (j == -1) * most);
        assert_just_above(-r.z_lo, 0.5);
        assert_just_above(r.z_hi, 0.5 + 0.5 * (double)k);
    }
    ring_clear(&r);
}

/* The image of [1/8, 1/4] lies a cell to the left. */
static void a_move_to_the_left_pulls_on_row_minus_one(void **state) {
    (void)state;
    ring r;
    ring_init(&r, "f(u) = -u\n" DOWN "g(a, b) = -b\nlambda = 1/2\n");
    assert_true(enclose(&r, 0, 1, 1));
    for (slong j = -3; j <= 3; j++)
        assert_just_above(entry(&r, BLOCK_PULL, j), 1.5 * (j == -1));
    /* The step leaves 3/4 + q/2 in cell -1, where the candidate has 1 + q. */
    assert_just_above(entry(&r, BLOCK_DEFECT, -1), 0.25 + 0.25 / 2);
    assert_true(entry(&r, BLOCK_DEFECT, -6) > 0);
    r.circle.pieces[1].path[J - 2] = -1;
    assert_true(enclose(&r, 0, 1, 1));
    assert_just_above(entry(&r, BLOCK_DEFECT, -3), 1);
    ring_clear(&r);
}

/* Where the true defect is zero, the bound still allows for the rounding of q and of the speed. */
static void rounding_is_part_of_the_defect(void **state) {
    (void)state;
    const char *speeds[] = {"lambda = 1\n", "c in [0, 1]\nlambda = 1 - 3*c/4\n"};
    for (size_t n = 0; n < COUNT(speeds); n++) {
        ring r;
        ring_init(&r, formatted("f(u) = -u\n" DOWN "g(a, b) = -b\n%s", speeds[n]));
        for (slong j = 0; j < ROWS; j++)
            r.circle.pieces->radius[j] = 0x1p-100;
        assert_true(enclose(&r, 0, 1, 1));
        double y = entry(&r, BLOCK_DEFECT, n ? 5 : -1);
        assert_true(0x1p-51 <= y && y < 1e-13);
        ring_clear(&r);
    }
}

/* Row -3 of the second piece is a polynomial that vanishes at the corners of the image. */
static void the_defect_holds_the_target_between_the_corners(void **state) {
    (void)state;
    const struct {
        const char *speed;
        slong cells, i, high, low; /* the polynomial is term `high` less term `low` */
        double peak;
    } cases[] = {{"lambda = 1/2\n", 1, 0, 2, 0, 1},                         /* t^2 - 1 */
                 {"lambda = 1/4\n", 2, 1, 3, 1, 0.384},                     /* t^3 - t, t < 0 */
                 {"c in [0, 1]\nlambda = 3/4 - c/4\n", 64, 0, 3, 2, 0.49}}; /* t s - t */
    for (size_t n = 0; n < 2 * COUNT(cases); n++) {
        ring r;
        ring_init(&r, formatted(ADVECTION "%s", cases[n / 2].speed));
        piece *target = r.circle.pieces + 1;
        r.circle.pieces->q.per_block = cases[n / 2].cells;
        target->q.per_block = 64;
        target->path[cases[n / 2].high * ROWS + J - 3] = n % 2 ? 1 : -1;
        target->path[cases[n / 2].low * ROWS + J - 3] = n % 2 ? -1 : 1;
        assert_true(enclose(&r, 0, cases[n / 2].i, 1));
        double y = entry(&r, BLOCK_DEFECT, -3);
        assert_true(cases[n / 2].peak <= y && y <= 2.2 * cases[n / 2].peak);
        target->path[J] = INFINITY;
        assert_false(enclose(&r, 0, cases[n / 2].i, 1));
        ring_clear(&r);
    }
}

static bool ring_holds(ring *r) {
    circle_bounds b;
    return circle_check(&b, &r->setup, &r->circle, engine_fast(), &CTX, &r->why);
}

static void what_cannot_be_enclosed_is_refused(void **state) {
    (void)state;
    const struct {
        const char *contents;
        double radius;
        slong blocks;
        const char *part;
    } cases[] = {{BURGERS DOWN "g(a, b) = f(a) + (b - a)/(a - 0.7)/100\nlambda = 0.4\n", RADIUS, 1,
                  "near q = 0.25: the enclosure of g"},
                 {STANDING_BURGERS CENTRAL "lambda = 1e7\n", RADIUS, 1, "the enclosure of g"},
                 {ADVECTION "lambda = 1/2\n", 0x1p21, 1, "radius in row 0"},
                 {ADVECTION "lambda = 1/2\n", RADIUS, 1 << 20, "the limit is"},
                 {ADVECTION "lambda = 1/2\n", 0x1p-400, 1, "near q = 0.25: the proof's estimate"},
                 {ADVECTION "lambda = 2\n", RADIUS, 1, "further than the 1 cell"}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        ring r;
        ring_init(&r, cases[n].contents);
        for (slong k = 0; k < (cases[n].radius < RADIUS ? ROWS : 1); k++)
            r.circle.pieces->radius[(J + k) % ROWS] = cases[n].radius;
        r.circle.pieces->q.blocks = cases[n].blocks;
        assert_false(ring_holds(&r));
        assert_contains(r.why.message, cases[n].part);
        assert_false(
            circle_survey(&(circle_observer){0}, &r.setup, &r.circle, engine_fast(), &CTX, &r.why));
        ring_clear(&r);
    }
}

static bool always(void *user) {
    (void)user;
    return true;
}

static void a_cancelled_check_blames_no_mass(void **state) {
    (void)state;
    ring r;
    circle_bounds b;
    ring_init(&r, ADVECTION "lambda = 1/2\n");
    assert_false(circle_check(&b, &r.setup, &r.circle, engine_fast(),
                              &(context){.jobs = 1, .cancelled = always}, &r.why));
    assert_string_equal(r.why.message, "cancelled");
    ring_clear(&r);
}

static void note_span(void *user, slong block, const itinerary *answers) {
    (void)block;
    *(span *)user = answers->spans[1];
}

static void a_leg_covers_every_speed_of_its_block(void **state) {
    (void)state;
    ring r;
    span found = {0};
    ring_init(&r, ADVECTION "c in [0, 1]\nlambda = 0.1 + c\n");
    r.circle.pieces[0].mu.per_block = r.circle.pieces[1].mu.per_block = 4;
    assert_true(circle_survey(&(circle_observer){note_span, &found}, &r.setup, &r.circle,
                              engine_fast(), &CTX, &r.why));
    /* [0, 1/2] less [0.1, 1.1] is [-1.1, 0.4]. */
    assert_true(found.first == -3 && found.last == 0);
    ring_clear(&r);
}

/* The sign of value - exact. */
static int compare(double value, const fmpq_t exact) {
    SCOPED(arf, binary);
    SCOPED(fmpq, fraction);
    arf_set_d(binary, value);
    arf_get_fmpq(fraction, binary);
    return fmpq_cmp(fraction, exact);
}

static void the_speed_is_rounded_outwards(void **state) {
    (void)state;
    const char *speeds[] = {"1/3", "1/2 - 1e-45", "1/2 + 1e-45"};
    for (size_t n = 0; n < COUNT(speeds); n++) {
        ring r;
        speed v;
        SCOPED(arf, end);
        SCOPED(fmpq, miss);
        ring_init(&r, formatted(ADVECTION "lambda = %s\n", speeds[n]));
        const fmpq *exact = graph_value(r.problem->graph, r.problem->shock.lambda);
        assert_true(speed_enclose(&v, &r.setup, &r.circle.pieces->mu, 0, &r.why));
        assert_true(compare(v.lo, exact) < 0 && compare(v.hi, exact) > 0);
        arf_set_d(end, v.end[0]);
        arf_get_fmpq(miss, end);
        fmpq_sub(miss, miss, exact);
        fmpq_abs(miss, miss);
        assert_true(compare(v.error, miss) >= 0);
        ring_clear(&r);
    }
}

static void a_speed_must_be_defined_and_lipschitz(void **state) {
    (void)state;
    ring r;
    speed v;
    ring_init(&r, ADVECTION "c in [0, 1]\nlambda = 1/4 + sqrt(c)/4\n");
    axis *mu = &r.circle.pieces->mu;
    assert_false(speed_enclose(&v, &r.setup, mu, 0, &r.why));
    assert_contains(r.why.message, "divisor");
    ring_clear(&r);
    ring_init(&r, ADVECTION "c in [1, 2]\nlambda = 1 + log(c)/4\n");
    mu = &r.circle.pieces->mu;
    fmpq_set_si(mu->lo, -2, 1);
    fmpq_set_si(mu->hi, -1, 1);
    assert_false(speed_enclose(&v, &r.setup, mu, 0, &r.why));
    assert_contains(r.why.message, "logarithm");
    ring_clear(&r);
}

static void a_summary_is_in_units_of_u_and_rounded_to_its_cost(void **state) {
    (void)state;
    ring r;
    ring_init(&r, BURGERS "u_minus = 0\nu_plus = 1/3\nlambda = 1\n" CENTRAL);
    for (slong n = 0; n < ROWS; n++)
        r.circle.pieces[0].radius[n] = r.circle.pieces[1].radius[n] = 1;
    r.circle.pieces[0].radius[J + 1] = 0.5;
    r.circle.pieces[0].radius[2] = 4;
    const circle_bounds given = {.error = 0.75, .growth = 2, .slope = 1, .below = 1, .above = 4};
    circle_summary s = {.bounds = given};
    assert_true(circle_summarise(&s, &r.setup, &r.circle, &r.why));
    assert_true(s.widest == 4 && s.least == 2.0 / 3);
    assert_true(fma(24, s.basin, -s.least) < 0 && s.basin > 0.02777);
    assert_just_above(s.lipschitz, 3 + 1e-7);
    assert_just_above(-s.u_lo, 7.0 / 6);
    assert_just_above(s.u_hi, 0.5);
    s.bounds.below = -(s.bounds.above = 0.25);
    assert_true(circle_summarise(&s, &r.setup, &r.circle, &r.why));
    assert_true(fma(12, s.u_lo, -1) < 0 && fma(12, s.u_hi, -1) > 0);
    s.bounds.error = 1;
    assert_false(circle_summarise(&s, &r.setup, &r.circle, &r.why));
    s.bounds = given;
    s.bounds.slope = 1e308;
    assert_false(circle_summarise(&s, &r.setup, &r.circle, &r.why));
    ring_clear(&r);
}

static void a_ball_is_found_just_where_the_circle_reaches(void **state) {
    (void)state;
    ring r;
    SCOPED(fmpq, q, mu);
    const circle_summary s = {.bounds = {.slope = 3, .gain = 4, .sum = 0.5}, .widest = 2};
    ring_init(&r, ADVECTION "c in [0, 1]\nlambda = 0.1 + c\n");
    r.circle.pieces[1].radius[0] = 1;
    for (slong n = 0; n < 49; n++) {
        shock_ball ball = {0};
        slong i = n % 7 - 1, k = n / 7 - 1;
        fmpq_set_si(q, i, 4);
        fmpq_set_si(mu, k, 4);
        assert_false(circle_locate(&ball, &r.setup, &r.circle, &s, q, NULL));
        bool found = circle_locate(&ball, &r.setup, &r.circle, &s, q, mu);
        assert_int_equal(found, 0 <= i && i <= 4 && 0 <= k && k <= 4);
        if (found) {
            assert_int_equal(arb_is_one(ball.radius), i > 2);
            assert_just_above(ball.orbit.slope, 6 + 1e-7);
            assert_true(ball.orbit.tolerance == 1.0 / 16);
        }
        ball_clear(&ball);
    }
    ring_clear(&r);
}

/* Adds a circle over [lo/2, hi/2]. */
static bool add(circle_list *list, ring *r, slong lo, slong hi, circle_summary s) {
    fmpq_set_si(r->circle.pieces->mu.lo, lo, 2);
    fmpq_set_si(r->circle.pieces->mu.hi, hi, 2);
    return circle_list_add(list, &r->circle, &s, &r->why);
}

static void the_claim_gets_the_worst_of_its_circles(void **state) {
    (void)state;
    ring r;
    circle_list list;
    proof_result out = {0};
    const circle_summary good = {
        {.sum = 0.1, .lifetime = 0.5}, .basin = 1, .lipschitz = 1, .u_lo = 1.4, .u_hi = 2.1};
    const circle_summary bad = {{.sum = 0.75, .lifetime = 1 + 0x1p-52},
                                .basin = 0.1239,
                                .lipschitz = 7.771,
                                .u_lo = 1.25,
                                .u_hi = 3};
    ring_init(&r, "f(u) = u^3/3 - u\nu_minus = 2\nu_plus = 1.5\nlambda in [1/8, 1]\n"
                  "scheme = godunov\n");
    circle_list_init(&list, &r.setup);
    assert_false(add(&list, &r, 0, 1, good));
    assert_contains(r.why.message, "starts at 0 where 1/8 is due");
    fmpq_zero(list.mu);
    assert_false(add(&list, &r, 0, 3, good));
    assert_contains(r.why.message, "beyond the claim");
    assert_true(add(&list, &r, 0, 1, bad) && add(&list, &r, 1, 2, good));
    assert_true(list.u_lo == 1.25 && list.u_hi == 3);
    assert_true(circle_list_finish(&out, &list, false, &r.why));
    assert_int_equal(out.count, 16);
    assert_string_equal(bounds_get(&out.bounds, "contraction_max"), "0.50001");
    assert_string_equal(bounds_get(&out.bounds, "inequality_max"), "0.75");
    assert_string_equal(bounds_get(&out.bounds, "radius_min"), "0.123");
    assert_string_equal(bounds_get(&out.bounds, "lipschitz_max"), "7.78");
    /* The flux allows for no sonic point, and f' vanishes at 1. */
    list.u_lo = 0.5;
    assert_false(circle_list_finish(&out, &list, false, &r.why));
    assert_contains(r.why.message, "sonic");
    circle_list_clear(&list);
    ring_clear(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_holds_the_slopes_of_all_its_segments),
        cmocka_unit_test(a_move_to_the_left_pulls_on_row_minus_one),
        cmocka_unit_test(rounding_is_part_of_the_defect),
        cmocka_unit_test(the_defect_holds_the_target_between_the_corners),
        cmocka_unit_test(what_cannot_be_enclosed_is_refused),
        cmocka_unit_test(a_cancelled_check_blames_no_mass),
        cmocka_unit_test(a_leg_covers_every_speed_of_its_block),
        cmocka_unit_test(the_speed_is_rounded_outwards),
        cmocka_unit_test(a_speed_must_be_defined_and_lipschitz),
        cmocka_unit_test(a_summary_is_in_units_of_u_and_rounded_to_its_cost),
        cmocka_unit_test(a_ball_is_found_just_where_the_circle_reaches),
        cmocka_unit_test(the_claim_gets_the_worst_of_its_circles)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
