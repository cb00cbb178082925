/* The cells of a certified shock, as the JSON list [{"j": 0, "lo": "...", "hi": "..."}, ...] with
 * decimals rounded outwards. `parameter` is NULL if the problem has none. */
#ifndef TOOLS_REPORT_CELLS_H
#define TOOLS_REPORT_CELLS_H

#include "trusted/base/context.h"
#include "trusted/scheme/ball.h"
#include "trusted/scheme/system_ball.h"

#include <jansson.h>

enum { MAX_REFINE_DIGITS = 10000, ALWAYS_LISTED = 5, UNREFINED_PLACES = 18 };

/* Each hi - lo is below 10^-digits min(1, |u- - u+|). The list covers |j| <= 5 and every cell that
 * differs from its end state by more than that. */
json_t *cells_refined(const shock_ball *ball, const fmpq *parameter, slong digits,
                      const context *ctx, fault *why);

/* The same list for a ball that already settles `places` + 2 decimal places. */
json_t *cells_narrowed(const shock_ball *ball, const fmpq *parameter, slong places, fault *why);

/* The certificate's own enclosure, without refinement, over the ball's window. Cheap: for plots. */
json_t *cells_enclosed(const shock_ball *ball, const fmpq *parameter, fault *why);

/* The same two for a standing shock with any number of components. A system's cell has an entry for
 * each, with "component" counted from 1; the jump is that of the first. */
json_t *system_cells_refined(const system_ball *ball, slong digits, const context *ctx, fault *why);
json_t *system_cells_enclosed(const system_ball *ball, fault *why);

/* One entry, to at least `places` decimal places. `component` is 0 for a scalar. */
json_t *cells_entry(slong j, slong component, const arb_t u, slong places);
/* The decimal places that a weak shock needs beyond its digits. */
slong cells_extra_places(const arb_t jump);

#endif
