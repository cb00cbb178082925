#include "tools/report/map.h"

#include "tools/report/panel.h"
#include "tools/report/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SQUARES = 1 << 22, ROWS_PER_PANEL = 21, MAX_PANELS = 12, MAX_MAP_LABEL = 26 };

typedef struct {
    plot_labels labels;
    const char *const *x, *const *y;
    const int *kind; /* [row * columns + column]; -1 leaves a square blank */
    size_t columns, rows;
} map_plot;

int map_kind(const json_t *item) {
    const char *verdict = value_string(item, "verdict");
    return strcmp(verdict, "proved") == 0
               ? (*value_string(item, "warning") ? MAP_WARNED : MAP_PROVED)
           : strcmp(verdict, "not-proved") == 0 ? MAP_NOT_PROVED
           : strcmp(verdict, "not-run") == 0    ? MAP_NOT_RUN
                                                : MAP_FAILED;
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

static void draw_panel(figure *f, const map_plot *plot) {
    static const char *const words[MAP_KINDS] = {"proved", "warning", "not proved", "failed",
                                                 "not run"};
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
        panel_legend_label(&svg, &x, words[kind]);
    }
    panel_frame(&svg, left, AREA_RIGHT);
    panel_finish(f, &svg, &plot->labels);
}

/* The map's columns are the last swept setting that is a number; all else makes the rows. */
typedef struct {
    const json_t *axes;
    const char *across; /* empty if there is none */
    bool by_file;
    json_t *columns, *rows; /* from a label to its position */
} map_layout;

static void choose_layout(map_layout *l, const json_t *items) {
    const json_t *first = json_array_get(items, 0);
    l->axes = json_object_get(first, "axes");
    l->across = "";
    for (size_t k = 0; k < json_array_size(l->axes); k++) {
        const char *name = json_string_value(json_array_get(l->axes, k));
        if (!isnan(value_number(json_object_get(json_object_get(first, "sweep"), name))))
            l->across = name;
    }
    l->by_file = json_array_size(l->axes) == 0;
    for (size_t i = 1; i < json_array_size(items); i++)
        l->by_file |= strcmp(value_string(json_array_get(items, i), "file"),
                             value_string(first, "file")) != 0;
}

/* The values that make an item's row, or for NULL their names. The caller frees. */
static char *row_label(const map_layout *l, const json_t *item) {
    text label = {0};
    if (l->by_file)
        text_format(&label, "%s", item ? value_string(item, "file") : "file");
    for (size_t k = 0; k < json_array_size(l->axes); k++) {
        const char *name = json_string_value(json_array_get(l->axes, k));
        if (name && strcmp(name, l->across) != 0)
            text_format(&label, "%s%s", label.length ? ", " : "",
                        item ? value_string(json_object_get(item, "sweep"), name) : name);
    }
    return text_take(&label);
}

static size_t position_of(json_t *positions, const char *label) {
    if (!json_object_get(positions, label))
        json_object_set_new(positions, label,
                            json_integer((json_int_t)json_object_size(positions)));
    return (size_t)json_integer_value(json_object_get(positions, label));
}

/* Registers the labels; then, given `kinds`, fills those in. */
static void place_items(int *kinds, const map_layout *l, const json_t *items) {
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        char *label = row_label(l, item);
        size_t row = position_of(l->rows, label ? label : "");
        size_t column =
            position_of(l->columns, value_string(json_object_get(item, "sweep"), l->across));
        if (kinds && row < json_object_size(l->rows) && column < json_object_size(l->columns)) {
            int *square = kinds + row * json_object_size(l->columns) + column;
            *square =
                FLINT_MAX(*square, map_kind(item)); /* items with the same labels: the worst */
        }
        free(label);
    }
}

static const char **labels_of(json_t *positions) {
    const char **labels = calloc(json_object_size(positions) + 1, sizeof *labels);
    size_t count = 0;
    for (void *at = json_object_iter(positions); labels && at;
         at = json_object_iter_next(positions, at))
        labels[count++] = json_object_iter_key(at);
    return labels;
}

/* Rows that are named go on several panels, so that every name can be read. */
static void draw_panels(figure *f, map_plot plot) {
    size_t rows = plot.rows, panels = (rows + ROWS_PER_PANEL - 1) / ROWS_PER_PANEL;
    json_t *first = json_string(plot.y[0]);
    if (panels > MAX_PANELS || !isnan(value_number(first)))
        panels = 1;
    json_decref(first);
    for (size_t i = 0; i < panels; i++) {
        plot.rows = rows * (i + 1) / panels - rows * i / panels;
        draw_panel(f, &plot);
        plot.y += plot.rows;
        plot.kind += plot.rows * plot.columns;
    }
}

bool map_draw(figure *f, const json_t *items, fault *why) {
    map_layout l = {.columns = json_object(), .rows = json_object()};
    choose_layout(&l, items);
    place_items(NULL, &l, items);
    size_t columns = json_object_size(l.columns), rows = json_object_size(l.rows);
    size_t squares = columns * rows;
    int *kinds = squares && squares <= MAX_SQUARES ? malloc(squares * sizeof *kinds) : NULL;
    const char **x = labels_of(l.columns), **y = labels_of(l.rows);
    char *down = row_label(&l, NULL);
    bool ok = kinds && x && y && down;
    if (ok) {
        memset(kinds, -1, squares * sizeof *kinds);
        place_items(kinds, &l, items);
        plot_labels labels = {"What was proved", l.across, down,
                              "Each square is one problem. Nothing is claimed between squares. A "
                              "warning means proved, "
                              "but with an unstable far field or against the entropy condition."};
        draw_panels(f, (map_plot){labels, x, y, kinds, columns, rows});
    } else if (squares > MAX_SQUARES) {
        fault_write(why, FAULT_INPUT, "the map is too large: the limit is %d squares", MAX_SQUARES);
    } else {
        ok = fault_memory(why);
    }
    free(down);
    free(x);
    free(y);
    free(kinds);
    json_decref(l.columns);
    json_decref(l.rows);
    return ok;
}
