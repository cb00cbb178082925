/* The plots of a certificate on a bounded domain. */
#ifndef REPORT_SOLUTION_H
#define REPORT_SOLUTION_H

#include "report/document.h"

#include <jansson.h>

/* Draws each field of a method's "cells", and writes them as the document's CSV. */
void solution_draw(document *d, const json_t *cells);

#endif
