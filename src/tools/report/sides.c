#include "tools/report/sides.h"

#include "tools/report/values.h"

#include <math.h>

void sides_take(side_table *sides, const shock_problem *shock, const void *state,
                const cert_record *r) {
    double from = fmpq_get_d(shock->q_lo), length = fmpq_get_d(shock->q_hi) - from;
    /* Under a range of a constant, a bin must be wide enough to meet pieces from all of it. */
    double bins = shock->parameter ? 16 : SIDE_BINS;
    inequality_sides at;
    for (slong i = 0; r->method->sides(&at, state, r->piece, r->summary, i); i++) {
        sides->title = at.title;
        sides->left_label = at.left_label;
        if (at.left <= 0)
            continue;
        struct side_bin found = {at.q, at.left, at.right, true};
        double place = (found.q - from) / (length > 0 ? length : 1);
        struct side_bin *bin = sides->bins + lround(fmin(fmax(place, 0), 1) * bins);
        if (!bin->used || found.left / found.right > bin->left / bin->right)
            *bin = found;
    }
}

void sides_draw(figure *f, text *csv, const side_table *sides, const problem *pr) {
    if (csv)
        text_format(csv, "q,left,right\n");
    if (!sides->title)
        return;
    point_list left = {0}, right = {0};
    for (const struct side_bin *bin = sides->bins; bin <= sides->bins + SIDE_BINS; bin++) {
        if (!bin->used)
            continue;
        points_add(&left, (plot_point){bin->q, bin->left, bin->left});
        points_add(&right, (plot_point){bin->q, bin->right, bin->right});
        if (csv)
            text_format(csv, "%s,%s,%s\n", decimal_of_double(bin->q, 12, ROUND_NEAREST).text,
                        decimal_of_double(bin->left, 6, ROUND_UP).text,
                        decimal_of_double(bin->right, 6, ROUND_DOWN).text);
    }
    const shock_problem *shock = &pr->shock;
    bool isolated = shock->claim == CLAIM_SINGLE || shock->claim == CLAIM_SAMPLES;
    bool dots = points_count(&left) < (isolated ? 12 : 2);
    plot_series series[] = {
        points_series(f, &left, sides->left_label, dots ? PLOT_DOTS : PLOT_LINE),
        points_series(f, &right, "right side", dots ? PLOT_DOTS : PLOT_DASHED)};
    plot_labels labels = {sides->title, "q", "value, in floating point",
                          "The proof needs the left side below the right. Each point is a rounded "
                          "value from the audit, the one with least margin among those reported "
                          "nearby. The lines between points are no bound."};
    plot_range q = {fmpq_get_d(shock->q_lo), fmpq_get_d(shock->q_hi)};
    figure_lines(f, &(line_plot){labels, series, 2, q, .log_y = true});
    text_clear(&left);
    text_clear(&right);
}
