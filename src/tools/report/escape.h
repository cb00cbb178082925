/* Users' text, kept as text in each format. */
#ifndef TOOLS_REPORT_ESCAPE_H
#define TOOLS_REPORT_ESCAPE_H

#include "system/strings.h"

/* For HTML and SVG, in content and in quoted attributes. Bytes that XML forbids become '?'. */
void escape_xml(text *out, const char *string);
/* <tag>content</tag>, where `tag` may carry attributes. */
void escape_element(text *out, const char *tag, const char *content);
/* For LaTeX's text mode, with no package. Bytes outside printable ASCII become '?'. */
void escape_latex(text *out, const char *string, size_t length);

#endif
