/* The largest and the least value of a row on a box, by branch and bound: Lemma 1 of
 * docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_EXTREMES_H
#define TRUSTED_PROOF_TRAPPING_EXTREMES_H

#include "trusted/base/context.h"
#include "trusted/proof/trapping/row.h"

enum { ROW_GROUP = 32 }; /* the tasks that are worked on together */

typedef struct {
    double lo[MAX_ROW_DATA], hi[MAX_ROW_DATA]; /* of the data, and then of t */
    double radius[MAX_ROW_VARIABLES];          /* the box is |variable k| <= radius[k] */
    double leeway[2]; /* by which each bound may be too wide; 0 for a share of the row */
    double bound[2];  /* the result: upper bounds of F and of -F; INFINITY if F may be undefined */
} row_task;

/* One thread's means of bounding a formula, which must outlive it. */
typedef struct row_solver row_solver;
row_solver *row_solver_new(const row_formula *f, const engine *e, fault *why);
void row_solver_free(row_solver *s);

/* Sets each task's bounds. They are true for any `tolerance`. The work on a row stops once they are
 * sharp to that share of its radius, or at a limit that grows as the tolerance falls. */
bool row_solver_bound(row_solver *s, row_task *tasks, size_t count, double tolerance,
                      const context *ctx, fault *why);

/* Sets each task's trend, from zero, to a guess at the slope of F in tau. */
void row_solver_guess_trends(row_solver *s, row_task *tasks, size_t count);

#endif
