/* The frame that moves with a shock: "Moving shocks" in docs/theory/segments.md.
 *
 * At the speed s = advance/phases cells a step, a shock is `phases` states. Phase k has the mass
 * q + k/phases, and one step takes it to phase frame_next, moved right by frame_shift cells:
 *     k + advance = shift * phases + next,   0 <= next < phases. */
#ifndef TRUSTED_SCHEME_FRAME_H
#define TRUSTED_SCHEME_FRAME_H

#include "trusted/base/numbers.h"

typedef struct {
    slong advance, phases;
} frame;

static inline slong frame_next(frame f, slong phase) {
    return ((phase + f.advance) % f.phases + f.phases) % f.phases;
}
static inline slong frame_previous(frame f, slong phase) {
    return frame_next(f, phase - 2 * f.advance);
}
static inline slong frame_shift(frame f, slong phase) {
    return (phase + f.advance - frame_next(f, phase)) / f.phases;
}
/* The largest |frame_shift|. */
static inline slong frame_max_shift(frame f) {
    return (FLINT_ABS(f.advance) + f.phases - 1) / f.phases;
}

/* q + phase/phases + s time: the mass of a phase, `time` steps on. NULL stands for time 0. */
void frame_mass(fmpq_t mass, frame f, const fmpq_t q, slong phase, const fmpq *time);

/* Moved left by `shift` cells, the state (q, x) becomes (q - shift, x'), where
 * x'_j = x_{j+shift} + slope * q + halves/2. Both numbers vanish unless j and j + shift lie on
 * different sides of -1/2. */
typedef struct {
    slong slope, halves;
} shift_term;
shift_term frame_shift_term(slong j, slong shift);
/* slope * q + halves/2. */
void frame_shift_offset(fmpq_t offset, const fmpq_t q, slong j, slong shift);

#endif
