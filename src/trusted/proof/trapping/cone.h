/* One row of a stride, on parts of a box: docs/theory/strides.md. */
#ifndef TRUSTED_PROOF_TRAPPING_CONE_H
#define TRUSTED_PROOF_TRAPPING_CONE_H

#include "trusted/proof/trapping/batch.h"
#include "trusted/proof/trapping/image.h"

enum { MAX_CONE_VARIABLES = 2 * MAX_STRIDE_REACH + 2, CONES = 32 };
enum { MAX_CONE_GRADES = 2 * MAX_STRIDE_REACH * MAX_STRIDE_REACH };

/* A stride from the box `from`, and then a move of `shift` cells to the left. Results are measured
 * from the middle of `to`, which has the same window. */
typedef struct {
    const trap_box *from, *to;
    slong shift;
} trap_stride;

static inline tube trap_stride_mass(const trap_setup *s, const trap_stride *stride) {
    tube travel = tube_scale(tube_of((double)trap_steps(s)), s->travel);
    return tube_add(stride->from->mass, tube_sub(travel, tube_of((double)stride->shift)));
}

/* Row j of the result reads the rows j + shift + k of the box, for |k| <= R = trap_reach. In a
 * part, each is its middle plus share[R + k] times its radius, and tau is in share[2R + 1].
 *
 * The *levels* are the stride's Euler steps. `grades` lets their rows be bounded more
 * loosely: each letter twice as loosely as the next. That has no bearing on the truth of a bound.
 */
typedef struct {
    slong j;
    const char *grades;
    span share[MAX_CONE_VARIABLES];
} cone_part;

static inline int cone_variables(const trap_setup *s) {
    return (int)(2 * trap_reach(s) + 2);
}
static inline slong cone_levels(const trap_setup *s) {
    return trap_steps(s) * s->model.stages;
}
/* The result reads the rows |k| <= this of a level. */
static inline slong cone_half(const trap_setup *s, slong level) {
    return trap_reach(s) - (level + 1) * s->model.p;
}
/* The place of the grade for the upper bound of a level's row k. That for the lower is the next. */
static inline slong cone_grade(const trap_setup *s, slong level, slong k) {
    return 2 *
           (level * (2 * trap_reach(s) + 1 - (level + 1) * s->model.p) + cone_half(s, level) + k);
}
static inline slong cone_grades(const trap_setup *s) {
    return cone_grade(s, cone_levels(s) - 1, 0) + 2;
}
/* This row of the result reads only the tail, whatever the shift. It stands for all beyond it. */
static inline slong cone_last_row(const trap_setup *s, slong J) {
    return J + 1 + trap_reach(s) + frame_max_shift(s->model.frame);
}
void cone_part_whole(cone_part *part, slong j, const char *grades);

/* One thread's means of bounding the strides from boxes with the stepper's window. */
typedef struct {
    trap_stepper *stepper;
    trap_stride stride;
    double *slopes; /* of each level's rows, along the middle of the box */
    tube *store;    /* the stages of the parts in hand */
    euler_row *rows;
} cone_work;

/* Clear the work even if this fails. */
bool cone_work_init(cone_work *w, trap_stepper *stepper, fault *why);
void cone_work_clear(cone_work *w);

/* It writes over the stepper's boxes. */
bool cone_work_begin(cone_work *w, trap_stride stride, fault *why);
/* Then, for up to CONES parts: proves that the stride is defined on the cone of each, and encloses
 * its row less the middle of `to`. */
bool cone_bound(span *out, cone_work *w, const cone_part *parts, size_t count, fault *why);
/* And then: row k of a level of part i. */
euler_row cone_row(const cone_work *w, const cone_part *parts, size_t i, slong level, slong k);

#endif
