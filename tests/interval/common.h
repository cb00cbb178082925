/* What the engine tests share: the engines, seeded numbers, and MPFR as the oracle. */
#ifndef TESTS_INTERVAL_COMMON_H
#define TESTS_INTERVAL_COMMON_H

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/harness.h"
#include "trusted/interval/instruction.h"
#include "trusted/interval/program.h"

enum { MAX_ENGINES = 5, ORACLE_BITS = 256 };

/* The portable path, the wider ones that this processor has, then Arb at two precisions. */
static inline size_t all_engines(engine *out) {
    assert_true(engine_fast_path(out, "portable"));
    size_t count = 1;
#if defined(__x86_64__) && !defined(SHOCKCERT_PORTABLE)
    if (__builtin_cpu_supports("avx2"))
        assert_true(engine_fast_path(out + count++, "avx2"));
    if (__builtin_cpu_supports("avx512f"))
        assert_true(engine_fast_path(out + count++, "avx512"));
#endif
    out[count++] = engine_arb(53);
    out[count++] = engine_arb(150);
    return count;
}

static inline bool is_fast(const engine *e) {
    return e->element_size == sizeof(double);
}

static inline uint64_t draw(uint64_t *seed, uint64_t bound) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (*seed >> 11) % bound;
}

/* In [0, 1). */
static inline double draw_unit(uint64_t *seed) {
    return (double)draw(seed, (uint64_t)1 << 53) * 0x1p-53;
}

static inline void oracle(mpfr_t r, int code, int exponent, const mpfr_t a, const mpfr_t b,
                          mpfr_rnd_t way) {
    static int (*const unary[])(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t) = {
        [OP_NEG] = mpfr_neg, [OP_SQRT] = mpfr_sqrt, [OP_EXP] = mpfr_exp,
        [OP_LOG] = mpfr_log, [OP_SIN] = mpfr_sin,   [OP_COS] = mpfr_cos,
        [OP_ABS] = mpfr_abs, [DO_COPY] = mpfr_set,  [DO_SQR] = mpfr_sqr};
    static int (*const binary[DO_SCALE + 1])(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t) = {
        [OP_ADD] = mpfr_add, [OP_SUB] = mpfr_sub, [OP_MUL] = mpfr_mul,   [OP_DIV] = mpfr_div,
        [OP_MIN] = mpfr_min, [OP_MAX] = mpfr_max, [DO_SHIFT] = mpfr_add, [DO_SCALE] = mpfr_mul};
    if (code == OP_POW)
        mpfr_pow_si(r, a, exponent, way);
    else if (binary[code])
        binary[code](r, a, b, way);
    else
        unary[code](r, a, way);
}

/* The ends of a[i], exactly; false if it is undefined. */
static inline bool ends_of(mpfr_t lo, mpfr_t hi, const engine *e, vec a, size_t i) {
    arf_t from, to;
    arf_init(from), arf_init(to);
    bool defined = e->get(e, from, to, vec_at(e, a, (slong)i));
    arf_get_mpfr(lo, from, MPFR_RNDN), arf_get_mpfr(hi, to, MPFR_RNDN);
    arf_clear(from), arf_clear(to);
    return defined;
}

static inline void perform(const engine *e, int code, int exponent, vec out, vec a, vec b,
                           size_t n) {
    instruction x = instruction_make(code, exponent, out, a, b, b);
    e->run(e, &x, 1, n);
}

#endif
