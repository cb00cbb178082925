#include "tools/report/map.h"

#include "tools/report/panel.h"
#include "tools/report/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SQUARES = 1 << 22, ROWS_PER_PANEL = 21, MAX_PANELS = 12, MAX_MAP_LABEL = 26 };
enum { BLANK = -1, WARNING_KEY = MAP_KINDS, LEGEND_ROW = 17 };

/* By kind. */
static const struct {
    const char *words, *fill;
} KEYS[WARNING_KEY + 1] = {{"stable", "#0072b2"},
                           {"linearly stable", "#56b4e9"},
                           {"trapping", "#009e73"},
                           {"unstable", "#a50f15"},
                           {"exists, stability undecided", "#f0e442"},
                           {"proved", "#332288"},
                           {"not proved", "#e69f00"},
                           {"failed", "#222"},
                           {"not run", "#ccc"},
                           {"warning", "#cc79a7"}};

typedef struct {
    short kind;
    bool warned;
} square;

typedef struct {
    plot_labels labels;
    const char *const *x, *const *y;
    const square *squares; /* [row * columns + column] */
    size_t columns, rows;
} map_plot;

int map_kind(const json_t *item) {
    const char *verdict = value_string(item, "verdict");
    return strcmp(verdict, "proved") == 0       ? property_rank(value_string(item, "property"))
           : strcmp(verdict, "not-proved") == 0 ? MAP_NOT_PROVED
           : strcmp(verdict, "not-run") == 0    ? MAP_NOT_RUN
                                                : MAP_FAILED;
}

bool map_warns(const json_t *item) {
    return map_kind(item) <= MAP_PROVED && *value_string(item, "warning");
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

static void draw_square(text *svg, double left, double top, double width, double height,
                        square shown) {
    double gap = fmin(width, height) > 6 ? 0.7 : 0, dot = fmin(width, height) / 4;
    double x = left + width / 2, y = top + height / 2;
    if (shown.kind != BLANK)
        panel_rectangle(svg, left + gap, top + gap, left + width - gap, top + height - gap,
                        KEYS[shown.kind].fill);
    if (shown.warned)
        panel_rectangle(svg, x - dot, y - dot, x + dot, y + dot, KEYS[WARNING_KEY].fill);
}

/* The keys that the panel uses, in as many rows as they need. Returns the top of the squares. */
static double draw_legend(text *svg, const map_plot *plot) {
    bool used[WARNING_KEY + 1] = {false};
    for (const square *s = plot->squares; s < plot->squares + plot->rows * plot->columns; s++) {
        if (s->kind != BLANK)
            used[s->kind] = true;
        used[WARNING_KEY] |= s->warned;
    }
    double x = AREA_LEFT, y = LEGEND_Y;
    for (int key = 0; key <= WARNING_KEY; key++) {
        if (!used[key])
            continue;
        double length = 17 + (double)strlen(KEYS[key].words) * (CHARACTER_WIDTH - 1.3);
        if (x + length > PANEL_WIDTH - 5)
            x = AREA_LEFT, y += LEGEND_ROW;
        panel_rectangle(svg, x, y - 6, x + 12, y + 6, KEYS[key].fill);
        panel_label(svg, x + 17, y, "start", KEYS[key].words);
        x += length + 16;
    }
    return AREA_TOP + y - LEGEND_Y;
}

static void draw_panel(figure *f, const map_plot *plot) {
    text svg = {0};
    double highest = draw_legend(&svg, plot);
    double left = fmax(AREA_LEFT, 22 + label_width(plot->y, plot->rows));
    double width = (AREA_RIGHT - left) / (double)plot->columns;
    double height = (AREA_BOTTOM - highest) / (double)plot->rows;
    /* Where labels would collide, only every so many is written. */
    size_t across = (size_t)ceil(label_width(plot->x, plot->columns) / width);
    size_t down = (size_t)ceil(12 / height);
    for (size_t k = 0; k < plot->rows; k++) {
        double top = highest + (double)k * height;
        if (k % down == 0)
            short_label(&svg, left - 6, top + height / 2, "end", plot->y[k]);
        for (size_t j = 0; j < plot->columns; j++) {
            double x = left + (double)j * width;
            draw_square(&svg, x, top, width, height, plot->squares[k * plot->columns + j]);
            if (k == 0 && j % across == 0)
                short_label(&svg, x + width / 2, AREA_BOTTOM + 13, "middle", plot->x[j]);
        }
    }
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
static void place_items(square *kinds, const map_layout *l, const json_t *items) {
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        char *label = row_label(l, item);
        size_t row = position_of(l->rows, label ? label : "");
        size_t column =
            position_of(l->columns, value_string(json_object_get(item, "sweep"), l->across));
        if (kinds && row < json_object_size(l->rows) && column < json_object_size(l->columns)) {
            /* Items with the same labels show as the worst of them. */
            square *s = kinds + row * json_object_size(l->columns) + column;
            *s = (square){(short)FLINT_MAX(s->kind, map_kind(item)), s->warned || map_warns(item)};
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
        plot.squares += plot.rows * plot.columns;
    }
}

bool map_draw(figure *f, const json_t *items, fault *why) {
    map_layout l = {.columns = json_object(), .rows = json_object()};
    choose_layout(&l, items);
    place_items(NULL, &l, items);
    size_t columns = json_object_size(l.columns), rows = json_object_size(l.rows);
    size_t squares = columns * rows;
    square *kinds = squares && squares <= MAX_SQUARES ? malloc(squares * sizeof *kinds) : NULL;
    const char **x = labels_of(l.columns), **y = labels_of(l.rows);
    char *down = row_label(&l, NULL);
    bool ok = kinds && x && y && down;
    if (ok) {
        for (size_t i = 0; i < squares; i++)
            kinds[i] = (square){BLANK, false};
        place_items(kinds, &l, items);
        plot_labels labels = {"What was proved", l.across, down,
                              "Each square is one problem. Nothing is claimed between squares. A "
                              "warning means proved, but with an unstable far field, against the "
                              "entropy condition, or with a tolerance of g set to 0."};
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
