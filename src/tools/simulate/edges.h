/* Formulas with the arguments of g, at every cell edge of a finite grid, in doubles. A state holds
 * component a of cell i at i n + a, for i = -p..cells+p-1. Edge i is on the left of cell i. */
#ifndef TOOLS_SIMULATE_EDGES_H
#define TOOLS_SIMULATE_EDGES_H

#include "numerics/float_machine.h"
#include "trusted/lang/problem.h"

typedef struct {
    slong n, p, cells, count;
    program *code;
    float_machine *run;
    double *lanes;   /* the state, one component after another */
    double **values; /* [formula][edge], for the edges 0..cells */
} edge_formulas;

/* Clear them even if this fails. */
bool edges_init(edge_formulas *e, const problem *pr, const node *formulas, slong count, slong cells,
                fault *why);
/* Does nothing to {0}. */
void edges_clear(edge_formulas *e);
void edges_run(edge_formulas *e, const double *state);

#endif
