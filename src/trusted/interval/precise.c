/* The Arb engine: end points of any precision. An undefined element has both ends NaN. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "trusted/interval/instruction.h"
#include "trusted/interval/rounding.h"

#define UP ARF_RND_CEIL
#define DOWN ARF_RND_FLOOR

/* Ends stay within 2^-MAX_EXPONENT and 2^MAX_EXPONENT in size, which bounds all later work. */
enum { MAX_EXPONENT = 1 << 20, MAX_ANGLE_EXPONENT = 1100, GUARD_BITS = 64 };

/* The interval [-below, above]. */
typedef struct {
    arf_ptr below, above;
} arf_ends;

static arf_ends at(vec a, size_t i) {
    return (arf_ends){(arf_ptr)a.lo + i, (arf_ptr)a.hi + i};
}

static arf_ends negated(arf_ends a) {
    return (arf_ends){a.above, a.below};
}

static bool defined(arf_ends a) {
    return !arf_is_nan(a.above);
}

static void assign(arf_ends r, arf_ends a) {
    arf_set(r.below, a.below), arf_set(r.above, a.above);
}

/* Raises a tiny end into the exponent range; false for a huge one. */
static bool settle_end(arf_t x) {
    if (arf_is_special(x))
        return arf_is_zero(x);
    if (ARF_EXP(x) >= -MAX_EXPONENT && ARF_EXP(x) <= MAX_EXPONENT)
        return true; /* an fmpz that is not small is, as a word, far outside these limits */
    if (fmpz_sgn(ARF_EXPREF(x)) > 0)
        return false;
    arf_set_si_2exp_si(x, arf_sgn(x) > 0, -MAX_EXPONENT);
    return true;
}

static void settle(arf_ends r, bool valid) {
    if (!valid || !settle_end(r.below) || !settle_end(r.above))
        arf_nan(r.below), arf_nan(r.above);
}

/* In each operation the operands are defined, and the result `r` is none of them. */

static void add(arf_ends r, arf_ends a, arf_ends b, slong precision) {
    arf_add(r.below, a.below, b.below, precision, UP);
    arf_add(r.above, a.above, b.above, precision, UP);
}

static void raise_to_product(arf_t end, const arf_t x, const arf_t y, slong precision) {
    SCOPED(arf, product);
    arf_mul(product, x, y, precision, UP);
    arf_max(end, end, product);
}

static void multiply(arf_ends r, arf_ends a, arf_ends b, slong precision) {
    if (arf_sgn(a.above) <= 0)
        a = negated(a), r = negated(r);
    if (arf_sgn(b.above) <= 0)
        b = negated(b), r = negated(r);
    arf_mul(r.above, a.above, b.above, precision, UP);
    if (arf_sgn(a.below) <= 0 && arf_sgn(b.below) <= 0) {
        arf_mul(r.below, a.below, b.below, precision, DOWN);
        arf_neg(r.below, r.below);
        return;
    }
    arf_mul(r.below, a.below, b.above, precision, UP);
    raise_to_product(r.below, a.above, b.below, precision);
    raise_to_product(r.above, a.below, b.below, precision);
}

/* The largest x / y for y in a positive b. */
static void divide_end(arf_t end, const arf_t x, arf_ends b, slong precision) {
    if (arf_sgn(x) < 0) {
        arf_div(end, x, b.above, precision, UP);
    } else {
        arf_div(end, x, b.below, precision, DOWN);
        arf_neg(end, end);
    }
}

static bool divide(arf_ends r, arf_ends a, arf_ends b, slong precision) {
    if (arf_sgn(b.above) < 0)
        a = negated(a), b = negated(b);
    divide_end(r.below, a.below, b, precision);
    divide_end(r.above, a.above, b, precision);
    return arf_sgn(b.below) < 0;
}

static void absolute(arf_ends r, arf_ends a) {
    arf_max(r.above, a.below, a.above);
    arf_min(r.below, a.below, a.above);
    if (arf_sgn(r.below) > 0)
        arf_zero(r.below);
}

/* Replaces x by an upper bound of sign(x) |x|^exponent. */
static void power_end(arf_t x, int32_t exponent, slong precision) {
    arf_rnd_t direction = arf_sgn(x) < 0 ? ARF_RND_DOWN : ARF_RND_UP;
    SCOPED(arf, square);
    arf_abs(square, x);
    for (int32_t rest = exponent - 1; rest > 0; rest /= 2) {
        if (rest % 2)
            arf_mul(x, x, square, precision, direction);
        if (rest > 1)
            arf_mul(square, square, square, precision, direction);
    }
}

static void power(arf_ends r, arf_ends a, int32_t exponent, slong precision) {
    if (exponent % 2)
        assign(r, a);
    else
        absolute(r, a);
    power_end(r.below, exponent, precision);
    power_end(r.above, exponent, precision);
}

static bool square_root(arf_ends r, arf_ends a, slong precision) {
    arf_neg(r.below, a.below);
    arf_sqrt(r.below, r.below, precision, DOWN);
    arf_neg(r.below, r.below);
    arf_sqrt(r.above, a.above, precision, UP);
    return arf_sgn(a.below) <= 0;
}

static void hull(arf_ends r, arf_ends a, arf_ends b) {
    arf_max(r.below, a.below, b.below), arf_max(r.above, a.above, b.above);
}

/* The hull of f at both ends of a: the range of f wherever it is monotone. */
static bool hull_of_ends(arf_ends r, void (*f)(arb_t, const arb_t, slong), arf_ends a,
                         slong precision) {
    SCOPED(arb, y);
    SCOPED(arf, lo, hi);
    arf_neg_inf(r.below), arf_neg_inf(r.above);
    bool finite = true;
    for (int side = 0; side < 2; side++) {
        arb_set_arf(y, side ? a.above : a.below);
        if (!side)
            arb_neg(y, y);
        f(y, y, precision + GUARD_BITS);
        finite = finite && arb_is_finite(y);
        arb_get_interval_arf(lo, hi, y, precision);
        arf_neg(lo, lo);
        hull(r, r, (arf_ends){lo, hi});
    }
    return finite;
}

/* The largest integer that x / pi + halves / 2 may reach. */
static void half_turns(fmpz_t out, const arf_t x, slong halves, slong precision) {
    SCOPED(arb, t);
    SCOPED(arf, bound);
    precision += GUARD_BITS + FLINT_MAX(0, arf_abs_bound_lt_2exp_si(x));
    arb_const_pi(t, precision);
    arb_inv(t, t, precision);
    arb_mul_arf(t, t, x, precision);
    arf_set_si_2exp_si(bound, halves, -1);
    arb_add_arf(t, t, bound, precision);
    arb_get_ubound_arf(bound, t, precision);
    arf_get_fmpz(out, bound, DOWN);
}

/* The extremes are (-1)^k, where k = x / pi for the cosine and k = x / pi - 1/2 for the sine. */
static bool wave(arf_ends r, arf_ends a, bool sine, slong precision) {
    if (arf_cmpabs_2exp_si(a.below, MAX_ANGLE_EXPONENT) > 0 ||
        arf_cmpabs_2exp_si(a.above, MAX_ANGLE_EXPONENT) > 0) {
        arf_one(r.below), arf_one(r.above);
        return true;
    }
    bool finite = hull_of_ends(r, sine ? arb_sin : arb_cos, a, precision);
    SCOPED(fmpz, first, last);
    half_turns(first, a.below, sine, precision);
    fmpz_neg(first, first);
    half_turns(last, a.above, -(slong)sine, precision);
    int order = fmpz_cmp(first, last);
    if (order < 0 || (order == 0 && fmpz_is_odd(last)) || arf_cmp_si(r.below, 1) > 0)
        arf_one(r.below);
    if (order < 0 || (order == 0 && fmpz_is_even(last)) || arf_cmp_si(r.above, 1) > 0)
        arf_one(r.above);
    return finite;
}

static bool unary(arf_ends r, const instruction *x, arf_ends a, slong precision) {
    switch (x->code) {
    case DO_COPY:
        return assign(r, a), true;
    case OP_ABS:
        return absolute(r, a), true;
    case DO_SPREAD:
        return hull(r, a, negated(a)), true;
    case DO_SQR:
        return power(r, a, 2, precision), true;
    case OP_POW:
        return power(r, a, x->exponent, precision), true;
    case OP_SQRT:
        return square_root(r, a, precision);
    case OP_LOG:
        return arf_sgn(a.below) < 0 && hull_of_ends(r, arb_log, a, precision);
    case OP_EXP:
        if (!hull_of_ends(r, arb_exp, a, precision))
            return false;
        if (arf_sgn(r.below) > 0)
            arf_zero(r.below);
        return true;
    case OP_SIN:
    case OP_COS:
        return wave(r, a, x->code == OP_SIN, precision);
    default:
        return false;
    }
}

/* An upper bound of OP_HARMONIC at a point, which is -2/(-1/a - 1/b) where ab > 0. */
static void harmonic_above(arf_t out, const arf_t a, const arf_t b, slong precision) {
    SCOPED(arf, first, second);
    arf_zero(out);
    if (arf_sgn(a) * arf_sgn(b) <= 0)
        return;
    arf_si_div(first, -1, a, precision, UP);
    arf_si_div(second, -1, b, precision, UP);
    arf_add(first, first, second, precision, UP);
    arf_si_div(out, -2, first, precision, UP);
}

static bool choose(arf_ends r, bool kink, arf_ends a, arf_ends b, arf_ends c) {
    if (arf_sgn(a.above) < 0)
        return assign(r, b), true;
    if (arf_sgn(a.below) < 0)
        return assign(r, c), true;
    hull(r, b, c);
    return kink && defined(b) && defined(c);
}

/* Element i of the result; false if it is undefined. `fixed` is b[0]. */
static bool element(arf_ends r, const instruction *x, size_t i, arf_ends fixed, slong precision) {
    if (x->code == DO_REPEAT)
        return assign(r, fixed), true;
    arf_ends a = at(x->a, i), b = instruction_broadcasts(x->code) ? fixed : at(x->b, i);
    if (!defined(a))
        return false;
    switch (x->code) {
    case OP_ADD:
    case DO_SHIFT:
        return add(r, a, b, precision), defined(b);
    case OP_MUL:
    case DO_SCALE:
        return multiply(r, a, b, precision), defined(b);
    case DO_ADDMUL:
        multiply(r, a, b, precision);
        return add(r, r, at(x->c, i), precision), defined(b) && defined(at(x->c, i));
    case OP_DIV:
        return defined(b) && divide(r, a, b, precision);
    case OP_MAX:
        return arf_min(r.below, a.below, b.below), arf_max(r.above, a.above, b.above), defined(b);
    case OP_HARMONIC:
        harmonic_above(r.below, a.below, b.below, precision);
        return harmonic_above(r.above, a.above, b.above, precision), defined(b);
    case DO_HULL:
        return hull(r, a, b), defined(b);
    case OP_IF:
    case OP_BRANCH:
        return choose(r, x->code == OP_BRANCH, a, b, at(x->c, i));
    default:
        return unary(r, x, a, precision);
    }
}

static void run(const engine *e, const instruction *list, size_t count, size_t n) {
    fp_state saved = rounding_enter(FE_TONEAREST);
    arf_struct ends[4];
    for (int k = 0; k < 4; k++)
        arf_init(ends + k);
    arf_ends r = {ends, ends + 1}, fixed = {ends + 2, ends + 3};
    for (const instruction *x = list; n > 0 && x < list + count; x++) {
        if (instruction_broadcasts(x->code))
            assign(fixed, at(x->b, 0));
        for (size_t i = 0; i < n; i++) {
            settle(r, element(r, x, i, fixed, e->precision));
            arf_swap(at(x->out, i).below, r.below), arf_swap(at(x->out, i).above, r.above);
        }
    }
    for (int k = 0; k < 4; k++)
        arf_clear(ends + k);
    rounding_leave(saved);
}

static vec create(const engine *e, size_t n) {
    arf_ptr ends = n < SIZE_MAX / 2 / e->element_size ? calloc(2 * n + 1, e->element_size) : NULL;
    if (!ends)
        return (vec){0};
    for (size_t i = 0; i < 2 * n; i++)
        arf_init(ends + i);
    return (vec){(char *)ends, (char *)(ends + n)};
}

static void destroy(const engine *e, vec a, size_t n) {
    (void)e;
    for (size_t i = 0; a.lo && i < 2 * n; i++)
        arf_clear((arf_ptr)a.lo + i);
    free(a.lo);
}

/* Makes an element of the ends lo, hi that were just stored in r. */
static void adopt(arf_ends r) {
    bool ordered = arf_cmp(r.below, r.above) <= 0;
    arf_neg(r.below, r.below);
    settle(r, ordered);
}

static void set_doubles(const engine *e, vec out, const double *lo, const double *hi, size_t n) {
    (void)e;
    fp_state saved = rounding_enter(FE_TONEAREST);
    for (size_t i = 0; i < n; i++) {
        arf_set_d(at(out, i).below, lo[i]), arf_set_d(at(out, i).above, hi[i]);
        adopt(at(out, i));
    }
    rounding_leave(saved);
}

static void fill(const engine *e, vec out, const arf_t lo, const arf_t hi, size_t n) {
    (void)e;
    for (size_t i = 0; i < n; i++) {
        arf_set(at(out, i).below, lo), arf_set(at(out, i).above, hi);
        adopt(at(out, i));
    }
}

static void get_doubles(const engine *e, double *lo, double *hi, vec a, size_t n) {
    (void)e;
    fp_state saved = rounding_enter(FE_TONEAREST);
    for (size_t i = 0; i < n; i++) {
        arf_ends x = at(a, i);
        lo[i] = defined(x) ? 0.0 - arf_get_d(x.below, UP) : -INFINITY;
        hi[i] = defined(x) ? arf_get_d(x.above, UP) : INFINITY;
    }
    rounding_leave(saved);
}

static bool get(const engine *e, arf_t lo, arf_t hi, vec a) {
    (void)e;
    arf_neg(lo, at(a, 0).below), arf_set(hi, at(a, 0).above);
    return defined(at(a, 0));
}

engine engine_arb(slong precision) {
    engine e = {.name = "arb", .element_size = sizeof(arf_struct), .precision = precision};
    e.create = create, e.destroy = destroy, e.run = run;
    e.set_doubles = set_doubles, e.fill = fill, e.get_doubles = get_doubles, e.get = get;
    engine_complete(&e);
    return e;
}

void kernel_through_arb(const instruction *x, size_t i, double below, double above) {
    engine e = engine_arb(DBL_MANT_DIG);
    SCOPED(arf, arb_below, arb_above);
    vec one = {(char *)arb_below, (char *)arb_above};
    instruction precise = instruction_make(x->code, 0, one, one, one, one);
    double lo = -below, hi = above;
    e.set_doubles(&e, one, &lo, &hi, 1);
    e.run(&e, &precise, 1, 1);
    e.get_doubles(&e, &lo, &hi, one, 1);
    ((double *)x->out.lo)[i] = -lo, ((double *)x->out.hi)[i] = hi;
}
