#include "tools/audit/theorem.h"

#include "system/json.h"

#include <stdlib.h>
#include <string.h>

void theorem_withdraw(theorem *t) {
    free(t->statement);
    t->result = (proof_result){0};
    t->statement = NULL;
    t->cautions = (cautions){0};
}

void theorem_clear(theorem *t) {
    theorem_withdraw(t);
    problem_free(t->problem);
    *t = (theorem){0};
}

const char *cautions_far_field_word(cautions c) {
    static const char *const words[] = {"undecided", "stable", "unstable"};
    return words[c.far_field];
}

const char *theorem_warning(const theorem *t) {
    cautions c = t->cautions;
    if (c.unguarded)
        return c.far_field == CONDITION_FAILS || c.entropy == CONDITION_FAILS
                   ? "this is about g with a tolerance set to 0, not g as written, and the theorem "
                     "has a further warning"
                   : "this is about g with a tolerance set to 0, not g as written";
    if (c.far_field != CONDITION_FAILS)
        return c.entropy == CONDITION_FAILS ? "the shock violates the entropy condition" : NULL;
    return c.entropy == CONDITION_FAILS
               ? "the far field is unstable, and the shock violates the entropy condition"
               : "the far field is unstable, so a run may blow up";
}

bool cautions_is_warning(const char *line) {
    return strncmp(line, CAUTION_MARK, strlen(CAUTION_MARK)) == 0;
}

const char *signature_word(signature_status status) {
    static const char *const words[] = {"missing", "unknown-key", "trusted", "bad"};
    return words[status];
}

json_t *result_json(const proof_result *result) {
    const bound_list *list = &result->bounds;
    json_t *bounds = json_object();
    for (int i = 0; i < list->count; i++)
        bounds = object_with(bounds, list->names[i], json_string(list->values[i].text));
    return json_pack("{ss sI so}", "claim", result->claim, "pieces", (json_int_t)result->count,
                     "bounds", bounds);
}

json_t *theorem_json(const theorem *t, const char *verdict, const fault *why) {
    json_t *result = t->statement ? result_json(&t->result) : NULL;
    json_t *out = json_pack(
        "{ss sO* ss* so* sO* sO* so*}", "verdict", verdict, "claim",
        json_object_get(result, "claim"), "method", t->problem ? t->problem->method : NULL,
        "statement", field_of_text(t->statement), "pieces", json_object_get(result, "pieces"),
        "bounds", json_object_get(result, "bounds"), "reason",
        why ? field_of_text(why->message) : NULL);
    json_decref(result);
    if (t->result.property) {
        static const char *const entropy[] = {"undecided", "satisfied", "violated"};
        json_object_set_new(out, "property", json_string(t->result.property));
        json_object_set_new(out, "exists", json_boolean(t->result.exists));
        json_object_set_new(out, "far_field", json_string(cautions_far_field_word(t->cautions)));
        json_object_set_new(out, "entropy", json_string(entropy[t->cautions.entropy]));
        if (t->result.stride)
            json_object_set_new(out, "stride", json_integer(t->result.stride));
        if (t->cautions.unguarded)
            json_object_set_new(out, "tolerance", json_string("set-to-zero"));
    }
    const decimal *ends = t->result.eigenvalue;
    if (ends[0].text[0])
        json_object_set_new(out, "eigenvalue",
                            json_pack("{s[ss] s[ss]}", "re", ends[0].text, ends[1].text, "im",
                                      ends[2].text, ends[3].text));
    return out;
}

json_t *theorem_audit_json(const theorem *t, const fault *why) {
    const char *verdict = !why ? "valid" : why->kind == FAULT_REFUSED ? "invalid" : "error";
    json_t *out = theorem_json(t, verdict, why);
    json_object_set_new(out, "signature", json_string(signature_word(t->signature)));
    if (t->signer.text[0])
        json_object_set_new(out, "signer", json_string(t->signer.text));
    return out;
}
