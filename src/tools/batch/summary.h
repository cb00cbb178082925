/* A batch's lines as a table, as CSV and as JSON Lines. */
#ifndef TOOLS_BATCH_SUMMARY_H
#define TOOLS_BATCH_SUMMARY_H

#include "search/properties.h"
#include "system/file.h"
#include "tools/batch/plan.h"
#include "tools/batch/record.h"

enum { SUMMARY_FORMS = 3, CAUTION_KINDS = 5 };

/* How many results have each ranked property; and how many a far field that is unstable or
 * undecided, and likewise for entropy. */
typedef struct {
    size_t properties[PROPERTY_RANKS], counts[CAUTION_KINDS];
} caution_tally;

void cautions_count(caution_tally *tally, const json_t *line);
/* These add nothing if all is stable and well: what a line of a table, and the totals, end with. */
void cautions_of_line(text *out, const json_t *line);
void cautions_in_total(text *out, const caution_tally *tally);

typedef struct {
    const batch_plan *plan;
    int *widths; /* of the table's file column, then of each sweep's */
    size_t counts[VERDICT_COUNT];
    caution_tally cautions;
    draft files[SUMMARY_FORMS];
} batch_summary;

/* The file of one of the forms; the caller frees. */
char *summary_path(const batch_plan *plan, size_t form);
/* With `store`, starts summary.txt, .csv and .jsonl in the folder. Clear it even if this fails. */
bool summary_init(batch_summary *s, const batch_plan *plan, bool store, fault *why);
bool summary_add(batch_summary *s, const json_t *line, fault *why);
/* Replaces the folder's files. */
bool summary_commit(batch_summary *s, fault *why);
void summary_clear(batch_summary *s);

/* Adds a string without its line breaks, padded to `width`. */
void summary_cell(text *out, const char *string, int width);
/* Lines of the table. A NULL `line` gives the heading. */
void summary_row(text *out, const batch_summary *s, const json_t *line);
void summary_totals(text *out, const batch_summary *s);

#endif
