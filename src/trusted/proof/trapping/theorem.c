#include "trusted/proof/trapping/theorem.h"

#include "trusted/base/decimal.h"

#include <stdlib.h>

enum { MAX_PIECE_ROWS = 1 << 19, SECOND_LOOK = 16 };

bool trap_piece_init(trap_piece *p, const trap_setup *s, slong segments, slong J, fault *why) {
    *p = (trap_piece){.phases = s->model.frame.phases, .J = J, .inner_J = J};
    if (segments * p->phases * (2 * J + 1) > MAX_PIECE_ROWS)
        return fault_refuse(why, "the piece is too large: the limit is %d rows", MAX_PIECE_ROWS);
    if (!(p->boxes = calloc((size_t)(segments * p->phases), sizeof *p->boxes)) ||
        !(p->cuts = calloc((size_t)(segments * p->phases), sizeof *p->cuts)))
        return fault_memory(why);
    p->segments = segments;
    p->knots = _fmpq_vec_init(segments + 1);
    for (slong n = 0; n < segments * p->phases; n++)
        if (!trap_box_init(p->boxes + n, &s->ratios, J, why))
            return false;
    return true;
}

void trap_piece_clear(trap_piece *p) {
    for (slong n = 0; n < p->segments * p->phases; n++) {
        trap_box_clear(p->boxes + n);
        free(p->cuts[n]);
    }
    if (p->knots)
        _fmpq_vec_clear(p->knots, p->segments + 1);
    free(p->boxes), free(p->cuts);
    *p = (trap_piece){0};
}

tube trap_places_per_mass(const trap_piece *p, slong n) {
    SCOPED(fmpq, scale);
    fmpq_sub(scale, p->knots + n % p->segments + 1, p->knots + n % p->segments);
    fmpq_inv(scale, scale);
    fmpq_mul_2exp(scale, scale, 1);
    return tube_of_rational(scale);
}

/* How far a step takes tau past the frame, in box n. */
static tube overshoot(const trap_setup *s, const trap_piece *p, slong n) {
    return tube_scale(trap_places_per_mass(p, n), s->drift);
}

/* Segments that fill [0, 1/phases], each longer than the drift of `phases` steps. */
static bool knots_fill_circle(const trap_piece *p, const trap_setup *s) {
    SCOPED(fmpq, end);
    fmpq_set_si(end, 1, (ulong)p->phases);
    bool ok = fmpq_is_zero(p->knots) && fmpq_equal(p->knots + p->segments, end);
    for (slong i = 0; ok && i < p->segments; i++)
        ok = fmpq_cmp(p->knots + i, p->knots + i + 1) < 0 &&
             tube_reach(tube_scale(tube_of((double)p->phases), overshoot(s, p, i))) < 2;
    return ok;
}

bool trap_piece_place(trap_piece *p, const trap_setup *s, fault *why) {
    if (s->drifts && !knots_fill_circle(p, s))
        return fault_refuse(why, "the shock drifts against the frame, so the segments must fill "
                                 "[0, 1/phases], each longer than the drift of all phases");
    if (!s->drifts && (p->segments != 1 || fmpq_cmp(p->knots, p->knots + 1) > 0))
        return fault_refuse(why, "a piece must be one segment, with its ends in order");
    SCOPED(fmpq, lo, hi);
    for (slong n = 0; n < p->segments * p->phases; n++) {
        const fmpq *knots = p->knots + n % p->segments;
        frame_mass(lo, s->model.frame, knots, n / p->segments, NULL);
        frame_mass(hi, s->model.frame, knots + 1, n / p->segments, NULL);
        p->boxes[n].mass = tube_between(tube_of_rational(lo), tube_of_rational(hi));
    }
    return true;
}

trap_stride trap_stride_of(const trap_setup *s, const trap_piece *p, slong n) {
    slong phase = n / p->segments;
    slong target = frame_next(s->model.frame, phase) * p->segments + n % p->segments;
    return (trap_stride){p->boxes + n, p->boxes + target, frame_shift(s->model.frame, phase)};
}

/* Both boxes are linear in tau, so each inclusion needs checking at two masses only. */
bool trap_image_lands(trap_stepper *s, const trap_box *image, const trap_piece *p, slong n,
                      trap_landing *test, void *user, fault *why) {
    const trap_setup *setup = s->solver.setup;
    slong target = trap_stride_of(setup, p, n).to - p->boxes, count = p->segments * p->phases;
    trap_box *moved = &s->stage; /* it is free once the step is made */
    tube past = setup->drifts ? overshoot(setup, p, target) : tube_of(0);
    for (int side = -1; side <= 1; side += 2) {
        tube end = tube_of(side);
        if (!test(user, image, end, p->boxes + target, tube_add(end, past), why))
            return false;
        if (!setup->drifts || tube_above(tube_scale(end, setup->drift)) < 0)
            continue;
        /* The image reaches into the neighbour on this side, which may lie across q = 0 or 1. */
        slong wrap = target + side < 0 || target + side == count ? side : 0;
        slong beside = target + side - wrap * count;
        trap_box_move(moved, image, wrap);
        if (!test(user, moved, tube_sub(end, past), p->boxes + beside, tube_of(-side), why) ||
            !test(user, moved, end, p->boxes + beside, tube_sub(overshoot(setup, p, beside), end),
                  why))
            return false;
    }
    return true;
}

bool trap_box_lands(trap_stepper *s, const trap_piece *p, slong n, trap_landing *test, void *user,
                    fault *why) {
    trap_stride stride = trap_stride_of(s->solver.setup, p, n);
    trap_box *image = s->euler; /* it too is free by the time that it is written */
    return (s->solver.setup->stride ? trap_stride_image(image, s, stride, p->cuts[n], why)
                                    : trap_step(image, s, stride.from, stride.shift, why)) &&
           trap_image_lands(s, image, p, n, test, user, why);
}

static bool lies_within(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                        fault *why) {
    const trap_stepper *s = user;
    slong row = 0;
    return trap_box_within(&row, image, from, target, to) ||
           fault_refuse(why, "a %s is not shown to stay in the box at cell %ld%s",
                        s->solver.setup->stride ? "stride" : "step", row,
                        FLINT_ABS(row) > target->J ? " and beyond" : "");
}

bool trap_piece_holds(trap_stepper *s, const trap_piece *p, fault *why) {
    bool ok = true;
    for (slong n = 0; ok && n < p->segments * p->phases; n++) {
        ok = trap_box_lands(s, p, n, lies_within, s, why);
        if (!ok && why->kind == FAULT_REFUSED) {
            s->solver.tolerance /= SECOND_LOOK;
            ok = trap_box_lands(s, p, n, lies_within, s, why);
            s->solver.tolerance *= SECOND_LOOK;
        }
        if (!ok && why->kind == FAULT_REFUSED)
            fault_prepend(why, "near q = %s, ",
                          decimal_of_double(p->boxes[n].mass.centre, 6, ROUND_NEAREST).text);
    }
    return ok;
}

bool trap_chain_step(trap_box *b, slong *phase, trap_stepper *s, fault *why) {
    frame f = s->solver.setup->model.frame;
    slong shift = frame_shift(f, *phase);
    tube mass = tube_add(b->mass, tube_sub(s->solver.setup->travel, tube_of((double)shift)));
    *phase = frame_next(f, *phase);
    bool ok = trap_step(b, s, b, shift, why);
    b->mass = mass;
    return ok;
}

/* Follows each box of phase 0, and measures the last links. */
static bool run_chains(trap_summary *out, trap_stepper *s, const trap_piece *p, fault *why) {
    trap_box link;
    bool ok = trap_box_init(&link, &s->solver.setup->ratios, p->inner_J, why);
    slong length = p->steps + trap_inner_links(s->solver.setup);
    for (slong i = 0; ok && i < p->segments; i++) {
        trap_box_move(&link, p->boxes + i, 0);
        for (slong n = 1, phase = 0; ok && n <= length; n++) {
            ok = trap_chain_step(&link, &phase, s, why);
            if (n > p->steps)
                out->inner = larger_or_nan(out->inner, trap_box_spread(&link));
        }
    }
    out->steps = (double)(length + s->solver.setup->drifts);
    trap_box_clear(&link);
    return ok;
}

/* A stride's boxes are not narrowed. The steps within it are measured in their place. */
static bool measure_strides(trap_summary *out, trap_stepper *s, const trap_piece *p, fault *why) {
    trap_box link;
    bool ok = trap_box_init(&link, &s->solver.setup->ratios, p->J, why);
    out->inner = out->outer;
    for (slong n = 0; ok && n < p->segments * p->phases; n++)
        for (slong step = 1; ok && step < s->solver.setup->stride; step++) {
            ok = trap_step(&link, s, step == 1 ? p->boxes + n : &link, 0, why);
            out->inner = larger_or_nan(out->inner, trap_box_spread(&link));
        }
    trap_box_clear(&link);
    return ok;
}

/* A lower bound of min rho_j w_j, which is constant from row J + 1 on. */
static double least_radius(const trap_box *b) {
    double least = b->rows[0].radius;
    for (int side = 0; side < 2; side++) {
        double inverse_weight = 1;
        for (slong j = 1; j <= b->J + 1; j++) {
            inverse_weight = rounded_up(inverse_weight * b->ratios->fall[side]);
            least = fmin(least, trap_box_row(b, side == ON_RIGHT ? j : -j).radius / inverse_weight);
        }
    }
    return least * (1 - 0x1p-50);
}

bool trap_piece_check(trap_summary *out, const trap_setup *s, const trap_piece *p, const engine *e,
                      const context *ctx, fault *why) {
    trap_stepper stepper;
    bool ok =
        trap_stepper_init(&stepper, s, p->J, e, ctx, why) && trap_piece_holds(&stepper, p, why);
    *out = (trap_summary){
        .radius = INFINITY, .z_lo = stepper.solver.z_lo, .z_hi = stepper.solver.z_hi};
    trap_stepper_clear(&stepper);

    for (slong n = 0; n < p->segments * p->phases; n++) {
        if (n < trap_starting_boxes(s, p))
            out->radius = fmin(out->radius, least_radius(p->boxes + n));
        out->outer = larger_or_nan(out->outer, trap_box_spread(p->boxes + n));
    }
    ok = ok && trap_stepper_init(&stepper, s, p->inner_J, e, ctx, why) &&
         (s->stride ? measure_strides : run_chains)(out, &stepper, p, why);
    trap_stepper_clear(&stepper);
    return ok;
}
