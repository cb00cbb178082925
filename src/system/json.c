#include "system/json.h"

#include <stdlib.h>
#include <string.h>

json_t *field_of_rational(const fmpq_t value) {
    char *string = fmpq_get_str(NULL, 10, value);
    json_t *out = json_string(string);
    flint_free(string);
    return out;
}

json_t *field_of_integers(const slong *values, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        if (json_array_append_new(array, json_integer(values[i])) != 0) {
            json_decref(array);
            return NULL;
        }
    return array;
}

json_t *field_of_text(const char *bytes) {
    json_t *out = json_string(bytes);
    char *copy = out || !bytes ? NULL : strdup(bytes);
    if (!copy)
        return out;
    for (char *c = copy; *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    out = json_string(copy);
    free(copy);
    return out;
}

static int add_bytes(const char *bytes, size_t length, void *out) {
    text_add(out, bytes, length);
    return 0;
}

void line_add(text *out, const json_t *value) {
    out->failed |= json_dump_callback(value, add_bytes, out, JSON_COMPACT) != 0;
    text_add(out, "\n", 1);
}
