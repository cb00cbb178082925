/* Hoff's region S_c: |u| <= G(v), where G is the integral of sqrt(-p') from c to v. */
#ifndef TRUSTED_PROOF_P_SYSTEM_REGION_H
#define TRUSTED_PROOF_P_SYSTEM_REGION_H

#include "trusted/proof/bounded/stencil.h"

enum { REGION_PARTS = 8192 };

/* G(v) >= floor[i] for from[i] <= v <= v_max. */
typedef struct {
    double from[REGION_PARTS + 1], floor[REGION_PARTS + 1], v_max;
} region;

/* Proves that p is C2 on [c, v_max], with p' < 0 < p''. */
bool region_init(region *S, const problem *pr, const fmpq_t v_max, fault *why);
/* Proves G(v) > |u| and v <= v_max for j = 0..n-1, and lowers `margin` to a lower bound of
 * G(v) - |u|. */
bool region_holds(double *margin, const region *S, const engine *e, vec u, vec v, slong n,
                  fault *why);

#endif
