/* A growing string. Start from `text out = {0}`; running out of memory shows in text_take. */
#ifndef TRUSTED_BASE_TEXT_H
#define TRUSTED_BASE_TEXT_H

#include "trusted/base/fault.h"

typedef struct {
    char *data;
    size_t length, capacity;
    bool failed;
} text;

void text_add(text *out, const char *bytes, size_t length);
void text_format(text *out, const char *format, ...) PRINTF_LIKE(2);
/* Hands the string to the caller, who frees it, and empties `out`. NULL if memory ran out. */
char *text_take(text *out);
void text_clear(text *out);
/* A new formatted string, which the caller frees. NULL if memory ran out. */
char *text_of(const char *format, ...) PRINTF_LIKE(1);

#endif
