/* Boxes and their images, against closed forms. */
#include "bench.h"
#include "trusted/proof/trapping/conclusion.h"
#include "trusted/proof/trapping/inner.h"
#include "trusted/scheme/constants.h"

/* Long doubles hold these few operations on doubles to 2^-63. */
static void assert_holds(tube t, long double centre, long double slope, long double radius) {
    assert_true(fabsl(centre - t.centre) + fabsl(slope - t.slope) + radius <= t.radius);
}

static void tubes_hold_their_results(void **state) {
    (void)state;
    for (int n = 0; n < 64; n++) {
        double s[6];
        for (int k = 0; k < 6; k++)
            s[k] = n >> k & 1 ? -1 : 1;
        for (int wide = 0; wide < 2; wide++) {
            tube a = {s[0] / 3, s[1] * 7 / 11, wide / 7.0},
                 b = {s[2] / 13, s[3] * 5 / 3, wide / 9.0};
            tube k = {s[4] * 10 / 7, 0, wide / 17.0};
            long double c = a.centre, m = a.slope, r = a.radius, reach = fabsl(c) + fabsl(m) + r;
            assert_holds(tube_add(a, b), c + b.centre, m + b.slope, r + b.radius);
            assert_holds(tube_sub(a, b), c - b.centre, m - b.slope, r + b.radius);
            assert_holds(tube_scale(k, a), c * k.centre, m * k.centre,
                         fabsl((long double)k.centre) * r + k.radius * reach);
            assert_holds(tube_at(a, k), c + m * k.centre, 0, r + fabsl(m) * k.radius);
            assert_true(tube_reach(a) >= reach && tube_above(a) >= c + r && tube_below(a) <= c - r);
            a.slope = 0;
            assert_holds(tube_between(a, k), (c + k.centre) / 2, (k.centre - c) / 2,
                         fmaxl(r, k.radius));
        }
    }
    assert_true(isnan(larger_or_nan(NAN, 1)) && isnan(larger_or_nan(1, NAN)));
    assert_true(larger_or_nan(1, 2) == 2 && larger_or_nan(2, 1) == 2);
}

static void a_move_keeps_every_state(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, STANDING_MINMOD, 0, 1, 3);
    geometric(&b.box, 1e-3);
    b.box.mass = (tube){0.3, 0.1, 0};
    for (slong j = -3; j <= 3; j++)
        b.box.rows[j].centre = 0.01 * (double)(j + 5), b.box.rows[j].slope = 0.002 * (double)j;
    for (slong shift = -2; shift <= 2; shift++)
        for (slong J = 2; J <= 7; J += 5) {
            trap_box moved;
            assert_true(trap_box_init(&moved, &b.setup.ratios, J, &why));
            trap_box_move(&moved, &b.box, shift);
            /* x_j is the sum of the cells up to j, less those of the sharp shock. */
            for (int tau = -1; tau <= 1; tau += 2) {
                double x = 0, q = 0.3 + 0.1 * tau - (double)shift;
                for (slong j = -12; j <= 12; j++) {
                    tube z = trap_box_middle_cell(&b.box, j + shift, 0),
                         row = trap_box_row(&moved, j);
                    x += z.centre + z.slope * tau - (j < 0 ? 0.5 : j > 0 ? -0.5 : q);
                    double radius = trap_box_row(&b.box, j + shift).radius;
                    assert_true(fabs(x - row.centre - row.slope * tau) + radius <=
                                row.radius + 1e-15);
                }
            }
            trap_box_clear(&moved);
        }
    trap_box_slice(&b.box, &b.box, tube_of(0.5));
    for (slong j = -3; j <= 3; j++)
        assert_true(fabs(b.box.rows[j].centre - 0.05 - 0.011 * (double)j) < 1e-15);
    assert_just_above(trap_box_spread(&b.box), 1.5e-3);
    b.box.tail[ON_LEFT] = 1;
    assert_just_above(trap_box_spread(&b.box), 1.25);
    b.box.tail[ON_RIGHT] = 1;
    assert_just_above(trap_box_spread(&b.box), 1.5);
    bench_clear(&b);
}

/* Upwinding takes x_j to (1 - nu) x_j + nu x_{j-1}. On the left that shrinks a box by
 * 1 - nu + nu/4, and on the right by 1 - nu + nu/2. */
static void runge_kutta_steps_shrink_tails_by_their_polynomials(void **state) {
    (void)state;
    static const char *const methods[] = {"euler", "ssprk2", "ssprk3"};
    for (int order = 1; order <= 3; order++) {
        bench b;
        fault why;
        bench_init(
            &b, formatted(STANDING "lambda = 1/2\nscheme = godunov\ntime = %s", methods[order - 1]),
            0, 1, 6);
        geometric(&b.box, 1e-30);
        double before[2] = {b.box.tail[0], b.box.tail[1]};
        assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
        for (int side = 0; side < 2; side++) {
            double mu = side == ON_LEFT ? -0.375 : -0.25;
            double growth = 1 + mu + (order > 1) * mu * mu / 2 + (order > 2) * mu * mu * mu / 6;
            assert_just_above(b.box.tail[side], growth * before[side]);
            assert_just_above(b.box.rows[side == ON_LEFT ? -6 : 6].radius,
                              growth * before[side] * (side == ON_LEFT ? 4 : 2));
        }
        bench_clear(&b);
    }
}

/* Here larger differences from u- travel faster, so the first rows of the tail shrink more than
 * those far out, which shrink by 1 - nu + nu/4. A bound at the scale t = 1 alone is too small. */
static void the_tail_is_bounded_at_every_scale(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(
        &b, "f(u) = u + 2e5*(u - 1)^3\nu_minus = 1\nu_plus = 0.999\nlambda = 1/10\ng(a, b) = f(a)",
        0, 1, 1);
    geometric(&b.box, 12);
    double before = b.box.tail[ON_LEFT];
    assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
    assert_true(b.box.tail[ON_LEFT] >= (1 - 0.1 + 0.1 / 4) * before);
    assert_true(b.box.tail[ON_LEFT] < before);
    bench_clear(&b);
}

/* The sharp shock has u_0 = 2 q. Godunov's flux to its right is max(f(u_0), 1/2), with a kink. */
static void an_image_holds_the_step_at_every_mass(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, STANDING "lambda = 1/2\nscheme = godunov", 0, 1, 3);
    b.box.mass = (tube){0.5, 0.25, 0};
    assert_true(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
    tube row = b.box.rows[0];
    for (int n = -4; n <= 4; n++) {
        double tau = n / 4.0, u = 1 + tau / 2, x = (0.5 - fmax(u * u / 2, 0.5)) / 4;
        assert_true(fabs(x - row.centre - row.slope * tau) <= row.radius && row.radius < 0.05);
    }
    assert_true(b.stepper.solver.z_hi >= 0.75);
    bench_clear(&b);
}

static void a_tail_needs_its_own_bound(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, STANDING "lambda = 1/2\n" GODUNOV "g(a, b) = h(a, b) + min(abs(b - a), 1e-9)", 0,
               1, 3);
    geometric(&b.box, 1e-2);
    assert_false(trap_step(&b.box, &b.stepper, &b.box, 0, &why));
    assert_contains(why.message, "between the cells -5 and -4 that holds further out too");
    bench_clear(&b);
}

static void the_bounds_are_those_of_the_boxes(void **state) {
    (void)state;
    bench b;
    fault why;
    trap_piece p[2];
    trap_summary summary[2];
    trap_conclusion c;
    bench_init(&b, STANDING "lambda = 1/2\nscheme = godunov\nq in [0, 1/4]", 0, 1, 3);
    trap_conclusion_init(&c, &b.setup);
    for (int i = 0; i < 2; i++) {
        sharp_piece(p + i, &b, 1,
                    i ? (const char *[]){"1/8", "1/4"} : (const char *[]){"0", "1/8"});
        p[i].steps = i ? 20 : 2;
    }
    trap_box_empty(p[1].boxes), trap_piece_place(p + 1, &b.setup, &why),
        geometric(p[1].boxes, 2e-3);
    p[0].boxes->tail[ON_LEFT] *= 0.5;
    for (int i = 0; i < 2; i++)
        assert_true(trap_piece_check(summary + i, &b.setup, p + i, engine_fast(), &ALONE, &why) &&
                    trap_conclusion_add(&c, p + i, summary + i, &why));
    assert_just_above(0.5e-3, c.worst.radius);
    assert_just_above(c.worst.outer, 3e-3);
    assert_true(c.worst.steps == 21 && c.worst.inner == summary[0].inner);
    assert_true(c.worst.inner > 1.5e-3 * pow(0.75, 3) / 2 && summary[1].inner < 1e-4);
    assert_just_above(c.worst.z_hi - 0.5, 2e-3 * (1 / 4.0 + 1 / 16.0));
    assert_just_above(-c.worst.z_lo - 0.5, 3e-3);
    assert_false(trap_conclusion_add(&c, p, &(trap_summary){.inner = NAN}, &why));
    assert_contains(why.message, "inner boxes have no bound");
    proof_result result = {0};
    assert_true(trap_conclusion_finish(&result, &c, false, &why));
    assert_string_equal(bounds_get(&result.bounds, "radius_min"), "0.000999");
    assert_string_equal(bounds_get(&result.bounds, "outer_max"), "0.00601");
    assert_true(strtod(bounds_get(&result.bounds, "inner_max"), NULL) >= 2 * c.worst.inner);
    trap_conclusion_clear(&c);
    trap_piece_clear(p), trap_piece_clear(p + 1);
    bench_clear(&b);
}

/* Cells with |z| <= 0.9 pass, and those that reach `far` on either side do not. */
static void assert_refused_from(bench *b, double far) {
    fault why;
    trap_piece p;
    sharp_piece(&p, b, 1, (const char *[]){"0", "0"});
    for (int side = -1; side <= 1; side++) {
        trap_conclusion c;
        trap_summary summary = {1, 1, 1, 1, side < 0 ? -far : -0.9, side > 0 ? far : 0.9};
        trap_conclusion_init(&c, &b->setup);
        assert_true(trap_conclusion_add(&c, &p, &summary, &why));
        assert_int_equal(trap_conclusion_finish(&(proof_result){0}, &c, false, &why), side == 0);
        trap_conclusion_clear(&c);
    }
    trap_piece_clear(&p);
}

/* The catalogue's formula for this flux holds with one sonic point, and f has more at u = +-2. */
static void other_sonic_points_are_refused(void **state) {
    (void)state;
    bench b;
    bench_init(&b,
               "f(u) = u^2/2 - u^4/16\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nq = 0\nscheme = "
               "engquist_osher",
               0, 1, 3);
    assert_refused_from(&b, 1.1);
    bench_clear(&b);
}

/* The same flux. Rounding blurs the middle state by far more than the cells overshoot u = +-2. */
static void a_sonic_point_is_not_lost_in_rounding(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b,
               "f(u) = u^2/2 - u^4/16\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nq = 0\n"
               "scheme = engquist_osher",
               0, 1, 3);
    graph *g = b.pr->graph;
    node one = graph_fraction(g, 1, 1), sine = graph_unary(g, OP_SIN, one);
    node zero = graph_sub(
        g, graph_add(g, graph_power(g, sine, 2), graph_power(g, graph_unary(g, OP_COS, one), 2)),
        one);
    b.setup.model.middle =
        graph_mul(g, graph_power(g, graph_fraction(g, 2, 1), CONSTANT_PRECISION + 52), zero);
    SCOPED(arb, middle, jump);
    assert_true(
        model_enclose_scale(middle, jump, &b.setup.model, NULL, NULL, CONSTANT_PRECISION, &why));
    assert_true(mag_get_d(arb_radref(middle)) > 1e-9);
    assert_refused_from(&b, 1 + 1e-12);
    bench_clear(&b);
}

/* f' = u^2 - 1 has its other zero at u = -1. That is z = -3/2, or 3/2 if the shock rises. */
static void sonic_points_are_counted_in_the_states_of_the_problem(void **state) {
    (void)state;
    for (int n = 0; n < 4; n++) {
        bench b;
        fault why;
        trap_conclusion c;
        bool rises = n % 2, reaches = n / 2;
        bench_init(&b,
                   formatted("f(u) = u^3/3 - u\nlambda = 1/4\nscheme = engquist_osher\n"
                             "u_minus = %s\nu_plus = %s",
                             rises ? "1/2" : "2", rises ? "2" : "1/2"),
                   0, 1, 1);
        double far = reaches ? 1.51 : 1.49;
        trap_summary summary = {1, 1, 1, 1, rises ? -2 : -far, rises ? far : 2};
        trap_conclusion_init(&c, &b.setup);
        assert_true(
            trap_conclusion_add(&c, &(trap_piece){.segments = 1, .phases = 1}, &summary, &why));
        assert_int_equal(trap_conclusion_finish(&(proof_result){0}, &c, false, &why), !reaches);
        trap_conclusion_clear(&c);
        bench_clear(&b);
    }
}

typedef struct {
    const trap_piece *piece;
    int count;
    double masses[8];
    slong targets[8];
} landings;

static bool note(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                 fault *why) {
    (void)why;
    landings *l = user;
    assert_true(fabs(tube_at(image->mass, from).centre - tube_at(target->mass, to).centre) < 1e-14);
    l->masses[l->count] = tube_at(target->mass, to).centre;
    l->targets[l->count++] = target - l->piece->boxes;
    return true;
}

/* The tests must compare equal masses, and span each overlap of the image with a box. */
static void an_image_meets_every_box_that_it_overlaps(void **state) {
    (void)state;
    static const double KNOTS[] = {0, 0.125, 0.5, 0.625, 1};
    for (int sign = -1; sign <= 1; sign += 2) {
        bench b;
        fault why;
        trap_piece p;
        bench_init(&b, formatted(MOVING "lambda = 1 + %d/50\nscheme = godunov", sign), 1, 2, 3);
        sharp_piece(&p, &b, 2, (const char *[]){"0", "1/8", "1/2"});
        for (slong n = 0; n < 4; n++) {
            landings l = {.piece = &p};
            assert_true(trap_box_lands(&b.stepper, &p, n, note, &l, &why));
            slong main = (n + 2) % 4, beside = (main + sign + 4) % 4, at = sign > 0 ? 2 : 1;
            double knot = KNOTS[beside + (sign < 0)], drift = sign / 100.0;
            assert_true(l.count == 4 && l.targets[0] == main &&
                        l.targets[sign > 0 ? 1 : 3] == main);
            assert_true(fabs(l.masses[0] - KNOTS[main] - drift) < 1e-14);
            assert_true(fabs(l.masses[sign > 0 ? 1 : 3] - KNOTS[main + 1] - drift) < 1e-14);
            assert_true(l.targets[at] == beside && l.targets[at + 1] == beside);
            assert_true(fabs(l.masses[at] - knot) + fabs(l.masses[at + 1] - knot - drift) < 1e-14);
        }
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

static bool fail_at(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                    fault *why) {
    (void)image, (void)from, (void)target, (void)to;
    return (*(int *)user)-- != 0 || fault_refuse(why, "left");
}

static void each_landing_counts(void **state) {
    (void)state;
    bench b;
    fault why;
    trap_piece p;
    bench_init(&b, MOVING "lambda = 51/50\nscheme = godunov", 1, 2, 3);
    sharp_piece(&p, &b, 1, (const char *[]){"0", "1/2"});
    for (int k = 0; k < 4; k++)
        assert_false(trap_box_lands(&b.stepper, &p, 0, fail_at, &(int){k}, &why));
    assert_int_equal(trap_inner_links(&b.setup), 4);
    trap_piece_clear(&p);
    bench_clear(&b);
}

static void inclusion_is_checked_at_both_ends(void **state) {
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        bench b;
        fault why;
        trap_piece p;
        bench_init(&b, STANDING "lambda = 1/2\nscheme = godunov", 0, 1, 3);
        sharp_piece(&p, &b, 1, (const char *[]){"0", "1/4"});
        assert_true(trap_piece_holds(&b.stepper, &p, &why));
        p.boxes->rows[2].centre = 1e-4, p.boxes->rows[2].slope = sign * 1e-4;
        assert_false(trap_piece_holds(&b.stepper, &p, &why));
        assert_contains(why.message, "stay in the box at cell 2");
        trap_piece_clear(&p);
        bench_clear(&b);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tubes_hold_their_results),
        cmocka_unit_test(a_move_keeps_every_state),
        cmocka_unit_test(runge_kutta_steps_shrink_tails_by_their_polynomials),
        cmocka_unit_test(the_tail_is_bounded_at_every_scale),
        cmocka_unit_test(an_image_holds_the_step_at_every_mass),
        cmocka_unit_test(a_tail_needs_its_own_bound),
        cmocka_unit_test(the_bounds_are_those_of_the_boxes),
        cmocka_unit_test(an_image_meets_every_box_that_it_overlaps),
        cmocka_unit_test(other_sonic_points_are_refused),
        cmocka_unit_test(a_sonic_point_is_not_lost_in_rounding),
        cmocka_unit_test(sonic_points_are_counted_in_the_states_of_the_problem),
        cmocka_unit_test(each_landing_counts),
        cmocka_unit_test(inclusion_is_checked_at_both_ends)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
