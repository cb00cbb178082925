/* Each operation on each engine: containment, tightness, special values, the environment. */
#include <fenv.h>

#include "interval/common.h"

enum { N = 43, ROUNDS = 24, SAMPLES = 6 };

/* `slack` is how many last places an end may lie outside the best one. */
static const struct operation {
    int code, exponent, operands, slack;
} operations[] = {
    {DO_COPY, 0, 1, 0}, {OP_NEG, 0, 1, 0}, {OP_ABS, 0, 1, 0},   {DO_SQR, 0, 1, 0},
    {OP_SQRT, 0, 1, 0}, {OP_EXP, 0, 1, 8}, {OP_LOG, 0, 1, 1},   {OP_SIN, 0, 1, 1},
    {OP_COS, 0, 1, 1},  {OP_POW, 3, 1, 4}, {OP_POW, 6, 1, 10},  {OP_POW, 11, 1, 20},
    {OP_ADD, 0, 2, 0},  {OP_SUB, 0, 2, 0}, {OP_MUL, 0, 2, 0},   {OP_DIV, 0, 2, 0},
    {OP_MIN, 0, 2, 0},  {OP_MAX, 0, 2, 0}, {DO_SHIFT, 0, 2, 0}, {DO_SCALE, 0, 2, 0},
};

typedef struct {
    double lo[N], hi[N];
} boxes;

static double draw_double(uint64_t *seed) {
    static const double special[] = {0, 1, 0.1, 41, DBL_MIN, DBL_MAX, 0x1p-1074, 708, 709, M_PI};
    static const int spread[] = {2, 2, 4, 4, 10, 60, 1023};
    double sign = draw(seed, 2) ? 1 : -1;
    uint64_t kind = draw(seed, COUNT(spread) + 1);
    if (kind == COUNT(spread))
        return sign * special[draw(seed, COUNT(special))];
    return sign *
           ldexp(draw_unit(seed), (int)draw(seed, 2 * (uint64_t)spread[kind]) - spread[kind]);
}

static boxes draw_boxes(uint64_t *seed) {
    boxes b;
    for (int i = 0; i < N; i++) {
        double x = draw_double(seed), y = draw_double(seed);
        uint64_t kind = draw(seed, 4);
        y = kind == 0 ? x : kind == 1 ? x * (1 - 1e-9 * draw_unit(seed)) : y;
        b.lo[i] = fmin(x, y), b.hi[i] = fmax(x, y);
    }
    return b;
}

/* The ends, the point nearest zero, the first two extremes of a wave, and a point inside. */
static void sample(mpfr_t x, int k, double lo, double hi, int code) {
    mpfr_set_d(x, k == 0 ? lo : k == 1 ? hi : k == 2 ? 0 : lo / 3 + hi / 1.5, MPFR_RNDN);
    if ((code == OP_SIN || code == OP_COS) && (k == 3 || k == 4)) {
        MPFR_DECL_INIT(pi, 1500);
        double phase = code == OP_SIN ? 0.5 : 0;
        mpfr_const_pi(pi, MPFR_RNDN);
        mpfr_d_div(x, lo, pi, MPFR_RNDN), mpfr_sub_d(x, x, phase, MPFR_RNDN), mpfr_ceil(x, x);
        mpfr_add_d(x, x, phase + k - 3, MPFR_RNDN), mpfr_mul(x, x, pi, MPFR_RNDN);
    }
    if (mpfr_cmp_d(x, lo) < 0)
        mpfr_set_d(x, lo, MPFR_RNDN);
    if (mpfr_cmp_d(x, hi) > 0)
        mpfr_set_d(x, hi, MPFR_RNDN);
}

/* The range of the operation, rounded outwards; false if it is undefined somewhere. */
static bool true_range(mpfr_t lo, mpfr_t hi, struct operation op, const boxes *a, const boxes *b,
                       size_t i) {
    MPFR_DECL_INIT(x, 1500);
    MPFR_DECL_INIT(y, 64);
    MPFR_DECL_INIT(r, ORACLE_BITS);
    size_t j = instruction_broadcasts(op.code) ? 0 : i;
    mpfr_set_inf(lo, 1), mpfr_set_inf(hi, -1);
    for (int k = 0; k < SAMPLES * (op.operands == 2 ? 3 : 1); k++) {
        sample(x, k % SAMPLES, a->lo[i], a->hi[i], op.code);
        sample(y, k / SAMPLES, b->lo[j], b->hi[j], OP_ADD);
        oracle(r, op.code, op.exponent, x, y, MPFR_RNDD), mpfr_min(lo, lo, r, MPFR_RNDD);
        oracle(r, op.code, op.exponent, x, y, MPFR_RNDU), mpfr_max(hi, hi, r, MPFR_RNDU);
        if (!mpfr_number_p(r))
            return false;
    }
    return true;
}

/* Whether an upper end is at least the true one, and near it unless doubles underflow. */
static bool end_is_good(const mpfr_t end, const mpfr_t truth, slong precision, int slack) {
    mpfr_t limit;
    mpfr_init2(limit, precision);
    mpfr_set(limit, truth, MPFR_RNDU);
    for (int k = 0; k < slack; k++)
        mpfr_nextabove(limit);
    bool tiny = fabs(mpfr_get_d(truth, MPFR_RNDN)) < 2 * DBL_MIN;
    bool tight = tiny ? mpfr_cmp_d(end, 4 * DBL_MIN) < 0 : mpfr_lessequal_p(end, limit);
    mpfr_clear(limit);
    return tight && mpfr_greaterequal_p(end, truth);
}

static void check_element(const engine *engines, const vec *results, size_t count,
                          struct operation op, const boxes *a, const boxes *b, size_t i) {
    mpfr_t lo, hi, from, to;
    mpfr_inits2(ORACLE_BITS, lo, hi, from, to, NULL);
    bool exists = true_range(lo, hi, op, a, b, i);
    bool huge = mpfr_cmp_d(hi, DBL_MAX / 4) > 0 || mpfr_cmp_d(lo, -DBL_MAX / 4) < 0;
    mpfr_neg(lo, lo, MPFR_RNDN);
    for (const engine *e = engines; e < engines + count; e++) {
        bool defined = ends_of(from, to, e, results[e - engines], i);
        mpfr_neg(from, from, MPFR_RNDN);
        if (defined ? !exists || !end_is_good(from, lo, e->precision, op.slack) ||
                          !end_is_good(to, hi, e->precision, op.slack)
                    : exists && !huge)
            fail_msg("%s: operation %d on [%a, %a], [%a, %a] gave [%a, %a]", e->name, op.code,
                     a->lo[i], a->hi[i], b->lo[i], b->hi[i], -mpfr_get_d(from, MPFR_RNDU),
                     mpfr_get_d(to, MPFR_RNDU));
    }
    mpfr_clears(lo, hi, from, to, NULL);
}

/* In place, on n elements; the rest must stay as they were. */
static vec compute(boxes *out, const engine *e, struct operation op, const boxes *a, const boxes *b,
                   size_t n) {
    vec x = e->create(e, N), y = e->create(e, N + 1), shifted = vec_at(e, y, 1);
    e->set_doubles(e, x, a->lo, a->hi, N), e->set_doubles(e, shifted, b->lo, b->hi, N);
    perform(e, op.code, op.exponent, x, x, shifted, n);
    e->get_doubles(e, out->lo, out->hi, x, N);
    e->destroy(e, y, N + 1);
    return x;
}

static void check_boxes(const engine *engines, size_t count, struct operation op, boxes a, boxes b,
                        size_t n) {
    boxes got[MAX_ENGINES];
    vec results[MAX_ENGINES];
    for (size_t k = 0; k < count; k++) {
        results[k] = compute(&got[k], &engines[k], op, &a, &b, n);
        if (is_fast(&engines[k]))
            assert_memory_equal(&got[k], &got[0], sizeof(boxes));
        for (size_t i = n; i < N; i++)
            assert_true(got[k].lo[i] == a.lo[i] && got[k].hi[i] == a.hi[i]);
    }
    for (size_t i = 0; i < n; i++)
        check_element(engines, results, count, op, &a, &b, i);
    for (size_t k = 0; k < count; k++)
        engines[k].destroy(&engines[k], results[k], N);
}

static void results_are_true_tight_and_the_same_on_all_paths(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    size_t count = all_engines(engines);
    uint64_t seed = 1;
    for (size_t round = 0; round < ROUNDS * COUNT(operations); round++) {
        boxes a = draw_boxes(&seed), b = draw_boxes(&seed);
        check_boxes(engines, count, operations[round % COUNT(operations)], a, b,
                    N - draw(&seed, 9));
    }
}

/* Where a series changes its form: near the multiples of pi/4, or the powers of sqrt(2). */
static boxes draw_near_seams(uint64_t *seed, int code) {
    boxes b;
    for (int i = 0; i < N; i++) {
        double reach = draw(seed, 2) ? 9 : 1320,
               k = (double)draw(seed, 2 * (uint64_t)reach) - reach;
        double seam = code == OP_LOG ? exp2(k / 2) : k * M_PI_4, scale = code == OP_LOG ? seam : 1;
        double offset = ldexp(draw_unit(seed) - 0.5, -(int)draw(seed, draw(seed, 2) ? 16 : 60));
        double width = ldexp(scale, 3 - (int)draw(seed, draw(seed, 2) ? 4 : 60));
        b.lo[i] = seam + scale * offset, b.hi[i] = b.lo[i] + (draw(seed, 2) ? width : 0);
    }
    return b;
}

static void series_are_true_and_tight_at_their_seams(void **state) {
    (void)state;
    static const int codes[] = {OP_LOG, OP_SIN, OP_COS};
    engine engines[MAX_ENGINES];
    size_t count = all_engines(engines);
    uint64_t seed = 2;
    for (size_t round = 0; round < ROUNDS * COUNT(codes) * 3; round++)
        check_boxes(engines, count, (struct operation){codes[round % COUNT(codes)], 0, 1, 1},
                    draw_near_seams(&seed, codes[round % COUNT(codes)]), (boxes){0}, N);
}

static void assert_ends(const engine *e, vec a, double lo, double hi) {
    double from, to;
    e->get_doubles(e, &from, &to, a, 1);
    if (from != lo || to != hi)
        fail_msg("%s: [%a, %a] is not [%a, %a]", e->name, from, to, lo, hi);
}

static void set(const engine *e, vec out, double lo, double hi) {
    e->set_doubles(e, out, &lo, &hi, 1);
}

/* Every pattern of ends that a fast path can store, the half-undefined ones included. */
static void undefined_is_sticky(void **state) {
    (void)state;
    static const double ends[] = {NAN, INFINITY, -DBL_MAX, -1, -0.0, 0, 1, 2, DBL_MAX};
    const size_t kinds = COUNT(ends);
    engine engines[MAX_ENGINES];
    size_t count = all_engines(engines);
    for (const engine *e = engines; e < engines + count; e++) {
        vec a = e->create(e, 3), b = vec_at(e, a, 1), out = vec_at(e, a, 2);
        for (size_t k = 0; k < kinds * kinds * kinds * kinds; k++) {
            double x[] = {ends[k % kinds], ends[k / kinds % kinds], ends[k / kinds / kinds % kinds],
                          ends[k / kinds / kinds / kinds]};
            if ((isfinite(x[0]) && isfinite(x[1])) || -x[0] > x[1] || -x[2] > x[3])
                continue;
            set(e, a, -x[0], x[1]), set(e, b, -x[2], x[3]);
            if (is_fast(e))
                memcpy(a.lo, x, 8), memcpy(a.hi, x + 1, 8), memcpy(b.lo, x + 2, 8),
                    memcpy(b.hi, x + 3, 8);
            for (size_t j = 0; j < 2 * COUNT(operations); j++) {
                struct operation op = operations[j / 2];
                bool swap = j % 2 && op.operands == 2;
                perform(e, op.code, op.exponent, out, swap ? b : a, swap ? a : b, 1);
                assert_ends(e, out, -INFINITY, INFINITY);
            }
            const struct {
                int code;
                vec a, b, c;
            } others[] = {{DO_HULL, a, b, b},   {DO_HULL, b, a, b},   {DO_SPREAD, a, b, b},
                          {DO_ADDMUL, a, b, b}, {DO_ADDMUL, b, b, a}, {DO_REPEAT, b, a, b},
                          {OP_IF, a, b, b},     {OP_BRANCH, a, b, b}, {OP_BRANCH, b, a, a}};
            for (size_t j = 0; j < COUNT(others); j++) {
                instruction i =
                    instruction_make(others[j].code, 0, out, others[j].a, others[j].b, others[j].c);
                e->run(e, &i, 1, 1);
                assert_ends(e, out, -INFINITY, INFINITY);
            }
        }
        e->destroy(e, a, 3);
    }
}

static void choices_ignore_only_the_branch_not_taken(void **state) {
    (void)state;
    static const struct {
        int code;
        double from, to, b, c, lo, hi;
    } cases[] = {
        {OP_IF, -2, -1, 3, NAN, 3, 3},
        {OP_IF, 1, 2, NAN, 5, 5, 5},
        {OP_IF, 0, 2, 3, 5, -INFINITY, INFINITY},
        {OP_IF, -2, 0, 3, 3, -INFINITY, INFINITY},
        {OP_BRANCH, -2, -1, 3, NAN, 3, 3},
        {OP_BRANCH, 1, 2, NAN, 5, 5, 5},
        {OP_BRANCH, 0, 2, 5, 3, 3, 5},
        {OP_BRANCH, -2, 0, 3, 5, 3, 5},
        {OP_BRANCH, -1, 1, NAN, 5, -INFINITY, INFINITY},
        {OP_BRANCH, -1, 1, 3, NAN, -INFINITY, INFINITY},
    };
    engine engines[MAX_ENGINES];
    size_t count = all_engines(engines);
    for (size_t k = 0; k < count * COUNT(cases); k++) {
        const engine *e = &engines[k % count];
        size_t j = k / count;
        vec a = e->create(e, 3), b = vec_at(e, a, 1), c = vec_at(e, a, 2);
        set(e, a, cases[j].from, cases[j].to);
        set(e, b, cases[j].b, cases[j].b), set(e, c, cases[j].c, cases[j].c);
        instruction x = instruction_make(cases[j].code, 0, a, a, b, c);
        e->run(e, &x, 1, 1);
        assert_ends(e, a, cases[j].lo, cases[j].hi);
        e->destroy(e, a, 3);
    }
}

static void check_table(const engine *e) {
    const struct {
        unary_op *op;
        double from, to, lo, hi;
    } unary[] = {{e->copy, -3, 2, -3, 2},  {e->neg, -3, 2, -2, 3},   {e->abs, -3, 2, 0, 3},
                 {e->sqr, -3, 2, 0, 9},    {e->sqrt, 0, 4, 0, 2},    {e->exp, 0, 0, 1, 1},
                 {e->log, 1, 1, 0, 0},     {e->sin, 0, 0, 0, 0},     {e->cos, 0, 0, 1, 1},
                 {e->spread, 1, 2, -2, 2}, {e->repeat, -3, 2, -3, 2}};
    const struct {
        binary_op *op;
        double lo, hi;
    } binary[] = {{e->add, -2, 6},  {e->sub, -7, 1},     {e->mul, -12, 8},
                  {e->div, -3, 2},  {e->min, -3, 2},     {e->max, 1, 4},
                  {e->hull, -3, 4}, {e->addmul, -2, 18}, {e->scale, -12, 8}};
    vec a = e->create(e, 3), b = vec_at(e, a, 1), out = vec_at(e, a, 2);
    assert_ends(e, out, 0, 0);
    for (size_t k = 0; k < COUNT(unary); k++) {
        set(e, a, unary[k].from, unary[k].to), unary[k].op(e, out, a, 1);
        assert_ends(e, out, unary[k].lo, unary[k].hi);
    }
    for (size_t k = 0; k < COUNT(binary); k++) {
        set(e, a, -3, 2), set(e, b, 1, 4), set(e, out, 10, 10), binary[k].op(e, out, a, b, 1);
        assert_ends(e, out, binary[k].lo, binary[k].hi);
    }
    set(e, a, 2, 2), e->scale(e, a, a, a, 3);
    assert_ends(e, b, 2, 8);
    set(e, a, 0x1p-1073, 0x1p-1074);
    assert_ends(e, a, -INFINITY, INFINITY);
    e->destroy(e, a, 3), e->destroy(e, (vec){0}, 3);
    assert_null(e->create(e, SIZE_MAX / 8).lo);
}

static void check_conversions(const engine *e) {
    vec a = e->create(e, 2), b = vec_at(e, a, 1);
    fmpq_t q;
    arb_t x;
    fmpq_init(q), arb_init(x);
    fmpq_set_si(q, 1, 10), vec_fill_rational(e, a, q, 2);
    assert_ends(e, b, 0x1.9999999999999p-4, 0x1.999999999999ap-4);
    set(e, b, -41, -41), e->mul(e, a, b, a, 1), e->neg(e, a, a, 1), vec_get_arb(e, x, a);
    fmpq_set_si(q, 41, 10);
    assert_true(arb_rel_accuracy_bits(x) > 48 && arb_contains_fmpq(x, q));
    fmpq_div_2exp(q, q, 1400), vec_fill_rational(e, a, q, 1);
    assert_ends(e, a, 0, 0x1p-1074);
    arb_set_si(x, -3), arb_mul_2exp_si(x, x, -1075), vec_fill_arb(e, a, x, 1);
    assert_ends(e, a, -0x1p-1073, -0x1p-1074);
    set(e, a, 0x1p-537, 0x1p-537), e->sqr(e, a, a, 1), e->add(e, a, a, a, 1), vec_get_arb(e, x, a);
    assert_true(arb_is_exact(x) && arf_cmp_2exp_si(arb_midref(x), -1073) == 0);
    arb_indeterminate(x), vec_fill_arb(e, a, x, 1), arb_one(x), vec_get_arb(e, x, a);
    assert_false(arb_is_finite(x));
    fmpq_clear(q), arb_clear(x), e->destroy(e, a, 2);
}

static void tables_and_conversions(void **state) {
    (void)state;
    engine engines[MAX_ENGINES];
    for (size_t k = 0, count = all_engines(engines); k < count; k++)
        check_table(&engines[k]), check_conversions(&engines[k]);
}

static void huge_arguments_end_promptly(void **state) {
    (void)state;
    engine e = engine_arb(128);
    vec a = e.create(&e, 2), out = vec_at(&e, a, 1);
    set(&e, a, 2, 2), perform(&e, OP_POW, 1000000, a, a, a, 1);
    e.sin(&e, out, a, 1), assert_ends(&e, out, -1, 1);
    e.exp(&e, out, a, 1), assert_ends(&e, out, -INFINITY, INFINITY);
    e.exp(&e, out, vec_negated(a), 1), assert_ends(&e, out, 0, 0x1p-1074);
    perform(&e, OP_POW, INT32_MAX, a, a, a, 1), e.sub(&e, a, a, a, 1), e.cos(&e, a, a, 1);
    assert_ends(&e, a, -INFINITY, INFINITY);
    e.destroy(&e, a, 2);
}

/* Flush-to-zero, subnormals read as zero, and traps on invalid operations and overflow. */
static void spoil_environment(int mode) {
    fesetround(mode);
#ifdef __x86_64__
    __builtin_ia32_ldmxcsr((__builtin_ia32_stmxcsr() | 0x8040) & ~0x6bfU);
#endif
}

static unsigned environment(void) {
#ifdef __x86_64__
    return __builtin_ia32_stmxcsr();
#else
    return (unsigned)fegetround();
#endif
}

static void the_host_environment_is_ignored_and_kept(void **state) {
    (void)state;
    static const int modes[] = {FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO};
    engine engines[MAX_ENGINES];
    uint64_t seed = 2;
    for (size_t round = 0; round < COUNT(modes) * COUNT(operations); round++) {
        boxes a = draw_boxes(&seed), b = draw_boxes(&seed), usual, got;
        struct operation op = operations[round / COUNT(modes)];
        spoil_environment(modes[round % COUNT(modes)]);
        for (size_t k = 0, count = all_engines(engines); k < count; k++) {
            const engine *e = &engines[k];
            fesetenv(FE_DFL_ENV);
            e->destroy(e, compute(&usual, e, op, &a, &b, N), N);
            spoil_environment(modes[round % COUNT(modes)]);
            unsigned before = environment();
            e->destroy(e, compute(&got, e, op, &a, &b, N), N);
            assert_int_equal(environment(), before);
            assert_memory_equal(&got, &usual, sizeof got);
            check_conversions(e);
        }
        fesetenv(FE_DFL_ENV);
    }
}

static void the_path_can_be_capped(void **state) {
    (void)state;
    engine e;
    assert_false(engine_fast_path(&e, "none"));
    setenv("SHOCKCERT_SIMD", "avx2", 1);
    assert_string_equal(engine_fast()->name, engine_fast_path(&e, "avx2") ? "avx2" : "portable");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_are_true_tight_and_the_same_on_all_paths),
        cmocka_unit_test(series_are_true_and_tight_at_their_seams),
        cmocka_unit_test(undefined_is_sticky),
        cmocka_unit_test(choices_ignore_only_the_branch_not_taken),
        cmocka_unit_test(tables_and_conversions),
        cmocka_unit_test(huge_arguments_end_promptly),
        cmocka_unit_test(the_host_environment_is_ignored_and_kept),
        cmocka_unit_test(the_path_can_be_capped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
