#include "trusted/interval/sign.h"

#include "trusted/interval/constant.h"

#include <stdlib.h>

enum { PRECISION = 128, HIGH_PRECISION = 2048, MAX_BISECTIONS = 24 };
/* An enclosure costs one for each node, and more for a root, at high precision, and if it
 * fails, as a search for a root may first run to its own limit. */
enum { COST_OF_FAILURE = 2000 };
enum { COST_OF_CALL = 20, COST_FACTOR_OF_ROOT = 20, COST_FACTOR_OF_PRECISION = 16 };

typedef struct {
    const graph *g;
    node n;
    slong cost, *budget;
} sign_question;

static slong cost_of(const graph *g, node n) {
    size_t count = 0;
    node *nodes = graph_reach(&count, g, n, 0);
    slong factor = 1;
    for (size_t i = 0; nodes && i < count; i++)
        factor += graph_get(g, nodes[i]).op == OP_ROOT ? COST_FACTOR_OF_ROOT : 0;
    free(nodes);
    return factor * (slong)count + COST_OF_CALL;
}

static int sign_at(const sign_question *q, const fmpq *lo, const fmpq *hi, slong precision) {
    *q->budget -= q->cost * (precision > PRECISION ? COST_FACTOR_OF_PRECISION : 1);
    fault ignored;
    SCOPED(arb, value);
    bool known = *q->budget >= 0 &&
                 constant_enclose(value, q->g, q->n, lo, hi, precision, &ignored) &&
                 arb_is_finite(value);
    *q->budget -= known ? 0 : COST_OF_FAILURE;
    return known ? arb_is_positive(value) - arb_is_negative(value) : 0;
}

static int sign_between(const sign_question *q, const fmpq *lo, const fmpq *hi, int depth) {
    int sign = sign_at(q, lo, hi, PRECISION);
    if (sign || depth == MAX_BISECTIONS || !sign_at(q, lo, lo, PRECISION))
        return sign;
    SCOPED(fmpq, middle);
    fmpq_add(middle, lo, hi);
    fmpq_div_2exp(middle, middle, 1);
    sign = sign_between(q, lo, middle, depth + 1);
    if (sign && sign != sign_between(q, middle, hi, depth + 1))
        sign = 0;
    return sign;
}

int sign_within(slong *budget, const graph *g, node n, parameter_range range) {
    if (n == NO_NODE)
        return 0;
    if (graph_value(g, n))
        return fmpq_sgn(graph_value(g, n));
    sign_question q = {g, n, cost_of(g, n), budget};
    if (graph_get(g, n).uses & USES_PARAMETER)
        return sign_between(&q, range.lo, range.hi, 0);
    int sign = sign_at(&q, NULL, NULL, PRECISION);
    return sign ? sign : sign_at(&q, NULL, NULL, HIGH_PRECISION);
}

int sign_of(const graph *g, node n, parameter_range range) {
    slong budget = SIGN_BUDGET;
    return sign_within(&budget, g, n, range);
}
