/* The report on a batch: a map of what was proved. */
#include "system/file.h"
#include "tools/report/escape.h"
#include "tools/report/report.h"
#include "tools/report/values.h"

#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { PROVED, WARNED, NOT_PROVED, FAILED, NOT_RUN };
enum { MAX_SUMMARY_BYTES = 1 << 28, MAX_TILES = 1 << 22, ROWS_PER_PANEL = 21, MAX_PANELS = 12 };

static int kind_of(const json_t *item) {
    const char *verdict = value_string(item, "verdict");
    return strcmp(verdict, "proved") == 0       ? (*value_string(item, "warning") ? WARNED : PROVED)
           : strcmp(verdict, "not-proved") == 0 ? NOT_PROVED
           : strcmp(verdict, "not-run") == 0    ? NOT_RUN
                                                : FAILED;
}

static bool read_items(json_t *items, const char *folder, fault *why) {
    size_t length = 0;
    char *path = text_of("%s/summary.jsonl", folder), *rest = NULL;
    char *contents = path ? file_read(&length, path, MAX_SUMMARY_BYTES, why) : NULL;
    bool ok = path ? contents != NULL : fault_memory(why);
    for (char *line = ok ? strtok_r(contents, "\r\n", &rest) : NULL; ok && line;
         line = strtok_r(NULL, "\r\n", &rest)) {
        json_t *item = json_loads(line, 0, NULL);
        if (json_array_append_new(items, item) != 0)
            ok = fault_set(why, FAULT_INPUT, "%s:%zu: this is not JSON", path,
                           json_array_size(items) + 1);
        else if (!*value_string(item, "verdict"))
            ok = fault_set(why, FAULT_INPUT, "%s:%zu: there is no verdict", path,
                           json_array_size(items));
    }
    if (ok && json_array_size(items) == 0)
        ok = fault_set(why, FAULT_INPUT, "%s lists no item", path);
    free(contents);
    free(path);
    return ok;
}

/* Sets the item's "warning" from the audit. The digest ties the summary's line to the file. */
static bool audit_item(json_t *item, const char *folder, const audit_options *options,
                       const context *ctx, fault *why) {
    char *path = text_of("%s/%s", folder, value_string(item, "certificate"));
    if (!path)
        return fault_memory(why);
    theorem t;
    bool ok = audit_file(&t, path, options, ctx, why);
    char digest[2 * sizeof t.digest + 1];
    sodium_bin2hex(digest, sizeof digest, t.digest, sizeof t.digest);
    if (ok && *value_string(item, "digest") && strcmp(digest, value_string(item, "digest")) != 0)
        ok = fault_refuse(why, "it is not the certificate that the summary lists");
    const char *warning = theorem_warning(&t);
    if (ok && json_object_set_new(item, "warning", json_string(warning ? warning : "")) != 0)
        ok = fault_memory(why);
    if (!ok && why->kind == FAULT_REFUSED)
        fault_prepend(why, "%s: ", value_string(item, "certificate"));
    theorem_clear(&t);
    free(path);
    return ok;
}

static void write_tables(document *d, const json_t *items) {
    json_t *swept = json_object_get(json_array_get(items, 0), "sweep");
    const char **row = calloc(json_object_size(swept) + 5, sizeof *row);
    if (!figure_require(&d->plots, row))
        return;
    text_format(&d->below, "<h2>Items</h2>\n<table>\n");
    /* Row 0 is the heading. */
    for (size_t i = 0; i <= json_array_size(items); i++) {
        const json_t *item = i ? json_array_get(items, i - 1) : NULL;
        size_t count = 0;
        row[count++] = i ? value_string(item, "file") : "file";
        for (void *at = json_object_iter(swept); at; at = json_object_iter_next(swept, at)) {
            const char *name = json_object_iter_key(at);
            row[count++] = i ? value_string(json_object_get(item, "sweep"), name) : name;
        }
        row[count++] = i ? value_string(item, "verdict") : "verdict";
        bool proved = kind_of(item) <= WARNED;
        row[count++] =
            i ? value_string(item, proved ? "certificate" : "reason") : "certificate or reason";
        row[count] = !i ? "warning" : proved ? value_string(item, "warning") : "";
        document_row(&d->below, i ? "td" : "th", row);
        document_csv_row(&d->csv, row);
    }
    text_format(&d->below, "</table>\n");
    free(row);
}

/* The map's columns are the last swept setting that is a number; all else makes the rows. */
typedef struct {
    const json_t *axes;
    const char *across; /* empty if there is none */
    bool by_file;
    json_t *columns, *rows; /* from a label to its position */
} map_axes;

static void choose_layout(map_axes *l, const json_t *items) {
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
static char *row_label(const map_axes *l, const json_t *item) {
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
static void place_items(int *kinds, const map_axes *l, const json_t *items) {
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        char *label = row_label(l, item);
        size_t row = position_of(l->rows, label ? label : "");
        size_t column =
            position_of(l->columns, value_string(json_object_get(item, "sweep"), l->across));
        if (kinds && row < json_object_size(l->rows) && column < json_object_size(l->columns)) {
            int *tile = kinds + row * json_object_size(l->columns) + column;
            *tile = FLINT_MAX(*tile, kind_of(item)); /* items with the same labels: the worst */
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
        figure_map(f, &plot);
        plot.y += plot.rows;
        plot.kind += plot.rows * plot.columns;
    }
}

static bool draw_map(figure *f, const json_t *items, fault *why) {
    map_axes l = {.columns = json_object(), .rows = json_object()};
    choose_layout(&l, items);
    place_items(NULL, &l, items);
    size_t columns = json_object_size(l.columns), rows = json_object_size(l.rows);
    size_t tiles = columns * rows;
    int *kinds = tiles && tiles <= MAX_TILES ? malloc(tiles * sizeof *kinds) : NULL;
    const char **x = labels_of(l.columns), **y = labels_of(l.rows);
    char *down = row_label(&l, NULL);
    bool ok = kinds && x && y && down;
    if (ok) {
        memset(kinds, -1, tiles * sizeof *kinds);
        place_items(kinds, &l, items);
        plot_labels labels = {
            "What was proved", l.across, down,
            "Each tile is one problem. Nothing is claimed between tiles. A warning means proved, "
            "but with an unstable far field or against the entropy condition."};
        draw_panels(f, (map_plot){labels,
                                  x,
                                  y,
                                  kinds,
                                  columns,
                                  rows,
                                  {"proved", "warning", "not proved", "failed", "not run"}});
    } else if (tiles > MAX_TILES) {
        fault_write(why, FAULT_INPUT, "the map is too large: the limit is %d tiles", MAX_TILES);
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

bool report_sweep(document *d, const char *folder, const audit_options *options, const context *ctx,
                  fault *why) {
    json_t *items = json_array();
    bool ok = read_items(items, folder, why);
    size_t counts[MAP_KINDS] = {0};
    for (size_t i = 0; ok && i < json_array_size(items); i++) {
        json_t *item = json_array_get(items, i);
        ok = kind_of(item) > WARNED || audit_item(item, folder, options, ctx, why);
        counts[kind_of(item)]++;
    }
    if (ok && (ok = draw_map(&d->plots, items, why))) {
        text_format(&d->title, "A batch of %zu problem%s", json_array_size(items),
                    json_array_size(items) == 1 ? "" : "s");
        text_format(&d->above,
                    "<p>%zu proved, %zu not proved, %zu failed, %zu not run. Each certificate was "
                    "audited for this page; the settings, the other verdicts and their reasons "
                    "come from the batch's summary, and were not rechecked. "
                    "Not proved does not mean false.</p>\n",
                    counts[PROVED] + counts[WARNED], counts[NOT_PROVED], counts[FAILED],
                    counts[NOT_RUN]);
        d->plots.note = "Certificates were audited; the labels come from the batch's summary.";
        if (counts[WARNED]) {
            d->plots.warning = "pink fails von Neumann or Oleinik";
            text_format(&d->above,
                        "<p class=\"warning\"><strong>Warning:</strong> the far field is unstable, "
                        "or the shock violates the entropy condition, in %zu of those proved. The "
                        "table says which.</p>\n",
                        counts[WARNED]);
        }
        write_tables(d, items);
    }
    json_decref(items);
    return ok;
}
