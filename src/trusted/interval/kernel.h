/* The fast engine's arithmetic, compiled once for each path. Every operation rounds upwards.
 *
 * The including file defines KERNEL (this path's name), TARGET (its function attribute), LANE_COUNT
 * and the types `lanes` and `words`, and these, each with the meaning it has in kernel_portable.c:
 * splat, load, store, larger, smaller, if_less, root.
 *
 * An element is undefined when either end is NaN or +inf; rounding upwards never gives -inf.
 * `larger` and `smaller` keep a NaN only in their second place, so the order of operands matters.
 * Signs are changed by subtracting from a zero that the compiler cannot see, as it would otherwise
 * move a negation across a rounding. No rounded product feeds a sum, so none can be contracted. */
#include <float.h>
#include <math.h>
#include <string.h>

static const volatile double hidden_zero = 0;

/* The intervals [-below, above]. */
typedef struct {
    lanes below, above;
} intervals;

/* Undefined wherever `a` is, else r. */
LANEWISE intervals guarded(intervals r, intervals a) {
    lanes infinity = splat(INFINITY);
    r.above = if_less(a.below, infinity, if_less(a.above, infinity, r.above, infinity), infinity);
    return r;
}

LANEWISE intervals negated(intervals a) {
    return (intervals){a.above, a.below};
}

/* a where x < y, else b. */
LANEWISE intervals pick(lanes x, lanes y, intervals a, intervals b) {
    return (intervals){if_less(x, y, a.below, b.below), if_less(x, y, a.above, b.above)};
}

LANEWISE intervals sum(intervals a, intervals b) {
    return (intervals){a.below + b.below, a.above + b.above};
}

/* Between them the two last operands hold all four ends, so a NaN survives. If a mixed product is
 * 0 * inf and is dropped, then above * above or below * below is NaN or +inf. */
LANEWISE intervals product(intervals a, intervals b, lanes zero) {
    lanes lo = zero - a.below, minus_hi = zero - a.above;
    return (intervals){
        larger(larger(a.below * b.above, a.above * b.below),
               larger(minus_hi * b.above, lo * b.below)),
        larger(larger(lo * b.above, minus_hi * b.below),
               larger(a.below * b.below, a.above * b.above)),
    };
}

/* a [lo, hi], for 0 < lo <= hi < inf. */
LANEWISE intervals stretched(intervals a, lanes lo, lanes hi) {
    return (intervals){larger(a.below * lo, a.below * hi), larger(a.above * lo, a.above * hi)};
}

LANEWISE intervals quotient(intervals a, intervals b, lanes zero) {
    a = pick(b.above, zero, negated(a), a);
    b = pick(b.above, zero, negated(b), b);
    lanes lo = zero - b.below, infinity = splat(INFINITY);
    lanes below = a.below / if_less(a.below, zero, b.above, lo);
    lanes above = a.above / if_less(a.above, zero, b.above, lo);
    return (intervals){if_less(zero, lo, below, infinity),
                       if_less(b.above, infinity, above, infinity)};
}

LANEWISE intervals absolute(intervals a, lanes zero) {
    return (intervals){smaller(zero, smaller(a.above, a.below)), larger(a.below, a.above)};
}

/* For a and b with no negative members. */
LANEWISE intervals positive_product(intervals a, intervals b, lanes zero) {
    return (intervals){(zero - a.below) * b.below, a.above * b.above};
}

LANEWISE intervals positive_power(intervals a, int32_t exponent, lanes zero) {
    intervals r = a;
    for (int32_t rest = exponent - 1; rest > 0; rest /= 2) {
        if (rest % 2)
            r = positive_product(r, a, zero);
        if (rest > 1)
            a = positive_product(a, a, zero);
    }
    return r;
}

/* An upper bound of x^exponent, for an odd exponent. */
LANEWISE lanes odd_power(lanes x, int32_t exponent, lanes zero) {
    intervals size = positive_power(absolute((intervals){zero - x, x}, zero), exponent, zero);
    return if_less(x, zero, size.below, size.above);
}

LANEWISE intervals power(intervals a, int32_t exponent, lanes zero) {
    if (exponent % 2)
        return (intervals){odd_power(a.below, exponent, zero), odd_power(a.above, exponent, zero)};
    return positive_power(absolute(a, zero), exponent, zero);
}

/* A root that was rounded up steps down one place. The root of a negative end is NaN. */
LANEWISE intervals square_root(intervals a, lanes zero) {
    lanes lo = zero - a.below, r = root(lo);
    return (intervals){if_less(lo, r * r, splat(DBL_MIN) - r, zero - r), root(a.above)};
}

LANEWISE intervals hull(intervals a, intervals b) {
    return guarded((intervals){larger(a.below, b.below), larger(a.above, b.above)}, a);
}

LANEWISE intervals maximum(intervals a, intervals b) {
    return guarded(guarded((intervals){smaller(a.below, b.below), larger(a.above, b.above)}, a), b);
}

/* An upper bound of OP_HARMONIC at a point. -2/t rises with t, which keeps its sign. */
LANEWISE lanes harmonic_above(lanes a, lanes b, lanes zero) {
    lanes minus_one = zero - splat(1);
    lanes r = (zero - splat(2)) / (minus_one / a + minus_one / b);
    return if_less(zero, smaller(a, b), r, if_less(larger(a, b), zero, r, zero));
}

/* It is odd, and rises with each operand. */
LANEWISE intervals harmonic(intervals a, intervals b, lanes zero) {
    intervals r = {harmonic_above(a.below, b.below, zero), harmonic_above(a.above, b.above, zero)};
    return guarded(guarded(r, a), b);
}

LANEWISE intervals choose(intervals a, intervals b, intervals c, intervals undecided, lanes zero) {
    return guarded(pick(a.above, zero, b, pick(a.below, zero, c, undecided)), a);
}

#include "trusted/interval/kernel_elementary.h"

/* `ends` holds plain lower and upper ends. */
LANEWISE intervals imported(intervals ends, lanes zero) {
    lanes infinity = splat(INFINITY), lo = ends.below, hi = ends.above;
    intervals none = {infinity, infinity}, r = pick(hi, lo, none, (intervals){zero - lo, hi});
    return pick(lo, infinity, pick(splat(-INFINITY), hi, r, none), none);
}

LANEWISE intervals exported(intervals a, lanes zero) {
    lanes infinity = splat(INFINITY);
    intervals all = {splat(-INFINITY), infinity}, ends = {zero - a.below, zero + a.above};
    return pick(a.below, infinity, pick(a.above, infinity, ends, all), all);
}

LANEWISE intervals take(vec a, size_t i, size_t count) {
    return (intervals){load((double *)a.lo + i, count), load((double *)a.hi + i, count)};
}

LANEWISE void put(vec out, size_t i, size_t count, intervals r) {
    store((double *)out.lo + i, r.below, count);
    store((double *)out.hi + i, r.above, count);
}

#define A take(a, i, count)
#define B take(b, i, count)
#define C take(x->c, i, count)
#define EACH(result)                                                                               \
    do {                                                                                           \
        size_t i = 0, count = LANE_COUNT;                                                          \
        for (; i + LANE_COUNT <= n; i += LANE_COUNT)                                               \
            put(out, i, count, result);                                                            \
        count = n - i;                                                                             \
        if (LANE_COUNT > 1 && count > 0)                                                           \
            put(out, i, count, result);                                                            \
    } while (0)

/* The operations with b[0]. A factor of known sign needs half the products. */
LANEWISE void broadcast(const instruction *x, size_t n, lanes zero) {
    vec out = x->out, a = x->a;
    double below = *(double *)x->b.lo, above = *(double *)x->b.hi;
    intervals fixed = {splat(below), splat(above)};
    if (x->code == DO_REPEAT) {
        EACH(fixed);
    } else if (x->code == DO_SHIFT) {
        EACH(sum(A, fixed));
    } else if ((below < 0 && above < INFINITY) || (above < 0 && below < INFINITY)) {
        if (above < 0)
            a = vec_negated(a), fixed = negated(fixed);
        EACH(stretched(A, zero - fixed.below, fixed.above));
    } else {
        EACH(product(A, fixed, zero));
    }
}

/* Log, sin and cos. The rare element that their series do not serve goes through Arb. */
TARGET static void elementary(const instruction *x, size_t n) {
    lanes zero = splat(hidden_zero), phase = splat(x->code == OP_COS);
    for (size_t i = 0; i < n; i += LANE_COUNT) {
        size_t count = n - i < LANE_COUNT ? n - i : LANE_COUNT;
        double below[LANE_COUNT], above[LANE_COUNT];
        intervals a = take(x->a, i, count);
        store(below, a.below, LANE_COUNT), store(above, a.above, LANE_COUNT);
        put(x->out, i, count, x->code == OP_LOG ? logarithm(a, zero) : wave(a, phase, zero));
        for (size_t k = 0; k < count; k++)
            if (x->code == OP_LOG ? below[k] < 0 && below[k] > -DBL_MIN
                                  : below[k] > MAX_ANGLE || above[k] > MAX_ANGLE)
                kernel_through_arb(x, i + k, below[k], above[k]);
    }
}

#define CASE(code, result)                                                                         \
    case code:                                                                                     \
        EACH(result);                                                                              \
        break

/* NOLINTNEXTLINE(readability-function-cognitive-complexity,readability-function-size) */
LANEWISE void execute(const instruction *x, size_t n, lanes zero) {
    vec out = x->out, a = x->a, b = x->b;
    switch (x->code) {
        CASE(DO_COPY, A);
        CASE(DO_IMPORT, imported(A, zero));
        CASE(DO_EXPORT, exported(A, zero));
        CASE(OP_ADD, sum(A, B));
        CASE(OP_MUL, product(A, B, zero));
        CASE(DO_ADDMUL, sum(product(A, B, zero), C));
        CASE(OP_DIV, quotient(A, B, zero));
        CASE(OP_ABS, absolute(A, zero));
        CASE(DO_SQR, power(A, 2, zero));
        CASE(OP_POW, power(A, x->exponent, zero));
        CASE(OP_SQRT, square_root(A, zero));
        CASE(OP_EXP, exponential(A, zero));
        CASE(OP_MAX, maximum(A, B));
        CASE(OP_HARMONIC, harmonic(A, B, zero));
        CASE(DO_HULL, hull(A, B));
        CASE(DO_SPREAD, hull(A, negated(A)));
        CASE(OP_IF, choose(A, B, C, (intervals){splat(INFINITY), splat(INFINITY)}, zero));
        CASE(OP_BRANCH, choose(A, B, C, hull(B, C), zero));
    case DO_REPEAT:
    case DO_SHIFT:
    case DO_SCALE:
        broadcast(x, n, zero);
        break;
    default:
        elementary(x, n);
    }
}

TARGET void KERNEL(const instruction *list, size_t count, size_t n) {
    lanes zero = splat(hidden_zero);
    size_t whole = (n + LANE_COUNT - 1) / LANE_COUNT * LANE_COUNT;
    for (const instruction *x = list; n > 0 && x < list + count; x++)
        execute(x, x->padded ? whole : n, zero);
}
