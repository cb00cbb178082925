#include "trusted/proof/trapping/cone.h"

#include <stdlib.h>

enum { STATE, EULER_STEP };

void cone_part_whole(cone_part *part, slong j, const char *grades) {
    part->j = j, part->grades = grades;
    for (int k = 0; k < MAX_CONE_VARIABLES; k++)
        part->share[k] = (span){-1, 1};
}

static const trap_setup *setup_of(const cone_work *w) {
    return w->stepper->solver.setup;
}

bool cone_work_init(cone_work *w, trap_stepper *stepper, fault *why) {
    *w = (cone_work){.stepper = stepper};
    size_t levels = (size_t)cone_levels(setup_of(w));
    size_t tubes = CONES * (size_t)cone_variables(setup_of(w));
    w->slopes = calloc(levels * (size_t)(2 * stepper->stage.J + 1), sizeof *w->slopes);
    w->store = calloc(2 * (levels + 1) * tubes, sizeof *w->store);
    w->rows = calloc(tubes, sizeof *w->rows);
    return (w->slopes && w->store && w->rows) || fault_memory(why);
}

void cone_work_clear(cone_work *w) {
    free(w->slopes), free(w->store), free(w->rows);
    *w = (cone_work){0};
}

/* Indexed from -J. */
static double *slopes_of(const cone_work *w, slong level) {
    slong J = w->stepper->stage.J;
    return w->slopes + level * (2 * J + 1) + J;
}

/* All parts get the slopes of one state, so that a sharper bound of a row never does harm. */
bool cone_work_begin(cone_work *w, trap_stride stride, fault *why) {
    slong stages = setup_of(w)->model.stages, J = stride.from->J;
    trap_box middle;
    if (!trap_box_init(&middle, stride.from->ratios, J, why))
        return false;
    w->stride = stride, middle.mass = stride.from->mass;
    for (slong j = -J; j <= J; j++)
        middle.rows[j] = tube_axis(stride.from->rows[j]);
    bool ok = true;
    for (slong level = 0; ok && level < cone_levels(setup_of(w)); level++) {
        if (level % stages == 0)
            ok = trap_step(&middle, w->stepper, &middle, 0, why);
        for (slong j = -J; j <= J; j++)
            slopes_of(w, level)[j] = w->stepper->euler[level % stages].rows[j].slope;
    }
    trap_box_clear(&middle);
    return ok;
}

/* Of part i: the rows -R..R from the middle of its cone, and the mass at R + 1. */
static tube *tubes_of(const cone_work *w, size_t i, slong level, int which) {
    const trap_setup *s = setup_of(w);
    slong line = ((slong)i * (cone_levels(s) + 1) + level) * 2 + which;
    return w->store + line * cone_variables(s) + trap_reach(s);
}

/* The part's own tau runs from -1 to 1 as the box's runs over its share. */
static tube place_of(const cone_part *part, slong R) {
    return tube_between(tube_of(part->share[2 * R + 1].lo), tube_of(part->share[2 * R + 1].hi));
}

static void start(tube *x, const trap_stride *stride, const cone_part *part, slong R) {
    tube place = place_of(part, R);
    for (slong k = -R; k <= R; k++) {
        tube row = trap_box_row(stride->from, part->j + stride->shift + k);
        tube share = tube_span(part->share[R + k].lo, part->share[R + k].hi);
        x[k] = tube_add(tube_at(tube_axis(row), place), tube_scale(tube_of(row.radius), share));
    }
    x[R + 1] = tube_at(stride->from->mass, place);
}

euler_row cone_row(const cone_work *w, const cone_part *parts, size_t i, slong level, slong k) {
    const trap_setup *s = setup_of(w);
    const cone_part *part = parts + i;
    const tube *x = tubes_of(w, i, level, STATE);
    slong R = trap_reach(s), J = w->stride.from->J;
    euler_row row = {.j = part->j + w->stride.shift + k,
                     .x = x + k,
                     .mass = x[R + 1],
                     .every_scale = FLINT_ABS(part->j) == cone_last_row(s, J),
                     .image = tubes_of(w, i, level, EULER_STEP) + k};
    if (FLINT_ABS(row.j) <= J)
        row.slope = slopes_of(w, level)[row.j] * place_of(part, R).slope;
    double unit = w->stepper->solver.tolerance * trap_box_row(w->stride.to, part->j).radius;
    for (int side = 0; side < 2; side++)
        row.leeway[side] = ldexp(unit, 'i' - part->grades[cone_grade(s, level, k) + side]);
    return row;
}

/* Entry k of the stage that follows this level, as in trap_step. */
static void combine(const cone_work *w, size_t i, slong level, slong k) {
    const trap_setup *s = setup_of(w);
    slong stage = level % s->model.stages + 1, first = level + 1 - stage;
    tube sum = tube_scale(s->weights[stage][stage], tubes_of(w, i, first, STATE)[k]);
    for (slong l = 0; l < stage; l++)
        sum = tube_add(sum,
                       tube_scale(s->weights[stage][l], tubes_of(w, i, first + l, EULER_STEP)[k]));
    tubes_of(w, i, level + 1, STATE)[k] = sum;
}

static bool run_level(cone_work *w, const cone_part *parts, size_t count, slong level, fault *why) {
    const trap_setup *s = setup_of(w);
    slong half = cone_half(s, level), mass = trap_reach(s) + 1;
    size_t rows = 0;
    for (size_t i = 0; i < count; i++)
        for (slong k = -half; k <= half; k++)
            w->rows[rows++] = cone_row(w, parts, i, level, k);
    if (!euler_bound(&w->stepper->solver, w->rows, rows, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        tubes_of(w, i, level, EULER_STEP)[mass] = euler_mass(s, tubes_of(w, i, level, STATE)[mass]);
        combine(w, i, level, mass);
        for (slong k = -half; k <= half; k++)
            combine(w, i, level, k);
    }
    return true;
}

bool cone_bound(span *out, cone_work *w, const cone_part *parts, size_t count, fault *why) {
    slong R = trap_reach(setup_of(w)), levels = cone_levels(setup_of(w));
    for (size_t i = 0; i < count; i++)
        start(tubes_of(w, i, 0, STATE), &w->stride, parts + i, R);
    for (slong level = 0; level < levels; level++)
        if (!run_level(w, parts, count, level, why))
            return false;
    for (size_t i = 0; i < count; i++) {
        const tube *x = tubes_of(w, i, levels, STATE);
        tube row = trap_moved_row(x[0], x[R + 1], parts[i].j, w->stride.shift);
        tube middle = tube_axis(trap_box_row(w->stride.to, parts[i].j));
        tube offset = tube_flat(tube_sub(row, tube_at(middle, place_of(parts + i, R))));
        out[i] = (span){tube_below(offset), tube_above(offset)};
    }
    return true;
}
