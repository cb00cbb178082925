/* Fourier and Motzkin's elimination, with each monomial as a variable, looks for an equation that
 * the rows imply. Remainders by that equation then keep their values on the set. */
#include "trusted/exact/locus.h"

#include <flint/fmpq_mpoly_factor.h>

enum { WORK_OF_ROW = 20, WORK_OF_EQUATION = 20000 };

/* Polynomials that are >= 0 on the set, with the leading coefficient 1 or -1. */
typedef struct {
    algebra *A;
    fmpq_mpoly_struct rows[MAX_LOCUS_ROWS];
    int count;
} locus;

/* To leave a row out only enlarges the set. */
static void add_row(locus *s, const fmpq_mpoly_t p) {
    const fmpq_mpoly_ctx_struct *ring = s->A->ring;
    if (s->count == MAX_LOCUS_ROWS || fmpq_mpoly_is_zero(p, ring) || !algebra_is_small(s->A, p))
        return;
    fmpq_mpoly_struct *row = s->rows + s->count;
    fmpq_mpoly_init(row, ring);
    fmpq_mpoly_make_monic(row, p, ring);
    fmpq_mpoly_scalar_mul_si(row, row, fmpq_sgn(p->content), ring);
    for (int i = 0; i < s->count; i++)
        if (fmpq_mpoly_equal(row, s->rows + i, ring)) {
            fmpq_mpoly_clear(row, ring);
            return;
        }
    s->count++;
}

static bool lead_alike(const algebra *A, const fmpq_mpoly_t p, const fmpq_mpoly_t q) {
    ulong first[MAX_ATOMS], second[MAX_ATOMS];
    fmpq_mpoly_get_term_exp_ui(first, p, 0, A->ring);
    fmpq_mpoly_get_term_exp_ui(second, q, 0, A->ring);
    return mpn_cmp(first, second, MAX_ATOMS) == 0;
}

/* A row that is zero on the whole set, or NULL. A negative constant stands for the empty set. */
static const fmpq_mpoly_struct *find_equation(locus *s, fmpq_mpoly_t sum) {
    for (int i = 0; i < s->count && (s->A->work -= WORK_OF_ROW * i) > 0; i++) {
        const fmpq_mpoly_struct *p = s->rows + i;
        /* p >= 0 and -p >= 0 */
        fmpq_mpoly_neg(sum, p, s->A->ring);
        if (fmpq_sgn(p->content) < 0 && algebra_is_nonnegative(s->A, sum))
            return p;
        for (const fmpq_mpoly_struct *q = s->rows; q < p; q++) {
            if (fmpq_sgn(p->content) == fmpq_sgn(q->content) || !lead_alike(s->A, p, q))
                continue;
            /* p + q >= 0, and if it is 0 then so is p */
            fmpq_mpoly_add(sum, p, q, s->A->ring);
            if (fmpq_mpoly_is_zero(sum, s->A->ring))
                return p;
            add_row(s, sum);
        }
    }
    return NULL;
}

/* Whether the goal vanishes on the part of the set where `factor` does. */
static bool vanishes_with(const locus *s, const fmpq_mpoly_t goal, const fmpq_mpoly_t factor) {
    const fmpq_mpoly_ctx_struct *ring = s->A->ring;
    fmpq_mpoly_struct rest[MAX_LOCUS_ROWS + 1] = {0};
    fmpq_mpoly_t multiple;
    fmpq_mpoly_init(multiple, ring);
    for (int i = 0; i <= s->count; i++) {
        fmpq_mpoly_init(rest + i, ring);
        fmpq_mpoly_divrem(multiple, rest + i, i ? s->rows + i - 1 : goal, factor, ring);
    }
    bool holds = locus_vanishes(s->A, rest, rest + 1, s->count);
    for (int i = 0; i <= s->count; i++)
        fmpq_mpoly_clear(rest + i, ring);
    fmpq_mpoly_clear(multiple, ring);
    return holds;
}

/* A division by a polynomial of many terms can take a high degree to a vast number of them. */
static bool is_reducible(const algebra *A, const fmpq_mpoly_t goal, const fmpq_mpoly_t factor) {
    enum { MOST = 64 };
    slong terms = fmpq_mpoly_length(factor, A->ring);
    return terms * polynomial_degree(A, goal) <= MOST || terms <= 2;
}

bool locus_vanishes(algebra *A, const fmpq_mpoly_struct *goal, const fmpq_mpoly_struct *rows,
                    int count) {
    if (goal && fmpq_mpoly_is_zero(goal, A->ring))
        return true;
    locus s = {.A = A};
    for (int i = 0; i < count; i++)
        add_row(&s, rows + i);
    fmpq_mpoly_t scratch;
    fmpq_mpoly_factor_t factors;
    fmpq_mpoly_init(scratch, A->ring), fmpq_mpoly_factor_init(factors, A->ring);
    const fmpq_mpoly_struct *equation = find_equation(&s, scratch);
    bool holds = equation && (A->work -= WORK_OF_EQUATION) > 0 &&
                 fmpq_mpoly_factor(factors, equation, A->ring);
    /* At each point of the set one factor is zero. A constant has none. */
    for (slong i = 0; holds && goal && i < factors->num; i++)
        holds = fmpq_mpoly_divides(scratch, goal, factors->poly + i, A->ring) ||
                (is_reducible(A, goal, factors->poly + i) &&
                 vanishes_with(&s, goal, factors->poly + i));
    fmpq_mpoly_clear(scratch, A->ring), fmpq_mpoly_factor_clear(factors, A->ring);
    for (int i = 0; i < s.count; i++)
        fmpq_mpoly_clear(s.rows + i, A->ring);
    return holds;
}
