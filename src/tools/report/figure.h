/* Plots of doubles as SVG. Start from `figure f = {0}`; each call draws one more panel. Labels
 * may be any bytes. Running out of memory shows in the text that the figure is written to. */
#ifndef TOOLS_REPORT_FIGURE_H
#define TOOLS_REPORT_FIGURE_H

#include "trusted/base/text.h"

typedef struct {
    text sheet; /* the panels, placed in two columns */
    text page;  /* the panels, as HTML figures with their captions */
    int panels;
    /* A sheet has no captions and no theorem, so these lines stand over and under it. Either may
     * be NULL; they must outlive the figure. */
    const char *warning, *note;
} figure;

typedef struct {
    const char *title, *x, *y; /* the axes' names */
    const char *caption;       /* may be NULL */
} plot_labels;

/* A value has lo = hi. A point that is not finite breaks the line. */
typedef struct {
    double x, lo, hi;
} plot_point;

typedef enum { PLOT_LINE, PLOT_DASHED, PLOT_DOTS, PLOT_LINE_AND_DOTS } plot_style;

/* Lines pass through the midpoints, shaded from lo to hi; dots have bars. */
typedef struct {
    const char *label; /* NULL keeps it out of the legend */
    plot_style style;
    const plot_point *points;
    size_t count;
} plot_series;

/* An empty range, lo = hi, is fitted to the data. */
typedef struct {
    double lo, hi;
} plot_range;

typedef struct {
    plot_labels labels;
    const plot_series *series;
    size_t count;
    plot_range x, y;
    bool log_y; /* where the values span more than a factor of ten */
} line_plot;

typedef struct {
    plot_point at;
    double y;
} field_point;

void figure_lines(figure *f, const line_plot *plot);
/* Two panels for the points of a rectangular grid, which it sorts: the plane in colour, and the
 * row nearest to y = 0. */
void figure_field(figure *f, const char *title, const char *name, field_point *points,
                  size_t count);
/* One panel of unit cells in colour, given row by row. */
void figure_cells(figure *f, const plot_labels *labels, const char *name, const field_point *points,
                  size_t columns, size_t rows);

/* Returns `allocated`; if that is false, marks the figure as out of memory. */
static inline bool figure_require(figure *f, bool allocated) {
    f->sheet.failed |= !allocated;
    f->page.failed |= !allocated;
    return allocated;
}

/* A whole SVG file. */
void figure_svg(text *out, const figure *f, const char *title);
void figure_clear(figure *f);

#endif
