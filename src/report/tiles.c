/* Plots made of coloured tiles: a field in two dimensions, and a map of outcomes. */
#include "report/panel.h"

#include "base/decimal.h"

#include <math.h>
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
static plot_range colour_range(const field_plot *plot) {
    plot_range range = RANGE_NONE;
    for (size_t i = 0; i < plot->rows * plot->columns; i++)
        range_include(&range, plot->value[i]);
    range = range_padded(range, 0);
    double size = fmax(-range.lo, range.hi);
    return range.lo < 0 && range.hi > 0 ? (plot_range){-size, size} : range;
}

static void draw_colour_bar(text *svg, plot_range range) {
    const double left = AREA_RIGHT - 190, width = 140.0 / SHADES;
    for (int i = 0; i < SHADES; i++)
        panel_rectangle(svg, left + i * width, LEGEND_Y - 5, left + (i + 1) * width, LEGEND_Y + 5,
                        shade(2.0 * i / (SHADES - 1) - 1).text);
    panel_label(svg, left - 5, LEGEND_Y, "end", decimal_of_double(range.lo, 3, ROUND_NEAREST).text);
    panel_label(svg, left + SHADES * width + 5, LEGEND_Y, "start",
                decimal_of_double(range.hi, 3, ROUND_NEAREST).text);
}

/* The pixel where tile i begins: halfway from its neighbour. */
static double border(const axis *a, const double *at, size_t count, size_t i) {
    return i == 0 ? a->from : i >= count ? a->to : axis_pixel(a, (at[i - 1] + at[i]) / 2);
}

void figure_field(figure *f, const field_plot *plot) {
    size_t columns = plot->columns, rows = plot->rows;
    axis x = {range_padded((plot_range){plot->x[0], plot->x[columns - 1]}, 0), false, AREA_LEFT,
              AREA_RIGHT};
    axis y = {range_padded((plot_range){plot->y[0], plot->y[rows - 1]}, 0), false, AREA_BOTTOM,
              AREA_TOP};
    axis tone = {colour_range(plot), false, -1, 1};
    size_t across = columns / MAX_FIELD_TILES + 1, up = rows / MAX_FIELD_TILES + 1;
    text svg = {0};
    panel_axes(&svg, &x, &y);
    text_format(&svg, "<g shape-rendering=\"crispEdges\">\n");
    for (size_t k = 0; k < rows; k += up)
        for (size_t j = 0; j < columns; j += across) {
            double t = axis_pixel(&tone, plot->value[k * columns + j]);
            panel_rectangle(&svg, border(&x, plot->x, columns, j), border(&y, plot->y, rows, k),
                            border(&x, plot->x, columns, j + across),
                            border(&y, plot->y, rows, k + up), isnan(t) ? "none" : shade(t).text);
        }
    draw_colour_bar(&svg, tone.range);
    text_format(&svg, "</g>");
    panel_frame(&svg, AREA_LEFT, AREA_RIGHT);
    panel_finish(f, &svg, &plot->labels);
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
    static const char *const fills[MAP_KINDS] = {"#0072b2", "#e69f00", "#222", "#ccc"};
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
    double x = AREA_LEFT;
    for (int kind = 0; kind < MAP_KINDS; kind++) {
        panel_rectangle(&svg, x + 8, LEGEND_Y - 6, x + 20, LEGEND_Y + 6, fills[kind]);
        panel_legend_label(&svg, &x, plot->kinds[kind]);
    }
    panel_frame(&svg, left, AREA_RIGHT);
    panel_finish(f, &svg, &plot->labels);
}
