/* Narrowing the enclosure of a certified standing shock. The refinement is untrusted:
 * trusted/scheme/system_ball.h proves every bound. */
#ifndef NUMERICS_SYSTEM_REFINE_H
#define NUMERICS_SYSTEM_REFINE_H

#include "trusted/scheme/system_ball.h"

/* Enclosures of the cell values. Start from {0}. */
typedef struct {
    layout rows;
    arb_ptr U;
} system_enclosure;

void system_enclosure_clear(system_enclosure *e);
/* What the ball itself proves, on at least the cells |j| <= half. */
bool system_enclose(system_enclosure *out, const system_ball *ball, slong half, fault *why);
/* The same, with every radius below 2^-bits. The cells outside are that near their end states. */
bool system_refine(system_enclosure *out, const system_ball *ball, slong half, double bits,
                   const context *ctx, fault *why);

#endif
