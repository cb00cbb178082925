/* One row of an Euler step, as programs: Lemma 1 of docs/theory/trapping.md.
 *
 * With the cells z_l = middle_l + rate_l tau + e_{l+1} - e_l for l < 2p, the row is
 *     F(e, tau) = e_p + step (flux(z) - offset) - trend tau.
 * An `if` that may jump is read as a free choice between its branches, wherever its condition may
 * vanish on the box in hand. */
#ifndef TRUSTED_PROOF_TRAPPING_ROW_H
#define TRUSTED_PROOF_TRAPPING_ROW_H

#include "trusted/interval/program.h"
#include "trusted/lang/problem.h"

enum { MAX_ROW_VARIABLES = 2 * MAX_HALF_STENCIL + 2, MAX_ROW_DATA = 4 * MAX_HALF_STENCIL + 4 };

/* The inputs are the variables e_0..e_2p and tau; the data, which are these three, the 2p middles
 * and the 2p rates; then t and the entries of theta. Last comes one for each jump: for `on_box` a
 * factor of its condition, 1 or else 0 to leave the choice free, and for `at_point` the condition.
 */
enum { DATUM_STEP, DATUM_OFFSET, DATUM_TREND, DATUM_MIDDLES };
static inline int row_variables(slong p) {
    return (int)(2 * p + 2);
}
static inline int row_data(slong p) {
    return (int)(4 * p + DATUM_MIDDLES);
}
/* A flux may use this input as t, and those after it as theta. */
static inline int row_scale_input(slong p) {
    return row_variables(p) + row_data(p);
}

/* The outputs of `on_box`: F, its slopes in the variables, and the conditions of the jumps. */
enum { OUTPUT_VALUE, OUTPUT_SLOPES, MAX_JUMPS = 64 };

typedef struct {
    slong p;
    int thetas, jumps;
    uint64_t tame; /* the jumps at which a free choice costs little */
    program *on_box;
    program *at_point; /* F, with the conditions as inputs */
} row_formula;

/* `flux` has the inputs z_0..z_{2p-1}. Clear the formula even if this fails. */
bool row_formula_init(row_formula *f, graph *g, node flux, slong p, int thetas, fault *why);
void row_formula_clear(row_formula *f);

static inline int row_inputs(const row_formula *f) {
    return row_scale_input(f->p) + 1 + f->thetas + f->jumps;
}
static inline int row_outputs(const row_formula *f) {
    return OUTPUT_SLOPES + row_variables(f->p) + f->jumps;
}

#endif
