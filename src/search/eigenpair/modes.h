/* Eigenvalues and modes of a shock's linearised flow, in floating point. */
#ifndef SEARCH_EIGENPAIR_MODES_H
#define SEARCH_EIGENPAIR_MODES_H

#include "numerics/eigenvalues.h"
#include "trusted/proof/eigenpair/flow.h"
#include "trusted/proof/eigenpair/witness.h"

enum { MAX_GUESSES = 24 };

/* The midpoint of a linear_flow, with each component in units of its size. */
typedef struct {
    slong n, p, K;
    double complex *entries; /* in the order of the flow's lanes */
    const double *size;
    double speed; /* the largest entry */
    bool real;
    step_kind stepping;
    double lambda, stability[MAX_STAGES + 1];
    const context *ctx;
} float_flow;

/* Clear it even if this fails. */
bool float_flow_init(float_flow *out, const linear_flow *f, const standing_setup *setup,
                     const double *size, fault *why);
void float_flow_clear(float_flow *f);
/* |z| - 1, or Re nu for the flow itself. */
double growth_of(const float_flow *f, double complex nu);

/* Eigenvalues on the cells |j| <= half that grow or nearly do, the most promising first. */
bool modes_guess(double complex guesses[MAX_GUESSES], int *count, const float_flow *f, slong half,
                 fault *why);

typedef enum {
    MODE_FOUND,
    MODE_DAMPED,   /* it does not grow */
    MODE_SPREAD,   /* it grows, but fills any window, as waves of the far field do */
    MODE_TOO_WIDE, /* it grows and decays, too slowly for the widest window */
} mode_kind;

/* Follows a guess to wider windows. For MODE_FOUND it fills in all of the witness but the spread
 * and the cuts; the mode is cut off where it falls to `accuracy`. */
bool mode_refine(eigen_witness *w, mode_kind *kind, const float_flow *f, double complex guess,
                 slong half, double accuracy, fault *why);

#endif
