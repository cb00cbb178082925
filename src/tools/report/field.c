/* A field in two dimensions, in colour. */
#include "tools/report/panel.h"

#include "tools/report/values.h"

#include <math.h>
#include <stdlib.h>

enum { SHADES = 41, MOST_ACROSS = 200 };

typedef struct {
    char text[8];
} colour;

/* Blue at -1, through white, to red at 1. */
static colour shade(double t) {
    static const double blue[] = {33, 102, 172}, red[] = {178, 24, 43};
    unsigned char part[3];
    for (int i = 0; i < 3; i++)
        part[i] = (unsigned char)(250 + fmin(fabs(t), 1) * ((t < 0 ? blue : red)[i] - 250));
    colour out;
    snprintf(out.text, sizeof out.text, "#%02x%02x%02x", part[0], part[1], part[2]);
    return out;
}

/* White is zero if the values change sign, else the middle of their range. */
static plot_range colour_range(const field_point *points, size_t count) {
    plot_range range = RANGE_NONE;
    for (size_t i = 0; i < count; i++)
        range_include(&range, points[i].at.lo);
    range = range_padded(range, 0);
    double size = fmax(-range.lo, range.hi);
    return range.lo < 0 && range.hi > 0 ? (plot_range){-size, size} : range;
}

static void draw_colour_bar(text *svg, plot_range range, const char *name) {
    const double left = AREA_RIGHT - 190, width = 140.0 / SHADES;
    for (int i = 0; i < SHADES; i++)
        panel_rectangle(svg, left + i * width, LEGEND_Y - 5, left + (i + 1) * width, LEGEND_Y + 5,
                        shade(2.0 * i / (SHADES - 1) - 1).text);
    panel_label(svg, AREA_LEFT, LEGEND_Y, "start", name);
    panel_label(svg, left - 5, LEGEND_Y, "end", decimal_of_double(range.lo, 3, ROUND_NEAREST).text);
    panel_label(svg, left + SHADES * width + 5, LEGEND_Y, "start",
                decimal_of_double(range.hi, 3, ROUND_NEAREST).text);
}

static int compare_rows_first(const void *a, const void *b) {
    const field_point *p = a, *q = b;
    return p->y != q->y ? (p->y > q->y) - (p->y < q->y) : (p->at.x > q->at.x) - (p->at.x < q->at.x);
}

/* A point's colour reaches halfway to its neighbours, and `margin` past the outermost. */
static void draw_plane(text *svg, const field_point *p, size_t columns, size_t rows, double margin,
                       const ruler *tone) {
    const field_point *last = p + rows * columns - 1;
    ruler x = {range_padded((plot_range){p->at.x - margin, last->at.x + margin}, 0), false,
               AREA_LEFT, AREA_RIGHT};
    ruler y = {range_padded((plot_range){p->y - margin, last->y + margin}, 0), false, AREA_BOTTOM,
               AREA_TOP};
    size_t across = columns / MOST_ACROSS + 1, up = rows / MOST_ACROSS + 1;
    panel_axes(svg, &x, &y);
    double bottom = AREA_BOTTOM;
    for (size_t k = 0; k < rows; k += up) {
        const field_point *row = p + k * columns;
        double left = AREA_LEFT;
        double top = k + up < rows ? ruler_pixel(&y, (row->y + row[up * columns].y) / 2) : AREA_TOP;
        for (size_t j = 0; j < columns; j += across) {
            double right = j + across < columns
                               ? ruler_pixel(&x, (row[j].at.x + row[j + across].at.x) / 2)
                               : AREA_RIGHT;
            panel_rectangle(svg, left, top, right, bottom,
                            shade(ruler_pixel(tone, row[j].at.lo)).text);
            left = right;
        }
        bottom = top;
    }
}

static void draw_cut(figure *f, const char *name, const field_point *points, size_t count) {
    double y = points->y;
    for (size_t i = 0; i < count; i++)
        y = fabs(points[i].y) <= fabs(y) ? points[i].y : y;
    point_list row = {0};
    for (size_t i = 0; i < count; i++)
        if (points[i].y == y)
            points_add(&row, points[i].at);
    char title[160];
    snprintf(title, sizeof title, "%s along y ≈ %s", name,
             decimal_of_double(y, 4, ROUND_NEAREST).text);
    points_plot(f, &row, (plot_labels){title, "x", name, NULL}, PLOT_LINE_AND_DOTS, false);
}

static void draw_panel(figure *f, const plot_labels *labels, const char *name,
                       const field_point *points, size_t columns, size_t rows, double margin) {
    ruler tone = {colour_range(points, columns * rows), false, -1, 1};
    text svg = {0};
    text_format(&svg, "<g shape-rendering=\"crispEdges\">\n");
    draw_plane(&svg, points, columns, rows, margin, &tone);
    draw_colour_bar(&svg, tone.range, name);
    text_format(&svg, "</g>");
    panel_frame(&svg, AREA_LEFT, AREA_RIGHT);
    panel_finish(f, &svg, labels);
}

void figure_cells(figure *f, const plot_labels *labels, const char *name, const field_point *points,
                  size_t columns, size_t rows) {
    draw_panel(f, labels, name, points, columns, rows, 0.5);
}

void figure_field(figure *f, const char *title, const char *name, field_point *points,
                  size_t count) {
    qsort(points, count, sizeof *points, compare_rows_first);
    size_t columns = 1;
    while (columns < count && points[columns].y == points->y)
        columns++;
    draw_panel(f, &(plot_labels){title, "x", "y", "Colours show rounded values."}, name, points,
               columns, count / columns, 0);
    draw_cut(f, name, points, count);
}
