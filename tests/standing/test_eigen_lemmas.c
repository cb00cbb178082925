/* The parts of docs/theory/eigenpair.md that a whole certificate does not single out. */
#include "support/tamper.h"
#include "trusted/proof/eigenpair/claim.h"
#include "trusted/proof/eigenpair/flow.h"

#include <math.h>
#include <stdlib.h>

/* As in test_unstable.c. At q = 2/5 the cells 0 and 1 are 3/5 and -4/5. */
#define STEEP                                                                                      \
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = unstable\n"                                \
    "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + 25/24*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"

static const context CTX = {.jobs = 1};

/* With x = 0 the cell 0 is 2q, so upwind transport has L_00 = -2q. */
static void the_flow_holds_every_part_of_a_piece(void **state) {
    (void)state;
    problem *pr =
        problem_of("f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1\ng(a, b) = f(a)\n");
    standing_setup setup;
    standing_piece p;
    linear_flow f;
    fault why;
    assert_true(standing_setup_init(&setup, pr, &CTX, &why));
    fmpq_set_si(setup.alpha, 2, 1), fmpq_set_si(setup.beta, 2, 1);
    standing_piece_init(&p);
    fmpq_set_si(p.axes[ALONG_Q].hi, 1, 4);
    p.axes[ALONG_Q].degree = p.J = 1;
    assert_true(standing_piece_allocate(&p, &setup.model, &why));
    p.radius[0] = p.radius[1] = p.radius[2] = 0x1p-6;
    assert_true(flow_init(&f, &setup, &p, 0.5, 3, &why));
    double lo = 0, hi = 0;
    setup.e->get_doubles(setup.e, &lo, &hi, vec_at(setup.e, flow_lane(&f, f.re, 1), f.K), 1);
    assert_true(lo <= -0.5 - 0x1p-5 && lo > -0.54 && hi >= 0x1p-5 && hi < 0.04);
    flow_clear(&f);
    standing_piece_clear(&p);
    standing_setup_clear(&setup);
    problem_free(pr);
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
        cmocka_unit_test(the_drift_counts_in_the_defect),
        cmocka_unit_test(an_inverse_beyond_the_limits_proves_nothing),
        cmocka_unit_test(a_range_of_lambda_widens_the_box),
        cmocka_unit_test(a_named_mass_needs_a_point_and_its_sonic_count),
        cmocka_unit_test(a_report_gets_the_mode)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
