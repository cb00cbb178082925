/* Explicit Runge-Kutta methods as rational data. */
#ifndef TRUSTED_LANG_TABLEAU_H
#define TRUSTED_LANG_TABLEAU_H

#include "trusted/base/numbers.h"

enum { MAX_STAGES = 16 };

/* Stage i starts from u + dt sum_{k<i} a_ik F(stage k). Row `stages` holds the weights, so it is
 * the result of the step. */
typedef struct {
    const char *title; /* for statements */
    slong stages;
    const fmpq *entries; /* the rows 1..stages, one after another */
} tableau;

typedef enum {
    TIME_EULER,
    TIME_SSPRK2,
    TIME_SSPRK3,
    TIME_RK4,
    TIME_BACKWARD_EULER,
    TIME_SEMI_DISCRETE,
    TIME_MIDPOINT,
    TIME_SSPRK43,
    TIME_SSPRK104,
    TIME_CARPENTER_KENNEDY,
    TIME_TABLEAU /* butcher_a and butcher_b, if they are none of the above */
} time_method;
/* Only Euler's and RK4's, for auxiliary steps. A problem's method is read from data/time. */
const tableau *tableau_of(time_method time);

/* With `*entries` all zero, for the caller to fill in. NULL if memory ran out. */
tableau *tableau_new(fmpq **entries, slong stages, const char *title, size_t title_length);
void tableau_free(tableau *t);
bool tableau_equal(const tableau *a, const tableau *b);

/* The position of a_ik among the entries, for k < i. There are tableau_position(stages + 1, 0). */
static inline slong tableau_position(slong i, slong k) {
    return i * (i - 1) / 2 + k;
}
static inline const fmpq *tableau_entry(const tableau *t, slong i, slong k) {
    return t->entries + tableau_position(i, k);
}

/* sum_k a_ik: the time of stage i, in steps. */
void tableau_time(fmpq_t out, const tableau *t, slong i);
/* R, where one step of u' = mu u multiplies u by R(mu dt). */
void tableau_stability_polynomial(fmpq_poly_t out, const tableau *t);

#endif
