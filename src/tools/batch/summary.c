#include "tools/batch/summary.h"

#include "system/csv.h"
#include "system/json.h"

#include <stdlib.h>
#include <string.h>

enum { WIDEST_COLUMN = 60, VERDICT_WIDTH = 10, PROPERTY_WIDTH = 15, SECONDS_WIDTH = 8 };

static const struct {
    const char *key, *value, *words;
} cautions[CAUTION_KINDS] = {{"tolerance", "set-to-zero", "g NOT AS WRITTEN, tolerance set to 0"},
                             {"far_field", "unstable", "far field UNSTABLE"},
                             {"far_field", "undecided", "far field undecided"},
                             {"entropy", "violated", "entropy condition VIOLATED"},
                             {"entropy", "undecided", "entropy condition undecided"}};

static bool has_caution(const json_t *line, size_t kind) {
    return !strcmp(value_string(line, cautions[kind].key), cautions[kind].value);
}

void cautions_count(caution_tally *tally, const json_t *line) {
    int rank = property_rank(value_string(line, "property"));
    if (rank < PROPERTY_RANKS)
        tally->properties[rank]++;
    for (size_t i = 0; i < CAUTION_KINDS; i++)
        tally->counts[i] += has_caution(line, i);
}

void cautions_of_line(text *out, const json_t *line) {
    for (size_t i = 0; i < CAUTION_KINDS; i++)
        if (has_caution(line, i))
            text_format(out, "  [%s]", cautions[i].words);
}

static void properties_in_total(text *out, const size_t *counts) {
    size_t not_stable = 0, listed = 0;
    for (int rank = 0; rank < PROPERTY_RANKS; rank++)
        not_stable += RANKED_PROPERTIES[rank] == PROPERTY_STABLE ? 0 : counts[rank];
    for (int rank = 0; not_stable && rank < PROPERTY_RANKS; rank++)
        if (counts[rank])
            text_format(out, "%s %s in %zu", listed++ ? "," : "; property",
                        PROPERTY_WORDS[RANKED_PROPERTIES[rank]], counts[rank]);
}

void cautions_in_total(text *out, const caution_tally *tally) {
    properties_in_total(out, tally->properties);
    for (size_t i = 0; i < CAUTION_KINDS; i++)
        if (tally->counts[i])
            text_format(out, "; %s in %zu", cautions[i].words, tally->counts[i]);
}

/* A line's field, or for the heading the key. */
static const char *cell(const json_t *line, const char *key) {
    return line ? value_string(line, key) : key;
}

void summary_cell(text *out, const char *string, int width) {
    for (const char *c = string; *c; c++, width--)
        text_add(out, (unsigned char)*c < ' ' || *c == 127 ? " " : c, 1);
    text_format(out, "%*s", width > 0 ? width : 0, "");
}

void summary_row(text *out, const batch_summary *s, const json_t *line) {
    size_t i;
    const json_t *sweep;
    summary_cell(out, cell(line, "file"), s->widths[0]);
    json_array_foreach(s->plan->sweeps, i, sweep) {
        text_format(out, "  ");
        summary_cell(out, cell(json_object_get(line, "sweep"), value_string(sweep, "name")),
                     s->widths[i + 1]);
    }
    text_format(out, "  %-*s %-*s %*s  ", VERDICT_WIDTH, cell(line, "verdict"), PROPERTY_WIDTH,
                cell(line, "property"), SECONDS_WIDTH, cell(line, "seconds"));
    const char *key = json_object_get(line, "reason") ? "reason" : "certificate";
    summary_cell(out, line ? value_string(line, key) : "certificate or reason", 0);
    cautions_of_line(out, line);
    text_format(out, "\n");
}

void summary_totals(text *out, const batch_summary *s) {
    size_t items = batch_plan_items(s->plan);
    text_format(out, "%zu item%s: %zu proved", items, items == 1 ? "" : "s",
                s->counts[VERDICT_PROVED]);
    for (verdict v = VERDICT_NOT_PROVED; v < VERDICT_COUNT; v++)
        if (s->counts[v])
            text_format(out, ", %zu %s", s->counts[v], verdict_words[v]);
    cautions_in_total(out, &s->cautions);
    text_format(out, "\n");
}

/* A count as text, or for the heading the key. */
static void add_count(text *out, const json_t *line, const char *key) {
    const json_t *count = json_object_get(line, key);
    if (count)
        text_format(out, "%" JSON_INTEGER_FORMAT, json_integer_value(count));
    else if (!line)
        text_format(out, "%s", key);
}

/* The fields under the NULL-ended keys, each after a comma. */
static void add_cells(text *out, const json_t *line, const json_t *object,
                      const char *const *keys) {
    for (; *keys; keys++) {
        text_format(out, ",");
        csv_cell(out, line ? value_string(object, *keys) : *keys);
    }
}

/* The columns are fixed: a theorem that lacks one of the bounds leaves its cell empty. */
static void csv_row(text *out, const batch_summary *s, const json_t *line) {
    size_t i;
    const json_t *sweep;
    add_count(out, line, "item");
    add_cells(out, line, line, (const char *[]){"file", NULL});
    json_array_foreach(s->plan->sweeps, i, sweep) {
        add_cells(out, line, json_object_get(line, "sweep"),
                  (const char *[]){value_string(sweep, "name"), NULL});
    }
    add_cells(out, line, line, (const char *[]){"verdict", "claim", "seconds", NULL});
    text_format(out, ",");
    add_count(out, line, "pieces");
    add_cells(out, line, json_object_get(line, "bounds"),
              (const char *[]){"contraction_max", "radius_min", NULL});
    add_cells(out, line, line,
              (const char *[]){"certificate", "reason", "tolerance", "property", "far_field",
                               "entropy", NULL});
    text_format(out, "\n");
}

static void json_row(text *out, const batch_summary *s, const json_t *line) {
    (void)s;
    if (line)
        line_add_styled(out, line, 0);
}

static const struct {
    const char *extension;
    void (*row)(text *out, const batch_summary *s, const json_t *line);
} forms[SUMMARY_FORMS] = {{"txt", summary_row}, {"csv", csv_row}, {"jsonl", json_row}};

/* A failed write shows when the file is committed. */
static bool put(draft *file, text *row, fault *why) {
    char *bytes = text_take(row);
    if (!bytes)
        return fault_memory(why);
    fputs(bytes, file->stream);
    free(bytes);
    return true;
}

bool summary_add(batch_summary *s, const json_t *line, fault *why) {
    if (line)
        s->counts[record_verdict(line) < VERDICT_COUNT ? record_verdict(line) : VERDICT_ERROR]++;
    cautions_count(&s->cautions, line);
    bool ok = true;
    for (size_t i = 0; ok && i < SUMMARY_FORMS && s->files[i].stream; i++) {
        text row = {0};
        forms[i].row(&row, s, line);
        ok = put(&s->files[i], &row, why);
    }
    return ok;
}

static int widest(const char *heading, const json_t *entries, const char *key) {
    size_t width = strlen(heading), i;
    const json_t *entry;
    json_array_foreach(entries, i, entry) {
        size_t length = strlen(value_string(entry, key));
        width = length > width ? length : width;
    }
    return width < WIDEST_COLUMN ? (int)width : WIDEST_COLUMN;
}

char *summary_path(const batch_plan *plan, size_t form) {
    return text_of("%s/summary.%s", plan->folder, forms[form].extension);
}

bool summary_init(batch_summary *s, const batch_plan *plan, bool store, fault *why) {
    *s = (batch_summary){.plan = plan,
                         .widths = calloc(json_array_size(plan->sweeps) + 1, sizeof *s->widths)};
    if (!s->widths)
        return fault_memory(why);
    size_t i;
    const json_t *sweep;
    s->widths[0] = widest("file", plan->files, "name");
    json_array_foreach(plan->sweeps, i, sweep) {
        s->widths[i + 1] =
            widest(value_string(sweep, "name"), json_object_get(sweep, "values"), NULL);
    }
    bool ok = true;
    for (i = 0; ok && store && i < SUMMARY_FORMS; i++) {
        char *path = summary_path(plan, i);
        ok = path ? draft_open(&s->files[i], path, 0666, why) : fault_memory(why);
        free(path);
    }
    return ok && summary_add(s, NULL, why);
}

bool summary_commit(batch_summary *s, fault *why) {
    if (!s->files[0].stream)
        return true;
    text totals = {0};
    summary_totals(&totals, s);
    bool ok = put(&s->files[0], &totals, why);
    for (size_t i = 0; ok && i < SUMMARY_FORMS; i++)
        ok = draft_commit(&s->files[i], true, why);
    return ok;
}

void summary_clear(batch_summary *s) {
    for (size_t i = 0; i < SUMMARY_FORMS; i++)
        draft_close(&s->files[i]);
    free(s->widths);
}
