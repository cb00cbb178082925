/* The wave speeds of a system in doubles, with no guarantee. */
#ifndef NUMERICS_SYSTEM_WAVES_H
#define NUMERICS_SYSTEM_WAVES_H

#include "numerics/system/profile.h"

typedef struct {
    double re[MAX_COMPONENTS], im[MAX_COMPONENTS]; /* by increasing real part */
    double largest;                                /* modulus */
} wave_speeds;

/* The eigenvalues of f'(U). False if that is undefined. */
bool system_wave_speeds(wave_speeds *out, const system_solver *v, const double *U);
/* u- for side 0, and u+ for side 1. */
const double *system_end_state(const system_solver *v, int side);

#endif
