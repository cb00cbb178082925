/* The values that one setting takes in a sweep. */
#ifndef TOOLS_BATCH_SWEEP_H
#define TOOLS_BATCH_SWEEP_H

#include "trusted/base/fault.h"

#include <jansson.h>

enum { MAX_TASKS = 1000000 };

/* Reads "NAME=A,B,..." into a new {"name", "values"}. Commas within brackets belong to a value,
 * and FROM:TO:COUNT stands for COUNT evenly spaced exact numbers, both ends included. */
json_t *sweep_parse(const char *option, fault *why);

#endif
