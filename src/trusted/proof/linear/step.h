/* Lemma 3 of docs/theory/linear-stability.md: the linearised step in weighted fields, enclosed for
 * all shocks in some boxes. */
#ifndef TRUSTED_PROOF_LINEAR_STEP_H
#define TRUSTED_PROOF_LINEAR_STEP_H

#include "trusted/proof/line/banded.h"
#include "trusted/proof/linear/fields.h"
#include "trusted/scheme/rows.h"

/* The radii of the incoming fields fall by `falls` a cell, and the others grow by `grows`. */
typedef struct {
    fmpq_t falls, grows; /* at least 1 */
    double basis[MAX_COMPONENTS * MAX_COMPONENTS];
    double radius[MAX_COMPONENTS]; /* of each field in row 0; positive */
} side_norm;

/* Which step is enclosed, and in what units. */
typedef struct {
    side_norm sides[2];
    slong K;      /* on each side, the cells |j| >= K share one box */
    fmpq_t euler; /* dt/dx of an auxiliary Euler step; 0 for the problem's own step */
} linear_norm;

void linear_norm_init(linear_norm *norm);
void linear_norm_clear(linear_norm *norm);
/* The factor by which the coupling from outgoing to incoming fields grows in a cell, or 1. */
void tail_rate(fmpq_t out, const side_norm *norm, const end_state *end);

/* One thread's. Every vec here is indexed from row 0. */
typedef struct {
    const flux_slopes *slopes;
    const linear_norm *norm;
    const engine *e;
    slong K, H;
    bool begun;    /* the caller clears this to start a new hull */
    vec *pushes;   /* [switch] */
    vec *switches; /* [switch]: the hull of its values, at the interfaces |j| <= K */
    banded_map map;
    struct linear_scratch *scratch;
} linear_step;

/* For boxes on the window H >= norm->K. Clear it even if this fails. */
bool linear_step_init(linear_step *t, const flux_slopes *s, const linear_norm *norm,
                      const engine *e, slong H, fault *why);
void linear_step_clear(linear_step *t);
/* Reads the norm, and sets the range [lo, hi] of the parameter (both 0 if there is none). */
bool linear_step_bind(linear_step *t, const fmpq *lo, const fmpq *hi, fault *why);
/* Adds the steps of some shocks to the hull. Z, in system_layout(model, H), holds their cell
 * coordinates less those of the end state, which is the right one for j >= 0. Beyond H or -H, the
 * largest sizes in that cell must hold when divided by tail_rate for each cell further out. */
bool linear_step_add(linear_step *t, vec Z, fault *why);
/* Writes the hull to t->map. An entry is infinite where a slope is undefined. */
void linear_step_finish(linear_step *t);

/* From now on switch k takes the side -1 or 1 at the interface |j| < K; 0 sets it free. */
void linear_step_push(linear_step *t, slong k, slong j, int side);
/* Whether the hull of that switch holds 0. */
bool linear_step_undecided(const linear_step *t, slong k, slong j);

#endif
