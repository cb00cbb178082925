/* Numbers on their way from JSON to a plot. */
#ifndef TOOLS_REPORT_VALUES_H
#define TOOLS_REPORT_VALUES_H

#include "system/strings.h"
#include "tools/report/figure.h"
#include "trusted/base/decimal.h"

/* A JSON number, or a string such as "2/5" or "1e-6". NaN for anything else. */
double value_number(const json_t *value);
/* A cell's "lo" and "hi", placed at x. */
plot_point value_enclosure(const json_t *cell, double x);

/* A growing list. Start from {0}; running out of memory shows in the figure that draws it. */
typedef text point_list;
void points_add(point_list *list, plot_point point);
size_t points_count(const point_list *list);
plot_point *points_of(const point_list *list);
plot_series points_series(figure *f, const point_list *list, const char *label, plot_style style);
/* A panel with this one curve. Empties the list. */
void points_plot(figure *f, point_list *list, plot_labels labels, plot_style style, bool log_y);

#endif
