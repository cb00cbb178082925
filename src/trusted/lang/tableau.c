#include "trusted/lang/tableau.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

const tableau *tableau_of(time_method time) {
    static const fmpq euler[] = {{1, 1}};
    static const fmpq rk4[] = {{1, 2}, {0, 1}, {1, 2}, {0, 1}, {0, 1},
                               {1, 1}, {1, 6}, {1, 3}, {1, 3}, {1, 6}};
    static const tableau methods[] = {{"Euler", 1, euler}, {"classical RK4", 4, rk4}};
    assert(time == TIME_EULER || time == TIME_RK4);
    return &methods[time == TIME_RK4];
}

/* One block: the tableau, its entries and its title. */
tableau *tableau_new(fmpq **entries, slong stages, const char *title, size_t title_length) {
    slong count = tableau_position(stages + 1, 0);
    tableau *t = calloc(1, sizeof *t + (size_t)count * sizeof(fmpq) + title_length + 1);
    if (!t)
        return NULL;
    *entries = (fmpq *)(t + 1);
    for (slong i = 0; i < count; i++)
        fmpq_init(*entries + i);
    *t = (tableau){memcpy(*entries + count, title, title_length), stages, *entries};
    return t;
}

void tableau_free(tableau *t) {
    for (slong i = 0; t && i < tableau_position(t->stages + 1, 0); i++)
        fmpq_clear((fmpq *)(t + 1) + i);
    free(t);
}

bool tableau_equal(const tableau *a, const tableau *b) {
    bool same = a->stages == b->stages;
    for (slong i = 0; same && i < tableau_position(a->stages + 1, 0); i++)
        same = fmpq_equal(a->entries + i, b->entries + i);
    return same;
}

void tableau_time(fmpq_t out, const tableau *t, slong i) {
    fmpq_zero(out);
    for (slong k = 0; k < i; k++)
        fmpq_add(out, out, tableau_entry(t, i, k));
}

/* R_i(z) = 1 + z sum_{k<i} a_ik R_k(z) */
void tableau_stability_polynomial(fmpq_poly_t out, const tableau *t) {
    fmpq_poly_t stage[MAX_STAGES + 1] = {0};
    for (slong i = 0; i <= t->stages; i++) {
        fmpq_poly_init(stage[i]);
        for (slong k = 0; k < i; k++) {
            fmpq_poly_scalar_mul_fmpq(out, stage[k], tableau_entry(t, i, k));
            fmpq_poly_add(stage[i], stage[i], out);
        }
        fmpq_poly_shift_left(stage[i], stage[i], 1);
        fmpq_poly_set_coeff_si(stage[i], 0, 1);
    }
    fmpq_poly_swap(out, stage[t->stages]);
    for (slong i = 0; i <= t->stages; i++)
        fmpq_poly_clear(stage[i]);
}
