/* What a setup and a piece must refuse, and the inner box at one mass. */
#include "bench.h"
#include "trusted/proof/method.h"
#include "trusted/proof/trapping/conclusion.h"
#include "trusted/proof/trapping/inner.h"

extern const cert_method trapping_method;

#define SHARP STANDING "lambda = 1/2\nscheme = godunov\n"
#define DRIFTING MOVING "lambda = 51/50\nscheme = godunov\n"

static void assert_setup_refused(const char *contents, const char *part) {
    fault why;
    trap_setup s;
    problem *pr = problem_of(contents);
    assert_false(trap_setup_init(&s, pr, &why));
    assert_contains(why.message, part);
    trap_setup_clear(&s);
    problem_free(pr);
}

static void a_setup_needs_its_hypotheses(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {STANDING "lambda in [0.4, 0.5]\ng(a, b) = f(a)", "takes no range"},
        {STANDING "lambda = 1\ng(a, b) = f(a) + 1", "inconsistent"},
        {MOVING "lambda = 1e31\ng(a, b) = f(a)", "beyond 2^100"},
        {TRAP "u_minus = 1e31\nu_plus = -1e31\nlambda = 1\ng(a, b) = f(a)", "beyond 2^100"},
        {TRAP "u_minus = 1\nu_plus = 1 - 1e-70\nlambda = 1\ng(a, b) = f(a)", "too close"},
        {MOVING "lambda = 1 + abs((sqrt(3) + 1e108)*sqrt(3) - 1e108*sqrt(3) - 3)\ng(a, b) = f(a)",
         "lost in rounding"},
        {STANDING "lambda = 1\ng(a, b) = f(a) + (b - a)/(a - 1)", "constant state u_minus"},
        {STANDING "lambda = 1\ng(a, b) = f(a) + (b - a)/(a + 1)", "constant state u_plus"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_setup_refused(cases[i][0], cases[i][1]);
}

/* The tails see no `if` that is decided at the end states, and only they count each sine. */
static void each_kind_of_row_has_its_limits(void **state) {
    (void)state;
    static const char *const fourfold = "k2(x) = k1(k1(k1(k1(x))))\nk3(x) = k2(k2(k2(k2(x))))\n"
                                        "k4(x) = k3(k3(k3(k3(x))))\n";
    assert_setup_refused(formatted(STANDING "lambda = 1\nk1(x) = if(x < 1, x, 0)\n%s"
                                            "g(a, b) = f(a) + k1(k4(b - a))",
                                   fourfold),
                         "too many");
    assert_setup_refused(formatted(STANDING
                                   "lambda = 1\nk1(x) = sin(x)\n%sk5(x) = k4(k4(k4(k4(x))))\n"
                                   "g(a, b) = f(a) + k1(k5(k5(k5(k5(b - a)))))",
                                   fourfold),
                         "too long");
}

static bool always(void *user) {
    (void)user;
    return true;
}

static void the_method_passes_failures_on(void **state) {
    (void)state;
    fault why;
    const cert_method *m = &trapping_method;
    problem *pr = problem_of(STANDING "lambda = 1/2\ng(a, b) = f(a)");
    json_t *setup =
        json_pack("{ss ss ss ss}", "alpha", "2", "beta", "2", "frame", "0", "euler_step", "1");
    json_t *record = json_loads("{\"q\":[\"0\",\"0\"],\"J\":1,\"steps\":0,\"inner_J\":1,\"boxes\":"
                                "[[[-9,1],[-9,1,0,0],[-9,1,0,0],[-9,1,0,0],[-9,1]]]}",
                                0, NULL);
    void *s = calloc(1, m->state_size);
    trap_piece p = {0};
    SCOPED(fmpq, q);
    const context cancelled = {.jobs = 1, .cancelled = always};
    assert_true(m->begin(s, pr, setup, &cancelled, &why) && m->decode(&p, s, record, &why));
    assert_false(m->inner_box(&(trapped_cells){0}, s, &p, q, 1, &why));
    m->discard(&p);
    json_object_set_new(record, "J", json_integer(MAX_TRAP_WINDOW));
    for (int k = 0; k < 300; k++)
        json_array_append_new(json_object_get(record, "q"), json_string("0"));
    assert_false(m->decode(&p, s, record, &why));
    assert_contains(why.message, "too large");
    m->discard(&p);
    m->end(s);
    free(s);
    json_decref(setup), json_decref(record);
    problem_free(pr);
}

static void choices_have_limits(void **state) {
    (void)state;
    static const struct {
        const char *value;
        bool frame, ratio, step;
    } cases[] = {{"0", true, false, false},     {"1", true, false, true},
                 {"-2", false, false, false},   {"2", false, true, true},
                 {"1025", false, false, false}, {"1/4097", false, false, false}};
    bench b;
    fault why;
    SCOPED(fmpq, x);
    bench_init(&b, TRAP "u_minus = -1\nu_plus = 1\nlambda = 1/2\ng(a, b) = f(a)", 0, 1, 1);
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_true(rational_parse(x, cases[i].value));
        assert_int_equal(trap_setup_frame(&b.setup, x, &why), cases[i].frame);
        assert_int_equal(trap_setup_ratio(&b.setup, ON_LEFT, x, &why), cases[i].ratio);
        assert_int_equal(trap_setup_stages(&b.setup, x, &why), cases[i].step);
    }
    assert_true(b.setup.continuous);
    bench_clear(&b);
    bench_init(&b, STANDING "lambda = 1\ng(a, b) = f(a) + if(a > 0, b - a, 0)", 0, 1, 1);
    assert_false(b.setup.continuous);
    bench_clear(&b);
}

static bool placed(const bench *b, slong segments, const char *const *knots) {
    fault why;
    trap_piece p;
    assert_true(trap_piece_init(&p, &b->setup, segments, 1, &why));
    for (slong i = 0; i <= segments; i++)
        assert_true(rational_parse(p.knots + i, knots[i]));
    bool ok = trap_piece_place(&p, &b->setup, &why);
    trap_piece_clear(&p);
    return ok;
}

static void knots_are_checked(void **state) {
    (void)state;
    bench b;
    fault why;
    trap_piece p;
    bench_init(&b, SHARP, 0, 1, 1);
    assert_false(placed(&b, 1, (const char *[]){"1/2", "1/4"}));
    assert_false(placed(&b, 2, (const char *[]){"0", "1/4", "1/2"}));
    assert_false(trap_piece_init(&p, &b.setup, 263, 1000, &why));
    trap_piece_clear(&p);
    bench_clear(&b);
    /* Two steps drift by 1/50. */
    bench_init(&b, DRIFTING, 1, 2, 1);
    assert_true(placed(&b, 2, (const char *[]){"0", "1/49", "1/2"}));
    assert_false(placed(&b, 2, (const char *[]){"0", "1/51", "1/2"}));
    assert_false(placed(&b, 2, (const char *[]){"0", "3/4", "1/2"}));
    assert_false(placed(&b, 1, (const char *[]){"1/8", "1/2"}));
    assert_false(placed(&b, 1, (const char *[]){"0", "1/4"}));
    bench_clear(&b);
}

static void both_tails_must_lie_within(void **state) {
    (void)state;
    tube rows[2][1] = {{{0, 0, 1}}, {{0, 0, 2}}};
    for (int side = 0; side < 2; side++) {
        trap_box inner = {.rows = rows[0], .tail = {1, 1}};
        trap_box outer = {.rows = rows[1], .tail = {2, 2}};
        slong row = 0;
        assert_true(trap_box_within(&row, &inner, tube_of(0), &outer, tube_of(0)));
        inner.tail[side] = 2;
        assert_false(trap_box_within(&row, &inner, tube_of(0), &outer, tube_of(0)));
        assert_int_equal(row, side == ON_RIGHT ? 1 : -1);
    }
}

/* From u = 1, 1/2, 0 at lambda = 1/2, the sharp shock gains 1/4 and cell 0 gains 3/16. */
static void a_moving_step_has_its_closed_form(void **state) {
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        bench b;
        fault why;
        bench_init(&b, MOVING "lambda = 1/2\ng(a, b) = f(a)", 1, 4, 2);
        geometric(&b.box, 1e-3);
        assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
        for (slong j = -2; j <= 2; j++)
            assert_true(fabs(b.box.rows[j].centre + (j == 0) / 16.0) < 1e-5);
        assert_true(fabs(b.box.mass.centre - 0.25) < 1e-15);
        b.box.mass = (tube){0, sign * 0.75, 0};
        assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
        assert_true(b.stepper.solver.z_lo < -0.8 && b.stepper.solver.z_hi > 0.68);
        bench_clear(&b);
    }
}

/* With u_0 = 2 q from -1 to 1, row 0 is (1 - u_0^2)/8: the same at both ends, but not between. */
static void a_row_without_a_trend_holds_every_mass(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, STANDING "lambda = 1/2\ng(a, b) = f(a)", 0, 1, 2);
    b.box.mass = (tube){0, 0.5, 0};
    b.box.rows[1].slope = 0.25;
    assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
    assert_true(tube_below(b.box.rows[0]) <= 0 && tube_above(b.box.rows[0]) >= 0.125);
    bench_clear(&b);
}

static void a_spread_keeps_a_nan(void **state) {
    (void)state;
    tube rows[3] = {{0, 0, NAN}};
    const tail_ratios ratios = {{2, 2}, {0.5, 0.5}};
    assert_true(isnan(trap_box_spread(&(trap_box){.ratios = &ratios, .J = 1, .rows = rows + 1})));
}

static void a_cell_holds_both_its_rows(void **state) {
    (void)state;
    tube rows[3] = {{0, 0, 1 / 3.0}, {0, 0, 0.5}};
    SCOPED(arb, u, zero, one, end);
    arb_one(one);
    trap_box_cell(u, &(trap_box){.J = 1, .rows = rows + 1}, 0, zero, one);
    arb_set_d(end, 1 / 3.0 + 0.5);
    assert_true(arb_contains(u, end));
}

/* Arb keeps 30 bits of a radius. These radii and jumps leave its product no bit to spare. */
static void a_cell_is_rounded_outwards(void **state) {
    (void)state;
    SCOPED(arb, u, zero, jump, end);
    for (int n = 1; n <= 64; n++) {
        tube rows[3] = {{0, 0, 0.5 + n * 0x1p-30 - 0x1p-40}};
        arb_set_d(jump, 1 - 0x1p-40);
        trap_box_cell(u, &(trap_box){.J = 1, .rows = rows + 1}, 0, zero, jump);
        arb_set_d(end, rows[0].radius);
        arb_mul(end, end, jump, 128);
        assert_true(arb_contains(u, end));
    }
}

static void a_negative_weight_keeps_a_radius(void **state) {
    (void)state;
    tube sum = {0}, row = {1, 0, 2};
    trap_box_accumulate(&(trap_box){.rows = &sum}, tube_of(-3), &(trap_box){.rows = &row});
    assert_just_above(sum.radius, 6);
}

/* No cell depends on tau, and the row stays 0. So it is 1 away from a line of slope 1. */
static void a_row_holds_whatever_slope_it_is_given(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, SHARP, 0, 1, 1);
    tube x[3] = {{0}}, image;
    const euler_row row = {.j = 5, .x = x + 1, .image = &image, .slope = 1};
    assert_true(euler_bound(&b.stepper.solver, &row, 1, &why));
    assert_true(image.slope == 1 && fabs(image.centre) < 1e-12);
    assert_just_above(image.radius, 1);
    bench_clear(&b);
}

static void pieces_must_cover_the_claim_once(void **state) {
    (void)state;
    for (int drifts = 0; drifts < 2; drifts++) {
        bench b;
        fault why;
        trap_piece p;
        trap_conclusion c;
        const trap_summary summary = {1, 1, 1, 1, 0, 0};
        bench_init(&b, formatted(MOVING "lambda = 1 + %d/50\ng(a, b) = f(a)", drifts), 1, 2, 1);
        sharp_piece(&p, &b, 1, (const char *[]){"0", "1/2"});
        trap_conclusion_init(&c, &b.setup);
        assert_false(trap_conclusion_finish(&(proof_result){0}, &c, false, &why));
        assert_true(trap_conclusion_add(&c, &p, &summary, &why));
        assert_false(trap_conclusion_add(&c, &p, &summary, &why));
        assert_true(trap_conclusion_finish(&(proof_result){0}, &c, false, &why));
        trap_conclusion_clear(&c);
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

static void every_weight_counts(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, SHARP, 0, 1, 1);
    b.setup.weights[1][0] = tube_of(0);
    for (int vague = 0; vague < 2; vague++) {
        b.setup.weights[1][1] = (tube){!vague, 0, vague};
        geometric(&b.box, 1e-3);
        assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
        assert_just_above(b.box.rows[0].radius, 1e-3);
    }
    bench_clear(&b);
}

static bool accept(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                   fault *why) {
    (void)user, (void)image, (void)from, (void)target, (void)to, (void)why;
    return true;
}

static void a_step_without_a_bound_fails_all_that_needs_it(void **state) {
    (void)state;
    static const double radii[] = {1, 1e40};
    for (size_t i = 0; i < COUNT(radii); i++) {
        bench b;
        fault why;
        trap_piece p;
        trap_box inner;
        SCOPED(fmpq, q);
        bench_init(&b,
                   formatted(STANDING "lambda = 1/2\ng(a, b) = f(a) + %s",
                             i ? "0" : "(b - a)*log(a + 3/2)"),
                   0, 1, 1);
        sharp_piece(&p, &b, 1, (const char *[]){"0", "0"});
        p.boxes->rows[0].radius = radii[i];
        assert_false(trap_box_lands(&b.stepper, &p, 0, accept, NULL, &why));
        assert_false(trap_inner_box(&inner, &b.setup, &p, q, 1, engine_fast(), &ALONE, &why));
        assert_contains(why.message, "g has no bound");
        assert_false(trap_chain_step(p.boxes, &(slong){0}, &b.stepper, &why));
        trap_box_clear(&inner);
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

/* A single refusal anywhere, in the inclusion or in a chain, must reach the verdict. */
static void a_check_that_is_cut_short_fails(void **state) {
    (void)state;
    bench b;
    trap_piece p;
    bench_init(&b, SHARP, 0, 1, 1);
    sharp_piece(&p, &b, 1, (const char *[]){"0", "0"});
    assert_every_cancellation_fails(&b, &p);
    trap_piece_clear(&p);
    bench_clear(&b);
}

/* At one cell a step in two, a claim for every q starts from both phases, and a range from one. */
static void the_radius_is_that_of_the_starting_boxes(void **state) {
    (void)state;
    for (int n = 0; n < 4; n++) {
        bench b;
        fault why;
        trap_piece p;
        trap_summary summary;
        bench_init(&b, formatted(MOVING "lambda = 1\ng(a, b) = f(a)\n%s", n / 2 ? "q = 0" : ""), 1,
                   2, 1);
        sharp_piece(&p, &b, 1, (const char *[]){"0", "0"});
        p.boxes[1].tail[n % 2] /= 4;
        assert_false(trap_piece_check(&summary, &b.setup, &p, engine_fast(), &ALONE, &why));
        assert_contains(why.message, "near q = 0, ");
        assert_just_above(n / 2 ? 1e-3 : 0.25e-3, summary.radius);
        SCOPED(fmpq, q);
        for (slong k = -1; k <= 3; k++) {
            fmpq_set_si(q, k, 4);
            assert_int_equal(trap_piece_has(&b.setup, &p, q), k == 0 || (k == 2 && n < 2));
        }
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

/* The inner box's spread at q, from the first look back that succeeds, or the best of all. */
static double narrowed(const bench *b, const trap_piece *p, const char *mass, double goal) {
    fault why;
    trap_box box;
    SCOPED(fmpq, q);
    assert_true(rational_parse(q, mass));
    bool ok = trap_inner_box(&box, &b->setup, p, q, goal, engine_fast(), &ALONE, &why);
    double spread = ok ? trap_box_spread(&box) : NAN;
    assert_true(!ok || fabs(box.mass.centre - fmpq_get_d(q)) + box.mass.radius < 1e-12);
    trap_box_clear(&box);
    return spread;
}

/* 34 steps drift by 0.34. From q = 0.465 they lead back to the knot 1/8, so 68 are taken. */
static void an_inner_box_looks_back_into_one_box(void **state) {
    (void)state;
    bench b;
    trap_piece p;
    bench_init(&b, MOVING "lambda = 51/50\ng(a, b) = f(a)", 1, 2, 1);
    sharp_piece(&p, &b, 2, (const char *[]){"0", "1/8", "1/2"});
    p.boxes[0].rows[0].radius = p.boxes[1].rows[0].radius = 1e40;
    assert_true(isnan(narrowed(&b, &p, "0.466", 1e30)));
    assert_true(narrowed(&b, &p, "0.465", 1e30) < 1e30);
    trap_piece_clear(&p);
    bench_clear(&b);
}

static void an_inner_box_narrows_until_rounding_stops_it(void **state) {
    (void)state;
    bench b;
    trap_piece p;
    bench_init(&b, STANDING GODUNOV "lambda = 9/10\ng(a, b) = h(a, b)", 0, 1, 1);
    sharp_piece(&p, &b, 1, (const char *[]){"0", "1/4"});
    assert_true(narrowed(&b, &p, "1/16", 0) < 1e-12);
    assert_true(isnan(narrowed(&b, &p, "1/16", INFINITY)));
    trap_piece_clear(&p);
    bench_clear(&b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_setup_needs_its_hypotheses),
        cmocka_unit_test(each_kind_of_row_has_its_limits),
        cmocka_unit_test(the_method_passes_failures_on),
        cmocka_unit_test(choices_have_limits),
        cmocka_unit_test(knots_are_checked),
        cmocka_unit_test(both_tails_must_lie_within),
        cmocka_unit_test(a_moving_step_has_its_closed_form),
        cmocka_unit_test(a_row_without_a_trend_holds_every_mass),
        cmocka_unit_test(a_spread_keeps_a_nan),
        cmocka_unit_test(a_cell_holds_both_its_rows),
        cmocka_unit_test(a_cell_is_rounded_outwards),
        cmocka_unit_test(a_negative_weight_keeps_a_radius),
        cmocka_unit_test(a_row_holds_whatever_slope_it_is_given),
        cmocka_unit_test(pieces_must_cover_the_claim_once),
        cmocka_unit_test(every_weight_counts),
        cmocka_unit_test(a_step_without_a_bound_fails_all_that_needs_it),
        cmocka_unit_test(a_check_that_is_cut_short_fails),
        cmocka_unit_test(the_radius_is_that_of_the_starting_boxes),
        cmocka_unit_test(an_inner_box_looks_back_into_one_box),
        cmocka_unit_test(an_inner_box_narrows_until_rounding_stops_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
