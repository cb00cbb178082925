/* Narrowing the enclosure of a certified shock. The refinement is untrusted:
 * trusted/scheme/enclose.h proves every bound. */
#ifndef NUMERICS_REFINE_H
#define NUMERICS_REFINE_H

#include "trusted/base/context.h"
#include "trusted/scheme/enclose.h"

#define BITS_PER_DIGIT 3.3219280948873626

/* The least whole e with |midpoint| < 2^e. */
static inline double log2_of(const arb_t x) {
    return (double)arf_abs_bound_lt_2exp_si(arb_midref(x));
}

/* A candidate on a window that widens as its accuracy grows, and the enclosure around it. */
typedef struct {
    enclosure enclosure;
    const shock_ball *ball;
    const fmpq *parameter; /* NULL if the problem has none */
    const context *ctx;
    double gain_per_cell; /* the bits by which the slower tail gains on the weights */
    slong J, bits;
    arb_ptr x;
} refinement;

/* Starts from the ball's centre. Clear the refinement even if this fails. */
bool refinement_init(refinement *r, const shock_ball *ball, const fmpq *parameter,
                     const context *ctx, fault *why);
void refinement_clear(refinement *r);
/* Narrows the enclosure until it settles `places` decimal places of every cell. */
bool refinement_run(refinement *r, slong places, fault *why);

#endif
