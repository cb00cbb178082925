#include "trusted/proof/line/stated.h"

#include <math.h>

enum { PRECISION = 128 };

double ball_end(const arb_t x, arf_rnd_t direction) {
    SCOPED(arf, end);
    (direction == ARF_RND_CEIL ? arb_get_ubound_arf : arb_get_lbound_arf)(end, x, PRECISION);
    return arf_get_d(end, direction);
}

void least_weighted_radius(arb_t least, const segment_setup *setup, const piece *p) {
    SCOPED(arb, weight, term);
    arb_set_d(least, p->radius[piece_index(p, 0, 0)]);
    for (slong side = -1; side <= 1; side += 2) {
        arb_one(weight);
        for (slong j = 0; j <= p->J; j++) {
            for (slong phase = 0; phase < setup->model.frame.phases; phase++) {
                arb_set_d(term, p->radius[piece_index(p, phase, side * j)]);
                arb_mul(term, term, weight, PRECISION);
                arb_min(least, least, term, PRECISION);
            }
            arb_set_fmpq(term, side < 0 ? setup->beta : setup->alpha, PRECISION);
            arb_mul(weight, weight, term, PRECISION);
        }
    }
}

decimal below_one(double value, double slack) {
    int digits = 5 - (int)log10(fmax(1 - value, 1e-20));
    return decimal_of_double(value + slack * (1 - value), digits, ROUND_UP);
}
