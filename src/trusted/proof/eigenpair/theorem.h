/* Theorem 1 of docs/theory/eigenpair.md, on one piece. */
#ifndef TRUSTED_PROOF_EIGENPAIR_THEOREM_H
#define TRUSTED_PROOF_EIGENPAIR_THEOREM_H

#include "trusted/proof/eigenpair/witness.h"
#include "trusted/proof/standing/theorem.h"

/* Of one time step, or of the flow for `semi_discrete`. Doubles alone. */
typedef struct {
    double ends[4]; /* of the real part, then of the imaginary part */
    double growth;  /* at most the modulus less 1; for the flow, the real part */
} eigenvalue_box;

typedef struct {
    standing_summary shock;
    eigenvalue_box eigenvalue;
} eigen_summary;

/* True only if the shock exists at every point of the piece, and its linearised step has an
 * eigenvalue in the box, with a decaying mode and a positive growth. */
bool eigen_check(eigen_summary *out, const standing_setup *setup, const standing_piece *p,
                 const eigen_witness *w, fault *why);

/* Two of its steps. The least spread that the theorem takes, if the pinned equation's solution is
 * within `error` radii of its candidate at the pin; it may be infinite. */
double eigen_spread_needed(const eigen_witness *w, slong n, double error);
/* Encloses the step's eigenvalue for every nu + delta. Refuses unless the growth is positive. */
bool eigen_step(eigenvalue_box *out, const problem *pr, const standing_piece *p,
                const eigen_witness *w, fault *why);

#endif
