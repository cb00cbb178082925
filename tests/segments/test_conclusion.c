/* From the pieces' bounds to those of the statement, and to the ball at one point. */
#include "support/witness.h"
#include "trusted/proof/segments/conclusion.h"

static void the_worst_piece_decides_and_rounds_outwards(void **state) {
    (void)state;
    witness w;
    conclusion c;
    proof_result result = {0};
    witness_init(&w, STANDING "q in [0, 1/2]\n", 0, 6);
    conclusion_init(&c, &w.setup);
    piece_summary worse = {.sum = 2.0 / 3, .stated = {1.0 / 3, 2.0 / 3, 10.0 / 3, -1, 1}};
    piece_summary better = {.sum = 0.25, .stated = {0.25, 1, 1, -1, 1}};
    assert_true(conclusion_add(&c, &w.piece, &worse, &w.why));
    assert_false(conclusion_finish(&result, &c, false, &w.why));
    set_axis(&w.piece.q, 6, 12);
    assert_true(conclusion_add(&c, &w.piece, &better, &w.why));
    assert_true(conclusion_finish(&result, &c, false, &w.why));
    assert_string_equal(result.claim, "partial-profile");
    assert_string_equal(bounds_get(&result.bounds, "contraction_max"), "0.33334");
    assert_string_equal(bounds_get(&result.bounds, "inequality_max"), "0.66667");
    assert_string_equal(bounds_get(&result.bounds, "radius_min"), "0.666");
    assert_string_equal(bounds_get(&result.bounds, "lipschitz_max"), "3.34");
    conclusion_clear(&c);
    witness_clear(&w);
}

static void the_claim_is_named_and_sonic_points_are_counted(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {STANDING, "profile"},
        {STANDING "q = 1/4\n", "shocks"},
        {GODUNOV "u_minus = 2\nu_plus = 1\nlambda = 1/3\n", NULL}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        witness w;
        conclusion c;
        proof_result result = {0};
        witness_init(&w, cases[n][0], 6, 6);
        conclusion_init(&c, &w.setup);
        c.cover.complete = true;
        c.worst = (stated_bounds){0.5, 1, 1, -3, 3};
        assert_int_equal(conclusion_finish(&result, &c, false, &w.why), cases[n][1] != NULL);
        if (cases[n][1])
            assert_string_equal(result.claim, cases[n][1]);
        else
            assert_contains(w.why.message, "sonic");
        assert_int_equal(result.bounds.count == 4, n == 0); /* only a profile has lipschitz_max */
        conclusion_clear(&c);
        witness_clear(&w);
    }
}

/* Whether the piece answers for q and the parameter, both in 24ths. */
static bool locates(witness *w, slong q, slong mu) {
    fmpq *at = _fmpq_vec_init(2);
    fmpq_set_si(at, q, 24);
    fmpq_set_si(at + 1, mu, 24);
    shock_ball ball = {0};
    bool found = piece_locate(&ball, &w->setup, &w->piece, &(piece_summary){0}, at, at + 1);
    ball_clear(&ball);
    _fmpq_vec_clear(at, 2);
    return found;
}

static void a_piece_answers_only_for_its_rectangle(void **state) {
    (void)state;
    witness w;
    witness_init(&w, RANGED, 3, 6);
    set_axis(&w.piece.mu, 6, 9);
    assert_true(locates(&w, 4, 7));
    assert_false(locates(&w, 2, 7) || locates(&w, 7, 7) || locates(&w, 4, 10));
    piece_summary summary;
    piece_bounds no_basin = {.Z = 0.5, .steps = 1, .growth = 1, .error = 1};
    assert_false(piece_summarise(&summary, &w.setup, &w.piece, &no_basin, &w.why));
    witness_clear(&w);
    /* Phase 1 has the mass q + 1/3, which only a whole profile claims. */
    for (int whole = 0; whole < 2; whole++) {
        witness_init(&w, whole ? MOVING : MOVING "q in [1/8, 1/4]\n", 3, 6);
        assert_int_equal(locates(&w, 12, 0), whole);
        witness_clear(&w);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worst_piece_decides_and_rounds_outwards),
        cmocka_unit_test(the_claim_is_named_and_sonic_points_are_counted),
        cmocka_unit_test(a_piece_answers_only_for_its_rectangle)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
