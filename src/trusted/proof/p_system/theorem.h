/* Hoff's schemes for the p-system. The unknowns of a step are u_j, v_j for j = 1..cells-1. */
#ifndef TRUSTED_PROOF_P_SYSTEM_THEOREM_H
#define TRUSTED_PROOF_P_SYSTEM_THEOREM_H

#include "trusted/base/context.h"
#include "trusted/proof/bounded/stencil.h"

enum { MAX_RUN_PRECISION = 4096 };

/* The data are the state before the step, at first the initial one: u_j for j = 0..cells-1, then
 * v_j likewise. The two ends are equal, so j = 0 stands for both. Clear it even if this fails. */
bool p_system_stencil(stencil *s, const problem *pr, fault *why);

/* Proves dt <= dt_limit and dx <= dx_limit. */
bool p_system_mesh(const problem *pr, fault *why);

typedef struct {
    slong steps;       /* those that passed, also after a failure */
    double margin;     /* at most G(v) - |u|, in every cell at every step */
    arf_struct drop;   /* at most the fall of the energy in each step */
    arf_struct energy; /* at least the last energy */
} run_bounds;

void run_bounds_init(run_bounds *b);
void run_bounds_clear(run_bounds *b);

/* Proves the mesh conditions, and that each step has a solution with no other within r, which is
 * inside S_c, has v <= v_max and has less energy than the one before. The data of `w` go from the
 * initial state to the last. `out` must be fresh. */
bool p_system_prove(run_bounds *out, assembly *w, const fmpq_t r, const fmpq_t v_max,
                    const context *ctx, fault *why);

#endif
