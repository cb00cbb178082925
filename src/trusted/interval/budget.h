/* How many intervals one check may hold, so that no input can ask for unbounded memory. */
#ifndef TRUSTED_INTERVAL_BUDGET_H
#define TRUSTED_INTERVAL_BUDGET_H

#include "trusted/interval/engine.h"

enum { MAX_INTERVALS = 4000000 }; /* of 128 bits */

/* Fewer in proportion at a higher precision, and four times as many in doubles. */
static inline size_t budget_intervals(const engine *e) {
    return e->element_size == sizeof(double) ? (size_t)4 * MAX_INTERVALS
                                             : MAX_INTERVALS / (size_t)((e->precision + 127) / 128);
}

static inline bool budget_allows(const engine *e, size_t count, const char *what, fault *why) {
    return count <= budget_intervals(e) ||
           fault_refuse(
               why, "the %s is too large: it needs %zu intervals, and the limit at %ld bits is %zu",
               what, count, e->precision, budget_intervals(e));
}

#endif
