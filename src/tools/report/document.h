/* A report before its format is chosen. Start from `document d = {0}`. */
#ifndef TOOLS_REPORT_DOCUMENT_H
#define TOOLS_REPORT_DOCUMENT_H

#include "tools/report/figure.h"

typedef enum { DOCUMENT_HTML, DOCUMENT_SVG, DOCUMENT_CSV, DOCUMENT_LATEX } document_format;

typedef struct {
    text title;        /* plain */
    text above, below; /* HTML around the plots */
    figure plots;
    text csv, latex;
} document;

/* From the extension of `path`. */
bool document_format_of(document_format *out, const char *path, fault *why);
void document_render(text *out, const document *d, document_format format);
void document_clear(document *d);

/* One row of an HTML table, from a NULL-ended list of plain cells. `tag` is "th" or "td". */
void document_row(text *html, const char *tag, const char *const *cells);
/* The same for CSV. */
void document_csv_row(text *csv, const char *const *cells);

#endif
