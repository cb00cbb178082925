#include "trusted/proof/trapping/image.h"

#include <stdlib.h>
#include <string.h>

/* Rows this near an end state try the scaled flux first, whose rounding errors are relative. */
static const double NEAR_END_STATE = 0x1p-17;

/* Row K reads only the tail. */
static slong last_row(const trap_stepper *s) {
    return s->stage.J + s->setup->model.p + 1;
}

bool trap_stepper_init(trap_stepper *s, const trap_setup *setup, slong J, const engine *e,
                       const context *ctx, fault *why) {
    *s = (trap_stepper){.setup = setup, .ctx = ctx, .tolerance = TRAP_TOLERANCE};
    bool ok = trap_box_init(&s->stage, &setup->ratios, J, why);
    for (slong k = 0; ok && k < setup->model.stages; k++)
        ok = trap_box_init(s->euler + k, &setup->ratios, J, why);
    for (int kind = 0; ok && kind < FLUX_KINDS; kind++)
        ok = (s->solvers[kind] = row_solver_new(setup->rows + kind, e, why)) != NULL;
    size_t rows = (size_t)(2 * last_row(s) + 1);
    s->tasks = calloc(rows, sizeof *s->tasks);
    s->task_rows = calloc(rows, sizeof *s->task_rows);
    s->bounded = calloc(rows, sizeof *s->bounded);
    return ok && ((s->tasks && s->task_rows && s->bounded) || fault_memory(why));
}

void trap_stepper_clear(trap_stepper *s) {
    trap_box_clear(&s->stage);
    for (slong k = 0; k < MAX_STAGES; k++)
        trap_box_clear(s->euler + k);
    for (int kind = 0; kind < FLUX_KINDS; kind++)
        row_solver_free(s->solvers[kind]);
    free(s->tasks), free(s->task_rows), free(s->bounded);
    *s = (trap_stepper){0};
}

static void set_datum(row_task *t, slong datum, tube value) {
    t->lo[datum] = tube_below(value);
    t->hi[datum] = tube_above(value);
}

/* Row j of `in`, with this kind of flux. Returns how far its cells may lie from the flux's level.
 */
static double pose(row_task *t, trap_stepper *s, const trap_box *in, slong j, int kind) {
    slong p = s->setup->model.p;
    double level = kind == FLUX_PLAIN ? 0 : kind == FLUX_LEFT ? 0.5 : -0.5, farthest = 0;
    *t = (row_task){0};
    for (slong k = 0; k <= 2 * p; k++)
        t->radius[k] = trap_box_row(in, j - p + k).radius;
    for (slong l = 0; l < 2 * p; l++) {
        tube z = trap_box_middle_cell(in, j - p + 1 + l, level);
        set_datum(t, DATUM_MIDDLES + l, z);
        t->lo[DATUM_MIDDLES + 2 * p + l] = t->hi[DATUM_MIDDLES + 2 * p + l] = z.slope;
        if (z.slope != 0)
            t->radius[2 * p + 1] = 1;
        z.radius = rounded_up(z.radius + t->radius[l] + t->radius[l + 1] + fabs(z.slope));
        z.slope = 0;
        farthest = larger_or_nan(farthest, tube_reach(z));
        z = tube_add(z, tube_of(level));
        s->z_lo = fmin(s->z_lo, tube_below(z));
        s->z_hi = fmax(s->z_hi, tube_above(z));
    }
    set_datum(t, DATUM_STEP, s->setup->step);
    /* H_j = h - s [j >= 0]; a scaled flux is h less its value at the end state. */
    if (kind == FLUX_PLAIN && j >= 0)
        set_datum(t, DATUM_OFFSET, s->setup->speed);
    /* Row K stands for all rows beyond it, so it is bounded at every scale t. */
    t->lo[row_data(p)] = FLINT_ABS(j) == last_row(s) ? 0 : 1;
    t->hi[row_data(p)] = 1;
    return farthest;
}

/* Puts into `out` the rows still due that this kind of flux can bound. */
static bool bound_rows(trap_box *out, trap_stepper *s, const trap_box *in, int kind, fault *why) {
    slong K = last_row(s), tau = 2 * s->setup->model.p + 1;
    size_t count = 0;
    for (slong j = -K; j <= K; j++) {
        bool tail = FLINT_ABS(j) == K;
        if (s->bounded[K + j] || (kind == FLUX_PLAIN ? tail : kind != (j >= 0)))
            continue;
        double farthest = pose(s->tasks + count, s, in, j, kind);
        if (farthest < (kind == FLUX_PLAIN || tail ? 0x1p100 : NEAR_END_STATE))
            s->task_rows[count++] = j;
    }
    bool sloped = false;
    for (size_t i = 0; i < count; i++)
        sloped |= s->tasks[i].radius[tau] > 0;
    if (sloped)
        row_solver_guess_trends(s->solvers[kind], s->tasks, count);
    for (size_t i = 0; i < count; i++)
        if (s->tasks[i].hi[DATUM_TREND] != 0)
            s->tasks[i].radius[tau] = 1;
    if (!row_solver_bound(s->solvers[kind], s->tasks, count, s->tolerance, s->ctx, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        const row_task *t = s->tasks + i;
        slong j = s->task_rows[i];
        /* x_j + step H_j = (the middle of x_j) + trend tau + F */
        tube F = tube_between(tube_of(-t->bound[1]), tube_of(t->bound[0]));
        F = (tube){F.centre, t->hi[DATUM_TREND], rounded_up(F.radius + fabs(F.slope))};
        tube row = tube_add(tube_axis(trap_box_row(in, j)), F);
        if ((s->bounded[K + j] = row.radius < INFINITY))
            trap_box_put(out, j, row);
    }
    return true;
}

/* out = in + step H(in) */
static bool euler_image(trap_box *out, trap_stepper *s, const trap_box *in, fault *why) {
    slong K = last_row(s);
    trap_box_empty(out);
    out->mass = tube_add(in->mass, tube_scale(s->setup->step, s->setup->speed));
    memset(s->bounded, 0, (size_t)(2 * K + 1) * sizeof *s->bounded);
    for (int kind = 0; kind < FLUX_KINDS; kind++)
        if (!bound_rows(out, s, in, kind, why))
            return false;
    for (slong j = -K; j <= K; j++)
        if (!s->bounded[K + j])
            return fault_refuse(why, "g has no bound between the cells %ld and %ld%s", j, j + 1,
                                FLINT_ABS(j) == K ? " that holds further out too" : "");
    return true;
}

static void add_term(trap_box *sum, tube weight, const trap_box *b) {
    if (weight.centre != 0 || weight.radius != 0)
        trap_box_accumulate(sum, weight, b);
}

bool trap_step(trap_box *out, trap_stepper *s, const trap_box *in, slong shift, fault *why) {
    for (slong i = 1; i <= s->setup->model.stages; i++) {
        if (!euler_image(s->euler + i - 1, s, i == 1 ? in : &s->stage, why))
            return false;
        const tube *weights = s->setup->weights[i];
        trap_box_empty(&s->stage);
        add_term(&s->stage, weights[i], in);
        for (slong k = 0; k < i; k++)
            add_term(&s->stage, weights[k], s->euler + k);
    }
    trap_box_move(out, &s->stage, shift);
    return true;
}
