/* Problems as people write them. No proof rests on this folder: a theorem is about the canonical
 * text, which the checker parses for itself. */
#ifndef INPUT_PROBLEM_FILE_H
#define INPUT_PROBLEM_FILE_H

#include "trusted/cert/problems.h"

enum { MAX_PROBLEM_BYTES = 1 << 20 };

/* `name` labels messages. Each of `settings`, "NAME=VALUE", replaces or adds a definition. */
problem *problem_parse(const char *name, const char *bytes, size_t length,
                       const char *const *settings, size_t setting_count, fault *why);

#endif
