#include "trusted/proof/trapping/euler.h"

#include <stdlib.h>

/* Rows this near an end state try the scaled flux first, whose rounding errors are relative. */
static const double NEAR_END_STATE = 0x1p-17;

bool euler_solver_init(euler_solver *s, const trap_setup *setup, const engine *e,
                       const context *ctx, fault *why) {
    *s = (euler_solver){.setup = setup, .ctx = ctx, .tolerance = TRAP_TOLERANCE};
    for (int kind = 0; kind < FLUX_KINDS; kind++)
        if (!(s->solvers[kind] = row_solver_new(setup->rows + kind, e, why)))
            return false;
    return (s->tasks = calloc(ROW_GROUP, sizeof *s->tasks)) || fault_memory(why);
}

void euler_solver_clear(euler_solver *s) {
    for (int kind = 0; kind < FLUX_KINDS; kind++)
        row_solver_free(s->solvers[kind]);
    free(s->tasks);
    *s = (euler_solver){0};
}

static void set_datum(row_task *t, slong datum, tube value) {
    t->lo[datum] = tube_below(value);
    t->hi[datum] = tube_above(value);
}

bool euler_pose(row_task *t, euler_solver *s, const euler_row *row, int kind) {
    if (kind == FLUX_PLAIN ? row->every_scale : kind != (row->j >= 0))
        return false;
    slong p = s->setup->model.p;
    double level = kind == FLUX_PLAIN ? 0 : kind == FLUX_LEFT ? 0.5 : -0.5, farthest = 0;
    *t = (row_task){.leeway = {row->leeway[0], row->leeway[1]}};
    for (slong k = 0; k <= 2 * p; k++)
        t->radius[k] = row->x[k - p].radius;
    for (slong l = 0; l < 2 * p; l++) {
        tube z = trap_middle_cell(row->x + 1 - p + l, row->mass, row->j + 1 - p + l, level);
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
    if (kind == FLUX_PLAIN && row->j >= 0)
        set_datum(t, DATUM_OFFSET, s->setup->speed);
    t->lo[row_data(p)] = row->every_scale ? 0 : 1;
    t->hi[row_data(p)] = 1;
    return farthest < (kind == FLUX_PLAIN || row->every_scale ? 0x1p100 : NEAR_END_STATE);
}

static bool is_bounded(const euler_row *row) {
    return row->image->radius < INFINITY;
}

/* Solves the tasks in hand, which are those of `rows`. */
static bool solve(euler_solver *s, const euler_row *const *rows, size_t count, int kind,
                  fault *why) {
    slong tau = 2 * s->setup->model.p + 1;
    bool sloped = false;
    for (size_t i = 0; i < count; i++)
        sloped |= s->tasks[i].radius[tau] > 0 && isnan(rows[i]->slope);
    if (sloped)
        row_solver_guess_trends(s->solvers[kind], s->tasks, count);
    for (size_t i = 0; i < count; i++) {
        row_task *t = s->tasks + i;
        if (!isnan(rows[i]->slope))
            t->lo[DATUM_TREND] = t->hi[DATUM_TREND] = rows[i]->slope - rows[i]->x->slope;
        if (t->hi[DATUM_TREND] != 0)
            t->radius[tau] = 1;
    }
    if (!row_solver_bound(s->solvers[kind], s->tasks, count, s->tolerance, s->ctx, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        const row_task *t = s->tasks + i;
        /* x_j + step H_j = (the middle of x_j) + trend tau + F */
        tube F = tube_span(-t->bound[1], t->bound[0]);
        F.slope = t->hi[DATUM_TREND];
        *rows[i]->image = tube_add(tube_axis(rows[i]->x[0]), F);
    }
    return true;
}

bool euler_bound(euler_solver *s, const euler_row *rows, size_t count, fault *why) {
    for (size_t i = 0; i < count; i++)
        rows[i].image->radius = INFINITY;
    for (int kind = 0; kind < FLUX_KINDS; kind++)
        for (const euler_row *row = rows; row < rows + count;) {
            const euler_row *posed[ROW_GROUP];
            size_t n = 0;
            for (; n < ROW_GROUP && row < rows + count; row++)
                if (!is_bounded(row) && euler_pose(s->tasks + n, s, row, kind))
                    posed[n++] = row;
            if (!solve(s, posed, n, kind, why))
                return false;
        }
    for (const euler_row *row = rows; row < rows + count; row++)
        if (!is_bounded(row))
            return fault_refuse(why, "g has no bound between the cells %ld and %ld%s", row->j,
                                row->j + 1, row->every_scale ? " that holds further out too" : "");
    return true;
}
