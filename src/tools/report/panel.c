#include "tools/report/panel.h"

#include "tools/report/escape.h"
#include "trusted/base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FONT "font-family=\"Helvetica,Arial,sans-serif\" font-size=\"12\" fill=\"#222\""
enum { MAX_TICKS = 12 };

void range_include(plot_range *range, double value) {
    if (fabs(value) < 1e300)
        *range = (plot_range){fmin(range->lo, value), fmax(range->hi, value)};
}

plot_range range_padded(plot_range range, double margin) {
    if (!(range.lo <= range.hi))
        return (plot_range){0, 1};
    double length = range.hi - range.lo, size = fmax(fabs(range.lo), fabs(range.hi));
    double pad = size < 1e-290 ? 1 : length < 1e-6 * size ? size / 4 : margin * length;
    return (plot_range){range.lo - pad, range.hi + pad};
}

static double place(const ruler *a, double position) {
    return a->from + (position - a->range.lo) / (a->range.hi - a->range.lo) * (a->to - a->from);
}

double ruler_pixel(const ruler *a, double value) {
    double position = a->log ? log10(value) : value;
    return isfinite(position) ? place(a, position) : NAN;
}

/* The least of 1, 2, 5, 10, ... times a power of ten that cuts `length` into at most `parts`. */
static double ruler_step(double length, int parts) {
    double least = length / parts, power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

pixel panel_pixel(double value) {
    pixel out;
    int tenths = (int)lround(10 * fmin(fmax(value, -1e6), 1e6));
    snprintf(out.text, sizeof out.text, "%s%d.%d", tenths < 0 ? "-" : "", abs(tenths) / 10,
             abs(tenths) % 10);
    return out;
}

void panel_label(text *svg, double x, double y, const char *anchor, const char *label) {
    text_format(svg, "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\">", panel_pixel(x).text,
                panel_pixel(y + 4).text, anchor);
    escape_xml(svg, label);
    text_format(svg, "</text>\n");
}

void panel_rectangle(text *svg, double left, double top, double right, double bottom,
                     const char *fill) {
    text_format(svg, "<path d=\"M%s %sH%sV%sH%sz\" fill=\"%s\"/>\n", panel_pixel(left).text,
                panel_pixel(top).text, panel_pixel(right).text, panel_pixel(bottom).text,
                panel_pixel(left).text, fill);
}

/* 1e-4 rather than 0.0001, to match a neighbour such as 5e-5. */
static decimal tick_number(double value) {
    decimal out = decimal_of_double(value, 8, ROUND_NEAREST);
    if (fabs(value) < 1e-3 && strstr(out.text, "0.000"))
        snprintf(out.text, sizeof out.text, "%.20se-4",
                 decimal_of_double(1e4 * value, 8, ROUND_NEAREST).text);
    return out;
}

static void draw_ticks(text *svg, const ruler *a, const ruler *across, bool horizontal) {
    double step = ruler_step(a->range.hi - a->range.lo, 8);
    if (a->log)
        step = fmax(step, 1);
    double first = ceil(a->range.lo / step - 1e-9);
    for (int i = 0; i < MAX_TICKS && (first + i - 1e-9) * step <= a->range.hi; i++) {
        double position = (first + i) * step, at = place(a, position);
        decimal number = tick_number(a->log ? pow(10, position) : position);
        text_format(svg, "<path d=\"M%s %s%c%s\" stroke=\"#e3e3e3\"/>",
                    panel_pixel(horizontal ? at : across->from).text,
                    panel_pixel(horizontal ? across->from : at).text, horizontal ? 'V' : 'H',
                    panel_pixel(across->to).text);
        if (horizontal)
            panel_label(svg, at, across->from + 13, "middle", number.text);
        else
            panel_label(svg, across->from - 6, at, "end", number.text);
    }
}

void panel_axes(text *svg, const ruler *x, const ruler *y) {
    draw_ticks(svg, x, y, true);
    draw_ticks(svg, y, x, false);
}

void panel_frame(text *svg, double left, double right) {
    text_format(svg, "<path d=\"M%s %dH%sV%dH%sz\" fill=\"none\" stroke=\"#666\"/>\n",
                panel_pixel(left).text, AREA_TOP, panel_pixel(right).text, AREA_BOTTOM,
                panel_pixel(left).text);
}

void panel_legend_label(text *svg, double *x, const char *label) {
    panel_label(svg, *x + 25, LEGEND_Y, "start", label);
    *x += 42;
    for (const char *c = label; *c; c++)
        *x += (*c & 0xc0) == 0x80 ? 0 : CHARACTER_WIDTH - 1;
}

static void draw_titles(text *svg, const plot_labels *labels) {
    text_format(svg, "<g font-size=\"14\" font-weight=\"bold\">");
    panel_label(svg, AREA_LEFT, 16, "start", labels->title);
    text_format(svg, "</g><g font-size=\"13\">");
    panel_label(svg, (AREA_LEFT + AREA_RIGHT) / 2.0, AREA_BOTTOM + 34, "middle", labels->x);
    text_format(svg, "<g transform=\"rotate(-90)\">");
    panel_label(svg, -(AREA_TOP + AREA_BOTTOM) / 2.0, 12, "middle", labels->y);
    text_format(svg, "</g></g>");
}

void panel_finish(figure *f, text *svg, const plot_labels *labels) {
    draw_titles(svg, labels);
    text_format(&f->sheet, "<g transform=\"translate(%d %d)\">\n", f->panels % 2 * PANEL_WIDTH,
                f->panels / 2 * PANEL_HEIGHT);
    text_join(&f->sheet, svg);
    text_format(&f->sheet, "</g>\n");
    f->panels++;

    text_format(&f->page, "<figure><svg viewBox=\"0 0 %d %d\" role=\"img\" " FONT ">", PANEL_WIDTH,
                PANEL_HEIGHT);
    escape_element(&f->page, "title", labels->title);
    text_join(&f->page, svg);
    text_format(&f->page, "</svg>");
    if (labels->caption)
        escape_element(&f->page, "figcaption", labels->caption);
    text_format(&f->page, "</figure>\n");
    text_clear(svg);
}

void figure_svg(text *out, const figure *f, const char *title) {
    int width = (f->panels > 1 ? 2 : 1) * PANEL_WIDTH, height = (f->panels + 1) / 2 * PANEL_HEIGHT;
    int top = f->warning ? 2 * LINE_HEIGHT : 0, whole = top + height + (f->note ? LINE_HEIGHT : 0);
    text_format(out,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                "viewBox=\"0 %d %d %d\" " FONT ">\n",
                width, whole, -top, width, whole);
    escape_element(out, "title", title);
    panel_rectangle(out, 0, -top, width, whole - top, "#fff");
    if (f->warning) {
        text_format(out, "<g font-size=\"15\" font-weight=\"bold\" fill=\"#b34700\">");
        char *line = text_of("Warning: %s.", f->warning);
        out->failed |= !line;
        panel_label(out, AREA_LEFT, -LINE_HEIGHT, "start", line ? line : "");
        free(line);
        text_format(out, "</g>\n");
    }
    if (f->note)
        panel_label(out, AREA_LEFT, height + LINE_HEIGHT / 3.0, "start", f->note);
    text_join(out, &f->sheet);
    text_format(out, "</svg>\n");
}

void figure_clear(figure *f) {
    text_clear(&f->sheet);
    text_clear(&f->page);
    f->panels = 0;
}
