/* The image of a box under several steps together: docs/theory/strides.md. */
#include "bench.h"
#include "trusted/interval/constant.h"
#include "trusted/proof/trapping/upwind.h"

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
    bench b;
    fault why;
    bench_init_stride(
        &b, "f(u) = u + 2e5*(u - 1)^3\nu_minus = 1\nu_plus = 0.999\nlambda = 1/10\ng(a, b) = f(a)",
        2, 0, 1, 1);
    geometric(&b.box, 12);
    assert_true(take_stride(b.stepper.euler, &b, 0, cuts_of(&b, "."), &why));
    assert_true(b.stepper.euler->tail[ON_LEFT] >= pow(0.925, 2) * b.box.tail[ON_LEFT]);
    assert_true(b.stepper.euler->tail[ON_LEFT] < b.box.tail[ON_LEFT]);
    bench_clear(&b);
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
    const char *const texts[][2] = {{formatted("%s.", cuts_of(&b, ".")), "more cuts than rows"},
                                    {"a`.", "grades of row -3"},
                                    {"a{.", "grades of row -3"}};
    for (size_t i = 0; i < COUNT(texts); i++) {
        assert_false(take_stride(b.stepper.euler, &b, 0, texts[i][0], &why));
        assert_contains(why.message, texts[i][1]);
    }
    bench_clear(&b);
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

/* Whether n has a value at the cells z = left/8 and right/8. */
static bool value_at(arb_t out, graph *g, node n, slong left, slong right) {
    fault why;
    const node from[] = {graph_input(g, 0), graph_input(g, 1)};
    const node to[] = {graph_fraction(g, left, 8), graph_fraction(g, right, 8)};
    return constant_enclose(out, g, graph_substitute(g, n, from, to, 2), NULL, NULL, 128, &why);
}

/* With u = 3/2 + z, the wave speeds are positive where z > -12/8; with u = z - 3/2, the reverse. */
static void idle_waves_are_dropped_only_where_they_are_idle(void **state) {
    (void)state;
    static const struct {
        const char *contents;
        int wind; /* 0 if h must stay as it is */
    } cases[] = {{"u_minus = 2\nu_plus = 1\ng(a, b) = h(a, b)", 1},
                 {"u_minus = -1\nu_plus = -2\ng(a, b) = h(a, b)", -1},
                 {"u_minus = 2\nu_plus = 1\np(a, b) = max(a, b, 0)\nm(a, b) = min(a, b, 0)\n"
                  "g(a, b) = (p(a, b)*f(a) - m(a, b)*f(b))/(p(a, b) - m(a, b)) + "
                  "p(a, b)*m(a, b)/(p(a, b) - m(a, b))*(b - a)",
                  1},
                 {"u_minus = 2\nu_plus = 1\ng(a, b) = h(a, b) + min(a, 0)*(b - a)*sqrt(3 - b)", 1},
                 {"u_minus = 2\nu_plus = -1\ng(a, b) = h(a, b)", 0},
                 {"u_minus = 2\nu_plus = 1\ng(a, b) = f(max(a, 0)) + f(min(b, 0))", 0},
                 {"u_minus = 2\nu_plus = 1\ng(a, b) = h(a, b) + if(a > 5, b - a, 0)", 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        bench b;
        bench_init(&b,
                   formatted(TRAP "lambda = 1/5\n%s%s", strstr(cases[i].contents, "h(") ? HLL : "",
                             cases[i].contents),
                   0, 1, 1);
        graph *g = b.pr->graph;
        node h = b.setup.model.h, lean = flux_without_idle_waves(g, h, 1);
        if ((lean == h) != (cases[i].wind == 0))
            fail_msg("wrongly %s: %s", lean == h ? "kept" : "changed", cases[i].contents);
        SCOPED(arb, x, y);
        for (slong n = 0; cases[i].wind && n < 81; n++) {
            slong left = 4 * (n / 9) - 16, right = 4 * (n % 9) - 16;
            bool idle = FLINT_MIN(left * cases[i].wind, right * cases[i].wind) > -12;
            assert_int_equal(value_at(x, g, lean, left, right),
                             idle && value_at(y, g, h, left, right));
            assert_true(!value_at(x, g, lean, left, right) || arb_overlaps(x, y));
        }
        bench_clear(&b);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strides_shrink_tails_by_their_powers),
        cmocka_unit_test(the_tail_is_bounded_at_every_scale),
        cmocka_unit_test(cuts_sharpen_a_bound_down_to_the_truth),
        cmocka_unit_test(an_image_holds_every_orbit_of_a_moving_shock),
        cmocka_unit_test(malformed_cuts_are_refused),
        cmocka_unit_test(existence_needs_a_stride_that_divides_the_period),
        cmocka_unit_test(idle_waves_are_dropped_only_where_they_are_idle)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
