#include "trusted/cert/verifier.h"

#include "trusted/cert/header.h"
#include "trusted/cert/methods.h"
#include "trusted/cert/trailer.h"
#include "trusted/json/fields.h"
#include "trusted/scheme/rewritten.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool rewrite_if_asked(verifier *v, problem *pr, fault *why) {
    const json_t *setup = json_object_get(v->header, "setup");
    slong mode = 0;
    return !json_object_get(setup, REWRITE_KEY) ||
           (field_integer(&mode, setup, REWRITE_KEY, KEEP_TOLERANCES, DROP_TOLERANCES, why) &&
            problem_rewrite(&v->rewritten, pr, (rewrite_mode)mode, why));
}

problem *verifier_open(verifier *v, FILE *stream, byte_sink raw, fault *why) {
    bool fits = reader_init(&v->reader, stream, why);
    v->reader.raw = raw;
    if (!fits)
        return NULL;
    v->header = reader_object(&v->reader, why);
    if (!v->header) {
        v->blamed = 1;
        return NULL;
    }
    if (!header_check(v->header, CERTIFICATE_FORMAT, why) ||
        !fields_only(v->header, "format version problem method setup", why))
        return NULL;
    problem *pr = header_problem(v->header, why);
    if (pr && !rewrite_if_asked(v, pr, why)) {
        problem_free(pr);
        return NULL;
    }
    v->problem = pr;
    return pr;
}

bool verifier_begin(verifier *v, const context *ctx, fault *why) {
    v->method = cert_method_find(v->problem->method);
    assert(v->method && v->method->summary_size % sizeof(double) == 0);
    v->state = calloc(1, v->method->state_size);
    /* The method sees its own part of the setup. */
    json_t *setup = json_copy(json_object_get(v->header, "setup"));
    json_object_del(setup, REWRITE_KEY);
    bool ok = v->state && setup ? v->method->begin(v->state, v->problem, setup, ctx, why)
                                : fault_memory(why);
    json_decref(setup);
    return ok;
}

bool verifier_read(text *line, bool *end, verifier *v, fault *why) {
    *end = false;
    if (!reader_next(line, &v->reader, why))
        return false;
    *end = reader_at_end(&v->reader);
    if (!*end)
        return true;
    v->trailer = line_parse(line, why);
    return v->trailer && (json_object_get(v->trailer, "end") ||
                          fault_refuse(why, "the file is cut short: it has no trailer"));
}

static bool decode_object(cert_record *r, const verifier *v, const json_t *object, fault *why) {
    if (json_object_get(object, "end"))
        return fault_refuse(
            why, "there is more after the trailer, which not even a blank line may follow");
    r->method = v->method;
    r->summary = calloc(summary_length(v->method) + 1, sizeof(double)); /* never of size 0 */
    r->piece = r->summary ? calloc(1, v->method->piece_size) : NULL;
    return r->piece ? v->method->decode(r->piece, v->state, object, why) : fault_memory(why);
}

bool verifier_decode(cert_record *r, const verifier *v, const text *line, fault *why) {
    json_t *object = line_parse(line, why);
    bool ok = object && decode_object(r, v, object, why);
    json_decref(object);
    return ok;
}

bool verifier_check(cert_record *r, const verifier *v, fault *why) {
    return !v->method->check || v->method->check(r->summary, v->state, r->piece, why);
}

bool verifier_absorb(verifier *v, const cert_record *r, fault *why) {
    /* A maximum over the pieces would pass over a NaN. */
    for (size_t i = 0; i < summary_length(v->method); i++)
        if (!isfinite(r->summary[i]))
            return fault_refuse(why, "a bound of the piece is not finite");
    if (!v->method->absorb(v->state, r->piece, r->summary, why))
        return false;
    v->records++;
    return true;
}

static bool state_theorem(verifier *v, fault *why) {
    cautions_open(&v->statement, v->rewritten);
    v->method->statement(&v->statement, v->state, &v->result.bounds);
    if (v->method->eigenvalue)
        v->method->eigenvalue(v->result.eigenvalue, v->state);
    if (v->problem->model == MODEL_SHOCK)
        v->cautions = cautions_state(&v->statement, v->problem, v->rewritten);
    return !v->statement.failed || fault_memory(why);
}

bool verifier_finish(verifier *v, fault *why) {
    proof_result found = {.property = v->method->property, .exists = v->method->exists};
    if (!v->method->finish(&found, v->state, false, why) ||
        !trailer_read(&v->result, v->trailer, v->records, v->method, why) ||
        !trailer_follows(&v->result, &found, v->method, why))
        return false;
    v->result.property = found.property;
    v->result.exists = found.exists, v->result.stride = found.stride;
    return state_theorem(v, why);
}

bool verifier_skim(verifier *v, fault *why) {
    text line = {0};
    bool ok = true, end = false;
    while ((ok = verifier_read(&line, &end, v, why)) && !end)
        v->records++;
    text_clear(&line);
    if (!ok)
        v->blamed = v->reader.line;
    return ok && trailer_read(&v->result, v->trailer, v->records, v->method, why) &&
           state_theorem(v, why);
}

void verifier_explain(fault *why, const verifier *v) {
    /* Whatever a certificate's text leads to, short of a failure of the system, is a refusal. */
    if (why->kind == FAULT_INPUT)
        why->kind = FAULT_REFUSED;
    if (why->kind == FAULT_REFUSED && v->blamed)
        fault_prepend(why, "line %zu: ", v->blamed);
    /* Quoted text must not pass for a line of the auditor's own. */
    for (char *c = why->message; (c = strchr(c, '\n'));)
        *c = ' ';
}

void verifier_clear(verifier *v) {
    if (v->state)
        v->method->end(v->state);
    free(v->state);
    json_decref(v->header);
    json_decref(v->trailer);
    text_clear(&v->statement);
}

void record_clear(cert_record *r) {
    if (r->piece)
        r->method->discard(r->piece);
    free(r->piece);
    free(r->summary);
    *r = (cert_record){0};
}

void theorem_describe(text *out, const char *statement, const cert_method *method,
                      const proof_result *result) {
    size_t length = strlen(statement);
    text_add(out, statement, length);
    text_format(out, "%s\n  %-18s %s\n", length && statement[length - 1] == '\n' ? "" : "\n",
                "method", method->name);
    text_format(out, "  %-18s %ld\n", method->counted, result->count);
    for (const bound_key *key = method->bounds; key->name; key++) {
        const char *value = bounds_get(&result->bounds, key->name);
        if (value)
            text_format(out, "  %-15s %s %s\n", key->name, key->upper ? "<=" : ">=", value);
    }
}
