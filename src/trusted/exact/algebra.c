#include "trusted/exact/algebra.h"

enum { MAX_TERMS = 500, MAX_DEGREE = 2000, MAX_BITS = 4 * MAX_NUMBER_BITS, MAX_WORK = 3000000 };
enum { SMALL_TERMS = 32, SMALL_DEGREE = 24, SMALL_BITS = 512, WORK_OF_GCD = 2000, PI_ATOM = 0 };
enum { MAX_RADICAL = 100 };

static slong variable_of(slong index) {
    return MAX_ATOMS - 1 - index;
}

quotient quotient_zero(const algebra *A) {
    quotient x = {.ring = A->ring};
    fmpq_mpoly_init(x.top, x.ring);
    fmpq_mpoly_init(x.bottom, x.ring);
    fmpq_mpoly_one(x.bottom, x.ring);
    return x;
}

void quotient_clear(quotient *x) {
    fmpq_mpoly_clear(x->top, x->ring);
    fmpq_mpoly_clear(x->bottom, x->ring);
}

void quotient_set(quotient *out, const quotient *x) {
    fmpq_mpoly_set(out->top, x->top, x->ring);
    fmpq_mpoly_set(out->bottom, x->bottom, x->ring);
}

static void quotient_set_fraction(const algebra *A, quotient *out, slong top, slong bottom) {
    fmpq_mpoly_set_si(out->top, top, A->ring);
    fmpq_mpoly_scalar_div_si(out->top, out->top, bottom, A->ring);
    fmpq_mpoly_one(out->bottom, A->ring);
}

static bool is_polynomial(const algebra *A, const quotient *x) {
    return fmpq_mpoly_is_one(x->bottom, A->ring);
}

/* Finds or makes the atom op(x), or that of a node if x is NULL. NULL if there is no room. */
static atom *atom_of(algebra *A, quotient *out, graph_op op, node n, const quotient *x) {
    atom *a = A->atoms, *end = a + A->atom_count;
    while (a < end && (a->op != op || a->n != n ||
                       (x && !(fmpq_mpoly_equal(a->argument.top, x->top, A->ring) &&
                               fmpq_mpoly_equal(a->argument.bottom, x->bottom, A->ring)))))
        a++;
    if (a == A->atoms + MAX_ATOMS)
        return NULL;
    if (a == end) {
        A->atom_count++;
        *a = (atom){.op = op, .n = n, .argument = quotient_zero(A)};
        fmpq_mpoly_init(a->relation, A->ring);
        if (x)
            quotient_set(&a->argument, x);
    }
    fmpq_mpoly_gen(out->top, variable_of(a - A->atoms), A->ring);
    fmpq_mpoly_one(out->bottom, A->ring);
    return a;
}

bool algebra_opaque(algebra *A, quotient *out, graph_op op, node n) {
    return op == OP_PI ? atom_of(A, out, OP_PI, NO_NODE, NULL) : atom_of(A, out, OP_INPUT, n, NULL);
}

void algebra_init(algebra *A) {
    fmpq_mpoly_ctx_init(A->ring, MAX_ATOMS, ORD_LEX);
    A->atom_count = 0;
    A->work = MAX_WORK;
    SCOPED_QUOTIENT pi = quotient_zero(A);
    algebra_opaque(A, &pi, OP_PI, NO_NODE);
}

void algebra_clear(algebra *A) {
    for (slong i = 0; i < A->atom_count; i++) {
        quotient_clear(&A->atoms[i].argument);
        fmpq_mpoly_clear(A->atoms[i].relation, A->ring);
    }
    fmpq_mpoly_ctx_clear(A->ring);
}

slong polynomial_bits(const fmpq_mpoly_t p) {
    return (slong)fmpq_height_bits(p->content) + FLINT_ABS(fmpz_mpoly_max_bits(p->zpoly));
}

slong polynomial_degree(const algebra *A, const fmpq_mpoly_t p) {
    slong degree = -1;
    for (slong t = 0; t < fmpq_mpoly_length(p, A->ring); t++) {
        ulong powers[MAX_ATOMS], sum = 0;
        fmpq_mpoly_get_term_exp_ui(powers, p, t, A->ring);
        for (int i = 0; i < MAX_ATOMS; i++)
            sum += powers[i];
        degree = FLINT_MAX(degree, (slong)sum);
    }
    return degree;
}

static bool fits(const algebra *A, const fmpq_mpoly_t p, slong terms, slong degree, slong bits) {
    return fmpq_mpoly_length(p, A->ring) <= terms && polynomial_bits(p) <= bits &&
           polynomial_degree(A, p) <= degree;
}

bool algebra_is_small(const algebra *A, const fmpq_mpoly_t p) {
    return fits(A, p, SMALL_TERMS, SMALL_DEGREE, SMALL_BITS);
}

/* Pays for a product of p and q, if both are within the limits. */
static bool afford(algebra *A, const fmpq_mpoly_t p, const fmpq_mpoly_t q) {
    slong limbs = 1 + (polynomial_bits(p) + polynomial_bits(q)) / FLINT_BITS;
    A->work -= (4 + fmpq_mpoly_length(p, A->ring)) * (4 + fmpq_mpoly_length(q, A->ring)) * limbs;
    return A->work > 0 && fits(A, p, MAX_TERMS, MAX_DEGREE, MAX_BITS) &&
           fits(A, q, MAX_TERMS, MAX_DEGREE, MAX_BITS);
}

/* out = p q, with the powers of radicals replaced by their values. */
static bool multiply(algebra *A, fmpq_mpoly_t out, const fmpq_mpoly_t p, const fmpq_mpoly_t q) {
    bool ok = afford(A, p, q);
    if (ok)
        fmpq_mpoly_mul(out, p, q, A->ring);
    fmpq_mpoly_t multiple;
    fmpq_mpoly_init(multiple, A->ring);
    for (slong i = A->atom_count - 1; ok && i >= 0; i--) {
        const fmpq_mpoly_struct *relation = A->atoms[i].relation;
        if (fmpq_mpoly_is_zero(relation, A->ring))
            continue;
        slong degree = fmpq_mpoly_degree_si(out, variable_of(i), A->ring);
        slong order = fmpq_mpoly_degree_si(relation, variable_of(i), A->ring);
        if (degree >= order && (ok = degree <= 2 * order && afford(A, out, relation)))
            fmpq_mpoly_divrem(multiple, out, out, relation, A->ring);
    }
    fmpq_mpoly_clear(multiple, A->ring);
    return ok;
}

/* Cancels common factors where that is cheap, and makes the bottom monic. */
static bool normalise(algebra *A, quotient *x) {
    if (fmpq_mpoly_is_zero(x->bottom, A->ring))
        return false;
    if (fmpq_mpoly_is_zero(x->top, A->ring))
        fmpq_mpoly_one(x->bottom, A->ring);
    fmpq_mpoly_t common;
    fmpq_mpoly_init(common, A->ring);
    if (!fmpq_mpoly_is_fmpq(x->bottom, A->ring) && algebra_is_small(A, x->top) &&
        algebra_is_small(A, x->bottom) && fmpq_mpoly_gcd(common, x->top, x->bottom, A->ring)) {
        A->work -= WORK_OF_GCD;
        fmpq_mpoly_div(x->top, x->top, common, A->ring);
        fmpq_mpoly_div(x->bottom, x->bottom, common, A->ring);
    }
    fmpq_mpoly_clear(common, A->ring);
    SCOPED(fmpq, lead);
    fmpq_mpoly_get_term_coeff_fmpq(lead, x->bottom, 0, A->ring);
    fmpq_mpoly_scalar_div_fmpq(x->top, x->top, lead, A->ring);
    fmpq_mpoly_scalar_div_fmpq(x->bottom, x->bottom, lead, A->ring);
    return A->work > 0 && fits(A, x->top, MAX_TERMS, MAX_DEGREE, MAX_BITS) &&
           fits(A, x->bottom, MAX_TERMS, MAX_DEGREE, MAX_BITS);
}

bool algebra_binary(algebra *A, quotient *out, graph_op op, const quotient *x, const quotient *y) {
    SCOPED_QUOTIENT z = quotient_zero(A), cross = quotient_zero(A);
    bool ok = multiply(A, z.top, x->top, op == OP_MUL ? y->top : y->bottom) &&
              multiply(A, z.bottom, x->bottom, op == OP_DIV ? y->top : y->bottom);
    if (ok && (op == OP_ADD || op == OP_SUB) && (ok = multiply(A, cross.top, y->top, x->bottom)))
        (op == OP_ADD ? fmpq_mpoly_add : fmpq_mpoly_sub)(z.top, z.top, cross.top, A->ring);
    ok = ok && normalise(A, &z);
    quotient_set(out, &z);
    return ok;
}

bool algebra_power(algebra *A, quotient *out, const quotient *x, slong exponent) {
    SCOPED_QUOTIENT square = quotient_zero(A);
    quotient_set(&square, x);
    quotient_set_fraction(A, out, 1, 1);
    bool ok = true;
    for (slong left = FLINT_ABS(exponent); ok && left; left /= 2)
        ok = (left % 2 == 0 ||
              algebra_binary(A, out, exponent < 0 ? OP_DIV : OP_MUL, out, &square)) &&
             (left == 1 || algebra_binary(A, &square, OP_MUL, &square, &square));
    return ok;
}

/* The atom op(x), whose power `order` is the polynomial `value`. */
static bool radical_atom(algebra *A, quotient *out, graph_op op, const quotient *x, ulong order,
                         const fmpq_mpoly_t value) {
    slong count = A->atom_count;
    atom *a = atom_of(A, out, op, NO_NODE, x);
    if (a && A->atom_count > count) {
        fmpq_mpoly_pow_ui(a->relation, out->top, order, A->ring);
        fmpq_mpoly_sub(a->relation, a->relation, value, A->ring);
    }
    return a;
}

static bool root_atom(algebra *A, quotient *out, graph_op op, const quotient *x,
                      const fmpq_mpoly_t square) {
    return radical_atom(A, out, op, x, 2, square);
}

/* Whether x is a fraction top/bottom of small integers. */
static bool is_fraction(const algebra *A, slong *top, slong *bottom, const quotient *x) {
    if (!is_polynomial(A, x) || !fmpq_mpoly_is_fmpq(x->top, A->ring) ||
        polynomial_bits(x->top) > 31)
        return false;
    *top = fmpz_get_si(fmpq_numref(x->top->content));
    *bottom = fmpz_get_si(fmpq_denref(x->top->content));
    return true;
}

/* sqrt(x) = sqrt(x d^2)/d, where d > 0 is the bottom of x or its square. */
static bool root_of_quotient(algebra *A, quotient *out, const quotient *x) {
    SCOPED_QUOTIENT d = quotient_zero(A), whole = quotient_zero(A);
    fmpq_mpoly_set(d.top, x->bottom, A->ring);
    bool plain = algebra_is_nonnegative(A, x->bottom);
    bool ok =
        multiply(A, whole.top, x->top, x->bottom) &&
        (plain || (multiply(A, d.top, d.top, d.top) && multiply(A, whole.top, whole.top, d.top)));
    return ok && algebra_is_small(A, whole.top) ? root_atom(A, out, OP_SQRT, &whole, whole.top) &&
                                                      algebra_binary(A, out, OP_DIV, out, &d)
                                                : atom_of(A, out, OP_SQRT, NO_NODE, x) != NULL;
}

/* The root of a small fraction is a product of roots of primes. */
static bool square_root(algebra *A, quotient *out, const quotient *x) {
    slong top, bottom;
    if (!is_fraction(A, &top, &bottom, x) || top < 0)
        return is_polynomial(A, x) ? root_atom(A, out, OP_SQRT, x, x->top)
                                   : root_of_quotient(A, out, x);
    n_factor_t primes;
    n_factor_init(&primes);
    n_factor(&primes, (ulong)FLINT_MAX(top * bottom, 1), 1);
    quotient_set_fraction(A, out, top > 0, bottom);
    SCOPED_QUOTIENT prime = quotient_zero(A), root = quotient_zero(A);
    bool ok = true;
    for (int i = 0; ok && i < primes.num; i++) {
        quotient_set_fraction(A, &prime, (slong)primes.p[i], 1);
        ok = root_atom(A, &root, OP_SQRT, &prime, prime.top) &&
             algebra_power(A, &root, &root, primes.exp[i]) &&
             algebra_binary(A, out, OP_MUL, out, &root);
    }
    return ok;
}

/* exp(x) for an x with one term, of coefficient 1/q; exp(log(y)/q)^q is y. */
static bool plain_exponential(algebra *A, quotient *out, const quotient *x) {
    const fmpq *share = x->top->content;
    bool unit = is_polynomial(A, x) && fmpz_is_one(fmpq_numref(share)) &&
                fmpz_cmp_ui(fmpq_denref(share), MAX_RADICAL) <= 0;
    ulong q = unit ? fmpz_get_ui(fmpq_denref(share)) : 0;
    for (slong i = 0; i < A->atom_count && unit; i++) {
        const quotient *y = &A->atoms[i].argument;
        if (A->atoms[i].op != OP_LOG ||
            !fmpz_mpoly_is_gen(x->top->zpoly, variable_of(i), A->ring->zctx))
            continue;
        if (q == 1) {
            quotient_set(out, y);
            return true;
        }
        if (is_polynomial(A, y))
            return radical_atom(A, out, OP_EXP, x, q, y->top);
    }
    return atom_of(A, out, OP_EXP, NO_NODE, x);
}

/* The product of exp(m / (q bottom))^p over the terms (p/q) m of the top. */
static bool exponential(algebra *A, quotient *out, const quotient *x) {
    SCOPED_QUOTIENT term = quotient_zero(A), factor = quotient_zero(A);
    quotient_set(&term, x);
    quotient_set_fraction(A, out, 1, 1);
    bool ok = true;
    for (slong i = 0; ok && i < fmpq_mpoly_length(x->top, A->ring); i++) {
        fmpq_mpoly_get_term(term.top, x->top, i, A->ring);
        const fmpz *p = fmpq_numref(term.top->content);
        slong power = fmpz_bits(p) <= 6 ? fmpz_get_si(p) : fmpz_sgn(p);
        fmpq_mpoly_scalar_div_si(term.top, term.top, power, A->ring);
        ok = plain_exponential(A, &factor, &term) && algebra_power(A, &factor, &factor, power) &&
             algebra_binary(A, out, OP_MUL, out, &factor);
    }
    return ok;
}

/* sin(r + turn pi) for 0 <= turn < 1, as an atom; sin^2 + cos^2 = 1 gives half of them a square. */
static bool sine_atom(algebra *A, quotient *out, const quotient *r, const fmpq_t turn) {
    SCOPED_QUOTIENT x = quotient_zero(A), other = quotient_zero(A);
    SCOPED(fmpq, earlier);
    fmpq_set_si(earlier, -1, 2);
    fmpq_add(earlier, earlier, turn);
    algebra_opaque(A, &x, OP_PI, NO_NODE);
    fmpq_mpoly_scalar_mul_fmpq(x.top, x.top, turn, A->ring);
    bool ok = algebra_binary(A, &x, OP_ADD, &x, r);
    if (ok && fmpq_sgn(earlier) < 0) {
        ok = atom_of(A, out, OP_SIN, NO_NODE, &x);
    } else if (ok && (ok = sine_atom(A, &other, r, earlier))) {
        fmpq_mpoly_mul(other.top, other.top, other.top, A->ring);
        fmpq_mpoly_neg(other.top, other.top, A->ring);
        fmpq_mpoly_add_si(other.top, other.top, 1, A->ring);
        ok = root_atom(A, out, OP_SIN, &x, other.top);
    }
    return ok;
}

/* sin(turn pi) for 0 <= turn < 1; `r` is zero. Exact at multiples of pi/4 and pi/6. */
static bool sine_of_turn(algebra *A, quotient *out, quotient *r, fmpq_t turn) {
    static const slong four_squares[] = {[1] = 0, [2] = 4, [3] = 3, [4] = 2, [5] = -1, [6] = 1};
    const fmpz *bottom = fmpq_denref(turn);
    if (fmpz_cmp_ui(bottom, 6) <= 0 && four_squares[fmpz_get_si(bottom)] >= 0) {
        quotient_set_fraction(A, r, four_squares[fmpz_get_si(bottom)], 4);
        return square_root(A, out, r);
    }
    if (fmpz_cmp2abs(bottom, fmpq_numref(turn)) < 0)
        fmpz_sub(fmpq_numref(turn), bottom, fmpq_numref(turn));
    return sine_atom(A, out, r, turn);
}

/* sin(x + quarters pi/2), reduced by sin(-y) = -sin(y) and sin(y + pi) = -sin(y). */
static bool sine(algebra *A, quotient *out, const quotient *x, slong quarters) {
    SCOPED_QUOTIENT r = quotient_zero(A);
    quotient_set(&r, x);
    SCOPED(fmpq, turn, part);
    if (is_polynomial(A, x)) {
        ulong pi[MAX_ATOMS] = {0};
        pi[variable_of(PI_ATOM)] = 1;
        fmpq_mpoly_get_coeff_fmpq_ui(turn, x->top, pi, A->ring);
        fmpq_mpoly_set_coeff_fmpq_ui(r.top, part, pi, A->ring);
    }
    fmpq_set_si(part, quarters, 2);
    fmpq_add(turn, turn, part);
    bool negate = fmpq_sgn(r.top->content) < 0;
    if (negate) {
        fmpq_mpoly_neg(r.top, r.top, A->ring);
        fmpq_neg(turn, turn);
    }
    fmpz_fdiv_qr(fmpq_numref(part), fmpq_numref(turn), fmpq_numref(turn), fmpq_denref(turn));
    bool ok = fmpq_mpoly_is_zero(r.top, A->ring) ? sine_of_turn(A, out, &r, turn)
                                                 : sine_atom(A, out, &r, turn);
    if (negate != fmpz_is_odd(fmpq_numref(part)))
        fmpq_mpoly_neg(out->top, out->top, A->ring);
    return ok;
}

/* log(1) = 0, and log(x) = -log(1/x) for a small fraction below 1. */
static bool logarithm(algebra *A, quotient *out, const quotient *x) {
    slong top, bottom;
    if (!is_fraction(A, &top, &bottom, x) || top <= 0 || top > bottom)
        return atom_of(A, out, OP_LOG, NO_NODE, x);
    quotient_set_fraction(A, out, bottom, top);
    bool ok = atom_of(A, out, OP_LOG, NO_NODE, out);
    fmpq_mpoly_scalar_mul_si(out->top, out->top, top == bottom ? 0 : -1, A->ring);
    return ok;
}

bool algebra_function(algebra *A, quotient *out, graph_op op, const quotient *x) {
    return op == OP_SQRT  ? square_root(A, out, x)
           : op == OP_EXP ? exponential(A, out, x)
           : op == OP_LOG ? logarithm(A, out, x)
                          : sine(A, out, x, op == OP_COS);
}

/* Whether `p` is in one atom, and has no real zero. */
static bool has_no_zero(const algebra *A, const fmpq_mpoly_t p) {
    bool none = false;
    ulong leading[MAX_ATOMS];
    fmpq_mpoly_get_term_exp_ui(leading, p, 0, A->ring);
    SCOPED(fmpq_poly, single);
    SCOPED(fmpz_poly, whole);
    for (slong i = 0; i < A->atom_count; i++)
        if (leading[variable_of(i)] && fmpq_mpoly_is_fmpq_poly(p, variable_of(i), A->ring) &&
            fmpq_mpoly_get_fmpq_poly(single, p, variable_of(i), A->ring)) {
            fmpq_poly_get_numerator(whole, single);
            none = fmpz_poly_is_squarefree(whole) && !fmpz_poly_num_real_roots(whole);
        }
    return none;
}

bool algebra_is_nonnegative(const algebra *A, const fmpq_mpoly_t p) {
    bool plainly = true;
    for (slong t = 0; plainly && t < fmpq_mpoly_length(p, A->ring); t++) {
        ulong powers[MAX_ATOMS];
        fmpq_mpoly_get_term_exp_ui(powers, p, t, A->ring);
        plainly = fmpz_sgn(p->zpoly->coeffs + t) == fmpq_sgn(p->content);
        for (slong i = 0; plainly && i < A->atom_count; i++) {
            graph_op op = A->atoms[i].op;
            plainly =
                op == OP_EXP || op == OP_SQRT || op == OP_PI || powers[variable_of(i)] % 2 == 0;
        }
    }
    return plainly || (algebra_is_small(A, p) && has_no_zero(A, p));
}
