/* One certified shock, from whichever kind of ball its theorem has. */
#ifndef TOOLS_REPORT_LOCATED_H
#define TOOLS_REPORT_LOCATED_H

#include "tools/report/cells.h"
#include "trusted/cert/verifier.h"

typedef struct {
    bool standing;
    shock_ball ball;
    system_ball standing_ball;
    const fmpq *parameter;
    /* For a theorem that traps orbits, in place of a ball; otherwise `record` is NULL. */
    const void *state;
    const cert_record *record;
    const fmpq *q;
} located_shock;

static inline bool encloses_shocks(const cert_method *method) {
    return method->locate || method->locate_system || method->traps;
}

/* Whether the checked record covers q and the parameter, which is NULL if there is none. If so,
 * clear `out` before the method's state ends. */
bool shock_locate(located_shock *out, const void *state, const cert_record *r, const fmpq_t q,
                  const fmpq *parameter);
void located_clear(located_shock *s);
/* As in cells.h. */
json_t *located_refined(const located_shock *s, slong digits, const context *ctx, fault *why);
json_t *located_enclosed(const located_shock *s, fault *why);

#endif
