/* The residual (3.12) and the bound of Lemma 4.1, for every sample of a piece. */
#ifndef TRUSTED_PROOF_JIANG_YU_MEASURE_H
#define TRUSTED_PROOF_JIANG_YU_MEASURE_H

#include "trusted/proof/jiang_yu/witness.h"
#include "trusted/scheme/model.h"

/* An upper bound over all samples, +inf if there is none, and the sample that needs it. */
typedef struct {
    double value;
    slong sample;
} jy_peak;

typedef struct {
    jy_peak residual; /* ||E|| */
    jy_peak norm;     /* 1 - delta: the right side of (4.3) */
    jy_peak top, dip; /* u_j and -u_j, over all cells */
} jy_measures;

/* For a standing shock and the Euler step. With `residual_only`, the other bounds are left as they
 * were. Without it, a residual of at most the setup's Y need not be sharp, and rests on g having a
 * continuous derivative between the samples' states. */
bool jy_measure(jy_measures *out, const model *m, const jy_setup *s, const jy_piece *piece,
                const engine *e, bool residual_only, fault *why);
/* The same, but no bound falls below the value that it has. That spares the work of a sharp one. */
bool jy_raise(jy_measures *out, const model *m, const jy_setup *s, const jy_piece *piece,
              const engine *e, bool residual_only, fault *why);

#endif
