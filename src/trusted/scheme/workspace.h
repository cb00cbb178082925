/* A problem's formulas and their derivatives on constant data, as exact constants. They are built
 * in a graph of their own, so that running into its limits harms nobody else. See
 * docs/theory/far-field.md. */
#ifndef TRUSTED_SCHEME_WORKSPACE_H
#define TRUSTED_SCHEME_WORKSPACE_H

#include "trusted/interval/sign.h"
#include "trusted/lang/problem.h"

typedef struct {
    graph *g; /* NULL if memory ran out; the caller frees it */
    parameter_range range;
    slong budget; /* for signs */
    int components;
} workspace;

workspace workspace_new(const problem *pr);
/* Node `n` of another graph. */
node workspace_copy(workspace *w, const graph *from, node n);
/* The constant `n`: as a fraction, if an enclosure suggests one and algebra confirms it. */
node workspace_fraction(workspace *w, node n);
/* `n` with every argument at the vector `state`, simplified. NO_NODE unless that is defined over
 * the whole range. */
node workspace_value(workspace *w, node n, const node *state);
/* The derivative of `n` in one input there, if `n` has a value there. NO_NODE unless it is defined,
 * and depends on no hull of two slopes. */
node workspace_slope(workspace *w, node n, int input, const node *state);

#endif
