#include "tools/report/mode.h"

#include "tools/report/components.h"
#include "tools/report/panel.h"
#include "tools/report/values.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { LEAST_REACH = 4, MOST_REACH = 60, PLANE_ROWS = 8, MOST_PLANE_ROWS = 64 };

/* Entries below this share of the largest would not show. */
static const double VISIBLE = 0.01;
/* The size of the perturbation in the plane, as a share of the jump. */
static const double AMPLITUDE = 0.25;

bool mode_keep(kept_mode *out, const growing_mode *mode) {
    slong size = layout_size(mode->rows), largest = 0;
    *out =
        (kept_mode){mode->rows, calloc((size_t)size, sizeof *out->w), !mode->im, mode->wave_number};
    for (slong i = 0; out->w && i < size; i++) {
        out->w[i] = mode->re[i] + I * (mode->im ? mode->im[i] : 0);
        largest = cabs(out->w[i]) > cabs(out->w[largest]) ? i : largest;
    }
    double complex unit = out->w && cabs(out->w[largest]) > 0 ? out->w[largest] : 1;
    for (slong i = 0; out->w && i < size; i++)
        out->w[i] /= unit;
    return out->w != NULL;
}

void mode_clear(kept_mode *m) {
    free(m->w);
    *m = (kept_mode){0};
}

static double complex entry(const kept_mode *m, slong a, slong j) {
    site row = {0, a, j};
    return layout_holds(m->rows, row) ? m->w[layout_index(m->rows, row)] : 0;
}

static double component_size(const kept_mode *m, slong a) {
    double size = 0;
    for (slong j = -m->rows.half; j <= m->rows.half; j++)
        size = fmax(size, cabs(entry(m, a, j)));
    return size;
}

/* The cells in which the mode shows. */
static plot_range extent(const kept_mode *m) {
    plot_range where = {-LEAST_REACH, LEAST_REACH};
    for (slong i = 0; i < layout_size(m->rows); i++) {
        slong j = layout_site(m->rows, i).j;
        if (cabs(m->w[i]) > VISIBLE && FLINT_ABS(j) < MOST_REACH)
            range_include(&where, (double)(j + (j > 0 ? 1 : -1)));
    }
    return where;
}

static void draw_component(figure *f, const kept_mode *m, const problem *pr, slong a) {
    plot_range where = extent(m);
    point_list parts[2] = {0};
    for (slong j = (slong)where.lo; j <= (slong)where.hi; j++) {
        double re = creal(entry(m, a, j)), im = cimag(entry(m, a, j));
        points_add(parts, (plot_point){(double)j, re, re});
        points_add(parts + 1, (plot_point){(double)j, im, im});
    }
    plot_series series[] = {
        points_series(f, parts, m->real ? NULL : "real part", PLOT_LINE_AND_DOTS),
        points_series(f, parts + 1, "imaginary part", PLOT_LINE_AND_DOTS)};
    component_name name = component_name_of(pr, a);
    char title[80];
    snprintf(title, sizeof title, "Growing mode: %s", name.text);
    plot_labels labels = {title, "j", "change in the cell value",
                          "In floating point, scaled so that the largest entry of the mode is 1."};
    /* A component that is only rounding is drawn as the zero that it is. */
    plot_range height = component_size(m, a) < 1e-9 ? (plot_range){-1, 1} : (plot_range){0, 0};
    figure_lines(f, &(line_plot){labels, series, m->real ? 1 : 2, where, height, false});
    text_clear(parts), text_clear(parts + 1);
}

void mode_draw(figure *f, const kept_mode *m, const problem *pr) {
    for (slong a = 0; a < m->rows.components; a++)
        draw_component(f, m, pr, a);
}

/* Beyond the listed cells it is the nearest of them. */
static double shock_value(const json_t *cells, slong n, slong a, slong j) {
    slong first = (slong)value_number(json_object_get(json_array_get(cells, 0), "j"));
    slong i = FLINT_MAX(0, FLINT_MIN(j - first, (slong)json_array_size(cells) / n - 1));
    plot_point p = value_enclosure(json_array_get(cells, (size_t)(i * n + a)), 0);
    return (p.lo + p.hi) / 2;
}

/* Component a of the shock, unless `cells` is NULL, plus `factor` times the mode. */
static void draw_plane(figure *f, const kept_mode *m, slong a, const json_t *cells, double factor,
                       const plot_labels *labels, const char *name) {
    plot_range where = extent(m);
    double period = fabs(2 * acos(-1) / remainder(m->wave_number, 2 * acos(-1)));
    slong columns = (slong)(where.hi - where.lo) + 1;
    slong rows = lround(fmin(fmax(2 * period, PLANE_ROWS), MOST_PLANE_ROWS));
    field_point *points = calloc((size_t)(rows * columns), sizeof *points);
    if (!figure_require(f, points))
        return;
    for (slong i = 0; i < rows * columns; i++) {
        slong j = (slong)where.lo + i % columns, l = i / columns;
        double value = factor * creal(entry(m, a, j) * cexp(I * m->wave_number * (double)l));
        value += cells ? shock_value(cells, m->rows.components, a, j) : 0;
        points[i] = (field_point){{(double)j, value, value}, (double)l};
    }
    figure_cells(f, labels, name, points, (size_t)columns, (size_t)rows);
    free(points);
}

void mode_draw_plane(figure *f, const kept_mode *m, const problem *pr, const json_t *cells) {
    slong n = m->rows.components, largest = 0;
    for (slong a = 1; a < n; a++)
        largest = component_size(m, a) > component_size(m, largest) ? a : largest;
    double jump = shock_value(cells, n, 0, MAX_WINDOW) - shock_value(cells, n, 0, -MAX_WINDOW);
    double factor = AMPLITUDE * fabs(jump) / fmax(component_size(m, 0), VISIBLE);
    char caption[256];
    snprintf(caption, sizeof caption,
             "The shock plus %s times the real part of the mode, in floating point. It shows how "
             "the front starts to break up, and not the later, nonlinear flow.",
             decimal_of_double(factor, 2, ROUND_NEAREST).text);
    static const char across[] = "j, across the front", along[] = "l, along the front";
    draw_plane(f, m, 0, cells, factor,
               &(plot_labels){"The shock with its growing mode", across, along, caption},
               component_name_of(pr, 0).text);
    draw_plane(f, m, largest, NULL, 1,
               &(plot_labels){"The growing mode in the plane", across, along,
                              "The real part of its largest component, in floating point."},
               component_name_of(pr, largest).text);
}
