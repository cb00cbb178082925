#include "trusted/cert/trailer.h"

#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"

#include <string.h>

static bool check_word(const json_t *object, const char *key, fault *why) {
    const char *word = field_string(object, key, why);
    return word && (strlen(word) <= MAX_BOUND_LENGTH ||
                    fault_refuse(why, "\"%s\" is too large: the limit is %d characters", key,
                                 MAX_BOUND_LENGTH));
}

static bool reaches_limit(const bound_list *bounds, const bound_key *key) {
    fmpq_t value, limit;
    fmpq_init(value);
    fmpq_init(limit);
    const char *other = key->below ? bounds_get(bounds, key->below) : NULL;
    bool reaches = rational_parse(value, bounds_get(bounds, key->name)) &&
                   rational_parse(limit, other ? other : key->below) && fmpq_cmp(value, limit) >= 0;
    fmpq_clear(value);
    fmpq_clear(limit);
    return reaches;
}

/* `judge` holds the bounds that may excuse a stored bound at its limit. */
static bool keeps_limit(const bound_list *stored, const bound_list *judge, const bound_key *key,
                        const cert_method *method, fault *why) {
    return !reaches_limit(stored, key) || (method->near_limit && method->near_limit(judge, key)) ||
           fault_refuse(why, "the bound %s = %s states no theorem: it must be below %s", key->name,
                        bounds_get(stored, key->name), key->below);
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

/* The bounds that the method knows, in the file's order. */
static void copy_bounds(bound_list *out, const json_t *bounds, const cert_method *method) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)bounds, name, value) {
        for (const bound_key *key = method->bounds; key->name; key++)
            if (strcmp(name, key->name) == 0 && json_is_string(value)) {
                decimal copy;
                snprintf(copy.text, sizeof copy.text, "%s", json_string_value(value));
                bounds_add(out, key->name, copy);
            }
    }
}

/* A copy that was cut short, or left out, does not pass check_sign. */
static bool read_bounds(bound_list *out, const json_t *bounds, const cert_method *method,
                        fault *why) {
    copy_bounds(out, bounds, method);
    for (const bound_key *key = method->bounds; key->name; key++)
        if (json_object_get(bounds, key->name) &&
            !(check_sign(bounds, key, why) && keeps_limit(out, out, key, method, why)))
            return false;
    return (size_t)out->count == json_object_size(bounds) ||
           fault_refuse(why, "it has a bound that the method does not know");
}

bool trailer_read(proof_result *out, const json_t *trailer, size_t records,
                  const cert_method *method, fault *why) {
    slong count = 0, pieces = 0;
    *out = (proof_result){.property = method->property, .exists = method->exists};
    if (!fields_only(trailer, "end claim pieces bounds", why) ||
        !field_integer(&count, trailer, "end", 0, WORD_MAX, why) ||
        !field_integer(&pieces, trailer, "pieces", 0, WORD_MAX, why) ||
        !check_word(trailer, "claim", why) || !field_object(trailer, "bounds", why) ||
        !read_bounds(&out->bounds, json_object_get(trailer, "bounds"), method, why)) {
        fault_prepend(why, "in the trailer: ");
        return false;
    }
    result_set_claim(out, field_string(trailer, "claim", why), pieces);
    return (size_t)count == records ||
           fault_refuse(why, "the trailer counts %ld records, but there are %zu", count, records);
}

static bool bound_follows(const bound_list *stored, const bound_list *found, const bound_key *key,
                          fault *why) {
    const char *said = bounds_get(stored, key->name);
    const char *shown = bounds_get(found, key->name);
    if (!said || !shown)
        return (!said && !shown) || fault_refuse(why, "the bound %s is %s", key->name,
                                                 said ? "not one of this claim" : "missing");
    fmpq_t a, b;
    fmpq_init(a);
    fmpq_init(b);
    bool ok = field_parse_rational(a, said, key->name, why) &&
              field_parse_rational(b, shown, key->name, why);
    if (ok && (key->upper ? fmpq_cmp(b, a) > 0 : fmpq_cmp(b, a) < 0))
        ok = fault_refuse(why, "the stored bound %s %s %s is not confirmed: the check gives %s",
                          key->name, key->upper ? "<=" : ">=", said, shown);
    fmpq_clear(a);
    fmpq_clear(b);
    return ok;
}

bool trailer_follows(const proof_result *stored, const proof_result *found,
                     const cert_method *method, fault *why) {
    if (strcmp(stored->claim, found->claim) != 0)
        return fault_refuse(why, "the trailer has another claim than the problem's, \"%s\"",
                            found->claim);
    if (stored->count != found->count)
        return fault_refuse(why, "the trailer miscounts the pieces: there are %ld", found->count);
    for (const bound_key *key = method->bounds; key->name; key++)
        if (!bound_follows(&stored->bounds, &found->bounds, key, why) ||
            !keeps_limit(&stored->bounds, &found->bounds, key, method, why))
            return false;
    return true;
}
