/* Plots made of coloured tiles: a field in two dimensions, and a map of outcomes. */
#include "tools/report/panel.h"

#include "tools/report/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHADES = 41, MAX_FIELD_TILES = 200, MAX_MAP_LABEL = 26 };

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

/* A tile reaches halfway to its neighbours. */
static void draw_plane(text *svg, const field_point *p, size_t columns, size_t rows,
                       const axis *tone) {
    const field_point *last = p + rows * columns - 1;
    axis x = {range_padded((plot_range){p->at.x, last->at.x}, 0), false, AREA_LEFT, AREA_RIGHT};
    axis y = {range_padded((plot_range){p->y, last->y}, 0), false, AREA_BOTTOM, AREA_TOP};
    size_t across = columns / MAX_FIELD_TILES + 1, up = rows / MAX_FIELD_TILES + 1;
    panel_axes(svg, &x, &y);
    double bottom = AREA_BOTTOM;
    for (size_t k = 0; k < rows; k += up) {
        const field_point *row = p + k * columns;
        double left = AREA_LEFT;
        double top = k + up < rows ? axis_pixel(&y, (row->y + row[up * columns].y) / 2) : AREA_TOP;
        for (size_t j = 0; j < columns; j += across) {
            double right = j + across < columns
                               ? axis_pixel(&x, (row[j].at.x + row[j + across].at.x) / 2)
                               : AREA_RIGHT;
            panel_rectangle(svg, left, top, right, bottom,
                            shade(axis_pixel(tone, row[j].at.lo)).text);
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
    plot_series series = points_series(f, &row, NULL, PLOT_LINE_AND_DOTS);
    figure_lines(f, &(line_plot){{title, "x", name, NULL}, &series, .count = 1});
    text_clear(&row);
}

void figure_field(figure *f, const char *title, const char *name, field_point *points,
                  size_t count) {
    qsort(points, count, sizeof *points, compare_rows_first);
    size_t columns = 1;
    while (columns < count && points[columns].y == points->y)
        columns++;
    axis tone = {colour_range(points, count), false, -1, 1};
    text svg = {0};
    text_format(&svg, "<g shape-rendering=\"crispEdges\">\n");
    draw_plane(&svg, points, columns, count / columns, &tone);
    draw_colour_bar(&svg, tone.range, name);
    text_format(&svg, "</g>");
    panel_frame(&svg, AREA_LEFT, AREA_RIGHT);
    panel_finish(f, &svg, &(plot_labels){title, "x", "y", "Colours show rounded values."});
    draw_cut(f, name, points, count);
}

/* The pixels that the longest label needs. */
static double label_width(const char *const *labels, size_t count) {
    size_t longest = 1;
    for (size_t i = 0; i < count; i++)
        longest = FLINT_MAX(longest, strnlen(labels[i], MAX_MAP_LABEL));
    return (double)longest * (CHARACTER_WIDTH - 0.7) + 10;
}

static void short_label(text *svg, double x, double y, const char *anchor, const char *label) {
    char cut[MAX_MAP_LABEL + 1];
    if (snprintf(cut, sizeof cut, "%s", label) > MAX_MAP_LABEL)
        memset(cut + MAX_MAP_LABEL - 3, '.', 3);
    panel_label(svg, x, y, anchor, cut);
}

void figure_map(figure *f, const map_plot *plot) {
    static const char *const fills[MAP_KINDS] = {"#0072b2", "#cc79a7", "#e69f00", "#222", "#ccc"};
    double left = fmax(AREA_LEFT, 22 + label_width(plot->y, plot->rows));
    double width = (AREA_RIGHT - left) / (double)plot->columns;
    double height = (AREA_BOTTOM - AREA_TOP) / (double)plot->rows;
    double gap = fmin(width, height) > 6 ? 0.7 : 0;
    /* Where labels would collide, only every so many is written. */
    size_t across = (size_t)ceil(label_width(plot->x, plot->columns) / width);
    size_t down = (size_t)ceil(12 / height);
    text svg = {0};
    for (size_t k = 0; k < plot->rows; k++) {
        double top = AREA_TOP + (double)k * height;
        if (k % down == 0)
            short_label(&svg, left - 6, top + height / 2, "end", plot->y[k]);
        for (size_t j = 0; j < plot->columns; j++) {
            double x = left + (double)j * width;
            int kind = plot->kind[k * plot->columns + j];
            if (kind >= 0)
                panel_rectangle(&svg, x + gap, top + gap, x + width - gap, top + height - gap,
                                fills[kind]);
            if (k == 0 && j % across == 0)
                short_label(&svg, x + width / 2, AREA_BOTTOM + 13, "middle", plot->x[j]);
        }
    }
    double x = 22; /* five keys need more than the frame's width */
    for (int kind = 0; kind < MAP_KINDS; kind++) {
        panel_rectangle(&svg, x + 8, LEGEND_Y - 6, x + 20, LEGEND_Y + 6, fills[kind]);
        panel_legend_label(&svg, &x, plot->kinds[kind]);
    }
    panel_frame(&svg, left, AREA_RIGHT);
    panel_finish(f, &svg, &plot->labels);
}
