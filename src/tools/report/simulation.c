/* The plots of a run in floating point. */
#include "tools/report/escape.h"
#include "tools/report/report.h"
#include "tools/report/values.h"

#include <stdlib.h>
#include <string.h>

enum { SNAPSHOTS = 4, MAX_DOTS = 100 };

static double entry(const series *s, size_t row, size_t column) {
    return s->values[row * s->columns + column];
}

/* The position of the first of two names that the series has, or else 0. */
static size_t column_of(const series *s, const char *best, const char *other) {
    int column = series_column(s, best);
    return (size_t)FLINT_MAX(column < 0 ? series_column(s, other) : column, 0);
}

static void add_rows(point_list *list, const series *s, size_t from, size_t count, size_t x,
                     size_t y) {
    for (size_t row = from; row < from + count; row++)
        points_add(list, (plot_point){entry(s, row, x), entry(s, row, y), entry(s, row, y)});
}

/* The first and the last profile, and evenly spaced ones between. */
static void draw_snapshots(figure *f, const series *s, size_t cells, size_t field,
                           const char *title) {
    size_t kept = s->rows / cells, count = FLINT_MIN(kept, SNAPSHOTS);
    size_t x = column_of(s, "x", "j"), clock = column_of(s, "t", "step");
    point_list lists[SNAPSHOTS] = {0};
    plot_series curves[SNAPSHOTS];
    char labels[SNAPSHOTS][40];
    for (size_t i = 0; i < count; i++) {
        size_t row = (kept - 1) * (count - 1 - i) / FLINT_MAX(count - 1, 1) * cells;
        add_rows(lists + i, s, row, cells, x, field);
        snprintf(labels[i], sizeof labels[i], "%s %.20s", clock ? "t =" : "step",
                 decimal_of_double(entry(s, row, clock), clock ? 4 : 9, ROUND_NEAREST).text);
        curves[i] = points_series(f, lists + i, labels[i],
                                  i > 0              ? PLOT_DASHED
                                  : cells > MAX_DOTS ? PLOT_LINE
                                                     : PLOT_LINE_AND_DOTS);
    }
    figure_lines(f,
                 &(line_plot){{title, s->names[x], s->names[field], NULL}, curves, .count = count});
    for (size_t i = 0; i < count; i++)
        text_clear(lists + i);
}

static void draw_last_plane(figure *f, const series *s, size_t cells, size_t field,
                            const char *title) {
    size_t x = column_of(s, "x", "j"), y = column_of(s, "y", "k");
    field_point *plane = calloc(cells, sizeof *plane);
    if (!figure_require(f, plane))
        return;
    for (size_t i = 0, row = s->rows - cells; i < cells; i++, row++)
        plane[i] = (field_point){{entry(s, row, x), entry(s, row, field), entry(s, row, field)},
                                 entry(s, row, y)};
    figure_field(f, title, s->names[field], plane, cells);
    free(plane);
}

static void draw_history(figure *f, const series *s, size_t column) {
    const char *name = s->names[column];
    char title[80];
    snprintf(title, sizeof title, "History: %s", name);
    point_list list = {0};
    add_rows(&list, s, 0, s->rows, 0, column);
    points_plot(f, &list, (plot_labels){title, "step", name, NULL}, PLOT_LINE,
                strcmp(name, "residual") == 0);
}

void report_simulation(document *d, const simulation *run, const problem *pr,
                       const fault *blow_up) {
    const series *profiles = &run->profiles;
    size_t cells = 0;
    while (cells < profiles->rows && entry(profiles, cells, 0) == entry(profiles, 0, 0))
        cells++;
    const char *title =
        blow_up ? "Blew up (" SIMULATION_LABEL ")" : "Simulation (" SIMULATION_LABEL ")";
    for (size_t field = run->first_field; cells && field < profiles->columns; field++)
        (column_of(profiles, "y", "k") ? draw_last_plane : draw_snapshots)(&d->plots, profiles,
                                                                           cells, field, title);
    for (size_t column = column_of(&run->history, "t", "step") + 1; column < run->history.columns;
         column++)
        draw_history(&d->plots, &run->history, column);

    text_format(&d->title, "Simulation (" SIMULATION_LABEL ")");
    d->plots.note = "All these plots are " SIMULATION_LABEL ".";
    escape_element(&d->above, "p class=\"warning\"", "These plots are " SIMULATION_LABEL ".");
    if (blow_up)
        escape_element(&d->above, "p class=\"warning\"", blow_up->message);
    text_format(&d->below, "<h2>Formulas</h2>\n");
    escape_element(&d->below, "pre", pr->canonical);
}
