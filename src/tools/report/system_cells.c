/* The cells of a standing shock with any number of components. */
#include "tools/report/cells.h"

#include "numerics/refine.h"
#include "numerics/system/refine.h"
#include "system/json.h"
#include "system/strings.h"

#include <math.h>

static bool enclose_constant(arb_t out, const system_ball *ball, node n, slong precision,
                             fault *why) {
    return constant_enclose(out, ball->model->problem->graph, n, ball->mu, ball->mu, precision,
                            why);
}

/* The decimal places that a weak shock needs beyond its digits. */
static slong extra_places(const system_ball *ball) {
    fault ignored;
    SCOPED(arb, jump);
    return enclose_constant(jump, ball, ball->model->jump[0], 256, &ignored)
               ? cells_extra_places(jump)
               : 0;
}

static arb_srcptr cell_of(const system_enclosure *e, slong j, slong a) {
    return e->U + layout_index(e->rows, (site){0, a, j});
}

static json_t *list_cells(const system_enclosure *e, slong first, slong last, slong places,
                          fault *why) {
    json_t *cells = json_array();
    slong n = e->rows.components;
    for (slong j = first; j <= last; j++)
        for (slong a = 0; cells && a < n; a++)
            cells = array_with(cells, cells_entry(j, n > 1 ? a + 1 : 0, cell_of(e, j, a), places));
    return allocated(cells, why);
}

/* The outermost cell on one side that differs from its end state by more than 2^-bits. */
static slong last_visible(const system_enclosure *e, const system_ball *ball, int side,
                          double bits) {
    fault ignored;
    SCOPED(arb, end, gap);
    const system_model *m = ball->model;
    slong last = ALWAYS_LISTED, precision = (slong)bits + 256;
    for (slong a = 0; a < m->n; a++) {
        enclose_constant(end, ball, (side < 0 ? m->u_minus : m->u_plus)[a], precision, &ignored);
        for (slong j = e->rows.half; j > last; j--) {
            arb_sub(gap, cell_of(e, side * j, a), end, precision);
            if (log2_of(gap) > -bits)
                last = j;
        }
    }
    return side * last;
}

json_t *system_cells_refined(const system_ball *ball, slong digits, const context *ctx,
                             fault *why) {
    system_enclosure e = {0};
    json_t *cells = NULL;
    slong places = digits + extra_places(ball);
    double visible = (double)places * BITS_PER_DIGIT;
    if (system_refine(&e, ball, ALWAYS_LISTED, visible + 2 * BITS_PER_DIGIT + 2, ctx, why))
        cells = list_cells(&e, last_visible(&e, ball, -1, visible),
                           last_visible(&e, ball, 1, visible), places + 2, why);
    else if (why->kind == FAULT_REFUSED)
        fault_prepend(why, "cannot certify %ld digits: ", digits);
    system_enclosure_clear(&e);
    return cells;
}

json_t *system_cells_enclosed(const system_ball *ball, fault *why) {
    system_enclosure e = {0};
    slong J = FLINT_MAX(ball->J, ALWAYS_LISTED);
    json_t *cells = system_enclose(&e, ball, J, why)
                        ? list_cells(&e, -J, J, UNREFINED_PLACES + extra_places(ball), why)
                        : NULL;
    system_enclosure_clear(&e);
    return cells;
}
