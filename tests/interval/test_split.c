/* The split engine against Arb at 300 bits, on every path. */
#include "common.h"
#include "trusted/interval/split.h"

enum { N = 19, ROUNDS = 60, EXACT_BITS = 300 };

static const int CODES[] = {OP_ADD, OP_SUB,    OP_MUL,  OP_DIV,  OP_MIN,   OP_MAX,    OP_ABS,
                            OP_NEG, DO_SQR,    OP_POW,  DO_HULL, DO_SHIFT, DO_ADDMUL, DO_SCALE,
                            OP_IF,  OP_BRANCH, OP_SQRT, OP_EXP,  OP_SIN,   DO_SPREAD};
enum { FINE_CODES = 16 }; /* those that keep all the bits */

static size_t split_engines(engine *out) {
    engine all[MAX_ENGINES];
    size_t count = 0;
    for (size_t n = all_engines(all); count < n && is_fast(all + count); count++)
        assert_true(engine_split(out + count, all + count));
    return count;
}

typedef enum { NARROW, ANY_WIDTH, EXTREME } draw_kind;

/* Often near 1/2 or -1/2, so that sums cancel. */
static void draw_interval(arf_t lo, arf_t hi, draw_kind kind, uint64_t *seed) {
    SCOPED(arf, term);
    int exponent = kind == EXTREME ? (int)draw(seed, 2090) - 1070 : (int)draw(seed, 6) - 3;
    double size = draw(seed, 2) ? 0.5 : ldexp(1 + draw_unit(seed), exponent);
    arf_set_d(lo, draw(seed, 2) ? size : -size);
    for (int part = 0; part < 2; part++) {
        arf_set_d(term, size * (draw_unit(seed) - 0.5));
        arf_mul_2exp_si(term, term, -(slong)draw(seed, 40) - 40 * part - 3);
        arf_add(lo, lo, term, SPLIT_PRECISION - 4, ARF_RND_NEAR);
    }
    arf_set_d(term, kind == NARROW ? 0 : size * draw_unit(seed));
    arf_mul_2exp_si(term, term, 2 - (slong)draw(seed, draw(seed, 2) ? 4 : 110));
    arf_add(hi, lo, term, EXACT_BITS, ARF_RND_NEAR);
}

static void assert_encloses(const engine *e, vec result, const engine *arb, vec truth, double room,
                            bool must_be_defined) {
    SCOPED(arf, lo, hi, true_lo, true_hi);
    bool defined = e->get(e, lo, hi, result);
    if (!arb->get(arb, true_lo, true_hi, truth)) {
        assert_false(defined);
        return;
    }
    assert_true(defined || !must_be_defined);
    if (!defined)
        return;
    /* Arb's own outward rounding is not part of the truth. */
    arf_set_round(true_lo, true_lo, EXACT_BITS - 40, ARF_RND_NEAR);
    arf_set_round(true_hi, true_hi, EXACT_BITS - 40, ARF_RND_NEAR);
    assert_true(arf_cmp(lo, true_lo) <= 0 && arf_cmp(true_hi, hi) <= 0);
    arf_sub(lo, true_lo, lo, EXACT_BITS, ARF_RND_CEIL);
    arf_sub(hi, hi, true_hi, EXACT_BITS, ARF_RND_CEIL);
    assert_true(arf_get_d(lo, ARF_RND_CEIL) <= room && arf_get_d(hi, ARF_RND_CEIL) <= room);
}

static void compare(const engine *e, size_t operation, draw_kind kind, uint64_t *seed) {
    const engine arb = engine_arb(EXACT_BITS), *both[] = {e, &arb};
    vec v[2] = {e->create(e, 4 * N), arb.create(&arb, 4 * N)};
    SCOPED(arf, lo, hi);
    for (slong i = 0; i < 3 * N; i++) {
        draw_interval(lo, hi, kind, seed);
        for (int k = 0; k < 2; k++)
            both[k]->fill(both[k], vec_at(both[k], v[k], i), lo, hi, 1);
    }
    size_t n = 1 + draw(seed, N);
    int exponent = 2 + (int)draw(seed, 4);
    for (int k = 0; k < 2; k++) {
        instruction x =
            instruction_make(CODES[operation], exponent, vec_at(both[k], v[k], 3 * N), v[k],
                             vec_at(both[k], v[k], N), vec_at(both[k], v[k], 2 * N));
        both[k]->run(both[k], &x, 1, n);
    }
    /* Beyond n both must still hold zeros. */
    for (slong i = 3 * N; i < 4 * N; i++) {
        vec truth = vec_at(&arb, v[1], i);
        double from, to;
        arb.get_doubles(&arb, &from, &to, truth, 1);
        double size = 70 + fmax(-from, to);
        bool fine = kind == NARROW && operation < FINE_CODES && CODES[operation] != DO_HULL;
        assert_encloses(e, vec_at(e, v[0], i), &arb, truth,
                        fine             ? 1e-29 * size
                        : kind == NARROW ? 1e-13 * size
                                         : INFINITY,
                        kind == NARROW);
    }
    for (int k = 0; k < 2; k++)
        both[k]->destroy(both[k], v[k], 4 * N);
}

static void results_enclose_the_truth_to_a_hundred_bits(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    uint64_t seed = 12;
    for (size_t count = split_engines(engines); count-- > 0;)
        for (size_t operation = 0; operation < COUNT(CODES); operation++)
            for (int round = 0; round < ROUNDS; round++)
                compare(engines + count, operation, (draw_kind)(round % 3), &seed);
}

static void doubles_go_in_and_out_exactly(void **state) {
    (void)state;
    const double lo[] = {0.1, -3, 1e-320, 1, 2, NAN, INFINITY, -DBL_MAX};
    const double hi[] = {0.1, 1e-300, 2e-320, 1 + DBL_EPSILON, 1, 0, INFINITY, -DBL_MAX};
    engine engines[MAX_ENGINES];
    size_t count = split_engines(engines);
    for (const engine *e = engines; e < engines + count; e++) {
        double from[COUNT(lo)], to[COUNT(lo)];
        vec v = e->create(e, COUNT(lo));
        e->set_doubles(e, v, lo, hi, COUNT(lo));
        e->get_doubles(e, from, to, v, COUNT(lo));
        for (size_t i = 0; i < COUNT(lo); i++)
            assert_true(lo[i] <= hi[i] && isfinite(hi[i]) ? from[i] == lo[i] && to[i] == hi[i]
                                                          : to[i] == INFINITY);
        e->destroy(e, v, COUNT(lo));
    }
}

static void undefined_is_sticky(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    size_t count = split_engines(engines);
    for (const engine *e = engines; e < engines + count; e++)
        for (size_t operation = 0; operation < COUNT(CODES); operation++)
            for (int kind = 0; kind < 6; kind++) {
                /* By overflow of a sum or a product, or by 0/0; against 0 or 1/2. */
                const double values[] = {kind % 3 == 2 ? 0 : DBL_MAX, kind < 3 ? 0 : 0.5};
                vec bad = e->create(e, 3), good = vec_at(e, bad, 1), out = vec_at(e, bad, 2);
                e->set_doubles(e, bad, values, values, 2);
                (kind % 3 == 0 ? e->add : kind % 3 == 1 ? e->mul : e->div)(e, bad, bad, bad, 1);
                double lo, hi;
                perform(e, CODES[operation], 3, out, bad, good, 1);
                e->get_doubles(e, &lo, &hi, out, 1);
                assert_true(lo == -INFINITY && hi == INFINITY);
                int code = CODES[operation];
                if (operation < 6 || code == DO_HULL || code == DO_SCALE || code == OP_BRANCH) {
                    perform(e, code, 3, out, good, bad, 1);
                    e->get_doubles(e, &lo, &hi, out, 1);
                    assert_true(lo == -INFINITY && hi == INFINITY);
                }
                e->destroy(e, bad, 3);
            }
}

/* 1 + 2^-60 +- 2^-200 is a head, a double, and a last bit that only outward rounding keeps. */
static void filling_rounds_outwards(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    size_t count = split_engines(engines);
    SCOPED(arf, x, term, lo, hi);
    for (const engine *e = engines; e < engines + count; e++) {
        vec v = e->create(e, 1);
        for (int side = -1; side <= 1; side += 2) {
            arf_set_d(x, 0x1p-60);
            arf_set_si_2exp_si(term, side, -200);
            arf_add(x, x, term, EXACT_BITS, ARF_RND_NEAR);
            arf_add_ui(x, x, 1, EXACT_BITS, ARF_RND_NEAR);
            e->fill(e, v, x, x, 1);
            assert_true(e->get(e, lo, hi, v) && arf_cmp(lo, x) < 0 && arf_cmp(x, hi) < 0);
        }
        /* Ends too far apart to subtract exactly, and then crossed. */
        arf_set_si_2exp_si(term, 1, -((slong)1 << 50));
        e->fill(e, v, term, x, 1);
        assert_true(e->get(e, lo, hi, v) && arf_cmp(lo, term) <= 0 && arf_cmp(x, hi) <= 0);
        e->fill(e, v, x, term, 1);
        assert_false(e->get(e, lo, hi, v));
        e->destroy(e, v, 1);
    }
}

static void a_condition_that_touches_zero_is_undecided(void **state) {
    (void)state;
    const double lo[] = {-1, 0, 0, 0}, hi[] = {0, 1, 0, DBL_TRUE_MIN}, one = 1;
    engine engines[MAX_ENGINES];
    size_t count = split_engines(engines);
    for (const engine *e = engines; e < engines + count; e++)
        for (size_t i = 0; i < COUNT(lo); i++) {
            vec test = e->create(e, 2), branch = vec_at(e, test, 1);
            e->set_doubles(e, test, lo + i, hi + i, 1);
            e->set_doubles(e, branch, &one, &one, 1);
            instruction x = instruction_make(OP_IF, 0, test, test, branch, branch);
            e->run(e, &x, 1, 1);
            double from, to;
            e->get_doubles(e, &from, &to, test, 1);
            assert_true(from == -INFINITY && to == INFINITY);
            e->destroy(e, test, 2);
        }
}

/* Both heads are 0, so their quotient is no head. */
static void wide_intervals_divide(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    size_t count = split_engines(engines);
    for (const engine *e = engines; e < engines + count; e++) {
        double lo = 1, hi = 2;
        vec v = e->create(e, 1);
        e->set_doubles(e, v, &lo, &hi, 1);
        e->div(e, v, v, v, 1);
        e->get_doubles(e, &lo, &hi, v, 1);
        assert_true(lo == 0.5 && hi == 2);
        e->destroy(e, v, 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_enclose_the_truth_to_a_hundred_bits),
        cmocka_unit_test(doubles_go_in_and_out_exactly),
        cmocka_unit_test(undefined_is_sticky),
        cmocka_unit_test(wide_intervals_divide),
        cmocka_unit_test(filling_rounds_outwards),
        cmocka_unit_test(a_condition_that_touches_zero_is_undecided),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
