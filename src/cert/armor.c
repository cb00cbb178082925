#include "cert/armor.h"

#include <sodium.h>
#include <string.h>

static size_t take_line(const char **cursor) {
    size_t length = strcspn(*cursor, "\r\n");
    *cursor += length;
    *cursor += **cursor == '\r';
    *cursor += **cursor == '\n';
    return length;
}

const char *armor_read_comment(size_t *length, const char **cursor, const char *prefix) {
    if (strncmp(*cursor, prefix, strlen(prefix)) != 0)
        return NULL;
    const char *comment = *cursor += strlen(prefix);
    *length = take_line(cursor);
    return comment;
}

bool armor_read_bytes(void *out, size_t size, const char **cursor) {
    const char *line = *cursor;
    size_t length = take_line(cursor), found = 0;
    return sodium_base642bin(out, size, line, length, " \t", &found, NULL,
                             sodium_base64_VARIANT_ORIGINAL) == 0 &&
           found == size;
}

void armor_add_bytes(text *out, const void *bytes, size_t size) {
    char line[256];
    sodium_bin2base64(line, sizeof line, bytes, size, sodium_base64_VARIANT_ORIGINAL);
    text_add(out, line, strlen(line));
    text_add(out, "\n", 1);
    sodium_memzero(line, sizeof line);
}
