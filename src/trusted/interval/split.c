/* Storage and conversions. An element of `hi` is (head, upper end of the rest), and one of `lo` is
 * the same for the negated element. */
#include "trusted/interval/split.h"

#include "trusted/interval/rounding.h"

#include <math.h>
#include <string.h>

static void fill(const engine *e, vec out, const arf_t lo, const arf_t hi, size_t n) {
    SCOPED(arf, head, rest);
    fp_state saved = rounding_enter(FE_TONEAREST);
    /* The head is lo, unless the interval is wide. */
    arf_sub(rest, hi, lo, e->precision, ARF_RND_CEIL);
    arf_mul_2exp_si(rest, rest, 26);
    double h = arf_cmpabs(rest, lo) < 0 ? arf_get_d(lo, ARF_RND_DOWN) : 0;
    arf_set_d(head, h);
    arf_sub(rest, head, lo, e->precision, ARF_RND_CEIL);
    double below[2] = {-h, arf_get_d(rest, ARF_RND_CEIL)};
    arf_sub(rest, hi, head, e->precision, ARF_RND_CEIL);
    bool proper = arf_is_finite(lo) && arf_is_finite(hi) && arf_cmp(lo, hi) <= 0;
    double above[2] = {h, proper ? arf_get_d(rest, ARF_RND_CEIL) : INFINITY};
    below[1] = proper ? below[1] : INFINITY;
    rounding_leave(saved);
    e->repeat(e, out, (vec){(char *)below, (char *)above}, n);
}

/* The sum of the two doubles at `pair`. */
static void get_end(arf_t out, const char *pair) {
    SCOPED(arf, rest);
    arf_set_d(out, ((const double *)pair)[0]);
    arf_set_d(rest, ((const double *)pair)[1]);
    arf_add(out, out, rest, ARF_PREC_EXACT, ARF_RND_CEIL);
}

static bool get(const engine *e, arf_t lo, arf_t hi, vec a) {
    (void)e;
    fp_state saved = rounding_enter(FE_TONEAREST);
    get_end(lo, a.lo);
    get_end(hi, a.hi);
    rounding_leave(saved);
    arf_neg(lo, lo);
    if (arf_is_finite(lo) && arf_is_finite(hi))
        return true;
    arf_nan(lo), arf_nan(hi);
    return false;
}

#define RUN(path)                                                                                  \
    static void run_##path(const engine *e, const instruction *list, size_t count, size_t n) {     \
        (void)e;                                                                                   \
        fp_state saved = rounding_enter(FE_UPWARD);                                                \
        split_##path(list, count, n);                                                              \
        rounding_leave(saved);                                                                     \
    }

RUN(portable)
#ifdef ARITH_X86
RUN(avx2)
RUN(avx512)
#endif

/* (1/3) (1/7) 21 - 1 must hold 0, and narrowly. */
static bool self_test(const engine *e) {
    double ends[4][2], lo, hi;
    vec a = {(char *)ends[0], (char *)ends[1]}, b = {(char *)ends[2], (char *)ends[3]};
    const fmpq terms[] = {{1, 3}, {1, 7}, {21, 1}, {1, 1}};
    vec_fill_rational(e, a, terms, 1);
    for (int k = 1; k < 4; k++) {
        vec_fill_rational(e, b, terms + k, 1);
        (k < 3 ? e->mul : e->sub)(e, a, a, b, 1);
    }
    e->get_doubles(e, &lo, &hi, a, 1);
    return -1e-30 < lo && lo < 0 && 0 < hi && hi < 1e-30;
}

bool engine_split(engine *out, const engine *fast) {
    if (!fast)
        return false;
    /* Its arrays are measured in the table's element size, and its other entries call `run`. */
    *out = *fast;
    out->element_size = 2 * sizeof(double), out->precision = SPLIT_PRECISION;
    out->fill = fill, out->get = get, out->run = run_portable;
#ifdef ARITH_X86
    if (strcmp(fast->name, "avx2") == 0)
        out->run = run_avx2;
    if (strcmp(fast->name, "avx512") == 0)
        out->run = run_avx512;
#endif
    return self_test(out);
}
