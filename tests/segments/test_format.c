/* Setups and records against docs/format/segments.md, and the steps that the method takes. The
 * record is the witness that support/witness.h works out by hand. */
#include "support/opened.h"
#include "support/witness.h"
#include "trusted/proof/line/codec.h"
#include "trusted/proof/segments/conclusion.h"

#define SETUP "{'alpha':'4','beta':'4','precision':53}"
#define EULER_SETUP "{'alpha':'4','beta':'4','precision':53,'euler_step':'1/2'}"
#define AXIS(lo, hi, degree)                                                                       \
    "{'lo':'" #lo "','hi':'" #hi "','degree':" #degree ",'blocks':1,'cells':1}"
#define ROWS "'J':1,'steps':1,'radius':[[-22,1],[-20,1],[-22,1]],'path':[[0],[0,0],[0]]"
#define RECORD "{'q':" AXIS(0.125, 0.25, 0) "," ROWS "}"
#define RECTANGLE "{'q':" AXIS(0.125, 0.25, 16) ",'parameter':" AXIS(0.25, 0.5, 16) "," ROWS "}"
#define LAYER "[[0],[0],[0]]"
/* Speed 2/3 at lambda = 1/2 makes three phases. */
#define THRICE(rows) "[" rows "," rows "," rows "]"
#define PHASES                                                                                     \
    "{'q':" AXIS(0, 0.25, 0) ",'J':1,'steps':1,'radius':" THRICE(                                  \
        "[0,1],[0,1],[0,1]") ",'path':" THRICE("[0],[0],[0]") "}"

static void malformed_setups_are_refused(void **state) {
    (void)state;
    static const tampering cases[] = {{0, "setup.note", "0", "unknown field \"note\""},
                                      {0, "setup.alpha", NULL, "\"alpha\" is missing"},
                                      {0, "setup.beta", NULL, "\"beta\" is missing"},
                                      {0, "setup.alpha", "'3'", "alpha is not the problem's"},
                                      {0, "setup.beta", "'3'", "beta is not the problem's"},
                                      {0, "setup.precision", "52", "the least is 53"},
                                      {0, "setup.precision", "1025", "the limit is 1024"},
                                      {0, "setup.euler_step", "1", "is not a string"},
                                      {0, "setup.euler_step", "'0'", "must be positive"},
                                      {0, "setup.euler_step", "'1/4'", "not an average"},
                                      {1, "J", "2", "\"J\" is too large: the limit is 1"}};
    assert_malformed(handwritten(STANDING "alpha = 4\nbeta = 4\nJ = 1", "segments", SETUP, RECORD),
                     cases, COUNT(cases));
}

static void the_hypotheses_come_first(void **state) {
    (void)state;
#define INCONSISTENT "f(u) = u^2/2\ng(a, b) = a\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
    static const char *const cases[][3] = {
        {INCONSISTENT, SETUP, "consisten"},
        {INCONSISTENT "time = backward_euler", EULER_SETUP, "consisten"},
        {STANDING "time = backward_euler", SETUP, "\"euler_step\" is missing"},
        {MOVING "time = backward_euler", EULER_SETUP, "only for a standing shock"},
        /* The term in m hides f(u_minus) - f(u_plus) from enclosures, but not from algebra. */
        {"f(u) = (u + 1e12*m)^2/2 - 1e12*m*u\nm in [0, 1]\ng(a, b) = f(a)\nu_minus = 1\nu_plus = "
         "0\nlambda = 1\n"
         "time = backward_euler",
         EULER_SETUP, "only for a standing shock"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_unreadable(handwritten(cases[i][0], "segments", cases[i][1], RECORD), cases[i][2]);
}

static void only_an_euler_model_has_an_euler_step(void **state) {
    (void)state;
    witness w;
    slong precision;
    json_t *setup = json_from(EULER_SETUP);
    witness_init(&w, STANDING "time = ssprk2", 3, 6);
    assert_false(setup_decode(&w.setup, &precision, setup, &w.why));
    assert_contains(w.why.message, "unknown field \"euler_step\"");
    witness_clear(&w);
    json_decref(setup);
    opened r;
    assert_true(
        opened_init(&r, handwritten(STANDING "time = ssprk2", "segments", EULER_SETUP, RECORD)));
    opened_clear(&r);
}

static void malformed_records_are_refused(void **state) {
    (void)state;
    static const tampering cases[] = {
        {1, "parameter", AXIS(0, 0, 0), "unknown field \"parameter\""},
        {1, "q", NULL, "\"q\" is missing"},
        {1, "q.note", "0", "unknown field \"note\""},
        {1, "q.lo", NULL, "\"lo\" is missing"},
        {1, "q.hi", NULL, "\"hi\" is missing"},
        {1, "q.degree", "17", "the limit is 16"},
        {1, "q.blocks", "0", "\"blocks\" is too small"},
        {1, "q.cells", "1048577", "\"cells\" is too large"},
        {1, "q", AXIS(0, 0, 1), "a single value of q needs degree 0 and one cell"},
        {1, "q", "{'lo':'0','hi':'0','degree':0,'blocks':1,'cells':2}", "a single value of q"},
        {1, "J", "0", "\"J\" is too small"},
        {1, "J", "20001", "the limit is 20000"},
        {1, "steps", "4097", "the limit is 4096"},
        {1, "radius.2", NULL, "\"radius\" is too short"},
        {1, "radius.2", "[0,1,1]", "in \"radius\": \"entry\" is too large: 3 entries"},
        {1, "radius.2.0", "-401", "the least is -400"},
        {1, "path", NULL, "\"path\" is missing"},
        {1, "path.1", "[]", "in \"path\": \"entry\" is too short"},
        {1, "path.1.1", "9007199254740993", "the limit is 9007199254740992"},
        {1, "fine", "[]", "\"fine\" is too short"},
        {1, "fine", THRICE(LAYER "," LAYER "," LAYER), "the limit is 8"},
        {1, "fine", "[" LAYER ",[[0],[0]]]", "too short: 2 entries"},
        {1, "fine", "[[[0],[0,1,1],[0]]]", "in \"fine\": \"entry\" is too large"}};
    assert_malformed(handwritten(STANDING, "segments", SETUP, RECORD), cases, COUNT(cases));
}

static void a_piece_must_be_within_the_limits(void **state) {
    (void)state;
    static const tampering ranged[] = {
        {1, "parameter", NULL, "\"parameter\" is missing"},
        {1, "parameter.cells", "1048576", "2097152 cells, and the limit is 1048576"},
        {1, "J", "3628", "2097273 coefficients, and the limit is 2097152"}};
    static const tampering moving[] = {{1, "J", "10923", "65541 rows, and the limit is 65536"}};
    assert_malformed(
        handwritten(RANGED, "segments", SETUP, with_replaced(RECTANGLE, "'cells':1", "'cells':2")),
        ranged, COUNT(ranged));
    assert_malformed(handwritten(MOVING, "segments", SETUP, PHASES), moving, COUNT(moving));
}

static void dyadic_lists_are_read_exactly(void **state) {
    (void)state;
    opened r;
    assert_true(opened_init(&r, handwritten(STANDING, "segments", SETUP,
                                            "{'q':" AXIS(0, 0, 0) "," ROWS ",'fine':[" LAYER
                                                                  ",[[0],[-3,5],[0]]]}")));
    const piece *p = r.record.piece;
    assert_true(p->radius[0] == R / 4 && p->radius[1] == R && p->radius[2] == R / 4);
    assert_int_equal(p->layers, 2);
    assert_true(piece_layer(p, 3, 0)[1] == 0 && piece_layer(p, 3, 1)[1] == 0.625);
    opened_clear(&r);
}

static bool always(void *user) {
    (void)user;
    return true;
}

static void a_refusal_names_its_q_and_a_cancellation_none(void **state) {
    (void)state;
    opened r;
    const char *certificate = handwritten(STANDING, "segments", SETUP, RECORD);
    assert_true(opened_init(&r, certificate) && verifier_check(&r.record, &r.v, &r.why));
    r.ctx.cancelled = always;
    assert_false(verifier_check(&r.record, &r.v, &r.why));
    assert_string_equal(r.why.message, "cancelled");
    opened_clear(&r);
    assert_true(opened_init(&r, tampered(certificate, 1, "path.1", "[-4,1]")));
    assert_false(verifier_check(&r.record, &r.v, &r.why));
    assert_contains(r.why.message, "at q = 0.125: ");
    opened_clear(&r);
}

/* The same shock, scaled to states that no double holds. */
static void a_piece_whose_bounds_cannot_be_stated_is_refused(void **state) {
    (void)state;
    opened r;
    assert_true(
        opened_init(&r, handwritten(GODUNOV "u_minus = 1e400\nu_plus = -1e400\nlambda = 5e-401",
                                    "segments", SETUP, RECORD)));
    assert_false(verifier_check(&r.record, &r.v, &r.why));
    assert_contains(r.why.message, "the states too large");
    opened_clear(&r);
}

static void a_plot_has_every_phase(void **state) {
    (void)state;
    opened r;
    inequality_sides at;
    assert_true(opened_init(&r, handwritten(MOVING, "segments", SETUP, PHASES)));
    for (slong n = 0; n <= 3 * (slong)SUM_PARTS; n++)
        assert_int_equal(r.v.method->sides(&at, r.v.state, r.record.piece, r.record.summary, n),
                         n < 3 * (slong)SUM_PARTS);
    opened_clear(&r);
}

static void a_record_answers_once_and_only_for_its_range(void **state) {
    (void)state;
    opened r;
    assert_true(
        opened_init(&r, handwritten(STANDING "q in [1/8, 1/2]", "segments", SETUP, RECORD)));
    assert_true(verifier_check(&r.record, &r.v, &r.why) &&
                verifier_absorb(&r.v, &r.record, &r.why));
    assert_false(r.v.method->finish(&(proof_result){0}, r.v.state, false, &r.why));
    assert_false(verifier_absorb(&r.v, &r.record, &r.why));
    SCOPED(fmpq, q);
    fmpq_set_si(q, 1, 2);
    shock_ball ball;
    assert_false(r.v.method->locate(&ball, r.v.state, r.record.piece, r.record.summary, q, NULL));
    opened_clear(&r);
}

static void kinks_need_the_own_steps_and_blocks_of_one_cell(void **state) {
    (void)state;
    static const tampering cases[] = {{1, "kinks", "2", "\"kinks\" is too large"},
                                      {0, "setup.euler_step", "'1'", "the problem's own steps"}};
    static const char *const cells[] = {"q.cells", "parameter.cells"};
    const char *certificate =
        handwritten(RANGED, "segments", SETUP, with_replaced(RECTANGLE, "'J'", "'kinks':1,'J'"));
    assert_malformed(certificate, cases, COUNT(cases));
    opened r;
    assert_true(opened_init(&r, tampered(certificate, 1, "parameter.lo", "'0.4999'")));
    assert_true(verifier_check(&r.record, &r.v, &r.why));
    opened_clear(&r);
    for (size_t i = 0; i < COUNT(cells); i++) {
        assert_true(opened_init(&r, tampered(certificate, 1, cells[i], "2")));
        assert_false(verifier_check(&r.record, &r.v, &r.why));
        assert_contains(r.why.message, "needs blocks of one cell");
        opened_clear(&r);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(malformed_setups_are_refused),
        cmocka_unit_test(the_hypotheses_come_first),
        cmocka_unit_test(only_an_euler_model_has_an_euler_step),
        cmocka_unit_test(malformed_records_are_refused),
        cmocka_unit_test(a_piece_must_be_within_the_limits),
        cmocka_unit_test(dyadic_lists_are_read_exactly),
        cmocka_unit_test(a_refusal_names_its_q_and_a_cancellation_none),
        cmocka_unit_test(a_piece_whose_bounds_cannot_be_stated_is_refused),
        cmocka_unit_test(a_plot_has_every_phase),
        cmocka_unit_test(a_record_answers_once_and_only_for_its_range),
        cmocka_unit_test(kinks_need_the_own_steps_and_blocks_of_one_cell)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
