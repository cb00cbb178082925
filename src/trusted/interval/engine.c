/* What all engines share. */
#if defined(__GNUC__) && !defined(__clang__)
/* Copying views through vector registers stalls, and doubles the cost of a short call. */
#pragma GCC optimize("no-tree-vectorize")
#endif

#include "trusted/interval/instruction.h"

#define UNARY(name, code)                                                                          \
    static void name(const engine *e, vec out, vec a, size_t n) {                                  \
        instruction x = instruction_make(code, 0, out, a, a, a);                                   \
        e->run(e, &x, 1, n);                                                                       \
    }
#define BINARY(name, code)                                                                         \
    static void name(const engine *e, vec out, vec a, vec b, size_t n) {                           \
        instruction x = instruction_make(code, 0, out, a, b, out);                                 \
        e->run(e, &x, 1, n);                                                                       \
    }

UNARY(do_copy, DO_COPY)
UNARY(do_neg, OP_NEG)
UNARY(do_abs, OP_ABS)
UNARY(do_sqr, DO_SQR)
UNARY(do_sqrt, OP_SQRT)
UNARY(do_exp, OP_EXP)
UNARY(do_log, OP_LOG)
UNARY(do_sin, OP_SIN)
UNARY(do_cos, OP_COS)
UNARY(do_spread, DO_SPREAD)
UNARY(do_repeat, DO_REPEAT)
BINARY(do_add, OP_ADD)
BINARY(do_sub, OP_SUB)
BINARY(do_mul, OP_MUL)
BINARY(do_div, OP_DIV)
BINARY(do_min, OP_MIN)
BINARY(do_max, OP_MAX)
BINARY(do_hull, DO_HULL)
BINARY(do_addmul, DO_ADDMUL)
BINARY(do_scale, DO_SCALE)

void engine_complete(engine *e) {
    e->copy = do_copy, e->neg = do_neg, e->abs = do_abs, e->sqr = do_sqr, e->sqrt = do_sqrt;
    e->exp = do_exp, e->log = do_log, e->sin = do_sin, e->cos = do_cos;
    e->spread = do_spread, e->repeat = do_repeat, e->addmul = do_addmul, e->scale = do_scale;
    e->add = do_add, e->sub = do_sub, e->mul = do_mul, e->div = do_div;
    e->min = do_min, e->max = do_max, e->hull = do_hull;
}

void vec_fill_rational(const engine *e, vec out, const fmpq_t value, size_t n) {
    SCOPED(arf, lo, hi);
    arf_set_fmpq(lo, value, e->precision, ARF_RND_FLOOR);
    arf_set_fmpq(hi, value, e->precision, ARF_RND_CEIL);
    e->fill(e, out, lo, hi, n);
}

void vec_fill_arb(const engine *e, vec out, const arb_t value, size_t n) {
    SCOPED(arf, lo, hi);
    arb_get_interval_arf(lo, hi, value, e->precision);
    e->fill(e, out, lo, hi, n);
}

void vec_get_arb(const engine *e, arb_t out, vec a) {
    SCOPED(arf, lo, hi);
    if (e->get(e, lo, hi, a))
        arb_set_interval_arf(out, lo, hi, e->precision + FLINT_BITS);
    else
        arb_indeterminate(out);
}
