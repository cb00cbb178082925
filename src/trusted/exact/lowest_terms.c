#include "trusted/exact/lowest_terms.h"

#include <flint/fmpz_poly_q.h>
#include <stdlib.h>

enum { MOST_TERMS = 64, MOST_BITS = 1024, HIGHEST_POWER = 16 };

static bool is_small(const fmpz_poly_t p) {
    return fmpz_poly_length(p) <= MOST_TERMS && FLINT_ABS(fmpz_poly_max_bits(p)) <= MOST_BITS;
}

/* Sets `out`, which is 0, to the value of `n` from its operands'. False if it has none here. */
static bool evaluate(fmpz_poly_q_t out, const graph *g, node n, const fmpz_poly_q_t a,
                     const fmpz_poly_q_t b) {
    graph_node x = graph_get(g, n);
    if (x.op == OP_RATIONAL) {
        fmpz_poly_set_fmpz(out->num, fmpq_numref(graph_value(g, n)));
        fmpz_poly_set_fmpz(out->den, fmpq_denref(graph_value(g, n)));
    } else if (x.op == OP_PARAMETER) {
        fmpz_poly_set_coeff_si(out->num, 1, 1);
    } else if (x.op == OP_NEG) {
        fmpz_poly_q_neg(out, a);
    } else if (x.op == OP_POW && x.index <= HIGHEST_POWER) {
        fmpz_poly_q_pow(out, a, (ulong)x.index);
    } else if (x.op == OP_ADD || x.op == OP_SUB) {
        (x.op == OP_ADD ? fmpz_poly_q_add : fmpz_poly_q_sub)(out, a, b);
    } else if (x.op == OP_MUL) {
        fmpz_poly_q_mul(out, a, b);
    } else if (x.op == OP_DIV && !fmpz_poly_q_is_zero(b)) {
        fmpz_poly_q_div(out, a, b);
    } else {
        return false;
    }
    return is_small(out->num) && is_small(out->den);
}

static node by_horner(graph *g, const fmpz_poly_t p) {
    SCOPED(fmpq, coefficient);
    node sum = graph_fraction(g, 0, 1);
    for (slong k = fmpz_poly_degree(p); k >= 0; k--) {
        fmpz_poly_get_coeff_fmpz(fmpq_numref(coefficient), p, k);
        sum = graph_mul(g, sum, graph_leaf(g, OP_PARAMETER));
        sum = graph_add(g, sum, graph_rational(g, coefficient));
    }
    return sum;
}

node lowest_terms(graph *g, node n) {
    size_t count = 0, done = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, g, n, 0);
    fmpz_poly_q_struct *values = list ? calloc(count, sizeof *values) : NULL;
    bool ok = values != NULL;
    for (; ok && done < count; done++) {
        graph_node x = graph_get(g, list[done]);
        fmpz_poly_q_init(values + done);
        ok = evaluate(values + done, g, list[done],
                      values + FLINT_MAX(graph_position(list, count, x.a), 0),
                      values + FLINT_MAX(graph_position(list, count, x.b), 0));
    }
    if (ok) {
        node top = by_horner(g, values[count - 1].num);
        n = graph_div(g, top, by_horner(g, values[count - 1].den));
    }
    for (size_t i = 0; i < done; i++)
        fmpz_poly_q_clear(values + i);
    free(values), free(list);
    return n;
}
