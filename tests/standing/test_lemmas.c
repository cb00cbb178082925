/* Lemmas 1 and 3 and Theorem 1 of docs/theory/inverse.md, on pieces made by hand. */
#include "support/proofs.h"
#include "trusted/proof/method.h"
#include "trusted/proof/standing/block.h"
#include "trusted/proof/standing/family.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nproperty = exists\n"
#define VISCOUS BURGERS "g(a, b) = (f(a) + f(b))/2 - k*(b - a)\n"
#define RANGED VISCOUS "k in [1/2, 1]\n"
/* Its shock for |q| < 1/2 is x = 0. */
#define GODUNOV BURGERS "scheme = godunov\n"

static const context CTX = {.jobs = 1};

typedef struct {
    problem *problem;
    standing_setup setup;
    standing_piece piece;
    fault why;
} rig;

static void set_axis(standing_axis *a, slong lo, slong hi, slong blocks, slong segments) {
    fmpq_set_si(a->lo, lo, 8), fmpq_set_si(a->hi, hi, 8);
    a->degree = lo != hi, a->count = blocks;
    free(a->blocks);
    assert_non_null(a->blocks = calloc((size_t)blocks, sizeof *a->blocks));
    for (slong i = 0; i < blocks; i++)
        a->blocks[i] = (axis_block){segments, AXIS_TICKS / (blocks * segments) + 1};
}

/* The candidate 0 on q in [lo/8, hi/8], with the radii radius/2^|j|. */
static void set_piece(rig *r, slong lo, slong hi, slong J, double radius) {
    set_axis(r->piece.axes + ALONG_Q, lo, hi, 1, 1);
    r->piece.J = J, r->piece.reach = 12;
    assert_true(standing_piece_allocate(&r->piece, &r->setup.model, &r->why));
    for (slong i = 0; i < r->setup.model.n * (2 * J + 1); i++)
        r->piece.radius[i] = ldexp(radius, -abs((int)(i % (2 * J + 1) - J)));
}

static void rig_init(rig *r, const char *contents) {
    r->problem = problem_of(contents);
    assert_true(standing_setup_init(&r->setup, r->problem, &CTX, &r->why));
    fmpq_set_si(r->setup.alpha, 2, 1), fmpq_set_si(r->setup.beta, 3, 1);
    standing_piece_init(&r->piece);
    bool ranged = r->setup.directions == 2;
    set_axis(r->piece.axes + ALONG_MU, ranged ? 4 : 0, ranged ? 8 : 0, 1, 1);
}

static void rig_clear(rig *r) {
    standing_piece_clear(&r->piece);
    standing_setup_clear(&r->setup);
    problem_free(r->problem);
}

static double radius_of(const standing_piece *p, slong j) {
    slong near = j < -p->J ? -p->J : j > p->J ? p->J : j;
    return p->radius[near + p->J] / pow(j > 0 ? 2 : 3, (double)labs(j - near));
}

/* A state of RANGED at the places t and s, moved by `push` radii with alternating signs. */
static double cell_of(const standing_piece *p, slong j, double t, double s, double push) {
    double x[2] = {0, 0},
           q = (1 - t) / 2 * fmpq_get_d(p->axes[0].lo) + (1 + t) / 2 * fmpq_get_d(p->axes[0].hi);
    for (slong i = j - 1; i <= j; i++) {
        for (slong k = 0; labs(i) <= p->J && k < 4; k++)
            x[j - i] += p->path[k * (2 * p->J + 1) + p->J + i] * (k / 2 ? t : 1) * (k % 2 ? s : 1);
        x[j - i] += (i % 2 ? -push : push) * radius_of(p, i);
    }
    return 2 * ((j > 0 ? -0.5 : j < 0 ? 0.5 : q) + x[0] - x[1]);
}

/* Raises the shares of their bounds that the defect and the slopes take, in any row. */
static void sample_rows(double shares[2], const standing_block *b, const standing_piece *p,
                        double t, double s) {
    double k = 0.75 + s / 4;
    for (slong j = -b->t.K - 2; j <= b->t.K + 2; j++) {
        slong row = operator_row(&b->t, j, 0);
        double a = cell_of(p, j, t, s, 0), c = cell_of(p, j + 1, t, s, 0);
        double G = ((a * a + c * c) / 4 - k * (c - a) - 0.5) / radius_of(p, j);
        shares[0] = fmax(shares[0], fabs(G) / (b->t.defect[0][row] + 1e-300));
        for (int push = -1; push <= 1; push++) {
            double da = cell_of(p, j, t, s, push) + 2 * k,
                   dc = cell_of(p, j + 1, t, s, push) - 2 * k;
            double slopes[] = {-da, da - dc, dc}, gap = 0;
            for (slong l = 0; l < 3; l++)
                gap += fabs(slopes[l] * radius_of(p, j + l - 1) / radius_of(p, j) -
                            b->t.middle[3 * row + l]);
            shares[1] = fmax(shares[1], gap / b->t.excess[row]);
        }
    }
}

static void a_block_bounds_the_defect_and_the_slopes_closely(void **state) {
    (void)state;
    rig r;
    rig_init(&r, RANGED);
    for (int sign = -1; sign <= 1; sign += 2) {
        set_piece(&r, 1, 2, 2, 0.01);
        for (int i = 0; i < 20; i++)
            r.piece.path[i] = sign * sin(i * i + 1) / 16;
        set_axis(r.piece.axes + ALONG_Q, 1, 2, 1, 8);
        set_axis(r.piece.axes + ALONG_MU, 4, 8, 1, 16);
        standing_block b;
        inverse_bounds found;
        const axis_block blocks[] = {r.piece.axes[0].blocks[0], r.piece.axes[1].blocks[0]};
        assert_true(block_init(&b, &r.setup, &r.piece, &r.why));
        assert_true(block_run(&found, &b, (slong[]){0, 0}, blocks, 4, &r.why));
        double shares[2] = {0, 0};
        for (int i = 0; i < 25; i++)
            sample_rows(shares, &b, &r.piece, (i % 5 - 2) / 2.0, (i - i % 5 - 10) / 10.0);
        assert_true(shares[0] <= 1 && shares[0] > 0.95);
        assert_true(shares[1] <= 1 && shares[1] > 0.9);
        /* One segment that is wide in k alone, and then one that shares an end with it. */
        for (int i = 0; i < 3; i++) {
            double from = i == 2 ? -1 : 0.5, to = i == 0 ? 0.5 : 1;
            block_add(&b, (patch){{0, from}, {0, to}});
            assert_true(block_bound(&found, &b, 4, &r.why));
            shares[0] = shares[1] = 0;
            sample_rows(shares, &b, &r.piece, 0, from), sample_rows(shares, &b, &r.piece, 0, to);
            assert_true(shares[0] <= 1 + 1e-9 && shares[1] <= 1 + 1e-9 && shares[0] > 0.5);
        }
        block_clear(&b);
    }
    rig_clear(&r);
}

static standing_summary checked(rig *r) {
    standing_summary s;
    if (!standing_check(&s, &r->setup, &r->piece, &r->why))
        fail_msg("%s", r->why.message);
    return s;
}

static void assert_refused(rig *r, const char *reason) {
    standing_summary s;
    assert_false(standing_check(&s, &r->setup, &r->piece, &r->why));
    assert_contains(r->why.message, reason);
}

/* The candidate x_1 = (c0 + c1 t) rho_1 is that many radii from the shock. */
static standing_summary checked_with(rig *r, double c0, double c1) {
    r->piece.path[3] = c0 * r->piece.radius[3];
    r->piece.path[5 + 3] = c1 * r->piece.radius[3];
    return checked(r);
}

static void assert_bounds(double bound, double truth) {
    if (!(truth <= bound && bound <= 8 * truth + 1e-9))
        fail_msg("%g does not bound %g closely", bound, truth);
}

static void the_summary_bounds_the_distance_to_the_shock(void **state) {
    (void)state;
    rig r;
    rig_init(&r, GODUNOV);
    set_piece(&r, -1, 1, 2, 1e-3);
    set_axis(r.piece.axes + ALONG_Q, -1, 1, 8, 2);
    for (int sign = -1; sign <= 1; sign += 2) {
        standing_summary s = checked_with(&r, 0.05, 0.05 * sign);
        assert_bounds(s.error, 0.1);
        assert_bounds(s.sum, 0.1);
        assert_bounds(s.seam[sign > 0], 0.1);
        assert_bounds(s.seam[sign < 0], 0);
        assert_true(s.error < s.sum && s.segments == 16 && s.gain > 0.4);
        /* The ball moves z_1 by rho_1 + rho_0, and z_-1 by rho_-1 + rho_-2. */
        assert_true(s.z_lo < -0.5015 && s.z_lo > -0.51 && s.z_hi > 0.5007 && s.z_hi < 0.51);
    }
    r.piece.path[3] = r.piece.radius[3] * 1.01, r.piece.path[8] = 0;
    assert_refused(&r, "z + Y < 1 fails");
    assert_contains(r.why.message, "in the block that starts at q = -1/8");
    rig_clear(&r);
}

/* The factor keeps Godunov's shock, and gives each block an inverse of its own. */
static void a_seam_is_bounded_by_the_block_that_holds_it(void **state) {
    (void)state;
    rig r;
    rig_init(&r, BURGERS "k in [1/2, 1]\n"
                         "g(a, b) = 1/2 + (max(f(max(a, 0)), f(min(b, 0))) - 1/2)*(4 + k*a*b)\n");
    set_piece(&r, -1, 1, 2, 1e-3);
    set_axis(r.piece.axes + ALONG_Q, -1, 1, 8, 2);
    set_axis(r.piece.axes + ALONG_MU, 4, 8, 4, 1);
    r.piece.path[3] = r.piece.radius[3] / 100;
    standing_summary s = checked(&r);
    standing_block b;
    inverse_bounds found;
    const axis_block blocks[] = {r.piece.axes[0].blocks[0], r.piece.axes[1].blocks[0]};
    assert_true(block_init(&b, &r.setup, &r.piece, &r.why));
    for (slong end = 0; end < 2; end++) {
        slong start[] = {end * 14 * blocks[0].ticks, 0};
        assert_true(block_run(&found, &b, start, blocks, r.piece.reach, &r.why));
        assert_true(s.seam[end] == found.error[1 + end]);
    }
    block_clear(&b);
    rig_clear(&r);
}

static void a_hole_in_the_ball_is_refused(void **state) {
    (void)state;
    static const char *const holes[] = {"0/(a - 1/4)", "0/(a - 1/2)", "0*sqrt(abs(a - 3/8))",
                                        "0*sqrt(1 - a^2)"};
    for (size_t i = 0; i < COUNT(holes); i++) {
        rig r;
        rig_init(&r, formatted(BURGERS "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + %s\n", holes[i]));
        set_piece(&r, 1, 2, 2, 1e-3);
        assert_refused(&r, "undefined somewhere on the ball");
        rig_clear(&r);
    }
}

typedef struct {
    slong lo, hi, J;
    double radius, seam, centre; /* the last is x_0 */
} stretch;

/* Two pieces, or one if the second's radius is 0. */
static bool covers(rig *r, stretch first, stretch second) {
    standing_family f;
    proof_result result = {0};
    standing_family_init(&f, &r->setup);
    bool ok = true;
    for (const stretch *l = &first; ok && l && l->radius > 0; l = l == &first ? &second : NULL) {
        set_piece(r, l->lo, l->hi, l->J, l->radius);
        r->piece.path[l->J] = l->centre;
        standing_summary s = {.z_lo = -0.5, .z_hi = 0.5};
        s.seam[l == &first] = l->seam;
        ok = standing_family_add(&f, &r->piece, &s, &r->why);
    }
    ok = ok && standing_family_finish(&result, &f, &r->why);
    standing_family_clear(&f);
    return ok;
}

static void pieces_glue_if_either_shock_is_in_the_other_ball(void **state) {
    (void)state;
    rig r;
    rig_init(&r, GODUNOV "q in [0, 1/4]\n");
    assert_true(covers(&r, (stretch){0, 1, 1, 1, 0.5, 0}, (stretch){1, 2, 1, 1, 2, 0.49}));
    assert_true(covers(&r, (stretch){0, 1, 1, 1, 2, 0}, (stretch){1, 2, 1, 1, 0.5, -0.49}));
    for (int sign = -1; sign <= 1; sign += 2) {
        assert_false(
            covers(&r, (stretch){0, 1, 1, 1, 0.5, 0}, (stretch){1, 2, 1, 1, 0.5, 0.51 * sign}));
        assert_contains(r.why.message, "do not glue at q = 1/8");
    }
    assert_true(covers(&r, (stretch){0, 1, 1, 1, 0.1, 0}, (stretch){1, 2, 1, 0.11, 99, 0}));
    assert_false(covers(&r, (stretch){0, 1, 1, 1, 0.1, 0}, (stretch){1, 2, 1, 0.09, 99, 0}));
    /* On the left the radii fall by 2 in a window and by 3 outside it: (3/2)^6 = 11.4. */
    assert_true(covers(&r, (stretch){0, 1, 7, 1, 0.08, 0}, (stretch){1, 2, 1, 1, 99, 0}));
    assert_false(covers(&r, (stretch){0, 1, 7, 1, 0.09, 0}, (stretch){1, 2, 1, 1, 99, 0}));
    assert_false(covers(&r, (stretch){0, 1, 1, 1, 0, 0}, (stretch){0}));
    assert_contains(r.why.message, "the pieces stop at q = 1/8");
    assert_false(covers(&r, (stretch){1, 2, 1, 1, 0, 0}, (stretch){0}));
    assert_contains(r.why.message, "gap");
    rig_clear(&r);
}

/* The step at q = 0, moved a cell, has x_0 = -1/2 at q = 1. */
static void a_profile_must_wrap(void **state) {
    (void)state;
    rig r;
    rig_init(&r, "f(u) = [u[2], u[2]^2/u[1] + u[1]^2]\nu_minus = [2/3, 4/3]\nu_plus = [4/3, 4/3]\n"
                 "lambda = 1/5\ng(a, b) = (f(a) + f(b))/2 - 2*(b - a)\nproperty = exists\n");
    for (int wraps = 0; wraps < 2; wraps++) {
        standing_family f;
        standing_family_init(&f, &r.setup);
        set_piece(&r, 0, 8, 1, 0.01);
        r.piece.path[1] = r.piece.path[6 + 1] = wraps ? -0.25 : 0;
        assert_int_equal(standing_family_add(&f, &r.piece, &(standing_summary){0}, &r.why), wraps);
        standing_family_clear(&f);
    }
    assert_contains(r.why.message, "which is q = 0 moved one cell");
    rig_clear(&r);
}

static void a_second_sonic_point_among_the_states_is_refused(void **state) {
    (void)state;
    rig r;
    rig_init(&r, "f(u) = u^2/2 - u^4/36\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
                 "scheme = engquist_osher\nproperty = exists\nsamples = 1\n");
    for (int side = 0; side < 3; side++) {
        standing_family f;
        standing_family_init(&f, &r.setup);
        for (slong q = 0; q <= 8; q += 8) {
            /* f' vanishes at u = 3 and -3, where z is 3/2 and -3/2. */
            standing_summary s = {.z_lo = !q && side == 1 ? -1.6 : -1.4,
                                  .z_hi = !q && side == 2 ? 1.6 : 1.4};
            set_piece(&r, q, q, 1, 1e-3);
            r.piece.path[1] = (double)q; /* samples need not glue */
            assert_true(standing_family_add(&f, &r.piece, &s, &r.why));
        }
        assert_int_equal(standing_family_finish(&(proof_result){0}, &f, &r.why), side == 0);
        standing_family_clear(&f);
    }
    assert_contains(r.why.message, "assumes a single sonic point");
    rig_clear(&r);
}

static void a_ball_is_located_within_its_piece_only(void **state) {
    (void)state;
    rig r;
    rig_init(&r, RANGED);
    set_piece(&r, 1, 3, 1, 0.5);
    r.piece.path[1] = 1, r.piece.path[3 + 1] = 2, r.piece.path[6 + 1] = 4, r.piece.path[9 + 1] = 8;
    static const slong points[][3] = {{1, 12, 0}, {7, 12, 0}, {5, 7, 0}, {5, 17, 0}, {5, 10, 1}};
    SCOPED(fmpq, q, mu);
    system_ball ball = {0};
    standing_summary s = {.error = 0.25, .gain = 3};
    for (size_t i = 0; i < COUNT(points); i++) {
        fmpq_set_si(q, points[i][0], 16), fmpq_set_si(mu, points[i][1], 16);
        assert_false(standing_locate(&ball, &r.setup, &r.piece, &s, q, NULL));
        assert_int_equal(standing_locate(&ball, &r.setup, &r.piece, &s, q, mu), points[i][2]);
    }
    /* t = 1/2 and s = -1/2 */
    assert_true(arb_equal_si(ball.centre + 1, 1 - 1 + 2 - 2) && ball.error == 0.25);
    SCOPED(arb, centre, radius);
    system_ball_row(centre, radius, &ball, (site){0, 0, 3}, 64);
    assert_true(fabs(arf_get_d(arb_midref(radius), ARF_RND_NEAR) - 0.25 / 4) < 1e-15);
    system_ball_row(centre, radius, &ball, (site){0, 0, -3}, 64);
    assert_true(fabs(arf_get_d(arb_midref(radius), ARF_RND_NEAR) - 0.25 / 9) < 1e-15);
    system_ball_clear(&ball);
    rig_clear(&r);
}

/* Godunov's shock at q = 1/8 has the cells 1, 1/4, -1. */
static void a_ball_encloses_the_cells_from_any_guess_within_it(void **state) {
    (void)state;
    rig r;
    rig_init(&r, GODUNOV);
    set_piece(&r, 1, 1, 1, 0.01);
    standing_summary s = checked(&r);
    system_ball ball;
    assert_true(standing_locate(&ball, &r.setup, &r.piece, &s, r.piece.axes[0].lo, NULL));
    arb_ptr X = _arb_vec_init(3), U = _arb_vec_init(7), G = _arb_vec_init(7);
    SCOPED(arb, exact);
    for (int i = -2; i <= 2; i++) {
        arb_set_d(X + 1, 0.006 * i);
        assert_int_equal(system_ball_enclose(U, G, &ball, X, 1, 64, &r.why), abs(i) < 2);
        for (slong j = -3; abs(i) < 2 && j <= 3; j++) {
            arb_set_d(exact, j ? -(double)j / fabs((double)j) : 0.25);
            assert_true(arb_contains(U + 3 + j, exact));
            assert_true(mag_cmp_2exp_si(arb_radref(U + 3 + j), i ? -1 : -50) < 0);
        }
    }
    assert_contains(r.why.message, "has left the certified ball");
    _arb_vec_clear(X, 3), _arb_vec_clear(U, 7), _arb_vec_clear(G, 7);
    system_ball_clear(&ball);
    rig_clear(&r);
}

static void a_ball_encloses_nothing_on_a_hole_or_beyond_the_budget(void **state) {
    (void)state;
    rig r;
    rig_init(&r, BURGERS "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + 0/(a - 1/4)\n");
    set_piece(&r, 1, 1, 1, 0.01);
    system_ball ball;
    assert_true(standing_locate(&ball, &r.setup, &r.piece, &(standing_summary){.gain = 1},
                                r.piece.axes[0].lo, NULL));
    arb_ptr X = _arb_vec_init(3), U = _arb_vec_init(7), G = _arb_vec_init(7);
    assert_false(system_ball_enclose(U, G, &ball, X, 1, 64, &r.why));
    assert_false(system_ball_enclose(U, G, &ball, X, 1, 1 << 24, &r.why));
    assert_contains(r.why.message, "too large");
    _arb_vec_clear(X, 3), _arb_vec_clear(U, 7), _arb_vec_clear(G, 7);
    system_ball_clear(&ball);
    rig_clear(&r);
}

/* Cell 0 runs from 1/4 to 1/2, and the block is its middle, 3/8. */
static void assert_block_refused(rig *r, slong reach, const char *reason) {
    standing_block b;
    inverse_bounds found;
    assert_true(block_init(&b, &r->setup, &r->piece, &r->why));
    block_add(&b, (patch){{0, 0}, {0, 0}});
    assert_false(block_bound(&found, &b, reach, &r->why));
    assert_contains(r->why.message, reason);
    block_clear(&b);
    rig_clear(r);
}

static void a_block_needs_its_defect_its_slopes_and_its_inverse(void **state) {
    (void)state;
    rig r;
    /* The slope of a logarithm is defined where the logarithm is not. */
    rig_init(&r, BURGERS "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + 0*log((a - 3/8)^2 - 1/200)\n");
    set_piece(&r, 1, 2, 3, 1e-3);
    assert_block_refused(&r, 4, "undefined");
    rig_init(&r, GODUNOV);
    set_piece(&r, 1, 2, 3, 1e-3);
    r.piece.radius[5] = 1e-300, r.piece.radius[6] = 1e10;
    assert_block_refused(&r, 4, "undefined");
    rig_init(&r, GODUNOV);
    set_piece(&r, 1, 2, 3, 1e-3);
    assert_block_refused(&r, 400000, "too large");
}

static void assert_no_block(rig *r, const char *reason) {
    standing_block b;
    assert_false(block_init(&b, &r->setup, &r->piece, &r->why));
    assert_contains(r->why.message, reason);
    block_clear(&b);
}

/* Either defect would otherwise stay at zero. */
static void the_defect_of_a_seam_or_a_point_must_be_found(void **state) {
    (void)state;
    rig r;
    rig_init(&r, BURGERS "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + 0/(a - 1/2)\n");
    set_piece(&r, 1, 2, 2, 1e-3);
    assert_no_block(&r, "undefined");
    set_piece(&r, 1, 1, 2, 1e-3);
    r.setup.arb = engine_arb(1 << 23); /* which leaves room for 61 intervals */
    assert_no_block(&r, "too large");
    assert_refused(&r, "too large");
    r.setup.e = &r.setup.arb;
    for (int relative = 0; relative < 2; relative++) {
        standing_view v;
        assert_false((relative ? standing_view_init_relative
                               : standing_view_init)(&v, &r.setup, &r.piece, 40, &r.why));
        standing_view_clear(&v);
    }
    rig_clear(&r);
}

static void sonic_points_are_counted_on_known_states_only(void **state) {
    (void)state;
    for (int jump = 0; jump < 2; jump++) {
        rig r;
        rig_init(&r, "f(u) = u^2/2 - u^4/36\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
                     "scheme = engquist_osher\nproperty = exists\n");
        graph *g = r.problem->graph;
        *(jump ? r.setup.model.jump : r.setup.model.middle) =
            graph_unary(g, OP_LOG, graph_fraction(g, 0, 1));
        assert_false(standing_check_sonic(&r.setup, &(standing_summary){0}, &r.why));
        assert_null(strstr(r.why.message, "sonic"));
        rig_clear(&r);
    }
}

static void the_margin_is_rounded_up(void **state) {
    (void)state;
    rig r;
    rig_init(&r, GODUNOV "q = 1/8\n");
    set_piece(&r, 1, 1, 1, 0.01);
    const cert_method *method = cert_method_find("inverse");
    json_t *setup = json_pack("{ss ss}", "alpha", "2", "beta", "2");
    void *proof = calloc(1, method->state_size);
    proof_result result = {0};
    assert_true(method->begin(proof, r.problem, setup, &CTX, &r.why));
    assert_true(method->absorb(proof, &r.piece, &(standing_summary){.sum = 0.1231}, &r.why));
    assert_true(method->finish(&result, proof, false, &r.why));
    assert_string_equal(bounds_get(&result.bounds, "inequality_max"), "0.124");
    method->end(proof);
    free(proof);
    json_decref(setup);
    rig_clear(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_bounds_the_defect_and_the_slopes_closely),
        cmocka_unit_test(the_summary_bounds_the_distance_to_the_shock),
        cmocka_unit_test(a_seam_is_bounded_by_the_block_that_holds_it),
        cmocka_unit_test(a_hole_in_the_ball_is_refused),
        cmocka_unit_test(pieces_glue_if_either_shock_is_in_the_other_ball),
        cmocka_unit_test(a_profile_must_wrap),
        cmocka_unit_test(a_second_sonic_point_among_the_states_is_refused),
        cmocka_unit_test(a_ball_is_located_within_its_piece_only),
        cmocka_unit_test(a_ball_encloses_the_cells_from_any_guess_within_it),
        cmocka_unit_test(a_ball_encloses_nothing_on_a_hole_or_beyond_the_budget),
        cmocka_unit_test(a_block_needs_its_defect_its_slopes_and_its_inverse),
        cmocka_unit_test(the_defect_of_a_seam_or_a_point_must_be_found),
        cmocka_unit_test(sonic_points_are_counted_on_known_states_only),
        cmocka_unit_test(the_margin_is_rounded_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
