/* Lemma 2 on a matrix with one constant diagonal, and its limits. */
#include "support/witness.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"

typedef struct {
    witness w;
    segment *c;
    response r;
} bench;

/* T is `entry` on the diagonal l, and y is 1/4. Returns whether the response could be built. */
static bool bench_init(bench *b, slong l, double entry, slong steps) {
    witness_init(&b->w, STANDING, 6, 6);
    segment *c = b->c = segment_new(&b->w.setup, &b->w.piece, engine_fast(), &b->w.why);
    for (slong j = -c->K; j <= c->K; j++) {
        c->map.lo[banded_entry(&c->map, 0, j, l)] = c->map.hi[banded_entry(&c->map, 0, j, l)] =
            entry;
        c->map.y[banded_row(&c->map, 0, j)] = 0.25;
    }
    assert_true(response_init(&b->r, &c->map, steps, &b->w.why));
    return response_build(&b->r, &c->map, &b->w.why);
}

static void bench_clear(bench *b) {
    response_clear(&b->r);
    segment_free(b->c);
    witness_clear(&b->w);
}

/* One step is enough. With room for two, T0 = T and the rest holds the product and its error. */
static void sums_allow_for_rounding(void **state) {
    (void)state;
    for (slong steps = 1; steps <= 2; steps++) {
        bench b;
        double z, y;
        assert_true(bench_init(&b, 0, -0.125, steps));
        response_compare(&b.r, &b.c->map);
        response_sums(&z, &y, &b.r, b.r.rows, &b.c->map);
        assert_room(z, 0.125);
        assert_room(y, 0.25);
        assert_true(steps == 1 || b.r.rows->rest > 0.125);
        bench_clear(&b);
    }
}

static void growth_and_drift_are_refused(void **state) {
    (void)state;
    static const struct {
        slong l;
        double entry;
        const char *reason;
    } cases[] = {{-1, 1, "drifts"}, {1, 1, "drifts"}, {0, 2, "grows"}, {0, 0x1p41, "unbounded"}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        bench b;
        assert_false(bench_init(&b, cases[n].l, cases[n].entry, 2100));
        assert_contains(b.w.why.message, cases[n].reason);
        bench_clear(&b);
    }
}

/* The first row is refused, so the arrays are never touched. */
static void too_many_entries_are_refused(void **state) {
    (void)state;
    witness w;
    response r;
    witness_init(&w, STANDING, 6, 6);
    const banded_map wide = {.frame = {0, 1}, .rows = {1, 1, 1 << 22}, .reach = 1};
    assert_true(response_init(&r, &wide, 1, &w.why));
    assert_false(response_build(&r, &wide, &w.why));
    assert_contains(w.why.message, "too large");
    response_clear(&r);
    witness_clear(&w);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_allow_for_rounding),
                                       cmocka_unit_test(growth_and_drift_are_refused),
                                       cmocka_unit_test(too_many_entries_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
