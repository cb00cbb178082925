/* The image of a box under several steps together: docs/theory/strides.md. */
#include "bench.h"
#include "trusted/proof/trapping/conclusion.h"
#include "trusted/proof/trapping/inner.h"

#include <string.h>

/* The same tree for both bounds of every row, with the sharpest grades. */
static const char *cuts_of(const bench *b, const char *tree) {
    static char cuts[1 << 17];
    size_t graded = (size_t)cone_grades(&b->setup), each = graded + strlen(tree);
    size_t entries = (size_t)(4 * cone_last_row(&b->setup, b->box.J) + 2);
    assert_true(entries * each < sizeof cuts);
    for (char *at = cuts; at < cuts + entries * each; at += each) {
        memset(at, 'p', graded);
        memcpy(at + graded, tree, strlen(tree) + 1);
    }
    return cuts;
}

static bool take_stride(trap_box *out, bench *b, slong shift, const char *cuts, fault *why) {
    return trap_stride_image(out, &b->stepper, (trap_stride){&b->box, &b->box, shift}, cuts, why);
}

/* Upwinding multiplies the tails by polynomials in mu = -nu (1 - 1/ratio). */
static void strides_shrink_tails_by_their_powers(void **state) {
    (void)state;
    for (int order = 1; order <= 2; order++) {
        bench b;
        fault why;
        const char *time = order == 1 ? "euler" : "ssprk2";
        bench_init_stride(&b, formatted(STANDING "lambda = 1/2\nscheme = godunov\ntime = %s", time),
                          3, 0, 1, 8);
        geometric(&b.box, 1e-30);
        trap_box *image = b.stepper.euler;
        assert_true(take_stride(image, &b, 0, cuts_of(&b, "."), &why));
        for (int side = 0; side < 2; side++) {
            double mu = side == ON_LEFT ? -0.375 : -0.25;
            assert_just_above(image->tail[side],
                              pow(1 + mu + (order > 1) * mu * mu / 2, 3) * b.box.tail[side]);
        }
        bench_clear(&b);
    }
}

/* As for a single step, the rows far out shrink least: by 1 - nu + nu/4 each step. */
static void the_tail_is_bounded_at_every_scale(void **state) {
    (void)state;
    static const char *const problems[] = {
        "f(u) = u + 2e5*(u - 1)^3\nu_minus = 1\nu_plus = 0.999\ng(a, b) = f(a)",
        "f(u) = -u - 2e5*(u + 1)^3\nu_minus = -0.999\nu_plus = -1\ng(a, b) = f(b)"};
    for (int side = 0; side < 2; side++) {
        bench b;
        fault why;
        bench_init_stride(&b, formatted("lambda = 1/10\n%s", problems[side == ON_RIGHT]), 2, 0, 1,
                          1);
        b.setup.ratios = (tail_ratios){{4, 4}, {0.25, 0.25}};
        for (slong j = -2; j <= 2; j++)
            trap_box_put(&b.box, j, (tube){0, 0, ldexp(12, -2 * abs((int)j))});
        assert_true(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, "."), &why));
        assert_true(b.stepper.euler->tail[side] >= pow(0.925, 2) * b.box.tail[side]);
        assert_true(b.stepper.euler->tail[side] < b.box.tail[side]);
        bench_clear(&b);
    }
}

/* On the left, central differences take x_j to x_j + (x_{j-1} - x_{j+1})/4. Two steps give x_j the
 * weight 1 - 1/8, where step by step it gets 1 + 1/8. Cuts of that variable win this back. */
static void cuts_sharpen_a_bound_down_to_the_truth(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init_stride(&b, STANDING "lambda = 1/2\ng(a, b) = (f(a) + f(b))/2", 2, 0, 1, 8);
    geometric(&b.box, 1e-30);
    double others = (4 + 0.25) / 2 + (16 + 1.0 / 16) / 16, radius = b.box.rows[-5].radius;
    static const struct {
        const char *tree;
        double least; /* of x_j in the topmost leaf */
    } cases[] = {{".", -1}, {"0a..", 0}, {"0b0a...", 0.5}, {"0a0a..0b..", 0.75}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_true(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, cases[i].tree), &why));
        tube row = b.stepper.euler->rows[-5];
        assert_true(fabs((row.centre + row.radius) / radius - (others + 1 - cases[i].least / 8)) <
                    1e-6);
        assert_true((row.radius - row.centre) / radius >= others + 7.0 / 8);
    }
    bench_clear(&b);
}

enum { HALF = 24 };

static double minmod(double x, double y) {
    return x * y <= 0 ? 0 : fabs(x) < fabs(y) ? x : y;
}

/* MUSCL with upwinding, for Burgers' equation at lambda = 1/5. `wind` is the sign of u. */
static void euler_step(double *out, const double *u, int wind) {
    double flux[2 * HALF + 1] = {0};
    for (int i = 2; i < 2 * HALF - 1; i++) {
        const double *from = u + i + (wind < 0);
        double v = *from + wind * minmod(*from - from[-1], from[1] - *from) / 2;
        flux[i] = v * v / 10;
    }
    for (int i = 0; i <= 2 * HALF; i++)
        out[i] = u[i] - (i > 2 && i < 2 * HALF - 1 ? flux[i] - flux[i - 1] : 0);
}

static uint64_t seed = 20261220;
static double one_end(void) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return seed >> 63 ? 1 : -1;
}

/* Two steps of Heun's method from a corner, in cell values. The jump is 1. */
static void check_corner(const trap_box *image, const trap_box *box, double tau, int wind) {
    double u[2 * HALF + 1], first[2 * HALF + 1], second[2 * HALF + 1], before = 0, x = 0;
    double q = box->mass.centre + box->mass.slope * tau, middle = 1.5 * wind;
    for (int j = -HALF; j <= HALF; j++) {
        tube row = trap_box_row(box, j);
        double now = abs(j) < 10 ? row.centre + row.slope * tau + row.radius * one_end() : 0;
        u[HALF + j] = middle + (j > 0 ? -0.5 : j < 0 ? 0.5 : q) + now - before;
        before = now;
    }
    for (int step = 0; step < 2; step++) {
        euler_step(first, u, wind), euler_step(second, first, wind);
        for (int i = 0; i <= 2 * HALF; i++)
            u[i] = (u[i] + second[i]) / 2;
    }
    q += 0.6 * wind - wind;
    assert_true(fabs(image->mass.centre + image->mass.slope * tau - q) < 1e-12);
    for (int j = 1 - HALF; j < HALF; j++) {
        x += u[HALF + j + wind] - middle - (j > 0 ? -0.5 : j < 0 ? 0.5 : q);
        tube row = trap_box_row(image, j);
        assert_true(fabs(x - row.centre - row.slope * tau) <= row.radius + 1e-13);
    }
}

/* The trees cut tau, which is variable 17, and the row's own and upwind variables. */
static void an_image_holds_every_orbit_of_a_moving_shock(void **state) {
    (void)state;
    for (int wind = -1; wind <= 1; wind += 2) {
        bench b;
        fault why;
        bench_init_stride(&b,
                          formatted(TRAP "u_minus = %d\nu_plus = %d\nlambda = 1/5\n"
                                         "time = ssprk2\n" HLL MINMOD MUSCL,
                                    wind > 0 ? 2 : -1, wind > 0 ? 1 : -2),
                          2, 3 * (slong)wind, 5, 3);
        geometric(&b.box, 1e-3);
        b.box.mass = (tube){0.3 * wind, 0.05, 0};
        for (slong j = -3; j <= 3; j++)
            b.box.rows[j].centre = -0.1 / (double)(1 + j * j * j * j),
            b.box.rows[j].slope = 0.01 / (double)(1 + j * j);
        assert_true(take_stride(b.stepper.euler, &b, wind, cuts_of(&b, "4522..461d..25.."), &why));
        assert_true(b.stepper.euler->rows[0].radius < 0.05);
        for (int trial = 0; trial < 1000; trial++)
            check_corner(b.stepper.euler, &b.box, trial % 5 / 2.0 - 1, wind);
        bench_clear(&b);
    }
}

static void malformed_cuts_are_refused(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init_stride(&b, STANDING "lambda = 1/2\nscheme = godunov", 1, 0, 1, 1);
    geometric(&b.box, 1e-3);
    char deep[4 * MAX_CUT_DEPTH + 2] = {0};
    for (size_t depth = MAX_CUT_DEPTH - 1; depth <= MAX_CUT_DEPTH; depth++) {
        for (size_t i = 0; i < 3 * depth + 1; i++)
            deep[i] = (char)(i >= 2 * depth ? '.' : i % 2 ? '3' : '0');
        assert_int_equal(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, deep), &why),
                         depth < MAX_CUT_DEPTH);
    }
    static const char *const trees[] = {"", "02.", "10..", "0A..", "0..", "-1..", "2"};
    for (size_t i = 0; i < COUNT(trees); i++) {
        assert_false(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, trees[i]), &why));
        assert_contains(why.message, "malformed");
    }
    assert_true(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, "0f.."), &why));
    const char *good = cuts_of(&b, "."), *rest = strchr(good, '.') + 1;
    const char *const texts[][2] = {{formatted("%s.", good), "more cuts than rows"},
                                    {formatted("a`.%s", rest), "grades of row -3"},
                                    {formatted("a{.%s", rest), "grades of row -3"},
                                    {formatted("aa%s", rest), "cuts of row -3"}};
    for (size_t i = 0; i < COUNT(texts); i++) {
        assert_false(take_stride(b.stepper.euler, &b, 0, texts[i][0], &why));
        assert_contains(why.message, texts[i][1]);
    }
    bench_clear(&b);
}

/* A stride compiles the flux again, here one with more jumps than a row may have. */
static void a_stride_needs_a_row_formula(void **state) {
    (void)state;
    fault why;
    trap_setup s;
    problem *pr = problem_of(STANDING "lambda = 1/2\ng(a, b) = f(a)");
    assert_true(trap_setup_init(&s, pr, &why));
    for (int jump = 0; jump <= MAX_JUMPS; jump++)
        s.model.h = graph_ternary(pr->graph, OP_IF, s.model.h, graph_input(pr->graph, 0),
                                  graph_input(pr->graph, 1));
    assert_false(trap_setup_stride(&s, 2, &why));
    assert_contains(why.message, "too many");
    trap_setup_clear(&s);
    problem_free(pr);
}

/* The shock moves 1/4 of a cell a step, so it returns after four. */
static void existence_needs_a_stride_that_divides_the_period(void **state) {
    (void)state;
    for (slong stride = 1; stride <= 8; stride++)
        for (int drifts = 0; drifts < 2; drifts++) {
            bench b;
            bench_init_stride(&b, MOVING "lambda = 1/2\nscheme = godunov", stride, stride,
                              drifts ? 5 : 4, 1);
            assert_int_equal(b.setup.drifts, drifts);
            assert_int_equal(trap_has_shock(&b.setup), 4 % stride == 0);
            bench_clear(&b);
        }
}

/* A hole that only the corners of one row reach, in the first leaves and in the last. */
static void a_stride_without_a_bound_is_refused(void **state) {
    (void)state;
    for (slong j = -8; j <= 8; j += 16) {
        bench b;
        fault why;
        bench_init_stride(&b, STANDING "lambda = 1/2\ng(a, b) = f(a) + (b - a)*log(2 - a^2)", 1, 0,
                          1, 8);
        geometric(&b.box, 1e-3);
        b.box.rows[j].radius = 1;
        assert_false(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, "."), &why));
        assert_contains(why.message, "g has no bound");
        bench_clear(&b);
    }
}

/* At lambda = 1, Godunov's scheme moves each row of the sharp shock one cell inwards. So three
 * steps map these radii into themselves. Rows -1 - peak and peak meet in cell 0 after `peak` steps.
 */
static void inward_piece(trap_piece *p, bench *b, slong peaked, slong peak) {
    fault why;
    bench_init_stride(b, STANDING GODUNOV "lambda = 1\ng(a, b) = h(a, b)", 3, 0, 1, 3);
    assert_true(trap_piece_init(p, &b->setup, 2, 3, &why));
    for (slong n = 0; n < 2; n++) {
        trap_box *box = p->boxes + n;
        p->cuts[n] = strdup(cuts_of(b, "."));
        box->mass = tube_of(0.125 * (double)n);
        box->tail[ON_LEFT] = box->tail[ON_RIGHT] = 0x1p-32;
        for (slong j = -3; j <= 3; j++)
            box->rows[j].radius = j == 3 ? 0x1p-31 : 0x1p-30;
        if (n == peaked)
            box->rows[-1 - peak].radius = box->rows[peak].radius = 0x1p-27;
    }
}

static void the_steps_within_a_stride_are_measured(void **state) {
    (void)state;
    for (slong n = 0; n < 6; n++) {
        bench b;
        fault why;
        trap_piece p;
        trap_summary summary;
        slong peak = n / 2;
        inward_piece(&p, &b, n % 2, peak);
        if (!trap_piece_check(&summary, &b.setup, &p, engine_fast(), &ALONE, &why))
            fail_msg("%s", why.message);
        assert_just_above(summary.outer, (peak ? 9 : 16) * 0x1p-30);
        assert_just_above(summary.inner, 16 * 0x1p-30);
        assert_true(summary.steps == 0);
        assert_just_above(summary.z_hi - 0.5, 9 * 0x1p-30);
        assert_just_above(-summary.z_lo - 0.5, 9 * 0x1p-30);
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

/* A single refusal anywhere, in a cone or in the steps between, must reach the verdict. */
static void a_stride_that_is_cut_short_fails(void **state) {
    (void)state;
    bench b;
    trap_piece p;
    bench_init_stride(&b, STANDING GODUNOV "lambda = 1/2\ng(a, b) = h(a, b)", 2, 0, 1, 1);
    sharp_piece(&p, &b, 1, (const char *[]){"0", "0"});
    p.cuts[0] = strdup(cuts_of(&b, "0a.."));
    assert_every_cancellation_fails(&b, &p);
    trap_piece_clear(&p);
    bench_clear(&b);
}

/* Central differences take u = 1, 1, 0, -1, -1 to 1, 9/8, 0, -9/8, -1, which a second step reads.
 * The flux has further sonic points near u = +-1.1, and is close to Burgers' for |u| <= 1. */
static void sonic_points_are_counted_on_every_level(void **state) {
    (void)state;
    for (slong stride = 1; stride <= 2; stride++) {
        bench b;
        fault why;
        trap_conclusion c;
        bench_init_stride(&b,
                          "f(u) = u^2/2 - (u/1.1)^64/50\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
                          "g(a, b) = sonic_points*(f(a) + f(b))/2",
                          stride, 0, 1, 3);
        geometric(&b.box, 1e-9);
        assert_true(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, "."), &why));
        const trap_summary summary = {1, 1, 1, 0, b.stepper.solver.z_lo, b.stepper.solver.z_hi};
        assert_true(fabs(2 * summary.z_hi - (stride == 1 ? 1 : 1.125)) < 1e-4);
        assert_true(fabs(2 * summary.z_lo + (stride == 1 ? 1 : 1.125)) < 1e-4);
        trap_piece p;
        sharp_piece(&p, &b, 1, (const char *[]){"0", "1"});
        trap_conclusion_init(&c, &b.setup);
        assert_true(trap_conclusion_add(&c, &p, &summary, &why));
        assert_int_equal(trap_conclusion_finish(&(proof_result){0}, &c, false, &why), stride == 1);
        if (stride == 2)
            assert_contains(why.message, "assumes a single sonic point");
        trap_conclusion_clear(&c);
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

/* The mass 5/8 lies in the second phase, at tau = -1/2. */
static void the_box_at_a_mass_is_the_certificates_own(void **state) {
    (void)state;
    bench b;
    fault why;
    trap_piece p;
    trap_box box;
    SCOPED(fmpq, q);
    bench_init_stride(&b, MOVING "lambda = 1/2\ng(a, b) = f(a)", 2, 1, 2, 1);
    sharp_piece(&p, &b, 1, (const char *[]){"0", "1/2"});
    p.boxes[1].rows[0] = (tube){1, 0.5, 0.125};
    fmpq_set_si(q, 5, 8);
    assert_true(trap_inner_box(&box, &b.setup, &p, q, 0, engine_fast(), &ALONE, &why));
    assert_true(fabs(box.rows[0].centre - 0.75) + fabs(box.mass.centre - 0.625) < 1e-15);
    assert_just_above(box.rows[0].radius, 0.125);
    trap_box_clear(&box);
    trap_piece_clear(&p);
    bench_clear(&b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strides_shrink_tails_by_their_powers),
        cmocka_unit_test(the_tail_is_bounded_at_every_scale),
        cmocka_unit_test(cuts_sharpen_a_bound_down_to_the_truth),
        cmocka_unit_test(an_image_holds_every_orbit_of_a_moving_shock),
        cmocka_unit_test(malformed_cuts_are_refused),
        cmocka_unit_test(a_stride_needs_a_row_formula),
        cmocka_unit_test(existence_needs_a_stride_that_divides_the_period),
        cmocka_unit_test(a_stride_without_a_bound_is_refused),
        cmocka_unit_test(the_steps_within_a_stride_are_measured),
        cmocka_unit_test(a_stride_that_is_cut_short_fails),
        cmocka_unit_test(sonic_points_are_counted_on_every_level),
        cmocka_unit_test(the_box_at_a_mass_is_the_certificates_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
