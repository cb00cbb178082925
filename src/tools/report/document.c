#include "tools/report/document.h"

#include "shockcert.h"
#include "system/csv.h"
#include "tools/report/escape.h"

#include <string.h>
#include <strings.h>

/* The policy forbids scripts and every outside resource, whatever the page holds. */
static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body { font: 16px/1.5 Georgia, serif; color: #222; background: #fff; max-width: 1000px;\n"
    "  margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }\n"
    "h1, h2, table, figcaption, footer { font-family: Helvetica, Arial, sans-serif; }\n"
    "h1 { font-size: 1.6em; } h2 { font-size: 1.15em; margin-top: 1.8em; }\n"
    ".theorem { border-left: 4px solid #0072b2; background: #f4f8fb; padding: .1em 1.2em; }\n"
    ".warning { border-left: 4px solid #d55e00; background: #fdf4ec; padding: .6em 1.2em; }\n"
    ".plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), "
    "1fr));\n"
    "  gap: 1.5em 1em; margin-top: 2em; }\n"
    "figure { margin: 0; max-width: 700px; break-inside: avoid; }\n"
    "figcaption, footer { font-size: 13px; color: #555; } figcaption { margin: 0 4% 0 15%; }\n"
    "footer { margin-top: 3em; }\n"
    "pre { background: #f6f6f6; padding: 1em; white-space: pre-wrap; font-size: 14px; }\n"
    "table { border-collapse: collapse; font-size: 14px; }\n"
    "th, td { text-align: left; vertical-align: top; padding: .3em 1.5em .3em 0; min-width: 6em;\n"
    "  border-bottom: 1px solid #e3e3e3; }\n"
    "</style>\n";

bool document_format_of(document_format *out, const char *path, fault *why) {
    static const char *const extensions[] = {".html", ".svg", ".csv", ".tex"};
    const char *dot = strrchr(path, '.');
    for (*out = DOCUMENT_HTML; dot && *out <= DOCUMENT_LATEX; ++*out)
        if (strcasecmp(dot, extensions[*out]) == 0)
            return true;
    return fault_set(why, FAULT_INPUT,
                     "the name of the report, %s, must end in .html, .svg, .csv or .tex", path);
}

static void render_page(text *out, const document *d, const char *title) {
    text_format(out, "%s", head);
    escape_element(out, "title", title);
    text_format(out, "</head>\n<body>\n");
    escape_element(out, "h1", title);
    text_join(out, &d->above);
    text_format(out, "<div class=\"plots\">\n");
    text_join(out, &d->plots.page);
    text_format(out, "</div>\n");
    text_join(out, &d->below);
    text_format(out,
                "<footer>Made by shockcert " SHOCKCERT_VERSION ".</footer>\n</body>\n</html>\n");
}

void document_render(text *out, const document *d, document_format format) {
    const char *title = d->title.data ? d->title.data : "";
    out->failed |= d->title.failed;
    text_add(out, "", 0); /* a theorem that encloses nothing has an empty CSV */
    if (format == DOCUMENT_HTML)
        render_page(out, d, title);
    else if (format == DOCUMENT_SVG)
        figure_svg(out, &d->plots, title);
    else
        text_join(out, format == DOCUMENT_CSV ? &d->csv : &d->latex);
}

void document_clear(document *d) {
    text_clear(&d->title);
    text_clear(&d->above);
    text_clear(&d->below);
    text_clear(&d->csv);
    text_clear(&d->latex);
    figure_clear(&d->plots);
}

void document_row(text *html, const char *tag, const char *const *cells) {
    text_format(html, "<tr>");
    for (; *cells; cells++)
        escape_element(html, tag, *cells);
    text_format(html, "</tr>\n");
}

void document_csv_row(text *csv, const char *const *cells) {
    for (; *cells; cells++) {
        csv_cell(csv, *cells);
        text_add(csv, cells[1] ? "," : "\n", 1);
    }
}
