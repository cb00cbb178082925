/* Q1: a smoothness indicator that is printed as a quadratic form becomes a sum of squares. */
#include "trusted/rewrite/rules.h"

enum { MAX_VARIABLES = 24, MAX_PIVOT_BITS = 1024 };

/* The sum of entry(i, j) x_i x_j, with a symmetric matrix. */
typedef struct {
    linear variables;
    fmpq *entries;
} form;

static fmpq *entry(const form *q, int i, int j) {
    return q->entries + (ptrdiff_t)i * MAX_VARIABLES + j;
}

/* Adds scale a b to the form. */
static bool add_product(rewriter *r, form *q, node a, node b, node scale) {
    linear_add(r, &q->variables, a, r->zero), linear_add(r, &q->variables, b, r->zero);
    if (q->variables.count > MAX_VARIABLES)
        return false;
    linear x = q->variables, y = q->variables;
    if (!linear_add(r, &x, a, scale) || !linear_add(r, &y, b, graph_fraction(r->g, 1, 2)))
        return false;
    for (int i = 0; i < x.count; i++)
        for (int j = 0; j < y.count; j++) {
            const fmpq *first = graph_value(r->g, x.by[i]), *second = graph_value(r->g, y.by[j]);
            fmpq_addmul(entry(q, i, j), first, second);
            fmpq_addmul(entry(q, j, i), first, second);
        }
    return true;
}

/* With the largest diagonal entry d = entry(p, p), moves d (sum_j entry(p, j) x_j / d)^2 from the
 * form to the sum. False if d is not positive. */
static bool complete_square(rewriter *r, form *q, node *sum) {
    linear row = q->variables;
    int p = 0;
    for (int i = 0; i < row.count; i++)
        p = fmpq_cmp(entry(q, i, i), entry(q, p, p)) > 0 ? i : p;
    for (int i = 0; i < row.count; i++)
        if (fmpq_sgn(entry(q, p, p)) <= 0 || fmpq_height_bits(entry(q, p, i)) > MAX_PIVOT_BITS)
            return false;
    SCOPED(fmpq, d, share);
    fmpq_set(d, entry(q, p, p));
    for (int i = 0; i < row.count; i++) {
        fmpq_div(share, entry(q, p, i), d);
        row.by[i] = graph_rational(r->g, share);
        for (int j = 0; i != p && j < row.count; j++)
            fmpq_submul(entry(q, i, j), share, entry(q, p, j));
    }
    for (int j = 0; j < row.count; j++)
        fmpq_zero(entry(q, p, j));
    node square = graph_power(r->g, linear_node(r, &row), 2);
    *sum = graph_add(r->g, *sum, graph_mul(r->g, graph_rational(r->g, d), square));
    return true;
}

node rule_squares(rewriter *r, node n) {
    graph *g = r->g;
    linear terms = {0};
    bool ok = linear_add(r, &terms, n, r->one), mixed = false;
    for (int i = 0; ok && i < terms.count; i++) {
        graph_node x = shape_of(r, terms.of[i]);
        mixed = mixed || (x.op == OP_MUL && moves(r, x.a) && moves(r, x.b));
        ok = !moves(r, terms.of[i]) || x.op == OP_MUL || (x.op == OP_POW && x.index % 2 == 0);
    }
    if (!ok || !mixed)
        return n;
    slong size = (slong)MAX_VARIABLES * MAX_VARIABLES;
    form q = {{.whole_cells = true}, _fmpq_vec_init(size)};
    node sum = r->zero;
    for (int i = 0; ok && i < terms.count; i++) {
        graph_node x = shape_of(r, terms.of[i]);
        if (!moves(r, terms.of[i])) {
            sum = graph_add(g, sum, graph_mul(g, terms.by[i], terms.of[i]));
            continue;
        }
        if (x.op == OP_POW)
            x.a = x.b = graph_power(g, x.a, x.index / 2);
        ok = add_product(r, &q, x.a, x.b, terms.by[i]);
    }
    int rank = 0;
    while (ok && complete_square(r, &q, &sum))
        rank++;
    for (slong i = 0; i < size; i++)
        ok = ok && fmpq_is_zero(q.entries + i);
    _fmpq_vec_clear(q.entries, size);
    return ok && 0 < rank && rank < q.variables.count ? sum : n;
}
