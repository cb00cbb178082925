#include "support/tamper.h"

#include <stdlib.h>
#include <string.h>

json_t *json_from(const char *value) {
    char *copy = strdup(value);
    assert_non_null(copy);
    for (char *c = copy; (c = strchr(c, '\''));)
        *c = '"';
    json_t *out = json_loads(copy, JSON_DECODE_ANY, NULL);
    free(copy);
    assert_non_null(out);
    return out;
}

static void change(json_t *within, const char *path, const char *value) {
    size_t length = strcspn(path, "."), index = strtoul(path, NULL, 10);
    const char *key = formatted("%.*s", (int)length, path);
    bool array = json_is_array(within);
    if (path[length])
        change(array ? json_array_get(within, index) : json_object_get(within, key),
               path + length + 1, value);
    else if (!value)
        assert_int_equal(array ? json_array_remove(within, index) : json_object_del(within, key),
                         0);
    else
        assert_int_equal(array ? json_array_set_new(within, index, json_from(value))
                               : json_object_set_new(within, key, json_from(value)),
                         0);
}

const char *tampered(const char *certificate, long line, const char *path, const char *value) {
    json_t *whole = *path ? line_load(certificate, line) : NULL;
    if (whole)
        change(whole, path, value);
    line_replace(scratch_path("tampered.cert"), certificate, line, whole);
    return scratch_path("tampered.cert");
}

void assert_tamperings(const char *certificate, const tampering *list, size_t count) {
    for (const tampering *t = list; t < list + count; t++) {
        fault why = {0};
        if (audit_path(NULL, tampered(certificate, t->line, t->path, t->value), false, &why) ||
            why.kind != FAULT_REFUSED || !strstr(why.message, t->reason))
            fail_msg("%s = %s: expected \"%s\", got \"%s\"", t->path, t->value ? t->value : "none",
                     t->reason, why.message);
    }
}
