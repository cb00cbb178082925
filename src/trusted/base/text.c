#include "trusted/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void text_add(text *out, const char *bytes, size_t length) {
    if (out->failed)
        return;
    if (out->length + length >= out->capacity) {
        size_t capacity = 2 * (out->length + length) + 64;
        char *data = realloc(out->data, capacity);
        if (!data) {
            out->failed = true;
            return;
        }
        out->data = data;
        out->capacity = capacity;
    }
    memcpy(out->data + out->length, bytes, length);
    out->length += length;
    out->data[out->length] = '\0';
}

void text_format(text *out, const char *format, ...) {
    char *piece = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&piece, format, arguments);
    va_end(arguments);
    if (length < 0) {
        out->failed = true;
        return;
    }
    text_add(out, piece, (size_t)length);
    free(piece);
}

char *text_take(text *out) {
    text_add(out, "", 0);
    char *data = out->failed ? NULL : out->data;
    if (data)
        out->data = NULL;
    text_clear(out);
    return data;
}

void text_clear(text *out) {
    free(out->data);
    *out = (text){0};
}

char *text_of(const char *format, ...) {
    char *out = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&out, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : out;
}
