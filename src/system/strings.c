#include "system/strings.h"

const char *value_string(const json_t *value, const char *key) {
    const char *string = json_string_value(key ? json_object_get(value, key) : value);
    return string ? string : "";
}

void text_join(text *out, const text *part) {
    out->failed |= part->failed;
    if (part->data)
        text_add(out, part->data, part->length);
}

void *allocated(void *made, fault *why) {
    if (!made)
        (void)fault_memory(why);
    return made;
}
