/* The plots of a certificate on a bounded domain. */
#ifndef TOOLS_REPORT_SOLUTION_H
#define TOOLS_REPORT_SOLUTION_H

#include "tools/report/document.h"

#include <jansson.h>

/* Draws each field of a method's "cells", and writes them as the document's CSV. */
void solution_draw(document *d, const json_t *cells);

#endif
