/* The fast engine's exp, log, sin and cos, by series. A part of kernel.h, under its rules. */

enum { EXP_DEGREE = 14 };

/* log 2 is the head, of 32 bits, plus a number between the other two. */
#define LOG2_HEAD 0x1.62e42feep-1
#define LOG2_REST_LO 0x1.a39ef35793c76p-33
#define LOG2_REST_HI 0x1.a39ef35793c77p-33

/* For x in [-708, 709], encloses r = x - k log 2 with |r| < 0.35, and sets `scale` to 2^k. */
LANEWISE intervals reduce(lanes *scale, lanes x, lanes zero) {
    const lanes shift = splat(0x1.8p52 + 1023); /* leaves the biased exponent in the last bits */
    lanes turns = larger(x * splat(0x1.71547652b82fep0), splat(-1022));
    lanes biased = turns - splat(0.5) + shift, k = biased - shift;
    words bits;
    memcpy(&bits, &biased, sizeof bits);
    bits <<= DBL_MANT_DIG - 1;
    memcpy(scale, &bits, sizeof bits);
    lanes head = k * splat(LOG2_HEAD); /* exact: 11 bits by 32 */
    intervals tail = stretched((intervals){k, zero - k}, splat(LOG2_REST_LO), splat(LOG2_REST_HI));
    return sum((intervals){head - x, x - head}, tail);
}

/* r series + term, for a positive series. */
LANEWISE intervals horner(intervals series, intervals r, lanes term, lanes zero) {
    return sum(stretched(r, zero - series.below, series.above), (intervals){zero - term, term});
}

/* From below exp(low_r) to above exp(high_r), for |r| < log 2. Sums Taylor's series times
 * EXP_DEGREE!, so that the coefficients are integers. The remainder has a factor exp(t r) in
 * [1/2, 2]. */
LANEWISE intervals exponential_series(intervals low_r, intervals high_r, lanes zero) {
    intervals low = {splat(-0.5), splat(2)}, high = low;
    lanes term = zero + splat(1);
    for (int j = EXP_DEGREE; j > 0; j--) {
        term = term * splat(j);
        low = horner(low, low_r, term, zero), high = horner(high, high_r, term, zero);
    }
    return (intervals){low.below / term, high.above / term};
}

/* The limits are hidden from the compiler, which would otherwise work out the clamped cases itself,
 * rounding to nearest. */
LANEWISE intervals exponential(intervals a, lanes zero) {
    lanes least = zero + splat(-708), most = zero + splat(709);
    lanes lo = zero - a.below, low_scale, high_scale;
    intervals low_r = reduce(&low_scale, smaller(larger(lo, least), most), zero);
    intervals high_r = reduce(&high_scale, smaller(larger(a.above, least), most), zero);
    intervals r = exponential_series(low_r, high_r, zero);
    return guarded((intervals){if_less(lo, least, zero, r.below * low_scale),
                               if_less(most, a.above, splat(INFINITY), r.above * high_scale)},
                   a);
}

/* Log, sin and cos sum an exact head and an enclosed rest. The rest is small, so that its roundings
 * cost less than one place of the result. */

LANEWISE intervals point(lanes x, lanes zero) {
    return (intervals){zero - x, x};
}

/* For a positive y. */
LANEWISE intervals divided(intervals a, lanes y) {
    return (intervals){a.below / y, a.above / y};
}

/* The divisor is hidden, or the compiler would multiply, and might then contract. */
LANEWISE intervals halved(intervals a, lanes zero) {
    return divided(a, zero + splat(2));
}

/* Unlike `power`, it ends in a comparison, so a sum may follow. */
LANEWISE intervals squared(intervals a, lanes zero) {
    return product(absolute(a, zero), absolute(a, zero), zero);
}

/* For |x| < 2^51. */
LANEWISE lanes ceiling(lanes x) {
    return x + splat(0x1.8p52) - splat(0x1.8p52);
}

/* For |x| < 1, a multiple of 2^-13 near x, whose square and cube are exact. */
LANEWISE lanes coarse(lanes x) {
    return x - splat(0x1p-14) + splat(0x1.8p39) - splat(0x1.8p39);
}

/* x + y lies in the result plus `rest`. */
LANEWISE lanes sum_with_rest(intervals *rest, lanes x, lanes y, lanes zero) {
    lanes head = x + y;
    *rest = sum((intervals){head - x, x - head}, point(y, zero));
    return head;
}

enum { LOG_LAST_ORDER = 23, LOG_DENOMINATOR = 334639305 /* every odd order divides it */ };

/* 2z (1/3 + z/5 + z^2/7 + ...), for 0 <= z <= 1/2. From its last order on, the series is its first
 * term times a factor in [1, 2]. */
LANEWISE intervals logarithm_series(intervals z, lanes zero) {
    lanes term = splat((double)LOG_DENOMINATOR / LOG_LAST_ORDER);
    intervals series = {zero - term, term + term};
    for (int order = LOG_LAST_ORDER - 2; order >= 3; order -= 2)
        series = horner(series, z, splat((double)LOG_DENOMINATOR / order), zero);
    return divided(product(z, series, zero), splat(LOG_DENOMINATOR / 2.0));
}

/* For a normal x = 2^e (1 + f) with -0.3 < f < 0.42, and s = f/(2 + f), z = s^2 < 0.03:
 *     log x = e log 2 + f - f^2/2 + s (f^2/2 + the series). */
LANEWISE intervals logarithm_at(lanes x, lanes zero) {
    const uint64_t one = 0x3ff0000000000000, root_of_half = 0x3fe6a09e667f3bcd;
    words bits;
    memcpy(&bits, &x, sizeof bits);
    bits += one - root_of_half;
    words exponent = bits >> 52 | 0x4330000000000000, mantissa = (bits << 12 >> 12) + root_of_half;
    lanes e, f;
    memcpy(&e, &exponent, sizeof e), memcpy(&f, &mantissa, sizeof f);
    e = e - splat(0x1p52 + 1023), f = f - splat(1); /* exact */

    intervals f_alone = point(f, zero), two = point(splat(2), zero), rest;
    intervals s = quotient(f_alone, sum(two, f_alone), zero);
    intervals series = logarithm_series(squared(s, zero), zero);
    intervals small = product(s, sum(halved(squared(f_alone, zero), zero), series), zero);

    /* f - f^2/2 = h - h^2/2 + d - d (h + f)/2, where d = f - h. The head's terms are multiples of
     * 2^-32 below 2^11, and d is a multiple of 2^-53 below 1: all exact. */
    lanes h = coarse(f), d = f - h;
    lanes head = sum_with_rest(&rest, e * splat(LOG2_HEAD) + h - h * h * splat(0.5), d, zero);
    intervals cross = product(point(d, zero), sum(point(h, zero), f_alone), zero);
    rest = sum(rest, stretched(point(e, zero), splat(LOG2_REST_LO), splat(LOG2_REST_HI)));
    rest = sum(sum(rest, negated(halved(cross, zero))), small);
    return sum(point(head, zero), rest);
}

/* Undefined unless the lower end is positive and normal. */
LANEWISE intervals logarithm(intervals a, lanes zero) {
    lanes lo = zero - a.below, infinity = splat(INFINITY);
    intervals r = {logarithm_at(lo, zero).below, logarithm_at(a.above, zero).above};
    return guarded(pick(lo, splat(DBL_MIN), (intervals){infinity, infinity}, r), a);
}

enum { MAX_ANGLE = 1024, WAVE_TERMS = 7 };

/* pi/2 is the first two, of at most 33 bits, plus a number between the other two. */
#define QUARTER_HEAD 0x1.921fb544p0
#define QUARTER_NEXT 0x1.0b4611a6p-34
#define QUARTER_REST_LO 0x1.3198a2e037073p-69
#define QUARTER_REST_HI 0x1.3198a2e037074p-69

/* The integer n modulo 4. */
LANEWISE lanes quadrant(lanes n) {
    return n - splat(4) * ceiling((n - splat(3)) * splat(0.25));
}

/* For |r| <= 4, sin r - r + r^3/6 if order is 5, or cos r - 1 + r^2/2 if it is 4. The series
 * alternates, so from its last order on it is its first term times a factor in [1/2, 1]. The
 * coefficients are scaled to integers, and all the factorials up to 19! are doubles. */
LANEWISE intervals wave_series(intervals r, lanes order, lanes zero) {
    intervals z = squared(r, zero), series = {splat(-0.5), splat(1)};
    lanes term = splat(1), odd = splat(4.5);
    for (int j = 2 * WAVE_TERMS; j > 0; j -= 2) {
        term = term * (order + splat(j)) * (order + splat(j - 1));
        series = horner(series, negated(z), term, zero);
    }
    series = product(product(z, z, zero), series, zero);
    series = divided(series, term * if_less(order, odd, splat(24), splat(120)));
    return pick(order, odd, series, product(r, series, zero));
}

/* sin(x + phase pi/2) for |x| <= MAX_ANGLE. Its argument is n pi/2 + r, with |r| < 0.8. */
LANEWISE intervals wave_at(lanes *n, intervals *r, lanes x, lanes phase, lanes zero) {
    lanes k = ceiling(larger(x * splat(0x1.45f306dc9c883p-1), splat(-MAX_ANGLE)) - splat(0.5));
    /* The products are exact, 10 bits by 33. So is the difference, which is x or a multiple of
     * 2^-53 below 1. */
    intervals rest, minus_k = {k, zero - k};
    lanes head =
        sum_with_rest(&rest, x - k * splat(QUARTER_HEAD), (zero - k) * splat(QUARTER_NEXT), zero);
    rest = sum(rest, stretched(minus_k, splat(QUARTER_REST_LO), splat(QUARTER_REST_HI)));
    *r = sum(point(head, zero), rest), *n = k + phase;

    /* With r = h + d:  r^2 = h^2 + d (h + r),  r^3 = h^3 + d (h^2 + r (h + r)). */
    lanes h = coarse(head), square = h * h;
    intervals d = sum((intervals){h - head, head - h}, rest), both = sum(point(h, zero), *r);
    intervals cube = sum(point(square * h, zero),
                         product(d, sum(point(square, zero), product(*r, both, zero)), zero));

    /* The quadrants 0 to 3 give sin r, cos r, -sin r and -cos r. */
    lanes q = quadrant(*n), two = splat(2), one = splat(1);
    lanes odd = if_less(q, two, q, q - two);
    rest = pick(odd, one, sum(rest, negated(divided(cube, splat(6)))),
                negated(halved(product(d, both, zero), zero)));
    head = if_less(odd, one, head, one - square * splat(0.5));
    intervals value = sum(point(head, zero), sum(rest, wave_series(*r, splat(5) - odd, zero)));
    return pick(q, two, value, negated(value));
}

/* sin(a + phase pi/2), if no end exceeds MAX_ANGLE in size. All the multiples of pi/2 in the
 * argument lie from `first` to `last`; those of quadrant 1 are maxima, and of quadrant 3 minima. */
LANEWISE intervals wave(intervals a, lanes phase, lanes zero) {
    lanes first, last, one = splat(1);
    intervals low_r, high_r, low = wave_at(&first, &low_r, zero - a.below, phase, zero);
    intervals r = hull(low, wave_at(&last, &high_r, a.above, phase, zero));
    first = if_less(low_r.below, zero, first + one, first);
    last = if_less(high_r.above, zero, last - one, last);
    r.below = if_less(last - quadrant(last - splat(3)), first, smaller(one, r.below), one);
    r.above = if_less(last - quadrant(last - one), first, smaller(one, r.above), one);
    return guarded(r, a);
}
