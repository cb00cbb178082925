/* The cells of a certified shock, as the JSON list [{"j": 0, "lo": "...", "hi": "..."}, ...] with
 * decimals rounded outwards. `parameter` is NULL if the problem has none. */
#ifndef TOOLS_REPORT_CELLS_H
#define TOOLS_REPORT_CELLS_H

#include "trusted/base/context.h"
#include "trusted/scheme/ball.h"

#include <jansson.h>

enum { MAX_REFINE_DIGITS = 10000 };

/* Each hi - lo is below 10^-digits min(1, |u- - u+|). The list covers |j| <= 5 and every cell that
 * differs from its end state by more than that. */
json_t *cells_refined(const shock_ball *ball, const fmpq *parameter, slong digits,
                      const context *ctx, fault *why);

/* The certificate's own enclosure, without refinement, over the ball's window. Cheap: for plots. */
json_t *cells_enclosed(const shock_ball *ball, const fmpq *parameter, fault *why);

#endif
