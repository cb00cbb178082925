/* The parts of docs/theory/eigenpair.md that a whole certificate does not single out. */
#include "support/tamper.h"
#include "trusted/proof/eigenpair/claim.h"
#include "trusted/proof/eigenpair/pinned.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* As in test_unstable.c. At q = 2/5 the cells 0 and 1 are 3/5 and -4/5. */
#define STEEP                                                                                      \
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = unstable\n"                                \
    "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + 25/24*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"

static const context CTX = {.jobs = 1};

typedef struct {
    problem *problem;
    standing_setup setup;
    standing_piece piece;
    linear_flow flow;
    fault why;
} rig;

/* The candidate x = 0 for q in [0, 1/4], whose cell 0 is 2q. */
static void rig_init(rig *r, const char *flux) {
    *r = (rig){.problem = problem_of(
                   formatted("f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1\n%s\n", flux))};
    standing_piece *p = &r->piece;
    assert_true(standing_setup_init(&r->setup, r->problem, &CTX, &r->why));
    fmpq_set_si(r->setup.alpha, 2, 1), fmpq_set_si(r->setup.beta, 2, 1);
    standing_piece_init(p);
    fmpq_set_si(p->axes[ALONG_Q].hi, 1, 4);
    p->axes[ALONG_Q].degree = p->J = 1;
    assert_true(standing_piece_allocate(p, &r->setup.model, &r->why));
    p->radius[0] = p->radius[1] = p->radius[2] = 0x1p-6;
}

static bool has_flow(rig *r) {
    return flow_init(&r->flow, &r->setup, &r->piece, 0.5, 3, &r->why);
}

static void rig_clear(rig *r) {
    flow_clear(&r->flow);
    standing_piece_clear(&r->piece);
    standing_setup_clear(&r->setup);
    problem_free(r->problem);
}

/* Upwind transport has L_00 = -2q. */
static void the_flow_holds_every_part_of_a_piece(void **state) {
    (void)state;
    rig r;
    rig_init(&r, "g(a, b) = f(a)");
    assert_true(has_flow(&r));
    const engine *e = r.setup.e;
    double lo = 0, hi = 0;
    e->get_doubles(e, &lo, &hi, vec_at(e, flow_lane(&r.flow, r.flow.re, 1), r.flow.K), 1);
    assert_true(lo <= -0.5 - 0x1p-5 && lo > -0.54 && hi >= 0x1p-5 && hi < 0.04);
    rig_clear(&r);
}

static void a_flux_or_a_constant_that_is_undefined_is_refused(void **state) {
    (void)state;
    rig r;
    rig_init(&r, "g(a, b) = f(a) + 0*log(a^2 - 1/2)");
    assert_false(has_flow(&r));
    assert_contains(r.why.message, "undefined on the shock");
    rig_clear(&r);
    rig_init(&r, "g(a, b) = f(a)\ng_y(a, b) = a\nwave_number = 1\nproperty = unstable");
    shock_problem *shock = &r.problem->shock;
    shock->lambda = shock->system.wave_number =
        graph_unary(r.problem->graph, OP_LOG, graph_fraction(r.problem->graph, 0, 1));
    assert_false(has_flow(&r));
    eigenvalue_box box;
    assert_false(eigen_step(&box, r.problem, &r.piece, &(eigen_witness){.parts = 1}, &r.why));
    assert_null(strstr(r.why.message, "grow"));
    rig_clear(&r);
}

typedef struct {
    double nu, spread, radius;
    slong part;         /* the one in which cell 0 holds these two */
    double mode, drift; /* all else is 0 */
} lone_entry;

/* The error at the pin for a constant flux, or NAN. As L = 0 and kappa = 0, the solution is 0. */
static double error_at_pin(lone_entry x) {
    rig r;
    rig_init(&r, "g(a, b) = 1/2");
    assert_true(has_flow(&r));
    eigen_witness w;
    eigen_witness_init(&w);
    w.parts = 2, w.reach = 2, w.nu[0] = x.nu, w.spread = x.spread, w.radius[0] = x.radius;
    fmpq_set_si(w.weight, 2, 1);
    assert_true(eigen_witness_allocate(&w, 1, &r.why));
    w.mode[x.part] = x.mode, w.drift[x.part] = x.drift;
    inverse_bounds found;
    double error = NAN;
    if (!pinned_bound(&found, &error, &r.flow, &w, &CTX, &r.why)) {
        assert_contains(r.why.message, "out of range");
        error = NAN;
    }
    eigen_witness_clear(&w);
    rig_clear(&r);
    return error;
}

static void the_error_at_the_pin_holds_each_part_of_the_mode_and_the_drift(void **state) {
    (void)state;
    for (slong part = 0; part < 2; part++) {
        double error = error_at_pin((lone_entry){1, 0x1p-20, 2, part, 1, 0});
        assert_true(error >= 0.5 && error < 0.501);
        error = error_at_pin((lone_entry){1, 0x1p-20, 2, part, 0, 0x1p20});
        assert_true(error >= 0.5 && error < 0.501);
    }
    /* The defect overflows, and then the matrix. */
    assert_true(isnan(error_at_pin((lone_entry){1, 0x1p-20, 1e-200, 0, 1e200, 0})));
    assert_true(isnan(error_at_pin((lone_entry){1e20, 0x1p-20, 1e300, 0, 0, 0})));
}

/* A larger drift would lower the spread needed, but for its own share of the defect. */
static void the_drift_counts_in_the_defect(void **state) {
    (void)state;
    const char *path = proved("point.cert", STEEP "lambda = 1\nq = 2/5\n");
    assert_invalid(tampered(path, 1, "pair.drift.0.0", "-10"), "within the spread");
}

static void an_inverse_beyond_the_limits_proves_nothing(void **state) {
    (void)state;
    assert_invalid(tampered("proofs/euler-weno5-unstable.cert", 1, "pair.reach", "8192"),
                   "the piece is too large");
}

static void a_range_of_lambda_widens_the_box(void **state) {
    (void)state;
    theorem t;
    fault why;
    assert_true(
        prove_text(&t, STEEP "lambda in [1, 1.1]\nq = 2/5\n", scratch_path("lambda.cert"), &why));
    double lo = strtod(t.result.eigenvalue[0].text, NULL);
    double hi = strtod(t.result.eigenvalue[1].text, NULL);
    assert_true(-2.1 < lo && lo <= 1 - 1.1 * 2.8 && -1.8 <= hi && hi < -1.78);
    theorem_clear(&t);
}

static void a_named_mass_needs_a_point_and_its_sonic_count(void **state) {
    (void)state;
    problem *pr = problem_of("f(u) = u^2/2 - u^4/36\nu_minus = 1\nu_plus = -1\nlambda = 1\n"
                             "scheme = engquist_osher\nproperty = unstable\n");
    json_t *setup = json_pack("{ss ss ss s{s[ss] s[ss]}}", "alpha", "2", "beta", "2", "q", "0",
                              "eigenvalue", "re", "-1", "1", "im", "-1", "1");
    eigen_claim c;
    standing_piece p;
    fault why;
    assert_true(eigen_claim_init(&c, pr, setup, &CTX, &why));
    standing_piece_init(&p);
    for (int fault_at = 0; fault_at < 4; fault_at++) {
        fmpq_set_si(p.axes[ALONG_Q].lo, -(fault_at == 1), 1);
        fmpq_set_si(p.axes[ALONG_Q].hi, fault_at == 2, 1);
        /* f' also vanishes at z = 3/2. */
        eigen_summary s = {.shock = {.z_lo = -1, .z_hi = fault_at == 3 ? 2 : 1}};
        assert_int_equal(eigen_claim_add(&c, &p, &s, &why), fault_at == 0);
    }
    standing_piece_clear(&p);
    eigen_claim_clear(&c);
    json_decref(setup);
    problem_free(pr);
}

static void assert_mode(const char *wave_number, double k, bool complex_valued) {
    const char *contents =
        formatted(STEEP "lambda = 1\nq = 2/5\ng_y(a, b) = a/10\nwave_number = %s\n", wave_number);
    const char *path = proved("plane.cert", contents);
    const cert_method *method = cert_method_find("eigenpair");
    problem *pr = problem_of(contents);
    json_t *header = line_load(path, 0), *record = line_load(path, 1);
    void *claim = calloc(1, method->state_size), *piece = calloc(1, method->piece_size);
    fault why;
    growing_mode mode;
    system_ball ball;
    assert_true(method->begin(claim, pr, json_object_get(header, "setup"), &CTX, &why));
    assert_true(method->decode(piece, claim, record, &why));
    method->mode(&mode, claim, piece);
    const double *cells = mode.re + mode.rows.half;
    assert_true(fabs(cells[0]) > 0.5 && fabs(cells[0] + cells[1]) < 1e-12);
    assert_true(fabs(mode.wave_number - k) < 1e-15 && fabs(fmpq_get_d(mode.q) - 0.4) < 1e-15);
    assert_int_equal(mode.im != NULL, complex_valued);
    SCOPED(fmpq, zero);
    assert_false(method->locate_system(&ball, claim, piece, &(eigen_summary){0}, zero, NULL));
    method->discard(piece), method->end(claim);
    free(piece), free(claim);
    json_decref(header), json_decref(record);
    problem_free(pr);
}

static void a_report_gets_the_mode(void **state) {
    (void)state;
    assert_mode("pi", M_PI, false);
    assert_mode("2", 2, true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_flow_holds_every_part_of_a_piece),
        cmocka_unit_test(a_flux_or_a_constant_that_is_undefined_is_refused),
        cmocka_unit_test(the_error_at_the_pin_holds_each_part_of_the_mode_and_the_drift),
        cmocka_unit_test(the_drift_counts_in_the_defect),
        cmocka_unit_test(an_inverse_beyond_the_limits_proves_nothing),
        cmocka_unit_test(a_range_of_lambda_widens_the_box),
        cmocka_unit_test(a_named_mass_needs_a_point_and_its_sonic_count),
        cmocka_unit_test(a_report_gets_the_mode)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
