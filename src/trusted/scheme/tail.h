/* A step where the state is all but an end state: "Evaluating the profile" in
 * docs/theory/travelling.md. */
#ifndef TRUSTED_SCHEME_TAIL_H
#define TRUSTED_SCHEME_TAIL_H

#include "trusted/scheme/model.h"

/* Let row j lie on the tail's side with |j| > R, the model's reach, and let |x_{j+k}| <= limit for
 * all |k| <= R. Then row j of the step's result lies in sum_k stencil[R + k] x_{j+k}. */
typedef struct {
    slong reach;
    arb_ptr stencil;
    mag_t limit;
} linear_tail;

/* The limit is zero, and so is the stencil. */
void tail_init(linear_tail *t, const model *m);
void tail_clear(linear_tail *t);
/* From the slopes for all z within 2^-bits of the end state on this side, -1 or 1. The limit is
 * zero if they are undefined. `parameter` is NULL if the problem has none. */
bool tail_enclose(linear_tail *t, const model *m, const fmpq *parameter, slong side, slong bits,
                  fault *why);

#endif
