/* A program of the cells on one stencil at a time, far beyond the precision of doubles. */
#ifndef SEARCH_DIAGNOSIS_PROBER_H
#define SEARCH_DIAGNOSIS_PROBER_H

#include "numerics/generator/generator.h"

enum { PROBER_BITS = 2400, PROBER_OUTPUTS = 256 };
/* A radius that only a kink or a singularity can be felt within. */
#define VANISHING 0x1p-1000

typedef struct {
    slong inputs, outputs;
    engine engine;
    machine *machine;
    vec slots;
    fmpq_t parameter;
    arb_ptr value; /* the outputs of the last run; not finite where undefined */
} prober;

/* Clear the prober even if this fails. */
bool prober_init(prober *probe, const generator *g, const program *code, slong outputs);
/* For h, then its 2p + 1 slopes. */
bool prober_init_slopes(prober *probe, const generator *g);
void prober_clear(prober *probe);

/* Encloses the outputs within `radius` of z + offset, a sum that is not rounded to doubles.
 * `offset` may be NULL. Returns the widest enclosure: INFINITY if any is undefined. */
double prober_run(prober *probe, const double *z, const double *offset, double radius);

#endif
