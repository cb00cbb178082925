/* What every kind of plot shares: axes, the frame and the legend. */
#ifndef TOOLS_REPORT_PANEL_H
#define TOOLS_REPORT_PANEL_H

#include "tools/report/figure.h"

/* In pixels; y grows downwards. */
enum { PANEL_WIDTH = 500, PANEL_HEIGHT = 360, CHARACTER_WIDTH = 7, LINE_HEIGHT = 20 };
enum { AREA_LEFT = 76, AREA_RIGHT = 480, AREA_TOP = 54, AREA_BOTTOM = 310 };

/* Places values along one side of a plot. */
typedef struct {
    plot_range range; /* not empty; exponents of ten if `log` */
    bool log;
    double from, to; /* the pixels of the range's ends */
} ruler;

/* Takes in a value, unless it is not finite. Start from RANGE_NONE. */
#define RANGE_NONE ((plot_range){INFINITY, -INFINITY})
void range_include(plot_range *range, double value);
/* Widened by `margin` times its length at each end, and never empty. */
plot_range range_padded(plot_range range, double margin);

/* NaN for a value that the axis cannot show. */
double ruler_pixel(const ruler *a, double value);

/* A coordinate to a tenth of a pixel, in any locale. */
typedef struct {
    char text[16];
} pixel;
pixel panel_pixel(double value);

void panel_label(text *svg, double x, double y, const char *anchor, const char *label);
void panel_rectangle(text *svg, double left, double top, double right, double bottom,
                     const char *fill);
/* Grid lines and numbers. */
void panel_axes(text *svg, const ruler *x, const ruler *y);
void panel_frame(text *svg, double left, double right);
/* The legend is one row above the frame. Writes a label right of a 20-pixel key at *x, and
 * moves *x on. */
enum { LEGEND_Y = AREA_TOP - 13 };
void panel_legend_label(text *svg, double *x, const char *label);

/* Adds the titles, moves the panel into the figure, and clears `svg`. */
void panel_finish(figure *f, text *svg, const plot_labels *labels);

#endif
