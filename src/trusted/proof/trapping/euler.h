/* Rows of an Euler step from tubes: the first half of Lemma 3 in docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_EULER_H
#define TRUSTED_PROOF_TRAPPING_EULER_H

#include "trusted/proof/trapping/extremes.h"
#include "trusted/proof/trapping/setup.h"

/* The share of a row's radius by which its bounds may be too wide, as a rule. */
#define TRAP_TOLERANCE 0x1p-7

typedef struct {
    slong j;
    const tube *x;    /* x[-p..p] hold the rows j - p..j + p */
    tube mass;        /* q */
    bool every_scale; /* in a tail: for the states t x too, 0 < t <= 1, whose image is t `image` */
    tube *image;      /* the result: it holds x_j + step H_j */

    /* These bear only on how sharp the image is. */
    double slope;     /* that it shall have, or NAN for that of the middle state's image */
    double leeway[2]; /* as in a row_task */
} euler_row;

/* One thread's means of bounding such rows. */
typedef struct {
    const trap_setup *setup;
    const context *ctx;
    double tolerance;
    double z_lo, z_hi; /* of all cells that its rows have read */
    row_solver *solvers[FLUX_KINDS];
    row_task *tasks;
} euler_solver;

/* Clear the solver even if this fails. */
bool euler_solver_init(euler_solver *s, const trap_setup *setup, const engine *e,
                       const context *ctx, fault *why);
void euler_solver_clear(euler_solver *s);

/* Proves that the rows are defined, and sets their images. */
bool euler_bound(euler_solver *s, const euler_row *rows, size_t count, fault *why);

/* The task of a row with this kind of flux. False if that flux does not suit the row. */
bool euler_pose(row_task *t, euler_solver *s, const euler_row *row, int kind);

/* The mass after the Euler step. */
static inline tube euler_mass(const trap_setup *s, tube mass) {
    return tube_add(mass, tube_scale(s->step, s->speed));
}

#endif
