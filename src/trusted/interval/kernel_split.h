/* The split engine's arithmetic, compiled after kernel.h for each path. The including file also
 * defines SPLIT_KERNEL, and evens and odds, which take pairs apart and put them together again.
 *
 * Each operation picks a head in floating point, and encloses the exact result less that head in
 * interval arithmetic. So any finite head is sound, and a good one makes the rest small. */

/* head + rest. It is undefined when its rest is. */
typedef struct {
    lanes head;
    intervals rest;
} splits;

LANEWISE lanes magnitude(lanes x, lanes zero) {
    return larger(zero - x, x);
}

LANEWISE intervals whole(splits a, lanes zero) {
    return sum(point(a.head, zero), a.rest);
}

LANEWISE splits opposite(splits a, lanes zero) {
    return (splits){zero - a.head, negated(a.rest)};
}

/* a where x < y, else b. */
LANEWISE splits split_pick(lanes x, lanes y, splits a, splits b) {
    return (splits){if_less(x, y, a.head, b.head), pick(x, y, a.rest, b.rest)};
}

/* a - head */
LANEWISE intervals less_head(splits a, lanes head) {
    return sum((intervals){head - a.head, a.head - head}, a.rest);
}

/* Moves the bulk of the rest into the head. But a head stays only if it is finite and far above the
 * rest. So wide intervals have none, and are treated just as the fast engine treats them. */
LANEWISE splits settled(splits a, lanes zero) {
    lanes head = a.head + a.rest.above, size = magnitude(head, zero);
    lanes limit = if_less(size, splat(INFINITY), size * splat(0x1p-26), splat(-INFINITY));
    intervals rest = less_head(a, head);
    return split_pick(larger(rest.below, rest.above), limit, (splits){head, rest},
                      (splits){zero, whole(a, zero)});
}

/* The larger head goes first, as its difference from the sum is exact. */
LANEWISE splits split_sum(splits a, splits b, lanes zero) {
    lanes head = a.head + b.head, x = magnitude(a.head, zero), y = magnitude(b.head, zero);
    splits heads = {if_less(x, y, b.head, a.head), point(if_less(x, y, a.head, b.head), zero)};
    return settled((splits){head, sum(less_head(heads, head), sum(a.rest, b.rest))}, zero);
}

/* The first 26 bits of x. What remains is a double too. */
LANEWISE lanes leading(lanes x) {
    words bits;
    memcpy(&bits, &x, sizeof bits);
    bits &= ~(uint64_t)0 << 27;
    memcpy(&x, &bits, sizeof bits);
    return x;
}

/* x y - head, from the products of their halves. Fusing these with the sums would do no harm. */
LANEWISE intervals product_less(lanes x, lanes y, lanes head, lanes zero) {
    lanes x1 = leading(x), x2 = x - x1, y1 = leading(y), y2 = y - y1;
    lanes minus_x1 = zero - x1, minus_x2 = zero - x2;
    return (intervals){minus_x1 * y1 + head + minus_x1 * y2 + minus_x2 * y1 + minus_x2 * y2,
                       x1 * y1 - head + x1 * y2 + x2 * y1 + x2 * y2};
}

/* a b = a.head b.head + a.head b.rest + a.rest b. The head comes from a choice, so it cannot be
 * fused with a sum; it is 0 where the halves' products might overflow. */
LANEWISE splits split_product(splits a, splits b, lanes zero) {
    lanes head = a.head * b.head;
    head = if_less(magnitude(head, zero), splat(0x1p1020), head, zero);
    intervals rest =
        sum(product(point(a.head, zero), b.rest, zero), product(a.rest, whole(b, zero), zero));
    return settled((splits){head, sum(product_less(a.head, b.head, head, zero), rest)}, zero);
}

/* a/b = head + (a - head b)/b */
LANEWISE splits split_quotient(splits a, splits b, lanes zero) {
    lanes head = a.head / b.head;
    head = if_less(magnitude(head, zero), splat(0x1p1020), head, zero);
    splits back = split_product((splits){zero - head, {zero, zero}}, b, zero);
    intervals left = whole(split_sum(a, back, zero), zero);
    return settled((splits){head, quotient(left, whole(b, zero), zero)}, zero);
}

LANEWISE splits split_power(splits a, int32_t exponent, lanes zero) {
    splits r = a, square = a;
    for (int32_t left = exponent - 1; left > 0; left /= 2) {
        if (left % 2)
            r = split_product(r, square, zero);
        if (left > 1)
            square = split_product(square, square, zero);
    }
    return split_pick(zero, magnitude(a.head, zero), r,
                      (splits){zero, power(a.rest, exponent, zero)});
}

/* b where a < 0, c where a > 0, and otherwise `undecided`. */
LANEWISE splits split_choose(splits a, splits b, splits c, splits undecided, lanes zero) {
    intervals sign = whole(a, zero);
    splits r = split_pick(sign.above, zero, b, split_pick(sign.below, zero, c, undecided));
    return (splits){r.head, guarded(r.rest, sign)};
}

LANEWISE splits split_absolute(splits a, lanes zero) {
    return split_choose(a, opposite(a, zero), a, (splits){zero, absolute(whole(a, zero), zero)},
                        zero);
}

LANEWISE splits split_maximum(splits a, splits b, lanes zero) {
    lanes head = larger(a.head, b.head);
    return settled((splits){head, maximum(less_head(a, head), less_head(b, head))}, zero);
}

LANEWISE splits split_hull(splits a, splits b, lanes zero) {
    lanes head = if_less(magnitude(a.head, zero), magnitude(b.head, zero), a.head, b.head);
    return settled((splits){head, hull(less_head(a, head), less_head(b, head))}, zero);
}

/* Elements come in an order of the path's own, which put_splits undoes. The first is first. */
LANEWISE splits take_splits(vec a, size_t i, size_t count) {
    size_t first = FLINT_MIN(2 * count, LANE_COUNT), second = 2 * count - first;
    const double *lo = (double *)a.lo + 2 * i, *hi = (double *)a.hi + 2 * i;
    lanes left = load(hi, first), right = load(hi + first, second);
    return (splits){evens(left, right),
                    {odds(load(lo, first), load(lo + first, second)), odds(left, right)}};
}

LANEWISE void put_splits(vec out, size_t i, size_t count, splits r, lanes zero) {
    size_t first = FLINT_MIN(2 * count, LANE_COUNT), second = 2 * count - first;
    double *lo = (double *)out.lo + 2 * i, *hi = (double *)out.hi + 2 * i;
    store(lo, evens(zero - r.head, r.rest.below), first);
    store(lo + first, odds(zero - r.head, r.rest.below), second);
    store(hi, evens(r.head, r.rest.above), first);
    store(hi + first, odds(r.head, r.rest.above), second);
}

/* Any other instruction is the fast engine's, on the whole intervals. */
LANEWISE splits in_doubles(const instruction *x, splits a, splits b, splits c, lanes zero) {
    double ends[6][LANE_COUNT];
    instruction plain = {.code = x->code,
                         .exponent = x->exponent,
                         .out = {(char *)ends[0], (char *)ends[1]},
                         .b = {(char *)ends[2], (char *)ends[3]},
                         .c = {(char *)ends[4], (char *)ends[5]}};
    plain.a = plain.out;
    put(plain.a, 0, LANE_COUNT, whole(a, zero));
    put(plain.b, 0, LANE_COUNT, whole(b, zero));
    put(plain.c, 0, LANE_COUNT, whole(c, zero));
    KERNEL(&plain, 1, LANE_COUNT);
    return (splits){zero, take(plain.out, 0, LANE_COUNT)};
}

/* One at a time, as plain doubles are in another order. A point becomes a head. */
LANEWISE void convert(const instruction *x, size_t n, lanes zero) {
    for (size_t i = 0; x->code == DO_EXPORT && i < n; i++)
        put(x->out, i, 1, exported(whole(take_splits(x->a, i, 1), zero), zero));
    for (size_t i = 0; x->code == DO_IMPORT && i < n; i++) {
        intervals r = imported(take(x->a, i, 1), zero);
        splits exact = {r.above, {zero, zero}};
        lanes width = r.below + r.above; /* rounded up, so 0 only for a point */
        put_splits(x->out, i, 1, split_pick(width, splat(DBL_TRUE_MIN), exact, (splits){zero, r}),
                   zero);
    }
}

/* b[0] in every lane. */
LANEWISE splits first_of(vec b) {
    const double *lo = (double *)b.lo, *hi = (double *)b.hi;
    return (splits){splat(hi[0]), {splat(lo[1]), splat(hi[1])}};
}

#define SA take_splits(a, i, count)
#define SB take_splits(b, i, count)
#define SC take_splits(x->c, i, count)
#define EACH_SPLIT(result)                                                                         \
    do {                                                                                           \
        size_t i = 0, count = LANE_COUNT;                                                          \
        for (; i + LANE_COUNT <= n; i += LANE_COUNT)                                               \
            put_splits(out, i, count, result, zero);                                               \
        count = n - i;                                                                             \
        if (LANE_COUNT > 1 && count > 0)                                                           \
            put_splits(out, i, count, result, zero);                                               \
    } while (0)
#define SPLIT_CASE(code, result)                                                                   \
    case code:                                                                                     \
        EACH_SPLIT(result);                                                                        \
        break

/* NOLINTNEXTLINE(readability-function-cognitive-complexity,readability-function-size) */
LANEWISE void execute_split(const instruction *x, size_t n, lanes zero) {
    vec out = x->out, a = x->a, b = x->b;
    const splits undefined = {zero, {splat(INFINITY), splat(INFINITY)}};
    const splits fixed = instruction_broadcasts(x->code) ? first_of(b) : undefined;
    switch (x->code) {
        SPLIT_CASE(DO_COPY, SA);
        SPLIT_CASE(DO_REPEAT, fixed);
        SPLIT_CASE(OP_ADD, split_sum(SA, SB, zero));
        SPLIT_CASE(DO_SHIFT, split_sum(SA, fixed, zero));
        SPLIT_CASE(OP_MUL, split_product(SA, SB, zero));
        SPLIT_CASE(DO_SCALE, split_product(SA, fixed, zero));
        SPLIT_CASE(DO_ADDMUL, split_sum(split_product(SA, SB, zero), SC, zero));
        SPLIT_CASE(OP_DIV, split_quotient(SA, SB, zero));
        SPLIT_CASE(DO_SQR, split_power(SA, 2, zero));
        SPLIT_CASE(OP_POW, split_power(SA, x->exponent, zero));
        SPLIT_CASE(OP_ABS, split_absolute(SA, zero));
        SPLIT_CASE(OP_MAX, split_maximum(SA, SB, zero));
        SPLIT_CASE(DO_HULL, split_hull(SA, SB, zero));
        SPLIT_CASE(OP_IF, split_choose(SA, SB, SC, undefined, zero));
        SPLIT_CASE(OP_BRANCH, split_choose(SA, SB, SC, split_hull(SB, SC, zero), zero));
    case DO_IMPORT:
    case DO_EXPORT:
        convert(x, n, zero);
        break;
    default:
        EACH_SPLIT(in_doubles(x, SA, SB, SC, zero));
    }
}

TARGET void SPLIT_KERNEL(const instruction *list, size_t count, size_t n) {
    lanes zero = splat(hidden_zero);
    size_t padded = (n + LANE_COUNT - 1) / LANE_COUNT * LANE_COUNT;
    for (const instruction *x = list; n > 0 && x < list + count; x++)
        execute_split(x, x->padded ? padded : n, zero);
}
