#include "system/json.h"

#include <stdlib.h>
#include <string.h>

json_t *field_of_rational(const fmpq_t value) {
    char *string = fmpq_get_str(NULL, 10, value);
    json_t *out = json_string(string);
    flint_free(string);
    return out;
}

json_t *field_of_decimal(const arf_t value, slong digits, rounding direction) {
    char *string = decimal_string(value, digits, direction);
    json_t *out = json_string(string);
    free(string);
    return out;
}

json_t *array_with(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *object_with(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *field_of_integers(const slong *values, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        array = array_with(array, json_integer(values[i]));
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

void line_add_styled(text *out, const json_t *value, size_t flags) {
    out->failed |= json_dump_callback(value, add_bytes, out, flags) != 0;
    text_add(out, "\n", 1);
}
