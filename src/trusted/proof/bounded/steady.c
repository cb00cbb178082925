#include "trusted/proof/bounded/steady.h"

#include "trusted/json/fields.h"
#include "trusted/proof/bounded/finite.h"

#include <stdlib.h>

steady *steady_begin(const problem *pr, bool (*make)(stencil *, const problem *, fault *),
                     const json_t *setup, const char *keys, const context *ctx, fault *why) {
    steady *s = calloc(1, sizeof *s);
    if (!s) {
        (void)fault_memory(why);
        return NULL;
    }
    s->ctx = ctx;
    fmpq_init(s->setup.radius), fmpq_init(s->rate);
    if (fields_only(setup, keys, why) &&
        enclosure_setup_read(&s->setup, setup, MAX_STEADY_PRECISION, why) &&
        (!json_object_get(setup, "rate") || field_rational(s->rate, setup, "rate", why)) &&
        make(&s->stencil, pr, why) &&
        ((s->values = calloc((size_t)s->stencil.n, sizeof(double))) || fault_memory(why)))
        return s;
    steady_end(s);
    return NULL;
}

void steady_end(void *state) {
    steady *s = state;
    if (!s)
        return;
    assembly_clear(&s->solution);
    stencil_clear(&s->stencil);
    fmpq_clear(s->setup.radius), fmpq_clear(s->rate);
    free(s->values);
    free(s);
}

/* The record's values, if they are numbers and fit from its "first" on. */
static const json_t *read_record(slong *first, const steady *s, const json_t *record, fault *why) {
    if (!fields_only(record, "first values", why) ||
        !field_integer(first, record, "first", 0, s->stencil.n - 1, why))
        return NULL;
    const json_t *values = field_array(record, "values", 1, (size_t)(s->stencil.n - *first), why);
    for (size_t i = 0; i < json_array_size(values); i++)
        if (!json_is_number(json_array_get(values, i))) {
            (void)fault_refuse(why, "value %ld is not a number", *first + (slong)i);
            return NULL;
        }
    return values;
}

json_t *steady_check(const void *state, const json_t *record, fault *why) {
    slong first = 0;
    if (!read_record(&first, state, record, why))
        return NULL;
    json_t *summary = json_object();
    if (!summary)
        (void)fault_memory(why);
    return summary;
}

static bool reaches(const steady *s, slong next, fault *why) {
    return next == s->filled ||
           fault_refuse(why,
                        "values are missing or repeated: value %ld follows the first %ld of %ld",
                        next, s->filled, s->stencil.n);
}

bool steady_absorb(void *state, const json_t *record, const json_t *summary, fault *why) {
    (void)summary;
    steady *s = state;
    slong first = 0;
    const json_t *values = read_record(&first, s, record, why);
    if (!values || !reaches(s, first, why))
        return false;
    for (size_t i = 0; i < json_array_size(values); i++)
        s->values[s->filled++] = json_number_value(json_array_get(values, i));
    return true;
}

bool steady_enclose(steady *s, fault *why) {
    if (s->enclosed)
        return true;
    assembly_clear(&s->solution);
    return reaches(s, s->stencil.n, why) &&
           assembly_init(&s->solution, &s->stencil, &s->setup.e, why) &&
           finite_prove_near(&s->distance, &s->solution, s->values, s->setup.radius, s->ctx, why);
}

bool steady_put_bounds(json_t *bounds, const steady *s, bool slack) {
    return bound_put_double(bounds, "distance", s->distance, true, slack) &&
           bound_put_size(bounds, "radius", s->setup.radius);
}

void steady_describe(text *out, const json_t *bounds, const char *unknown) {
    text_format(out,
                "has a solution %s within %s of the stored doubles, and no other solution within "
                "%s of it, in the maximum norm.",
                unknown, describe_bound(bounds, "distance").text,
                describe_bound(bounds, "radius").text);
}
