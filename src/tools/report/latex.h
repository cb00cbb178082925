/* A theorem to paste into a paper. */
#ifndef TOOLS_REPORT_LATEX_H
#define TOOLS_REPORT_LATEX_H

#include "trusted/base/text.h"

/* Sets the formulas of a plain sentence as mathematics, `code` as typed, and the rest as text. */
void latex_sentence(text *out, const char *sentence, size_t length);

/* Needs a `theorem` environment and no package. */
void latex_theorem(text *out, const char *statement, const char *formulas, const char *file,
                   const char *digest);

#endif
