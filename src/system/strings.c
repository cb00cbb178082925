#include "system/strings.h"

#include <stdlib.h>

const char *value_string(const json_t *value, const char *key) {
    const char *string = json_string_value(key ? json_object_get(value, key) : value);
    return string ? string : "";
}

void text_join(text *out, const text *part) {
    out->failed |= part->failed;
    if (part->data)
        text_add(out, part->data, part->length);
}

void text_add_json(text *out, const json_t *value) {
    char *line = json_dumps(value, 0);
    if (line)
        text_format(out, "%s\n", line);
    out->failed |= !line;
    free(line);
}
