/* The lemmas of linear stability, on witnesses that are small enough to work out by hand. */
#include "numerics/doubles.h"
#include "numerics/system/profile.h"
#include "support/proofs.h"
#include "trusted/proof/linear/theorem.h"

#include <stdlib.h>
#include <string.h>

#define CLAIM "property = linearly_stable\n"
#define BURGERS CLAIM "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
/* Its shock is x = 0 for q in [-1/2, 1/2]. At lambda = 1/2 each row of T is 1/2 on the diagonal and
 * 1/2 on its outer side. */
#define GODUNOV_FLUX "g(a, b) = max(max(a, 0)^2, min(b, 0)^2)/2\n"
#define GODUNOV BURGERS GODUNOV_FLUX "lambda = 1/2\n"
/* Burgers' equation and a wave of speed 1/2, which meet only away from the end states. */
#define PAIR                                                                                       \
    "f(u) = [u[1]^2/2 + u[2]^2/2, u[2]/2 + (u[1]^2 - 1)^2/8]\n"                                    \
    "u_minus = [1, 0]\nu_plus = [-1, 0]\nlambda = 1/4\n"
#define CENTRAL "g(a, b) = (f(a) + f(b))/2 - (b - a)"

enum { J = 2, FAR = 24 };

static const fmpq_t ZERO = {{0, 1}};
static const patch WHOLE = {{-1, -1}, {1, 1}};

typedef struct {
    context ctx;
    problem *problem;
    standing_setup shock;
    linear_setup setup;
    linear_piece piece;
    linear_work work;
    fault why;
} rig;

/* The candidate 0 at q = 1/4. All radii fall by 4 a cell, and the fields are the components. */
static bool rig_init(rig *r, const char *contents, slong left, slong right) {
    *r = (rig){.ctx = {.jobs = 1}, .problem = problem_of(contents), .piece = {.steps = 1}};
    assert_true(standing_setup_init(&r->shock, r->problem, &r->ctx, &r->why));
    fmpq_set_si(r->shock.alpha, 4, 1);
    fmpq_set_si(r->shock.beta, 4, 1);
    standing_piece *p = &r->piece.shock;
    standing_piece_init(p);
    p->J = J;
    fmpq_set_si(p->axes[ALONG_Q].lo, 1, 4);
    fmpq_set_si(p->axes[ALONG_Q].hi, 1, 4);
    assert_true(standing_piece_allocate(p, &r->shock.model, &r->why));
    slong n = r->shock.model.n;
    for (slong i = 0; i < n * (2 * J + 1); i++)
        p->radius[i] = 0x1p-40;
    linear_norm_init(&r->piece.norm);
    r->piece.norm.K = 3;
    for (int side = LEFT; side <= RIGHT; side++) {
        fmpq_set_si(r->piece.norm.sides[side].falls, 4, 1);
        fmpq_one(r->piece.norm.sides[side].grows);
        for (slong a = 0; a < n; a++)
            r->piece.norm.sides[side].basis[a * n + a] = r->piece.norm.sides[side].radius[a] = 1;
    }
    return linear_setup_init(&r->setup, &r->shock, (slong[]){left, right}, &r->why);
}

static void rig_clear(rig *r) {
    linear_work_clear(&r->work);
    linear_piece_clear(&r->piece);
    linear_setup_clear(&r->setup);
    standing_setup_clear(&r->shock);
    problem_free(r->problem);
}

static bool start(rig *r) {
    linear_work_clear(&r->work);
    return linear_work_init(&r->work, &r->setup, &r->piece, 1, &r->why);
}

static contraction contraction_of(rig *r, linear_block block) {
    contraction found = {0, 1};
    assert_true(start(r));
    assert_true(linear_block_add(&found, &r->work, &block, &r->why));
    return found;
}

static const linear_block PLAIN = {{{-1, -1}, {1, 1}}, {1, 1}, 0, {0}};

static void assert_just_above(double bound, double exact) {
    assert_true(bound >= exact && bound < exact + 1e-4);
}

static void assert_hypothesis_fails(const char *contents, slong left, slong right,
                                    const char *reason) {
    rig r;
    assert_false(rig_init(&r, contents, left, right));
    assert_contains(r.why.message, reason);
    rig_clear(&r);
}

static void slopes_must_commute_exactly_on_a_mixed_side(void **state) {
    (void)state;
    const char *leaky = PAIR CENTRAL " + 1e-30*[b[2] - a[2], 0]\n";
    assert_hypothesis_fails(leaky, 0, 1, "at u_plus the derivative of g in its argument 1");
    assert_hypothesis_fails(leaky, 1, 0, "at u_minus");
    assert_hypothesis_fails(PAIR "g(a, b, c, d) = (f(b) + f(c))/2 + [d[2] - c[2], 0]\n", 0, 1,
                            "its argument 3");
    rig r;
    assert_true(rig_init(&r, leaky, 0, 2));
    rig_clear(&r);
}

/* A kink that ties at the end state must commute on both of its sides. */
static void each_side_of_a_tie_must_commute(void **state) {
    (void)state;
    assert_hypothesis_fails(PAIR CENTRAL " + [max(b[2] - a[2], 0), 0]\n", 0, 1, "commute");
    assert_hypothesis_fails(PAIR CENTRAL " + [min(b[2] - a[2], 0), 0]\n", 0, 1, "commute");
    rig r;
    assert_true(rig_init(&r, PAIR CENTRAL "*max(-a[1], -b[1], 1/2)\n", 0, 1));
    rig_clear(&r);
    /* One that is decided there needs only its own side. */
    assert_true(
        rig_init(&r, PAIR CENTRAL " + [max(a[1] + b[2], 0) - max(a[1] + a[2], 0), 0]\n", 0, 1));
    rig_clear(&r);
}

/* The constant's denominator is more than the algebra can carry. */
static void constant_divisors_become_letters(void **state) {
    (void)state;
    const char *gas =
        "k = 1/2/(2^(7/5) - 1)\nf(u) = [u[2], u[2]^2/u[1] + k*u[1]^(7/5)]\n"
        "u_minus = [1, 1]\nu_plus = [2, 1]\nlambda = 1/5\n"
        "v(a, b) = (a[2]/sqrt(a[1]) + b[2]/sqrt(b[1]))/(sqrt(a[1]) + sqrt(b[1]))\n"
        "c(a, b) = sqrt(7/5*k*((a[1] + b[1])/2)^(2/5))\n"
        "d(v, c, x, y) = abs(v - c)*((v + c)*x - y)/(2*c)*[1, v - c] + "
        "abs(v + c)*(y - (v - c)*x)/(2*c)*[1, v + c]\n"
        "g(a, b) = (f(a) + f(b))/2 - d(v(a, b), c(a, b), b[1] - a[1], b[2] - a[2])/2\n";
    rig r;
    assert_true(rig_init(&r, gas, 0, 1));
    rig_clear(&r);
    /* Different divisors are different letters. */
    assert_hypothesis_fails("f(u) = [u[1]^2/2 + u[2]/pi, u[2]/exp(1)]\nu_minus = [1, 0]\n"
                            "u_plus = [-1, 0]\nlambda = 1/4\n" CENTRAL
                            " + (1/pi - 1/exp(1))*[b[2] - a[2], 0]\n",
                            0, 1, "commute");
}

static void a_limiter_without_sides_is_refused(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, GODUNOV, 0, 0));
    system_model *m = &r.shock.model;
    graph *g = r.problem->graph;
    m->g[0] = graph_binary(g, OP_HARMONIC, graph_input(g, 0), graph_input(g, 1));
    linear_setup_clear(&r.setup);
    assert_false(linear_setup_init(&r.setup, &r.shock, (slong[]){0, 0}, &r.why));
    assert_contains(r.why.message, "limiter");
    rig_clear(&r);
}

#define PLANE "system = euler_2d\nmach = 3\nscheme = hll\nlambda = 1/5\nwave_number = pi\n"

static void the_odd_even_mode_has_no_mixed_side(void **state) {
    (void)state;
    assert_hypothesis_fails(PLANE, 0, 3, "both kinds of field");
    assert_hypothesis_fails(PLANE, 1, 0, "both kinds of field");
    rig r;
    assert_true(rig_init(&r, PLANE, 0, 0));
    r.problem->shock.system.wave_number = graph_fraction(r.problem->graph, 355, 113);
    linear_setup_clear(&r.setup);
    assert_false(linear_setup_init(&r.setup, &r.shock, (slong[]){0, 0}, &r.why));
    assert_contains(r.why.message, "pi alone");
    rig_clear(&r);
}

/* B has this diagonal, and `off` in one place. Returns the radius of Q_02, or -1 for a refusal. */
static double tilt_for(const double diagonal[3], slong incoming, slong row, slong column,
                       double off) {
    arb_mat_t Q, P, B;
    arb_mat_init(Q, 3, 3), arb_mat_init(P, 3, 3), arb_mat_init(B, 3, 3);
    arb_mat_one(Q), arb_mat_one(P);
    for (slong a = 0; a < 3; a++)
        arb_set_d(arb_mat_entry(B, a, a), diagonal[a]);
    if (row == column)
        mag_set_d(arb_radref(arb_mat_entry(B, row, row)), off);
    else
        arb_set_d(arb_mat_entry(B, row, column), off);
    double radius = -1;
    if (fields_separate(Q, P, B, incoming)) {
        radius = mag_get_d(arb_radref(arb_mat_entry(Q, 0, 2)));
        assert_true(arb_equal(arb_mat_entry(Q, 0, 2), arb_mat_entry(P, 0, 2)));
        assert_true(arb_is_zero(arb_mat_entry(Q, 2, 0)));
        assert_true(arb_is_exact(arb_mat_entry(Q, incoming == 1, 1 + (incoming == 1))));
    }
    arb_mat_clear(Q), arb_mat_clear(P), arb_mat_clear(B);
    return radius;
}

static void the_basis_tilts_by_four_eta_over_delta(void **state) {
    (void)state;
    assert_just_above(tilt_for((double[]){-1, 1, 1}, 1, 0, 2, 0.125), 0.25);
    assert_just_above(tilt_for((double[]){-1, 3, 1}, 1, 2, 1, -0.125), 0.25);
    assert_just_above(tilt_for((double[]){-1, -1, 1}, 2, 1, 0, 0.125), 0.25);
    assert_just_above(tilt_for((double[]){-1, 1, 3}, 1, 2, 2, 0.125), 0.25);
    /* The gap is the least that the balls allow. */
    assert_just_above(tilt_for((double[]){-1, 1.125, 3}, 1, 1, 1, 0.125), 0.25);
    assert_true(tilt_for((double[]){-1, 1, 1}, 1, 0, 2, 0.17) < 0);
    assert_true(tilt_for((double[]){1, 2, 1}, 1, 0, 2, 0) < 0);
}

static void a_rough_basis_is_refined_and_a_bad_one_refused(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, PAIR CENTRAL "\n", 0, 1));
    arb_mat_t Q, P;
    arb_mat_init(Q, 2, 2), arb_mat_init(P, 2, 2);
    const flux_slopes *s = &r.setup.slopes;
    assert_true(fields_enclose(Q, P, (double[]){1, 0.1, -0.1, 1}, s, RIGHT, ZERO, ZERO, &r.why));
    assert_true(arb_contains_zero(arb_mat_entry(Q, 0, 1)));
    assert_true(mag_get_d(arb_radref(arb_mat_entry(Q, 0, 1))) < 1e-20);
    assert_false(fields_enclose(Q, P, (double[]){1, 1, 1, -1}, s, RIGHT, ZERO, ZERO, &r.why));
    assert_contains(r.why.message, "the fields at u_plus");
    assert_true(fields_enclose(Q, P, (double[]){1, 1, 1, -1}, s, LEFT, ZERO, ZERO, &r.why));
    assert_false(fields_enclose(Q, P, (double[]){1, 2, 2, 4}, s, LEFT, ZERO, ZERO, &r.why));
    assert_contains(r.why.message, "the fields at u_minus");
    arb_mat_clear(Q), arb_mat_clear(P);
    r.piece.norm.sides[LEFT].basis[0] = 0;
    assert_true(start(&r));
    assert_false(linear_work_add(&r.work, WHOLE, &r.why));
    r.piece.norm.sides[LEFT].basis[0] = 1;
    r.piece.norm.sides[RIGHT].basis[0] = 0;
    assert_false(linear_work_add(&r.work, WHOLE, &r.why));
    rig_clear(&r);
}

/* At u_plus, f' = [-1, c; 0, 1/2], whose incoming field is (1, -2c/3). */
static void the_fields_hold_for_the_whole_range(void **state) {
    (void)state;
    const char *tilted = "f(u) = [u[1]^2/2 + c*u[2], u[2]/2]\nu_minus = [1, 0]\nu_plus = [-1, 0]\n"
                         "lambda = 1/4\nc in [0, 1/10]\n" CENTRAL "\n";
    SCOPED(fmpq, hi, slope);
    fmpq_set_si(hi, 1, 10);
    arb_mat_t Q, P;
    arb_mat_init(Q, 2, 2), arb_mat_init(P, 2, 2);
    rig r;
    assert_true(rig_init(&r, tilted, 0, 1));
    const double identity[] = {1, 0, 0, 1};
    assert_true(fields_enclose(Q, P, identity, &r.setup.slopes, RIGHT, ZERO, hi, &r.why));
    fmpq_set_si(slope, -1, 15);
    assert_true(arb_contains_zero(arb_mat_entry(Q, 0, 1)));
    assert_true(arb_contains_fmpq(arb_mat_entry(Q, 0, 1), slope));
    assert_just_above(mag_get_d(arb_radref(arb_mat_entry(Q, 0, 1))), 4 * 0.05 / 1.5);
    /* Each of f' and its rate must be defined, in the middle and throughout. */
    graph *g = r.problem->graph;
    node c = graph_leaf(g, OP_PARAMETER), *entry = r.setup.slopes.ends[RIGHT].speeds + 1;
    r.setup.slopes.ends[LEFT].speeds[1] = graph_unary(g, OP_LOG, graph_unary(g, OP_NEG, c));
    assert_false(fields_enclose(Q, P, identity, &r.setup.slopes, LEFT, ZERO, hi, &r.why));
    *entry = graph_mul(g, c, graph_unary(g, OP_LOG, c));
    assert_false(fields_enclose(Q, P, identity, &r.setup.slopes, RIGHT, ZERO, hi, &r.why));
    r.setup.slopes.ends[RIGHT].speed_rates[1] = *entry;
    *entry = c;
    assert_false(fields_enclose(Q, P, identity, &r.setup.slopes, RIGHT, ZERO, hi, &r.why));
    assert_null(strstr(r.why.message, "the fields"));
    arb_mat_clear(Q), arb_mat_clear(P);
    rig_clear(&r);
}

static void the_weights_may_part_only_as_fast_as_the_tail_falls(void **state) {
    (void)state;
    for (int side = LEFT; side <= RIGHT; side++) {
        rig r;
        assert_true(rig_init(&r, PAIR CENTRAL "\n", side == LEFT, side == RIGHT));
        fmpq_set_si(side == LEFT ? r.shock.alpha : r.shock.beta, 2, 1);
        assert_true(start(&r));
        fmpq_set_si(r.piece.norm.sides[side].grows, 1001, 1000);
        assert_false(start(&r));
        assert_contains(r.why.message, side == LEFT ? "on the left" : "on the right");
        rig_clear(&r);
    }
}

/* ---- The enclosure holds the step of src/numerics, which shares no code with it. */

static double radius_of(const rig *r, slong j, slong a) {
    const side_norm *norm = r->piece.norm.sides + (j >= 0);
    bool outgoing = a >= r->shock.model.n - r->setup.slopes.ends[j >= 0].outgoing;
    return norm->radius[a] *
           pow(outgoing ? fmpq_get_d(norm->grows) : 1 / fmpq_get_d(norm->falls), fabs((double)j));
}

/* A state in the piece's ball, at a random corner of it. */
static void fill_state(system_profile *s, const rig *r, uint32_t *seed) {
    const standing_piece *p = &r->piece.shock;
    for (slong i = 0; i < s->n * (2 * s->J + 1); i++) {
        slong j = i / s->n - s->J, near = FLINT_MAX(-J, FLINT_MIN(j, J));
        slong row = i % s->n * (2 * J + 1) + J + near;
        double radius = p->radius[row] * pow(fmpq_get_d(r->shock.alpha), -fabs((double)(j - near)));
        *seed = *seed * 1664525 + 1013904223;
        s->X[i] = (j == near ? p->path[row] : 0) + (*seed >> 31 ? radius : -radius);
    }
}

/* Returns the largest half width of an entry. */
static double assert_holds_step(const rig *r, const band *step, arb_mat_t Q[2], arb_mat_t P[2]) {
    const banded_map *T = &r->work.step.map;
    slong n = T->rows.components;
    double widest = 0;
    for (slong j = T->reach - FAR; j <= FAR - T->reach; j++)
        for (slong i = 0; i < (2 * T->reach + 1) * n * n; i++) {
            slong k = j + i / (n * n) - T->reach, a = i / n % n, b = i % n;
            double value = 0;
            for (slong c = 0; c < n * n; c++) {
                slong row = (j + FAR) * n + c / n, column = (k + FAR) * n + c % n;
                if (column - row <= step->upper && row - column <= step->lower)
                    value += middle_of(arb_mat_entry(Q[j >= 0], a, c / n)) *
                             *band_at(step, row, column) *
                             middle_of(arb_mat_entry(P[k >= 0], c % n, b));
            }
            value *= radius_of(r, k, b) / radius_of(r, j, a);
            slong entry = banded_block_entry(T, layout_nearest(T->rows, (site){0, a, j}), b, k - j);
            if (!(T->lo[entry] - 1e-9 <= value && value <= T->hi[entry] + 1e-9))
                fail_msg("row %ld, field %ld reads %g of row %ld, field %ld, outside [%g, %g]", j,
                         a, value, k, b, T->lo[entry], T->hi[entry]);
            widest = fmax(widest, (T->hi[entry] - T->lo[entry]) / 2);
        }
    return widest;
}

/* Outside cell K = 1 the candidate is largest in cell 2, where only its weight shows it. */
static void assert_encloses(const char *contents, slong left, slong right, double radius) {
    rig r;
    assert_true(rig_init(&r, contents, left, right));
    const system_model *m = &r.shock.model;
    slong n = m->n;
    fmpq_set_si(r.shock.alpha, 3, 2);
    fmpq_set_si(r.shock.beta, 3, 2);
    r.piece.norm.K = 1;
    for (slong i = 0; i < n * (2 * J + 1); i++) {
        r.piece.shock.radius[i] = radius;
        r.piece.shock.path[i] = radius * (double)(i * 7 % 5 - 2);
    }
    arb_mat_t Q[2], P[2];
    for (int side = LEFT; side <= RIGHT; side++) {
        side_norm *norm = r.piece.norm.sides + side;
        fmpq_set_si(norm->falls, 5 + side, 4 + (ulong)side);
        fmpq_set_si(norm->grows, 6 - side, 5 - (ulong)side);
        norm->basis[0] = 2 + side;
        norm->radius[side] = 1.5;
        arb_mat_init(Q[side], n, n), arb_mat_init(P[side], n, n);
        assert_true(fields_enclose(Q[side], P[side], norm->basis, &r.setup.slopes, side, ZERO, ZERO,
                                   &r.why));
    }
    (void)contraction_of(&r, PLAIN);
    system_solver *v = system_solver_new(m, 0, &r.ctx, &r.why);
    system_profile s = {n, 2 * FAR, 0.25, calloc((size_t)(n * (4 * FAR + 1)), sizeof(double)), 0};
    band flow = {0}, step = {0};
    for (uint32_t trial = 0, seed = 1; trial < 8; trial++) {
        fill_state(&s, &r, &seed);
        assert_true(m->transverse ? system_linear_flow(&flow, v, &s, FAR, true)
                                  : system_linear_sums(&flow, v, &s, FAR));
        assert_true(system_linear_step(&step, v, &flow));
        double widest = assert_holds_step(&r, &step, Q, P);
        assert_true(m->transverse || widest < 200 * radius);
    }
    for (int side = LEFT; side <= RIGHT; side++)
        arb_mat_clear(Q[side]), arb_mat_clear(P[side]);
    band_clear(&flow), band_clear(&step);
    system_profile_clear(&s);
    system_solver_free(v);
    rig_clear(&r);
}

static void the_enclosure_holds_every_row_of_the_line(void **state) {
    (void)state;
    const char *wide = PAIR "g(a, b, c, d) = (f(a) + 2*f(b) + 4*f(c) + f(d))/8 - (d - b)/4\n";
    assert_encloses(PAIR CENTRAL "\n", 0, 1, 1e-4);
    assert_encloses(PAIR CENTRAL "\n", 1, 2, 1e-4);
    assert_encloses(PAIR CENTRAL "*max(abs(a[1]), abs(b[1]))\n", 1, 1, 1e-4);
    assert_encloses(PAIR CENTRAL "\ntime = rk4\n", 1, 1, 1e-4);
    assert_encloses(formatted("%stime = ssprk3\n", wide), 1, 1, 1e-4);
    assert_encloses(PLANE "time = ssprk2\n", 0, 4, 1e-7);
}

static void a_feed_to_an_outgoing_field_fades_along_the_tail(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, PAIR CENTRAL "\n", 0, 1));
    r.piece.shock.path[J + 1] = r.piece.shock.path[J + 2] = 0.01;
    (void)contraction_of(&r, PLAIN);
    const banded_map *T = &r.work.step.map;
    slong entry = banded_block_entry(T, (site){0, 1, T->rows.half}, 0, 1);
    assert_true(T->hi[entry] > 1e-7 && fabs(T->lo[entry] + T->hi[entry]) < 1e-20);
    rig_clear(&r);
}

static void assert_undefined(const char *contents, slong right, slong row, double value) {
    rig r;
    assert_true(rig_init(&r, contents, 0, right));
    r.piece.norm.K = 1;
    r.piece.shock.path[row] = value;
    assert_true(start(&r));
    contraction found = {0, 1};
    assert_false(linear_block_add(&found, &r.work, &PLAIN, &r.why));
    assert_contains(r.why.message, "undefined");
    rig_clear(&r);
}

static void g_must_be_defined_where_its_slopes_are(void **state) {
    (void)state;
    /* The slope of a logarithm is finite at a negative number. */
    assert_undefined(PAIR CENTRAL " + [0, log(1 + a[2]) - log(1 + b[2])]\n", 0, 3 * J + 1, -2);
    assert_undefined(PAIR CENTRAL " + [log(2 - a[2]) - log(2 - b[2]), 0]\n", 0, 3 * J + 1, 3);
    assert_undefined(PAIR CENTRAL "\n", 0, 4 * J + 1, INFINITY);
    /* A switch that was decided at the end state must stay so along the tail. */
    assert_undefined(PAIR CENTRAL "*max(1 + a[2], 3/4)\n", 1, 4 * J + 1, 0.25);
}

/* ---- Lemmas 4 and 5 */

static void godunov_s_rows_sum_to_five_eighths(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, GODUNOV, 0, 0));
    contraction found = contraction_of(&r, PLAIN);
    assert_just_above(found.z, 0.625);
    assert_just_above(0.375, found.damping);
    assert_true(found.damping < 1 - found.z);
    /* (5/8)^3 is the first power below 1/4. */
    r.piece.steps = 10;
    found = contraction_of(&r, PLAIN);
    assert_just_above(found.z, 125.0 / 512);
    assert_just_above((1 - 125.0 / 512) / 3, found.damping);
    /* An auxiliary step of length 1/4 has the rows 3/4 + 1/16. */
    r.piece.steps = 1;
    fmpq_set_si(r.piece.norm.euler, 1, 4);
    assert_just_above(contraction_of(&r, PLAIN).z, 0.8125);
    rig_clear(&r);
}

static void a_block_covers_all_its_cuts(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, BURGERS GODUNOV_FLUX "lambda in [1/4, 7/4]\n", 0, 0));
    standing_axis *mu = r.piece.shock.axes + ALONG_MU;
    fmpq_set_si(mu->lo, 1, 4);
    fmpq_set_si(mu->hi, 7, 4);
    /* The diagonal is 1 - lambda, and its neighbour lambda/4. */
    linear_block b = {{{-1, -1}, {1, 0}}, {2, 3}, 0, {0}};
    assert_just_above(contraction_of(&r, b).z, 0.75 + 0.25);
    b.where = (patch){{-1, 0}, {1, 1}};
    assert_just_above(contraction_of(&r, b).z, 0.75 + 7.0 / 16);
    /* Patches that share one end do not share their constants. */
    const double places[][3] = {{0, 0, 0}, {0, 1, 0.75}, {1, 1, 0.75}, {-1, 1, 0.75}};
    const banded_map *T = &r.work.step.map;
    for (size_t i = 0; i < COUNT(places); i++) {
        r.work.step.begun = false;
        assert_true(
            linear_work_add(&r.work, (patch){{0, places[i][0]}, {0, places[i][1]}}, &r.why));
        linear_step_finish(&r.work.step);
        assert_just_above(-T->lo[banded_entry(T, 0, 1, 0)], places[i][2]);
        assert_just_above(T->hi[banded_entry(T, 0, 1, 0)], -0.75 * places[i][0]);
    }
    rig_clear(&r);
}

static void an_auxiliary_step_is_euler_s_whatever_the_method(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, GODUNOV "time = ssprk2\n", 0, 0));
    fmpq_set_si(r.piece.norm.euler, 1, 4);
    assert_just_above(contraction_of(&r, PLAIN).z, 0.8125);
    rig_clear(&r);
}

/* With f = c u^2/2 the rows sum to 1 - 3c/8. */
static void g_sees_the_parameter_of_its_cut(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r,
                         CLAIM "f(u) = c*u^2/2\nu_minus = 1\nu_plus = -1\nc in [1/2, 1]\n"
                               "g(a, b) = c*max(max(a, 0)^2, min(b, 0)^2)/2\nlambda = 1/2\n",
                         0, 0));
    fmpq_set_si(r.piece.shock.axes[ALONG_MU].lo, 1, 2);
    fmpq_one(r.piece.shock.axes[ALONG_MU].hi);
    linear_block b = {{{-1, 0}, {1, 0}}, {1, 1}, 0, {0}};
    assert_just_above(contraction_of(&r, b).z, 1 - 9.0 / 32);
    rig_clear(&r);
}

static void the_flux_in_y_must_be_defined(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, GODUNOV, 0, 0));
    graph *g = r.problem->graph;
    node zero = graph_fraction(g, 0, 1);
    const node outputs[] = {graph_unary(g, OP_LOG, graph_input(g, 0)), zero, zero};
    r.shock.model.transverse = program_compile(g, outputs, 3, 1, &r.why);
    assert_true(start(&r));
    assert_false(linear_work_add(&r.work, WHOLE, &r.why));
    assert_contains(r.why.message, "undefined");
    rig_clear(&r);
}

static void sizes_are_limited(void **state) {
    (void)state;
    rig r;
    assert_true(rig_init(&r, GODUNOV, 0, 0));
    r.piece.norm.K = 80000;
    assert_false(start(&r));
    assert_contains(r.why.message, "the linearised step is too large");
    r.piece.norm.K = 1 << 24;
    assert_false(start(&r));
    assert_contains(r.why.message, "the piece is too large");
    graph *g = r.problem->graph;
    node *flux = r.shock.model.g, jump = graph_sub(g, graph_input(g, 0), graph_input(g, 1));
    *flux = graph_fraction(g, 0, 1);
    for (slong kinks = 1; kinks <= MAX_SWITCHES + 1; kinks++) {
        node shifted = graph_add(g, jump, graph_fraction(g, kinks, 1));
        *flux = graph_add(g, *flux, graph_unary(g, OP_ABS, shifted));
        if (kinks < MAX_SWITCHES)
            continue;
        linear_setup_clear(&r.setup);
        assert_int_equal(linear_setup_init(&r.setup, &r.shock, (slong[]){0, 0}, &r.why),
                         kinks == MAX_SWITCHES);
    }
    assert_contains(r.why.message, "too many kinks");
    rig_clear(&r);
}

static void a_rate_holds_for_the_shortest_step(void **state) {
    (void)state;
    problem *pr = problem_of(BURGERS GODUNOV_FLUX "time = backward_euler\nlambda in [1, 2]\n");
    double rate = 0;
    fault why;
    const fmpq *lo = pr->shock.parameter_lo;
    assert_true(linear_rate(&rate, pr, lo, 0.1, lo, pr->shock.parameter_hi, &why));
    assert_true(rate >= 1 / 1.1 && rate < 1);
    problem_free(pr);
}

static void parts_cover_their_whole(void **state) {
    (void)state;
    const patch whole = {{-0.9, 0.1}, {1e-17, 0.3}};
    for (slong count = 1; count < 50; count++) {
        double reached = whole.lo[ALONG_Q];
        for (slong i = 0; i < count; i++) {
            patch part = patch_part(whole, ALONG_Q, i, count);
            assert_true(part.lo[ALONG_Q] == reached && part.hi[ALONG_MU] == 0.3);
            reached = part.hi[ALONG_Q];
            assert_true(fabs(reached - part.lo[ALONG_Q] - 0.9 / (double)count) < 1e-15);
        }
        assert_true(reached == whole.hi[ALONG_Q]);
    }
}

/* At q = 1/2 row 0 looks left or right. Wider radii on the left make the first sum 1/2 + 1/4. */
static void a_split_kink_is_proved_on_both_sides(void **state) {
    (void)state;
    const char *fluxes[] = {"(x + y + abs(x - y))/4", "(x + y + abs(y - x))/4"};
    for (size_t i = 0; i < COUNT(fluxes); i++) {
        rig r;
        assert_true(rig_init(&r,
                             formatted(BURGERS "lambda = 1/2\nh(x, y) = %s\n"
                                               "g(a, b) = h(max(a, 0)^2, min(b, 0)^2)\n",
                                       fluxes[i]),
                             0, 0));
        fmpq_set_si(r.piece.shock.axes[ALONG_Q].lo, 1, 2);
        fmpq_set_si(r.piece.shock.axes[ALONG_Q].hi, 1, 2);
        r.piece.norm.sides[LEFT].radius[0] = 2;
        assert_just_above(contraction_of(&r, PLAIN).z, 1 + 0.25 + 0.125);
        linear_block split = {WHOLE, {1, 1}, 2, {1, 0}};
        assert_just_above(contraction_of(&r, split).z, 0.75);
        /* The pushes end with the block. */
        contraction found = {0, 1};
        assert_true(linear_block_add(&found, &r.work, &PLAIN, &r.why));
        assert_true(found.z > 1);
        rig_clear(&r);
    }
}

static double rate_of(const char *time, slong euler_eighths) {
    problem *pr = problem_of(formatted(BURGERS GODUNOV_FLUX "%s\n", time));
    SCOPED(fmpq, euler);
    fmpq_set_si(euler, euler_eighths, 8);
    double rate = 0;
    fault why;
    assert_true(linear_rate(&rate, pr, euler, 0.1, NULL, NULL, &why));
    problem_free(pr);
    return rate;
}

static void rates_have_their_closed_forms(void **state) {
    (void)state;
    assert_just_above(rate_of("lambda = 1/2", 0), 0.9);
    assert_just_above(rate_of("lambda = 1/4", 4), 0.95);
    assert_just_above(rate_of("lambda = 1/2", 2), 1 + 2 * 0.9);
    /* Shu and Osher's method is 1/3 + T/2 + T^3/6. */
    assert_just_above(rate_of("lambda = 1/2\ntime = ssprk3", 4), 1.0 / 3 + 0.45 + 0.729 / 6);
    assert_just_above(rate_of("lambda = 5\ntime = backward_euler", 4), 0.5);
    assert_just_above(rate_of("time = semi_discrete", 4), exp(-0.2));
    /* The nearest double to 1/(1 + 5 d) lies below it. */
    assert_true(rate_of("lambda = 5/2\ntime = backward_euler", 4) > 2.0 / 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slopes_must_commute_exactly_on_a_mixed_side),
        cmocka_unit_test(each_side_of_a_tie_must_commute),
        cmocka_unit_test(constant_divisors_become_letters),
        cmocka_unit_test(a_limiter_without_sides_is_refused),
        cmocka_unit_test(the_odd_even_mode_has_no_mixed_side),
        cmocka_unit_test(the_basis_tilts_by_four_eta_over_delta),
        cmocka_unit_test(a_rough_basis_is_refined_and_a_bad_one_refused),
        cmocka_unit_test(the_fields_hold_for_the_whole_range),
        cmocka_unit_test(the_weights_may_part_only_as_fast_as_the_tail_falls),
        cmocka_unit_test(the_enclosure_holds_every_row_of_the_line),
        cmocka_unit_test(a_feed_to_an_outgoing_field_fades_along_the_tail),
        cmocka_unit_test(g_must_be_defined_where_its_slopes_are),
        cmocka_unit_test(godunov_s_rows_sum_to_five_eighths),
        cmocka_unit_test(a_block_covers_all_its_cuts),
        cmocka_unit_test(an_auxiliary_step_is_euler_s_whatever_the_method),
        cmocka_unit_test(g_sees_the_parameter_of_its_cut),
        cmocka_unit_test(the_flux_in_y_must_be_defined),
        cmocka_unit_test(sizes_are_limited),
        cmocka_unit_test(a_rate_holds_for_the_shortest_step),
        cmocka_unit_test(parts_cover_their_whole),
        cmocka_unit_test(a_split_kink_is_proved_on_both_sides),
        cmocka_unit_test(rates_have_their_closed_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
