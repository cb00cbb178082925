#include "lang/sign.h"

#include "arith/program.h"

enum { PRECISION = 128, HIGH_PRECISION = 2048, MAX_BISECTIONS = 24, MAX_ENCLOSURES = 100 };

static int sign_at(const graph *g, node n, const fmpq *lo, const fmpq *hi, slong precision) {
    fault ignored;
    arb_t value;
    arb_init(value);
    bool known = constant_enclose(value, g, n, lo, hi, precision, &ignored) && arb_is_finite(value);
    int sign = known ? arb_is_positive(value) - arb_is_negative(value) : 0;
    arb_clear(value);
    return sign;
}

static int sign_between(const graph *g, node n, const fmpq *lo, const fmpq *hi, int depth,
                        int *budget) {
    int sign = --*budget < 0 ? 0 : sign_at(g, n, lo, hi, PRECISION);
    if (sign || *budget < 0 || depth == MAX_BISECTIONS)
        return sign;
    fmpq_t middle;
    fmpq_init(middle);
    fmpq_add(middle, lo, hi);
    fmpq_div_2exp(middle, middle, 1);
    sign = sign_between(g, n, lo, middle, depth + 1, budget);
    if (sign && sign != sign_between(g, n, middle, hi, depth + 1, budget))
        sign = 0;
    fmpq_clear(middle);
    return sign;
}

int sign_of(const graph *g, node n, parameter_range range) {
    if (n == NO_NODE)
        return 0;
    if (graph_value(g, n))
        return fmpq_sgn(graph_value(g, n));
    int budget = MAX_ENCLOSURES;
    if (graph_get(g, n).uses & USES_PARAMETER)
        return sign_between(g, n, range.lo, range.hi, 0, &budget);
    int sign = sign_at(g, n, NULL, NULL, PRECISION);
    return sign ? sign : sign_at(g, n, NULL, NULL, HIGH_PRECISION);
}
