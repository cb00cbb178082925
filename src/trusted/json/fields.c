#include "trusted/json/fields.h"

#include "trusted/base/decimal.h"

#include <string.h>

static const char *label(const char *key) {
    return key ? key : "entry";
}

static const json_t *lookup(const json_t *object, const char *key) {
    return key ? json_object_get(object, key) : object;
}

static const json_t *typed(const json_t *object, const char *key, json_type type, const char *noun,
                           fault *why) {
    const json_t *value = lookup(object, key);
    if (value && json_typeof(value) == type)
        return value;
    fault_write(why, FAULT_REFUSED, "\"%s\" is %s%s", label(key), value ? "not " : "missing",
                value ? noun : "");
    return NULL;
}

static bool listed(const char *key, const char *keys) {
    while (*keys) {
        size_t length = strcspn(keys, " ");
        if (length == strlen(key) && strncmp(keys, key, length) == 0)
            return true;
        keys += length + (keys[length] == ' ');
    }
    return false;
}

bool fields_only(const json_t *object, const char *keys, fault *why) {
    if (!json_is_object(object))
        return fault_refuse(why, "expected an object with the fields: %s", keys);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)object, key, value) {
        if (!listed(key, keys))
            return fault_refuse(why, "unknown field \"%.40s\"", key);
    }
    return true;
}

bool field_integer(slong *out, const json_t *object, const char *key, slong least, slong most,
                   fault *why) {
    const json_t *value = typed(object, key, JSON_INTEGER, "an integer", why);
    if (!value)
        return false;
    json_int_t number = json_integer_value(value);
    if (number > most)
        return fault_refuse(why, "\"%s\" is too large: the limit is %ld", label(key), most);
    if (number < least)
        return fault_refuse(why, "\"%s\" is too small: the least is %ld", label(key), least);
    *out = (slong)number;
    return true;
}

bool field_boolean(bool *out, const json_t *object, const char *key, fault *why) {
    *out = json_is_true(lookup(object, key));
    return *out || typed(object, key, JSON_FALSE, "true or false", why);
}

const char *field_string(const json_t *object, const char *key, fault *why) {
    return json_string_value(typed(object, key, JSON_STRING, "a string", why));
}

bool field_word(int *out, const json_t *object, const char *key, const char *const *words,
                fault *why) {
    const char *word = field_string(object, key, why);
    if (!word)
        return false;
    for (*out = 0; words[*out]; ++*out)
        if (strcmp(word, words[*out]) == 0)
            return true;
    return fault_refuse(why, "\"%s\" cannot be \"%.40s\"", label(key), word);
}

static bool has_long_exponent(const char *number) {
    const char *exponent = strpbrk(number, "eE");
    return exponent && strspn(exponent + 1 + strspn(exponent + 1, "+-"), "0123456789") > 4;
}

bool field_rational(fmpq_t out, const json_t *object, const char *key, fault *why) {
    const char *string = field_string(object, key, why);
    return string && field_parse_rational(out, string, key, why);
}

bool field_parse_rational(fmpq_t out, const char *string, const char *key, fault *why) {
    bool brief = strlen(string) <= MAX_RATIONAL_BITS && !has_long_exponent(string);
    if (brief && !rational_parse(out, string))
        return fault_refuse(why, "\"%s\" is not a number: \"%.40s\"", label(key), string);
    if (!brief || fmpq_height_bits(out) > MAX_RATIONAL_BITS)
        return fault_refuse(why, "\"%s\" is too large: the limit is %d bits", label(key),
                            MAX_RATIONAL_BITS);
    return true;
}

const json_t *field_object(const json_t *object, const char *key, fault *why) {
    return typed(object, key, JSON_OBJECT, "an object", why);
}

const json_t *field_array(const json_t *object, const char *key, size_t least, size_t most,
                          fault *why) {
    const json_t *array = typed(object, key, JSON_ARRAY, "an array", why);
    if (!array)
        return NULL;
    size_t size = json_array_size(array);
    if (size > most)
        fault_write(why, FAULT_REFUSED, "\"%s\" is too large: %zu entries, and the limit is %zu",
                    label(key), size, most);
    else if (size < least)
        fault_write(why, FAULT_REFUSED, "\"%s\" is too short: %zu entries, and it needs %zu",
                    label(key), size, least);
    else
        return array;
    return NULL;
}

bool field_integers(slong *out, const json_t *object, const char *key, size_t count, slong most,
                    fault *why) {
    const json_t *array = field_array(object, key, count, count, why);
    for (size_t i = 0; array && i < count; i++)
        if (!field_integer(out + i, json_array_get(array, i), NULL, -most, most, why)) {
            fault_prepend(why, "in \"%s\": ", label(key));
            return false;
        }
    return array != NULL;
}
