/* Cells of a CSV file (RFC 4180). */
#ifndef SYSTEM_CSV_H
#define SYSTEM_CSV_H

#include "trusted/base/text.h"

/* Adds one cell, without a separator; NULL is empty. Text that a spreadsheet could take for a
 * formula gets a leading apostrophe. A plain number such as -1.5e-3 stays as it is. */
void csv_cell(text *out, const char *cell);

#endif
