#include "search/segments/plan.h"

#include "numerics/progress.h"

#include <math.h>

void rational_between(fmpq *out, const fmpq *lo, const fmpq *hi, slong numerator,
                      slong denominator) {
    fmpq_t share, length;
    fmpq_init(share);
    fmpq_init(length);
    fmpq_set_si(share, numerator, (ulong)denominator);
    fmpq_sub(length, hi, lo);
    fmpq_set(out, lo);
    fmpq_addmul(out, length, share);
    fmpq_clear(share);
    fmpq_clear(length);
}

void plan_advance(segment_plan *plan) {
    plan->planned += (1 - plan->planned) / 16;
    search_progress(plan->ctx, "planning", plan->planned);
}

double plan_decay(const segment_plan *plan, slong j) {
    return pow(j < 0 ? plan->beta : plan->alpha, -fabs((double)j));
}
