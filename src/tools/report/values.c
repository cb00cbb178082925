#include "tools/report/values.h"

#include <math.h>

double value_number(const json_t *value) {
    if (json_is_number(value))
        return json_number_value(value);
    SCOPED(fmpq, exact);
    return rational_parse(exact, json_string_value(value)) ? fmpq_get_d(exact) : NAN;
}

plot_point value_enclosure(const json_t *cell, double x) {
    return (plot_point){x, value_number(json_object_get(cell, "lo")),
                        value_number(json_object_get(cell, "hi"))};
}

void points_add(point_list *list, plot_point point) {
    text_add(list, (const char *)&point, sizeof point);
}

size_t points_count(const point_list *list) {
    return list->length / sizeof(plot_point);
}

plot_point *points_of(const point_list *list) {
    static plot_point none[1]; /* never written: it keeps arithmetic off a null pointer */
    return list->data ? (void *)list->data : none;
}

plot_series points_series(figure *f, const point_list *list, const char *label, plot_style style) {
    figure_require(f, !list->failed);
    return (plot_series){label, style, points_of(list), points_count(list)};
}

void points_plot(figure *f, point_list *list, plot_labels labels, plot_style style, bool log_y) {
    plot_series curve = points_series(f, list, NULL, style);
    figure_lines(f, &(line_plot){labels, &curve, 1, .log_y = log_y});
    text_clear(list);
}
