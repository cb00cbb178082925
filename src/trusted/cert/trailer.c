#include "trusted/cert/trailer.h"

#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"

#include <string.h>

json_t *trailer_new(const json_t *result, size_t records) {
    return json_pack("{sI sO sO sO}", "end", (json_int_t)records, "claim",
                     json_object_get(result, "claim"), "pieces", json_object_get(result, "pieces"),
                     "bounds", json_object_get(result, "bounds"));
}

static bool check_word(const json_t *object, const char *key, fault *why) {
    const char *word = field_string(object, key, why);
    return word && (strlen(word) <= MAX_BOUND_LENGTH ||
                    fault_refuse(why, "\"%s\" is too large: the limit is %d characters", key,
                                 MAX_BOUND_LENGTH));
}

static bool reaches_limit(const json_t *bounds, const bound_key *key) {
    fmpq_t value, limit;
    fmpq_init(value);
    fmpq_init(limit);
    const json_t *other = key->below ? json_object_get(bounds, key->below) : NULL;
    bool reaches = rational_parse(value, json_string_value(json_object_get(bounds, key->name))) &&
                   rational_parse(limit, other ? json_string_value(other) : key->below) &&
                   fmpq_cmp(value, limit) >= 0;
    fmpq_clear(value);
    fmpq_clear(limit);
    return reaches;
}

/* `judge` holds the figures that may excuse a stored bound at its limit. */
static bool keeps_limit(const json_t *stored, const json_t *judge, const bound_key *key,
                        const cert_method *method, fault *why) {
    return !reaches_limit(stored, key) || (method->near_limit && method->near_limit(judge, key)) ||
           fault_refuse(why, "the bound %s = %s states no theorem: it must be below %s", key->name,
                        json_string_value(json_object_get(stored, key->name)), key->below);
}

static bool check_sign(const json_t *bounds, const bound_key *key, fault *why) {
    fmpq_t value;
    fmpq_init(value);
    bool ok = check_word(bounds, key->name, why) && field_rational(value, bounds, key->name, why);
    if (ok && fmpq_sgn(value) < (key->upper ? 0 : 1))
        ok = fault_refuse(why, "the bound %s = %s states no theorem: it must be %s", key->name,
                          json_string_value(json_object_get(bounds, key->name)),
                          key->upper ? "at least 0" : "positive");
    fmpq_clear(value);
    return ok;
}

static bool check_bounds(const json_t *bounds, const cert_method *method, fault *why) {
    size_t known = 0;
    for (const bound_key *key = method->bounds; key->name; key++)
        if (json_object_get(bounds, key->name)) {
            if (!check_sign(bounds, key, why) || !keeps_limit(bounds, bounds, key, method, why))
                return false;
            known++;
        }
    return known == json_object_size(bounds) ||
           fault_refuse(why, "it has a bound that the method does not know");
}

bool trailer_check(const json_t *trailer, size_t records, const cert_method *method, fault *why) {
    slong count = 0, pieces = 0;
    if (!fields_only(trailer, "end claim pieces bounds", why) ||
        !field_integer(&count, trailer, "end", 0, WORD_MAX, why) ||
        !field_integer(&pieces, trailer, "pieces", 0, WORD_MAX, why) ||
        !check_word(trailer, "claim", why) || !field_object(trailer, "bounds", why) ||
        !check_bounds(json_object_get(trailer, "bounds"), method, why)) {
        fault_prepend(why, "in the trailer: ");
        return false;
    }
    return (size_t)count == records ||
           fault_refuse(why, "the trailer counts %ld records, but there are %zu", count, records);
}

static bool bound_follows(const json_t *stored, const json_t *found, const bound_key *key,
                          fault *why) {
    const char *said = json_string_value(json_object_get(stored, key->name));
    const json_t *shown = json_object_get(found, key->name);
    if (!said || !shown)
        return (!said && !shown) || fault_refuse(why, "the bound %s is %s", key->name,
                                                 said ? "not one of this claim" : "missing");
    fmpq_t a, b;
    fmpq_init(a);
    fmpq_init(b);
    bool ok = field_rational(a, stored, key->name, why) && field_rational(b, found, key->name, why);
    if (ok && (key->upper ? fmpq_cmp(b, a) > 0 : fmpq_cmp(b, a) < 0))
        ok = fault_refuse(why, "the stored bound %s %s %s is not confirmed: the check gives %s",
                          key->name, key->upper ? "<=" : ">=", said, json_string_value(shown));
    fmpq_clear(a);
    fmpq_clear(b);
    return ok;
}

bool trailer_follows(const json_t *trailer, const json_t *found, const cert_method *method,
                     fault *why) {
    const json_t *claim = json_object_get(found, "claim"),
                 *pieces = json_object_get(found, "pieces");
    if (!json_equal(json_object_get(trailer, "claim"), claim))
        return fault_refuse(why, "the trailer has another claim than the problem's, \"%s\"",
                            json_string_value(claim));
    if (!json_equal(json_object_get(trailer, "pieces"), pieces))
        return fault_refuse(why,
                            "the trailer miscounts the pieces: there are %" JSON_INTEGER_FORMAT,
                            json_integer_value(pieces));
    const json_t *stored = json_object_get(trailer, "bounds"),
                 *shown = json_object_get(found, "bounds");
    for (const bound_key *key = method->bounds; key->name; key++)
        if (!bound_follows(stored, shown, key, why) ||
            !keeps_limit(stored, shown, key, method, why))
            return false;
    return true;
}
