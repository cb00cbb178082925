/* A problem's formulas on constant data, and at one value of the parameter. */
#ifndef TRUSTED_SCHEME_CONSTANTS_H
#define TRUSTED_SCHEME_CONSTANTS_H

#include "trusted/interval/program.h"
#include "trusted/lang/problem.h"

enum { CONSTANT_PRECISION = 320 };

/* `n` with every input replaced by `u`. */
static inline node on_constant_data(const problem *pr, node n, node u) {
    node from[2 * MAX_HALF_STENCIL], to[2 * MAX_HALF_STENCIL];
    for (int i = 0; i < 2 * pr->shock.p; i++) {
        from[i] = graph_input(pr->graph, i);
        to[i] = u;
    }
    return graph_substitute(pr->graph, n, from, to, 2 * (size_t)pr->shock.p);
}

/* The constant `n` with the parameter, if there is one, at `value`. */
static inline node at_parameter(const problem *pr, node n, const fmpq *value) {
    if (!value)
        return n;
    node from = graph_leaf(pr->graph, OP_PARAMETER), to = graph_rational(pr->graph, value);
    return graph_substitute(pr->graph, n, &from, &to, 1);
}

static inline bool enclose_at(arb_t out, const problem *pr, node n, const fmpq *value, fault *why) {
    n = at_parameter(pr, n, value);
    return graph_ok(pr->graph, why) &&
           constant_enclose(out, pr->graph, n, NULL, NULL, CONSTANT_PRECISION, why);
}

#endif
