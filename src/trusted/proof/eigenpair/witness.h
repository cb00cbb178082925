/* The witness that the linearised flow has an eigenvalue (docs/theory/eigenpair.md). */
#ifndef TRUSTED_PROOF_EIGENPAIR_WITNESS_H
#define TRUSTED_PROOF_EIGENPAIR_WITNESS_H

#include "trusted/proof/standing/piece.h"

enum { MAX_CUTS = 1024 };

/* The eigenvalue is nu + delta, and the mode is near w + delta w'. */
typedef struct {
    slong parts;   /* 1 if all is real; 2 for real and imaginary parts */
    double nu[2];  /* by part */
    double spread; /* d: bounds each part of delta */
    site pin;      /* where the mode equals w exactly */
    double kappa;  /* the weight of that condition */
    slong J, reach, cuts;
    fmpq_t weight;                 /* the radii fall by it a cell, from cell 0 on */
    double radius[MAX_COMPONENTS]; /* in cell 0, of both parts */
    double *mode, *drift;          /* w and w', in the layout {parts, n, J} */
} eigen_witness;

void eigen_witness_init(eigen_witness *w);
/* Zeroed arrays for the parts and the window set, in place of any earlier ones. */
bool eigen_witness_allocate(eigen_witness *w, slong n, fault *why);
/* Initialises the witness, from a whole object. Clear it even if this fails. */
bool eigen_witness_decode(eigen_witness *w, const system_model *m, const json_t *object,
                          fault *why);
void eigen_witness_clear(eigen_witness *w);

/* The pinned entry's place in `mode` and `drift`. */
static inline slong eigen_pin(const eigen_witness *w, slong n, slong part) {
    return layout_index((layout){w->parts, n, w->J}, (site){part, w->pin.component, w->pin.j});
}

#endif
