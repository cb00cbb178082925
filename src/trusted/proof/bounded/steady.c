#include "trusted/proof/bounded/steady.h"

#include "trusted/json/fields.h"
#include "trusted/proof/bounded/finite.h"

#include <stdlib.h>

bool steady_begin(steady *s, const problem *pr, bool (*make)(stencil *, const problem *, fault *),
                  const json_t *setup, const char *keys, const context *ctx, fault *why) {
    s->ctx = ctx;
    fmpq_init(s->setup.radius), fmpq_init(s->rate);
    return fields_only(setup, keys, why) &&
           enclosure_setup_read(&s->setup, setup, MAX_STEADY_PRECISION, why) &&
           (!json_object_get(setup, "rate") || field_rational(s->rate, setup, "rate", why)) &&
           make(&s->stencil, pr, why) &&
           ((s->values = calloc((size_t)s->stencil.n, sizeof(double))) || fault_memory(why));
}

bool steady_decode(void *piece, const void *state, const json_t *record, fault *why) {
    steady_piece *p = piece;
    const slong n = ((const steady *)state)->stencil.n;
    if (!fields_only(record, "first values", why) ||
        !field_integer(&p->first, record, "first", 0, n - 1, why))
        return false;
    const json_t *values = field_array(record, "values", 1, (size_t)(n - p->first), why);
    if (!values)
        return false;
    p->count = json_array_size(values);
    p->values = calloc(p->count, sizeof(double));
    if (!p->values)
        return fault_memory(why);
    for (size_t i = 0; i < p->count; i++) {
        if (!json_is_number(json_array_get(values, i)))
            return fault_refuse(why, "value %ld is not a number", p->first + (slong)i);
        p->values[i] = json_number_value(json_array_get(values, i));
    }
    return true;
}

void steady_discard(void *piece) {
    free(((steady_piece *)piece)->values);
}

void steady_end(void *state) {
    steady *s = state;
    assembly_clear(&s->solution);
    stencil_clear(&s->stencil);
    fmpq_clear(s->setup.radius), fmpq_clear(s->rate);
    free(s->values);
}

static bool reaches(const steady *s, slong next, fault *why) {
    return next == s->filled ||
           fault_refuse(why,
                        "values are missing or repeated: value %ld follows the first %ld of %ld",
                        next, s->filled, s->stencil.n);
}

bool steady_absorb(void *state, const void *piece, const void *summary, fault *why) {
    (void)summary;
    steady *s = state;
    const steady_piece *p = piece;
    if (!reaches(s, p->first, why))
        return false;
    for (size_t i = 0; i < p->count; i++)
        s->values[s->filled++] = p->values[i];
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

void steady_put_bounds(bound_list *bounds, const steady *s, bool slack) {
    bound_put_double(bounds, "distance", s->distance, true, slack);
    bound_put_size(bounds, "radius", s->setup.radius);
}

void steady_describe(text *out, const bound_list *bounds, const char *unknown) {
    text_format(out,
                "has a solution %s within %s of the stored doubles, and no other solution within "
                "%s of it, in the maximum norm.",
                unknown, describe_bound(bounds, "distance").text,
                describe_bound(bounds, "radius").text);
}
