/* The report on a batch: a map of what was proved. */
#include "system/file.h"
#include "tools/report/escape.h"
#include "tools/report/map.h"
#include "tools/report/report.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SUMMARY_BYTES = 1 << 28 };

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

/* Sets the item's "property" and "warning" from the audit. The digest ties the summary's line to
 * the file. */
static bool audit_item(json_t *item, const char *folder, const audit_options *options,
                       const context *ctx, fault *why) {
    char *path = text_of("%s/%s", folder, value_string(item, "certificate"));
    if (!path)
        return fault_memory(why);
    theorem t;
    bool ok = audit_file(&t, path, options, ctx, why);
    if (ok && *value_string(item, "digest") &&
        strcmp(digest_hex(t.digest).text, value_string(item, "digest")) != 0)
        ok = fault_refuse(why, "it is not the certificate that the summary lists");
    const char *warning = theorem_warning(&t), *property = t.result.property;
    if (ok && (json_object_set_new(item, "warning", json_string(warning ? warning : "")) != 0 ||
               json_object_set_new(item, "property", json_string(property ? property : "")) != 0))
        ok = fault_memory(why);
    if (!ok && why->kind == FAULT_REFUSED)
        fault_prepend(why, "%s: ", value_string(item, "certificate"));
    theorem_clear(&t);
    free(path);
    return ok;
}

static void write_tables(document *d, const json_t *items) {
    json_t *swept = json_object_get(json_array_get(items, 0), "sweep");
    const char **row = calloc(json_object_size(swept) + 6, sizeof *row);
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
        bool proved = map_kind(item) <= MAP_PROVED;
        row[count++] =
            i ? value_string(item, proved ? "certificate" : "reason") : "certificate or reason";
        row[count++] = !i ? "warning" : proved ? value_string(item, "warning") : "";
        row[count] = !i ? "property" : proved ? value_string(item, "property") : "";
        document_row(&d->below, i ? "td" : "th", row);
        document_csv_row(&d->csv, row);
    }
    text_format(&d->below, "</table>\n");
    free(row);
}

static void list_properties(text *html, const size_t *counts) {
    int listed = 0;
    for (int rank = 0; rank < PROPERTY_RANKS; rank++)
        if (counts[rank])
            text_format(html, "%s %s in %zu", listed++ ? "," : "<p>The property proved is",
                        PROPERTY_WORDS[RANKED_PROPERTIES[rank]], counts[rank]);
    text_format(html, "%s", listed ? ".</p>\n" : "");
}

bool report_sweep(document *d, const char *folder, const audit_options *options, const context *ctx,
                  fault *why) {
    json_t *items = json_array();
    bool ok = read_items(items, folder, why);
    size_t counts[MAP_KINDS] = {0}, proved = 0, warned = 0;
    for (size_t i = 0; ok && i < json_array_size(items); i++) {
        json_t *item = json_array_get(items, i);
        ok = map_kind(item) > MAP_PROVED || audit_item(item, folder, options, ctx, why);
        counts[map_kind(item)]++;
        proved += map_kind(item) <= MAP_PROVED;
        warned += map_warns(item);
    }
    if (ok && (ok = map_draw(&d->plots, items, why))) {
        text_format(&d->title, "A batch of %zu problem%s", json_array_size(items),
                    json_array_size(items) == 1 ? "" : "s");
        text_format(&d->above,
                    "<p>%zu proved, %zu not proved, %zu failed, %zu not run. Each certificate was "
                    "audited for this page; the settings, the other verdicts and their reasons "
                    "come from the batch's summary, and were not rechecked. "
                    "Not proved does not mean false.</p>\n",
                    proved, counts[MAP_NOT_PROVED], counts[MAP_FAILED], counts[MAP_NOT_RUN]);
        list_properties(&d->above, counts);
        d->plots.note = "Certificates were audited; the labels come from the batch's summary.";
        if (warned) {
            d->plots.warning = "a pink dot fails von Neumann or Oleinik, or drops a tolerance";
            text_format(&d->above,
                        "<p class=\"warning\"><strong>Warning:</strong> the far field is unstable, "
                        "the shock violates the entropy condition, or a tolerance of g is set to "
                        "0, in %zu of those proved. The "
                        "table says which.</p>\n",
                        warned);
        }
        write_tables(d, items);
    }
    json_decref(items);
    return ok;
}
