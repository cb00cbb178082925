/* One row of an Euler step, as programs: Lemma 1 of docs/theory/trapping.md.
 *
 * With the cells z_l = middle_l + rate_l tau + e_{l+1} - e_l for l < 2p, the row is
 *     F(e, tau, w) = e_p + step (flux(z) - offset) - trend tau.
 * A *jump* is an `if` whose branches b and c need not meet. It has an input `mode`: at -1 it is b,
 * at 1 it is c, and at 0 it is the mixture b + w (c - b). So F is free of jumps. */
#ifndef TRUSTED_PROOF_TRAPPING_ROW_H
#define TRUSTED_PROOF_TRAPPING_ROW_H

#include "trusted/interval/program.h"
#include "trusted/lang/problem.h"

enum {
    MAX_ROW_VARIABLES = 2 * MAX_HALF_STENCIL + 2,
    MAX_ROW_DATA = 4 * MAX_HALF_STENCIL + 4,
    MAX_JUMPS = 64
};

/* The inputs, in order: the variables e_0..e_2p and tau; the data, which are these three, the 2p
 * middles and the 2p rates; t and the entries of theta; and each jump's w and mode. */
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

typedef struct {
    slong p;
    int thetas, jumps;
    uint64_t tame;   /* the jumps at which the wrong branch does little harm */
    program *on_box; /* F; its slopes in the variables, then in each w; the jumps' conditions */
    program *value;  /* F */
} row_formula;

/* `flux` has the inputs z_0..z_{2p-1}. Clear the formula even if this fails. */
bool row_formula_init(row_formula *f, graph *g, node flux, slong p, int thetas, fault *why);
void row_formula_clear(row_formula *f);

/* The input w of a jump. Its mode is the next. */
static inline int row_jump_input(const row_formula *f, int jump) {
    return row_scale_input(f->p) + 1 + f->thetas + 2 * jump;
}
static inline int row_outputs(const row_formula *f) {
    return 1 + row_variables(f->p) + 2 * f->jumps;
}

#endif
