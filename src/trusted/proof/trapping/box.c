#include "trusted/proof/trapping/box.h"

#include "trusted/scheme/frame.h"

#include <stdlib.h>
#include <string.h>

bool trap_box_init(trap_box *b, const tail_ratios *ratios, slong J, fault *why) {
    tube *rows = calloc((size_t)(2 * J + 1), sizeof *rows);
    *b = (trap_box){.ratios = ratios, .J = J, .rows = rows ? rows + J : NULL};
    return rows || fault_memory(why);
}

void trap_box_clear(trap_box *b) {
    if (b->rows)
        free(b->rows - b->J);
    b->rows = NULL;
}

void trap_box_empty(trap_box *b) {
    memset(b->rows - b->J, 0, (size_t)(2 * b->J + 1) * sizeof(tube));
    *b = (trap_box){.ratios = b->ratios, .J = b->J, .rows = b->rows};
}

/* size ratio^(|j| - J - 1) */
static double carried(double size, double ratio, const trap_box *b, slong j) {
    for (slong k = b->J + 1; k < FLINT_ABS(j); k++)
        size = rounded_up(size * ratio);
    return size;
}

tube trap_box_row(const trap_box *b, slong j) {
    if (FLINT_ABS(j) <= b->J)
        return b->rows[j];
    return (tube){0, 0, carried(b->tail[j > 0], b->ratios->fall[j > 0], b, j)};
}

void trap_box_put(trap_box *b, slong j, tube value) {
    if (FLINT_ABS(j) <= b->J)
        b->rows[j] = value;
    else
        b->tail[j > 0] =
            larger_or_nan(b->tail[j > 0], carried(tube_reach(value), b->ratios->grow[j > 0], b, j));
}

/* z_j = -sign(j)/2 + q [j = 0] + x_j - x_{j-1} */
tube trap_middle_cell(const tube *x, tube mass, slong j, double level) {
    tube step = j ? tube_of((j > 0 ? -0.5 : 0.5) - level) : tube_sub(mass, tube_of(level));
    return tube_add(step, tube_sub(tube_axis(x[0]), tube_axis(x[-1])));
}

tube trap_box_middle_cell(const trap_box *b, slong j, double level) {
    const tube x[] = {trap_box_row(b, j - 1), trap_box_row(b, j)};
    return trap_middle_cell(x + 1, b->mass, j, level);
}

double trap_box_spread(const trap_box *b) {
    double spread = 0;
    for (slong j = -b->J - 1; j <= b->J + 2; j++)
        spread = larger_or_nan(spread, trap_box_row(b, j).radius + trap_box_row(b, j - 1).radius);
    return rounded_up(spread);
}

void trap_box_accumulate(trap_box *sum, tube weight, const trap_box *b) {
    sum->mass = tube_add(sum->mass, tube_scale(weight, b->mass));
    for (slong j = -b->J; j <= b->J; j++)
        sum->rows[j] = tube_add(sum->rows[j], tube_scale(weight, b->rows[j]));
    for (int side = 0; side < 2; side++)
        sum->tail[side] = rounded_up(sum->tail[side] + tube_reach(weight) * b->tail[side]);
}

/* x'_j = x_{j+shift} + slope q + halves/2 */
tube trap_moved_row(tube row, tube mass, slong j, slong shift) {
    shift_term term = frame_shift_term(j, shift);
    if (!term.slope)
        return row;
    return tube_add(row, tube_add(tube_scale(tube_of((double)term.slope), mass),
                                  tube_of((double)term.halves / 2)));
}

void trap_box_move(trap_box *out, const trap_box *b, slong shift) {
    trap_box_empty(out);
    out->mass = tube_sub(b->mass, tube_of((double)shift));
    /* From row K on, both boxes are in their tails, and the term of the shift is zero. */
    slong K = FLINT_MAX(out->J, b->J + FLINT_ABS(shift)) + 1;
    for (slong j = -K; j <= K; j++)
        trap_box_put(out, j, trap_moved_row(trap_box_row(b, j + shift), b->mass, j, shift));
}

void trap_box_slice(trap_box *out, const trap_box *b, tube place) {
    out->mass = tube_at(b->mass, place);
    for (slong j = -b->J; j <= b->J; j++)
        out->rows[j] = tube_at(b->rows[j], place);
    memmove(out->tail, b->tail, sizeof out->tail);
}

bool trap_box_within(slong *row, const trap_box *inner, tube from, const trap_box *outer, tube to) {
    for (*row = -outer->J; *row <= outer->J; ++*row) {
        /* |x_j - c_j| < rho_j */
        tube offset =
            tube_sub(tube_at(inner->rows[*row], from), tube_at(tube_axis(outer->rows[*row]), to));
        if (!(tube_reach(offset) < outer->rows[*row].radius))
            return false;
    }
    for (int side = 0; side < 2; side++) {
        *row = side == ON_RIGHT ? outer->J + 1 : -outer->J - 1;
        if (!(inner->tail[side] < outer->tail[side]))
            return false;
    }
    return true;
}
