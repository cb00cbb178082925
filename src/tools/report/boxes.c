#include "tools/report/boxes.h"

#include "system/json.h"
#include "tools/report/cells.h"
#include "tools/report/values.h"
#include "trusted/proof/trapping/inner.h"

/* The first box whose masses come nearest to q. */
static const trap_box *box_at(const trap_piece *p, double q) {
    const trap_box *nearest = p->boxes;
    double least = INFINITY;
    for (const trap_box *b = p->boxes; b < p->boxes + p->segments * p->phases; b++) {
        double miss = fmax(fabs(q - b->mass.centre) - fabs(b->mass.slope), 1e-12);
        if (miss < least)
            nearest = b, least = miss;
    }
    return nearest;
}

json_t *boxes_outer_cells(const cert_record *r, double q, const double end[2], fault *why) {
    const trap_box *b = box_at(r->piece, q);
    trap_box slice;
    if (!trap_box_init(&slice, b->ratios, b->J, why))
        return NULL;
    trap_box_slice(&slice, b,
                   tube_of(b->mass.slope != 0 ? (q - b->mass.centre) / b->mass.slope : 0));
    SCOPED(arb, middle, jump, u);
    arb_set_d(middle, end[0] / 2 + end[1] / 2);
    arb_set_d(jump, end[0] - end[1]);
    slong J = FLINT_MAX(b->J + 1, ALWAYS_LISTED);
    json_t *cells = json_array();
    for (slong j = -J; j <= J; j++) {
        trap_box_cell(u, &slice, j, middle, jump);
        cells =
            array_with(cells, cells_entry(j, 0, u, UNREFINED_PLACES + cells_extra_places(jump)));
    }
    trap_box_clear(&slice);
    return allocated(cells, why);
}

static point_list widths_of(const json_t *cells) {
    point_list list = {0};
    for (size_t n = 0; n < json_array_size(cells); n++) {
        const json_t *cell = json_array_get(cells, n);
        plot_point p = value_enclosure(cell, value_number(json_object_get(cell, "j")));
        points_add(&list, (plot_point){p.x, p.hi - p.lo, p.hi - p.lo});
    }
    return list;
}

void boxes_draw_widths(figure *f, const json_t *outer, const json_t *inner, const fmpq_t q) {
    char title[80];
    snprintf(title, sizeof title, "Widths of the boxes at q = %.40s", decimal_of_rational(q).text);
    point_list lists[] = {widths_of(outer), widths_of(inner)};
    plot_series series[] = {points_series(f, lists, "outer box", PLOT_LINE_AND_DOTS),
                            points_series(f, lists + 1, "inner box", PLOT_LINE_AND_DOTS)};
    plot_labels labels = {
        title, "j", "range of u in cell j",
        inner ? "The inner box is narrowed as by `shockcert eval`. Its widths include "
                "the rounding of its ends to decimals."
              : "No smaller box is proved."};
    figure_lines(f, &(line_plot){labels, series, inner ? 2 : 1, .log_y = true});
    text_clear(lists);
    text_clear(lists + 1);
}
