/* A private copy of part of a graph, evaluated one value at a time in the Arb engine. */
#ifndef TRUSTED_INTERVAL_FORMULA_H
#define TRUSTED_INTERVAL_FORMULA_H

#include "trusted/expr/graph.h"
#include "trusted/interval/engine.h"

typedef struct {
    graph_op op;
    node operand[3]; /* earlier terms, or NO_NODE */
    int32_t index;
    bool parametric; /* depends on the parameter */
    bool variable;   /* depends on an input, or on an unknown that no root binds */
    fmpq value;
} term;

typedef struct formula {
    term *terms;
    node *outputs;
    size_t count, output_count;
} formula;

/* False if memory ran out; clear it either way. */
bool formula_extract(formula *f, const graph *g, const node *outputs, size_t count);
void formula_clear(formula *f);

/* One thread's values of a formula. It must not move once initialised. */
typedef struct evaluation {
    const formula *f;
    engine e;
    vec values, slopes; /* of each term; variable terms are scratch for the search for zeros */
    vec results;        /* of each output */
    vec scratch;
    const fmpq *lo, *hi; /* the parameter's range during an evaluation, or NULL */
    long budget;         /* terms that searches for zeros may still evaluate */
    const char *failure; /* the cause of the first undefined term */
} evaluation;

/* Sets the value of term i, an operation, from its operands' values. */
void evaluation_apply(evaluation *v, node i);

#endif
