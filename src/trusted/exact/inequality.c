/* The expression becomes a polynomial in t, the parameter and atoms. Its Bernstein coefficients in
 * the first two are exact, so a zero on the edge of a box does no harm. */
#include "trusted/exact/inequality.h"

#include "trusted/exact/algebra.h"
#include "trusted/interval/program.h"

#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpz_mat.h>
#include <stdlib.h>

enum { PRECISION = 256, MAX_BOXES = 1024, MAX_DEPTH = 60, MAX_WORK = 4000000, WORK_OF_NODE = 20 };
enum { MAX_DEGREE = 1000 };
/* Atom 0 is the algebra's pi, which goes unused. Then come the two sides of a box. */
enum { FIRST_SIDE = 1, FIRST_OTHER = 3 };

/* Along each side, part `index` of 2^depth. */
typedef struct {
    ulong index[2], depth[2];
} dyadic_box;

typedef struct {
    algebra A;
    fmpq_mpoly_t p; /* the expression is this times something that is not negative */
    slong degree[2], work;
    engine e;
    machine *m;
    slong length;
    vec values;  /* the expression, the atoms from 1 on, and two for the input */
    fmpq *ends;  /* of the present box: two in t, two in the parameter */
    bool ranged; /* the expression uses the parameter */
} question;

static bool is_arithmetic(graph_op op) {
    return op == OP_NEG || (op >= OP_POW && op <= OP_DIV);
}

static slong size_of(const algebra *A, const fmpq_mpoly_t p) {
    slong bits = polynomial_bits(p);
    return fmpq_mpoly_total_degree_si(p, A->ring) > MAX_DEGREE
               ? MAX_WORK
               : FLINT_MIN(fmpq_mpoly_length(p, A->ring) * (1 + bits / PRECISION), MAX_WORK);
}

/* False if the node is to be an atom. Polynomials may outgrow the algebra's limit on terms. */
static bool combine(question *q, quotient *out, graph_node x, const quotient *a,
                    const quotient *b) {
    algebra *A = &q->A;
    if (x.op >= OP_ADD && x.op <= OP_MUL && fmpq_mpoly_is_one(a->bottom, A->ring) &&
        fmpq_mpoly_is_one(b->bottom, A->ring)) {
        slong first = size_of(A, a->top), second = size_of(A, b->top);
        slong cost = x.op == OP_MUL ? first * second : first + second;
        if (cost > q->work / 2)
            return false;
        q->work -= cost;
        (x.op == OP_ADD   ? fmpq_mpoly_add
         : x.op == OP_SUB ? fmpq_mpoly_sub
                          : fmpq_mpoly_mul)(out->top, a->top, b->top, A->ring);
        return true;
    }
    if (x.op == OP_POW && x.index == 2)
        return combine(q, out, (graph_node){.op = OP_MUL}, a, a);
    if (x.op == OP_NEG) {
        if (size_of(A, a->top) > q->work / 2)
            return false;
        q->work -= size_of(A, a->top);
        quotient_set(out, a);
        fmpq_mpoly_neg(out->top, out->top, A->ring);
        return true;
    }
    if (x.op == OP_POW)
        return algebra_power(A, out, a, x.index);
    return !(x.op == OP_DIV && fmpq_mpoly_is_zero(b->top, A->ring)) &&
           algebra_binary(A, out, x.op, a, b);
}

/* Multiplies `out` by `p`, leaving out the squares among its factors if they are cheap to find. */
static void multiply_by_odd_part(const algebra *A, fmpq_mpoly_t out, const fmpq_mpoly_t p) {
    fmpq_mpoly_factor_t factors;
    fmpq_mpoly_factor_init(factors, A->ring);
    if (algebra_is_small(A, p) && fmpq_mpoly_factor_squarefree(factors, p, A->ring)) {
        fmpq_mpoly_scalar_mul_fmpq(out, out, factors->constant, A->ring);
        for (slong i = 0; i < factors->num; i++)
            if (fmpz_is_odd(factors->exp + i))
                fmpq_mpoly_mul(out, out, factors->poly + i, A->ring);
    } else {
        fmpq_mpoly_mul(out, out, p, A->ring);
    }
    fmpq_mpoly_factor_clear(factors, A->ring);
}

static bool find_polynomial(question *q, graph *g, node n) {
    algebra *A = &q->A;
    size_t count = 0;
    node *list = graph_reach(&count, g, n, 0);
    quotient *values = list ? calloc(count, sizeof *values) : NULL;
    bool *needed = values ? calloc(count, sizeof *needed) : NULL, ok = needed != NULL;
    for (size_t i = count; needed && i--;) {
        graph_node x = graph_get(g, list[i]);
        values[i] = quotient_zero(A);
        needed[i] |= list[i] == n;
        if (needed[i] && is_arithmetic(x.op))
            needed[graph_position(list, count, x.a)] =
                needed[graph_position(list, count, x.b == NO_NODE ? x.a : x.b)] = true;
    }
    ok = ok && algebra_opaque(A, values, OP_INPUT, graph_input(g, 0)) &&
         algebra_opaque(A, values, OP_INPUT, graph_leaf(g, OP_PARAMETER));
    for (size_t i = 0; ok && i < count; i++) {
        graph_node x = graph_get(g, list[i]);
        if (x.op == OP_RATIONAL)
            fmpq_mpoly_set_fmpq(values[i].top, graph_value(g, list[i]), A->ring);
        else if (needed[i])
            ok = (is_arithmetic(x.op) &&
                  combine(q, values + i, x, values + graph_position(list, count, x.a),
                          values + graph_position(list, count, x.b == NO_NODE ? x.a : x.b))) ||
                 algebra_opaque(A, values + i, OP_INPUT, list[i]);
    }
    if (ok) {
        fmpq_mpoly_one(q->p, A->ring);
        multiply_by_odd_part(A, q->p, values[count - 1].top);
        multiply_by_odd_part(A, q->p, values[count - 1].bottom);
    }
    for (size_t i = 0; needed && i < count; i++)
        quotient_clear(values + i);
    free(needed), free(values), free(list);
    return ok;
}

/* Encloses the expression and the atoms, for t in [t0, t1] and the parameter in [lo, hi]. */
static void enclose(arb_ptr out, question *q, const fmpq *t0, const fmpq *t1, const fmpq *lo,
                    const fmpq *hi) {
    vec at[MAX_ATOMS + 2] = {0};
    slong count = q->A.atom_count;
    for (slong i = 0; i < count + 2; i++)
        at[i] = vec_at(&q->e, q->values, i);
    vec_fill_rational(&q->e, at[count], t0, 1), vec_fill_rational(&q->e, at[count + 1], t1, 1);
    q->e.hull(&q->e, at[count], at[count], at[count + 1], 1);
    if (q->ranged)
        machine_bind(q->m, lo, hi);
    machine_run(q->m, at, at + count, 1);
    for (slong i = 0; i < count; i++)
        vec_get_arb(&q->e, out + i, at[i]);
    q->work -= WORK_OF_NODE * q->length;
}

/* Column k holds (lo + hi x)^k (1 + x)^(d - k), up to one positive factor: the matrix takes
 * coefficients to positive multiples of the Bernstein coefficients on [lo, hi]. */
static void bernstein_matrix(fmpz_mat_t out, slong d, const fmpq *ends) {
    SCOPED(fmpz_poly, top, bottom, column);
    SCOPED(fmpz, c);
    for (slong i = 0; i < 2; i++) {
        fmpz_mul(c, fmpq_numref(ends + i), fmpq_denref(ends + 1 - i));
        fmpz_poly_set_coeff_fmpz(top, i, c);
        fmpz_mul(c, fmpq_denref(ends), fmpq_denref(ends + 1));
        fmpz_poly_set_coeff_fmpz(bottom, i, c);
    }
    fmpz_mat_init(out, d + 1, d + 1);
    fmpz_poly_pow(column, bottom, (ulong)d);
    for (slong k = 0; k <= d; k++) {
        for (slong i = 0; i <= d; i++)
            fmpz_poly_get_coeff_fmpz(fmpz_mat_entry(out, i, k), column, i);
        fmpz_poly_mul(column, column, top);
        fmpz_poly_div(column, column, bottom); /* exact for k < d */
    }
}

static ulong exponent(const question *q, slong term, slong index) {
    return fmpq_mpoly_get_term_var_exp_ui(q->p, term, MAX_ATOMS - 1 - index, q->A.ring);
}

/* Whether p >= 0 on the present box, for all values of the other atoms in their enclosures. */
static bool is_nonnegative(question *q, arb_srcptr atoms) {
    slong rows = q->degree[0] + 1, columns = q->degree[1] + 1;
    slong terms = fmpq_mpoly_length(q->p, q->A.ring);
    slong bits = (slong)(fmpq_height_bits(q->ends + 2) + fmpq_height_bits(q->ends + 3));
    slong cost = rows * columns * (rows + columns) * (1 + bits * q->degree[1] / 1024);
    if ((q->work -= cost + terms * q->A.atom_count + 8 * (rows * rows + columns * columns)) < 0)
        return false;
    fmpz_mat_t left, right, part, half;
    bernstein_matrix(left, rows - 1, q->ends), bernstein_matrix(right, columns - 1, q->ends + 2);
    fmpz_mat_transpose(right, right);
    fmpz_mat_init(part, rows, columns), fmpz_mat_init(half, rows, columns);
    arb_ptr sum = _arb_vec_init(rows * columns + 2), factor = sum + rows * columns;
    /* Terms with the same powers of the other atoms are adjacent, and are summed exactly. */
    for (slong i = 0; i < terms && q->work >= 0; i++) {
        fmpz_set(fmpz_mat_entry(part, (slong)exponent(q, i, FIRST_SIDE),
                                (slong)exponent(q, i, FIRST_SIDE + 1)),
                 q->p->zpoly->coeffs + i);
        bool last = i + 1 == terms;
        for (slong a = FIRST_OTHER; !last && a < q->A.atom_count; a++)
            last = exponent(q, i, a) != exponent(q, i + 1, a);
        if (!last)
            continue;
        arb_set_si(factor, fmpq_sgn(q->p->content));
        for (slong a = FIRST_OTHER; a < q->A.atom_count; a++) {
            arb_pow_ui(factor + 1, atoms + a, exponent(q, i, a), PRECISION);
            arb_mul(factor, factor, factor + 1, PRECISION);
        }
        fmpz_mat_mul(half, left, part), fmpz_mat_mul(part, half, right);
        for (slong k = 0; k < rows * columns; k++)
            arb_addmul_fmpz(sum + k, factor, fmpz_mat_entry(part, k / columns, k % columns),
                            PRECISION);
        fmpz_mat_zero(part);
        q->work -= cost / 4;
    }
    bool ok = q->work >= 0;
    for (slong k = 0; k < rows * columns; k++)
        ok = ok && arb_is_nonnegative(sum + k);
    _arb_vec_clear(sum, rows * columns + 2);
    fmpz_mat_clear(left), fmpz_mat_clear(right), fmpz_mat_clear(part), fmpz_mat_clear(half);
    return ok;
}

/* The point index/2^depth of the way from lo to hi, or from 0 to 1 if they are NULL. */
static void point_along(fmpq_t out, ulong index, ulong depth, const fmpq *lo, const fmpq *hi) {
    fmpq_one(out);
    if (lo)
        fmpq_sub(out, hi, lo);
    fmpq_mul_ui(out, out, index);
    fmpq_div_2exp(out, out, depth);
    if (lo)
        fmpq_add(out, out, lo);
}

/* Halves boxes, the widest first, until all hold or the centre of one fails. */
static condition cover(fmpq_t where, question *q, const fmpq *lo, const fmpq *hi) {
    dyadic_box queue[MAX_BOXES];
    queue[0] = (dyadic_box){{0, 0}, {0, 0}};
    fmpq *ends = q->ends, *centre = ends + 4;
    arb_ptr values = _arb_vec_init(q->A.atom_count);
    condition verdict = CONDITION_HOLDS;
    for (int next = 0, count = 1; next < count && verdict != CONDITION_FAILS; next++) {
        dyadic_box b = queue[next];
        for (ulong k = 0; k < 2; k++) {
            point_along(ends + k, b.index[0] + k, b.depth[0], NULL, NULL);
            point_along(ends + 2 + k, b.index[1] + k, b.depth[1], lo, hi);
        }
        enclose(values, q, ends, ends + 1, ends + 2, ends + 3);
        if (arb_is_finite(values) && (arb_is_nonnegative(values) || is_nonnegative(q, values)))
            continue;
        point_along(centre, 2 * b.index[0] + 1, b.depth[0] + 1, NULL, NULL);
        point_along(where, 2 * b.index[1] + 1, b.depth[1] + 1, lo, hi);
        enclose(values, q, centre, centre, where, where);
        int side = lo != hi && b.depth[1] < b.depth[0];
        if (arb_is_finite(values) && arb_is_negative(values)) {
            verdict = CONDITION_FAILS;
        } else if (q->work < 0 || count + 2 > MAX_BOXES || b.depth[side] == MAX_DEPTH) {
            verdict = CONDITION_UNDECIDED;
            break;
        } else {
            b.depth[side]++, b.index[side] *= 2;
            queue[count++] = b;
            b.index[side]++;
            queue[count++] = b;
        }
    }
    _arb_vec_clear(values, q->A.atom_count);
    return verdict;
}

/* A failure is sought at the ends of the range first: those are the values worth naming. */
static condition cover_range(fmpq_t where, question *q, parameter_range range) {
    if (!q->ranged) {
        condition verdict = cover(where, q, NULL, NULL);
        if (range.name)
            fmpq_set(where, range.hi);
        return verdict;
    }
    if (cover(where, q, range.hi, range.hi) == CONDITION_FAILS ||
        cover(where, q, range.lo, range.lo) == CONDITION_FAILS)
        return CONDITION_FAILS;
    return cover(where, q, range.lo, range.hi);
}

condition inequality_decide(fmpq_t where, graph *g, node n, parameter_range range) {
    fault ignored;
    if (graph_input(g, 0) == NO_NODE || graph_leaf(g, OP_PARAMETER) == NO_NODE || n == NO_NODE)
        return CONDITION_UNDECIDED;
    question q = {.work = MAX_WORK, .e = engine_arb(PRECISION), .ends = _fmpq_vec_init(5)};
    q.ranged = graph_get(g, n).uses & USES_PARAMETER;
    algebra_init(&q.A);
    fmpq_mpoly_init(q.p, q.A.ring);
    bool ok = find_polynomial(&q, g, n);
    size_t count = (size_t)q.A.atom_count;
    node outputs[MAX_ATOMS];
    for (size_t i = 0; i < count; i++)
        outputs[i] = i < FIRST_OTHER ? n : q.A.atoms[i].n;
    for (slong k = 0; k < 2; k++)
        q.degree[k] =
            FLINT_MAX(fmpq_mpoly_degree_si(q.p, MAX_ATOMS - 1 - FIRST_SIDE - k, q.A.ring), 0);
    program *code = ok ? program_compile(g, outputs, count, 1, &ignored) : NULL;
    q.m = code ? machine_new(code, &q.e, &ignored) : NULL;
    q.length = code ? (slong)program_length(code) : 0;
    q.values = q.e.create(&q.e, count + 2);
    condition verdict = q.m && q.values.lo ? cover_range(where, &q, range) : CONDITION_UNDECIDED;
    q.e.destroy(&q.e, q.values, count + 2);
    machine_free(q.m);
    program_free(code);
    _fmpq_vec_clear(q.ends, 5);
    fmpq_mpoly_clear(q.p, q.A.ring);
    algebra_clear(&q.A);
    return verdict;
}
