/* The map of a batch: a square for each line of its summary, coloured by the verdict. */
#ifndef TOOLS_REPORT_MAP_H
#define TOOLS_REPORT_MAP_H

#include "tools/report/figure.h"

#include <jansson.h>

/* From good to bad. */
enum { MAP_PROVED, MAP_WARNED, MAP_NOT_PROVED, MAP_FAILED, MAP_NOT_RUN, MAP_KINDS };

int map_kind(const json_t *item);
bool map_draw(figure *f, const json_t *items, fault *why);

#endif
