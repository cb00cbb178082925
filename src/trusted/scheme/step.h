/* The defect of a candidate: how far one step takes it from being a shock. */
#ifndef TRUSTED_SCHEME_STEP_H
#define TRUSTED_SCHEME_STEP_H

#include "trusted/scheme/model.h"

/* Every vec here is indexed from row 0, so row j is vec_at(e, v, j). */
typedef struct {
    const model *model;
    const engine *engine;
    slong J;     /* the candidate is zero for |j| > J */
    slong K;     /* the defect is exactly zero for |j| >= K */
    slong W;     /* arrays hold the rows |j| <= W */
    vec *x;      /* [phase]: the caller writes the rows |j| <= J */
    vec *z;      /* [phase * stages + i]: stage i, on the rows -W + ip < j <= W - ip */
    vec *defect; /* [phase]: the step from the phase before, less x; on the rows |j| <= K */
    struct step_scratch *scratch;
} stepper;

static inline slong step_last_row(const model *m, slong J) {
    return J + 1 + m->reach + m->max_shift;
}
static inline slong step_array_half(const model *m, slong J) {
    return step_last_row(m, J) + m->max_shift + m->reach;
}

/* One row of `x` or `defect`. */
static inline vec stepper_row(const stepper *s, const vec *lanes, site row) {
    return vec_at(s->engine, lanes[layout_lane(model_layout(s->model, s->W), row)], row.j);
}

stepper *stepper_new(const model *m, const engine *e, slong J, fault *why);
void stepper_free(stepper *s);
/* Needed only if the problem has a parameter. */
void stepper_bind(stepper *s, const fmpq_t parameter);
/* Encloses z and the defect, where phase 0 has mass q. */
void stepper_run(stepper *s, const fmpq_t q);
/* The Runge-Kutta sum, for values and slopes alike: out += a_ik terms[k * stride] for each k in
 * first..i - 1, on the rows of stage i, |j| <= W - ip. */
void stepper_combine(const stepper *s, vec out, slong i, slong first, const vec *terms,
                     slong stride);

#endif
