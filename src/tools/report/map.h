/* The map of a batch: a square for each line of its summary, coloured by what was proved. */
#ifndef TOOLS_REPORT_MAP_H
#define TOOLS_REPORT_MAP_H

#include "search/properties.h"
#include "tools/report/figure.h"

#include <jansson.h>

/* From good to bad. The kinds before these are the ranked properties; MAP_PROVED has none. */
enum { MAP_PROVED = PROPERTY_RANKS, MAP_NOT_PROVED, MAP_FAILED, MAP_NOT_RUN, MAP_KINDS };

int map_kind(const json_t *item);
bool map_warns(const json_t *item);
bool map_draw(figure *f, const json_t *items, fault *why);

#endif
