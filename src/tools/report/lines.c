/* Curves, shaded enclosures and dots. */
#include "tools/report/panel.h"

#include "tools/report/escape.h"

#include <math.h>

/* Okabe and Ito's colours, which stay apart for colour-blind readers. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                      "#cc79a7", "#e69f00", "#555"};
enum { COLOURS = sizeof colours / sizeof *colours };

typedef enum { EDGE_LO, EDGE_MIDDLE, EDGE_HI } edge;

typedef struct {
    text svg;
    ruler x, y;
} canvas;

static void fit_axes(canvas *c, const line_plot *plot) {
    plot_range x = RANGE_NONE, y = RANGE_NONE, exponents = RANGE_NONE;
    for (const plot_series *s = plot->series; s < plot->series + plot->count; s++)
        for (const plot_point *p = s->points; p < s->points + s->count; p++) {
            if (plot->x.lo < plot->x.hi && !(plot->x.lo <= p->x && p->x <= plot->x.hi))
                continue;
            range_include(&x, p->x);
            range_include(&y, p->lo);
            range_include(&y, p->hi);
            range_include(&exponents, log10(p->lo));
            range_include(&exponents, log10(p->hi));
        }
    bool log = plot->log_y && exponents.hi - exponents.lo > 1;
    if (log)
        y = (plot_range){floor(exponents.lo - 0.05), ceil(exponents.hi + 0.05)};
    else if (plot->log_y && y.lo < 0.9 * y.hi) /* sizes are compared from zero, unless close */
        y = range_padded((plot_range){fmin(y.lo, 0), 1.1 * y.hi}, 0);
    else
        y = plot->y.lo < plot->y.hi ? range_padded(plot->y, 0) : range_padded(y, 0.06);
    x = range_padded(plot->x.lo < plot->x.hi ? plot->x : x, 0);
    c->x = (ruler){x, false, AREA_LEFT, AREA_RIGHT};
    c->y = (ruler){y, log, AREA_BOTTOM, AREA_TOP};
}

static double edge_pixel(const canvas *c, const plot_point *p, edge e) {
    return ruler_pixel(&c->y, e == EDGE_LO ? p->lo : e == EDGE_HI ? p->hi : p->lo / 2 + p->hi / 2);
}

/* Finite, and in the frame or near enough that a line to it shows. */
static bool drawable(const canvas *c, const plot_point *p) {
    double x = ruler_pixel(&c->x, p->x);
    return x > 0 && x < AREA_RIGHT + AREA_LEFT &&
           isfinite(edge_pixel(c, p, EDGE_LO) + edge_pixel(c, p, EDGE_HI));
}

/* Path data along one edge, backwards for EDGE_HI. Moves too small to see are left out. */
static void trace(canvas *c, const plot_point *points, size_t count, edge e) {
    double last_x = INFINITY, last_y = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const plot_point *p = points + (e == EDGE_HI ? count - 1 - i : i);
        double x = ruler_pixel(&c->x, p->x), y = edge_pixel(c, p, e);
        if (i + 1 < count && fabs(x - last_x) < 0.7 && fabs(y - last_y) < 0.7)
            continue;
        text_format(&c->svg, " %s,%s", panel_pixel(x).text, panel_pixel(y).text);
        last_x = x;
        last_y = y;
    }
}

static void draw_curve(canvas *c, const plot_point *points, size_t count, plot_style style) {
    bool wide = false;
    for (size_t i = 0; i < count; i++)
        wide |= edge_pixel(c, points + i, EDGE_LO) - edge_pixel(c, points + i, EDGE_HI) > 0.5;
    if (wide) {
        text_format(&c->svg, "<polygon stroke=\"none\" fill-opacity=\"0.3\" points=\"");
        trace(c, points, count, EDGE_LO);
        trace(c, points, count, EDGE_HI);
        text_format(&c->svg, "\"/>\n");
    }
    text_format(&c->svg, "<polyline fill=\"none\" %s points=\"",
                style == PLOT_DASHED ? "stroke-width=\"1.5\" stroke-dasharray=\"6 4\""
                : style == PLOT_LINE ? "stroke-width=\"1.5\""
                                     : "stroke-width=\"0.8\"");
    trace(c, points, count, EDGE_MIDDLE);
    text_format(&c->svg, "\"/>\n");
}

static void draw_dots(canvas *c, const plot_series *s) {
    size_t shown = 0;
    text bars = {0};
    text_format(&c->svg, "<path stroke-linecap=\"round\" d=\"");
    for (const plot_point *p = s->points; p < s->points + s->count; p++) {
        double x = ruler_pixel(&c->x, p->x);
        if (!drawable(c, p) || x < AREA_LEFT - 3 || x > AREA_RIGHT + 3)
            continue;
        double lo = edge_pixel(c, p, EDGE_LO), hi = edge_pixel(c, p, EDGE_HI);
        text_format(&c->svg, "M%s %sh0", panel_pixel(x).text,
                    panel_pixel(edge_pixel(c, p, EDGE_MIDDLE)).text);
        if (lo - hi > 2)
            text_format(&bars, "M%s %sV%s", panel_pixel(x).text, panel_pixel(lo).text,
                        panel_pixel(hi).text);
        shown++;
    }
    text_format(&c->svg, "\" stroke-width=\"%d\"/>\n<path d=\"", shown > 100 ? 2 : 5);
    text_join(&c->svg, &bars);
    text_format(&c->svg, "\"/>\n");
    text_clear(&bars);
}

static void draw_series(canvas *c, const plot_series *s, size_t index) {
    const char *colour = colours[index % COLOURS];
    text_format(&c->svg, "<g stroke=\"%s\" fill=\"%s\" stroke-linejoin=\"round\">", colour, colour);
    for (size_t start = 0, end = 0; s->style != PLOT_DOTS && start < s->count; start = ++end) {
        while (end < s->count && drawable(c, s->points + end))
            end++;
        if (end > start)
            draw_curve(c, s->points + start, end - start, s->style);
    }
    if (s->style == PLOT_DOTS || s->style == PLOT_LINE_AND_DOTS)
        draw_dots(c, s);
    text_format(&c->svg, "</g>");
}

/* Each key is a little series of its own, drawn in pixels. */
static void draw_legend(canvas *c, const line_plot *plot) {
    c->x = c->y = (ruler){{0, 1}, false, 0, 1};
    double x = AREA_LEFT;
    for (size_t i = 0; i < plot->count; i++) {
        plot_series key = plot->series[i];
        if (!key.label)
            continue;
        plot_point ends[] = {{x + 2, LEGEND_Y, LEGEND_Y}, {x + 19, LEGEND_Y, LEGEND_Y}};
        if (key.style == PLOT_DOTS)
            ends[0].x = ends[1].x = x + 14;
        key.points = ends;
        key.count = 2;
        draw_series(c, &key, i);
        panel_legend_label(&c->svg, &x, key.label);
    }
}

void figure_lines(figure *f, const line_plot *plot) {
    canvas c = {0};
    fit_axes(&c, plot);
    panel_axes(&c.svg, &c.x, &c.y);
    panel_frame(&c.svg, AREA_LEFT, AREA_RIGHT);
    /* An inner svg element clips without needing an id, so panels can share a page. */
    int left = AREA_LEFT - 3, width = AREA_RIGHT + 3 - left, height = AREA_BOTTOM - AREA_TOP;
    text_format(&c.svg,
                "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" viewBox=\"%d %d %d %d\">", left,
                AREA_TOP, width, height, left, AREA_TOP, width, height);
    for (size_t i = 0; i < plot->count; i++)
        draw_series(&c, plot->series + i, i);
    text_format(&c.svg, "</svg>\n");
    draw_legend(&c, plot);
    panel_finish(f, &c.svg, &plot->labels);
}
