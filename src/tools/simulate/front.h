/* The second dimension of a run with a wave number: rows of cells that repeat along the front. */
#ifndef TOOLS_SIMULATE_FRONT_H
#define TOOLS_SIMULATE_FRONT_H

#include "tools/simulate/edges.h"

/* Start from {0}. */
typedef struct {
    slong rows; /* one period of the wave; 1 without a wave number */
    double wave_number;
    edge_formulas flux; /* lambda g_y */
    double *column;
} front;

/* Clear it even if this fails. */
bool front_init(front *f, const problem *pr, fault *why);
void front_clear(front *f);
/* Adds the change that the flux in y makes to one column of cells in an Euler step. In both arrays
 * the rows are `stride` apart. False if the flux is not finite. */
bool front_change(double *change, front *f, const double *u, slong stride);

#endif
