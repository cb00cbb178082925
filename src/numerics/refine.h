/* The cells of a certified shock, as the JSON list [{"j": 0, "lo": "...", "hi": "..."}, ...] with
 * decimals rounded outwards. The refinement is untrusted: trusted/scheme/enclose.h proves every
 * bound. `parameter` is NULL if the problem has none. */
#ifndef NUMERICS_REFINE_H
#define NUMERICS_REFINE_H

#include "trusted/base/context.h"
#include "trusted/scheme/ball.h"

#include <jansson.h>

enum { MAX_REFINE_DIGITS = 10000 };

/* Each hi - lo is below 10^-digits min(1, |u- - u+|). The list covers |j| <= 5 and every cell that
 * differs from its end state by more than that. */
json_t *refine_cells(const shock_ball *ball, const fmpq *parameter, slong digits,
                     const context *ctx, fault *why);

/* The certified band itself, without refinement, over the ball's window. Cheap: for plots. */
json_t *refine_band(const shock_ball *ball, const fmpq *parameter, fault *why);

#endif
