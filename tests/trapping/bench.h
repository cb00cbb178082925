/* A setup, a stepper and a box, made by hand. */
#ifndef TRAPPING_BENCH_H
#define TRAPPING_BENCH_H

#include "limiters.h"
#include "support/proofs.h"
#include "trusted/proof/trapping/theorem.h"

static const context ALONE = {.jobs = 1};

typedef struct {
    problem *pr;
    trap_setup setup;
    trap_stepper stepper;
    trap_box box;
} bench;

/* With alpha = 2 and beta = 4. */
static inline void bench_init_stride(bench *b, const char *contents, slong stride, slong advance,
                                     ulong phases, slong J) {
    fault why;
    SCOPED(fmpq, x);
    b->pr = problem_of(contents);
    if (!trap_setup_init(&b->setup, b->pr, &why))
        fail_msg("%s", why.message);
    fmpq_one(x);
    assert_true(trap_setup_stages(&b->setup, x, &why));
    assert_true(!stride || trap_setup_stride(&b->setup, stride, &why));
    fmpq_set_si(x, advance, phases);
    assert_true(trap_setup_frame(&b->setup, x, &why));
    for (int side = 0; side < 2; side++) {
        fmpq_set_si(x, side == ON_RIGHT ? 2 : 4, 1);
        assert_true(trap_setup_ratio(&b->setup, side, x, &why));
    }
    assert_true(trap_stepper_init(&b->stepper, &b->setup, J, engine_fast(), &ALONE, &why));
    assert_true(trap_box_init(&b->box, &b->setup.ratios, J, &why));
}

static inline void bench_init(bench *b, const char *contents, slong advance, ulong phases,
                              slong J) {
    bench_init_stride(b, contents, 0, advance, phases, J);
}

static inline void bench_clear(bench *b) {
    trap_box_clear(&b->box);
    trap_stepper_clear(&b->stepper);
    trap_setup_clear(&b->setup);
    problem_free(b->pr);
}

static inline void geometric(trap_box *b, double size) {
    for (slong j = -b->J - 1; j <= b->J + 1; j++)
        trap_box_put(b, j, (tube){0, 0, ldexp(size, (int)(j > 0 ? -j : 2 * j))});
}

static inline void assert_just_above(double bound, double value) {
    if (!(value <= bound && bound <= value * 1.02))
        fail_msg("%.17g is no sharp bound of %.17g", bound, value);
}

/* Godunov's sharp shock is x = 0 for |q| < 1/2, so its boxes are known. */
static inline void sharp_piece(trap_piece *p, bench *b, slong segments, const char *const *knots) {
    fault why;
    assert_true(trap_piece_init(p, &b->setup, segments, b->box.J, &why));
    for (slong i = 0; i <= segments; i++)
        assert_true(rational_parse(p->knots + i, knots[i]));
    assert_true(trap_piece_place(p, &b->setup, &why));
    for (slong n = 0; n < segments * p->phases; n++)
        geometric(p->boxes + n, 1e-3);
}

static inline bool count_down(void *left) {
    return (*(int *)left)-- == 0;
}

/* Cancels the check of a true piece at each of its polls in turn. */
static inline void assert_every_cancellation_fails(bench *b, const trap_piece *p) {
    fault why;
    trap_summary summary;
    for (int polls = 0, left = -1; left < 0; polls++) {
        left = polls;
        context ctx = {.jobs = 1, .cancelled = count_down, .user = &left};
        bool ok = trap_piece_check(&summary, &b->setup, p, engine_fast(), &ctx, &why);
        assert_int_equal(ok, left >= 0);
        assert_true(ok || why.kind == FAULT_CANCELLED);
    }
}

#endif
