#include "tools/audit/audit.h"

#include "system/file.h"
#include "tools/sign/signature.h"
#include "trusted/cert/verifier.h"

#include <stdlib.h>
#include <string.h>

/* Whatever a certificate's text leads to, short of a failure of the system, is a refusal. */
static void explain(fault *why, const verifier *v) {
    if (why->kind == FAULT_INPUT)
        why->kind = FAULT_REFUSED;
    if (why->kind == FAULT_REFUSED && v->blamed)
        fault_prepend(why, "line %zu: ", v->blamed);
    /* Quoted text must not pass for a line of the auditor's own. */
    for (char *c = why->message; (c = strchr(c, '\n'));)
        *c = ' ';
}

bool audit_trust(audit_options *options, const char *const *paths, size_t count, fault *why) {
    public_key *keys = calloc(count + 1, sizeof *keys);
    options->keys = keys;
    options->key_count = count;
    options->demand_signature = true;
    for (size_t i = 0; keys && i < count; i++)
        if (!public_key_load(keys + i, paths[i], why))
            return false;
    return keys || fault_memory(why);
}

static const public_key *find_key(const signature *s, const audit_options *options) {
    for (size_t i = 0; i < options->key_count; i++)
        if (!memcmp(options->keys[i].id, s->id, KEY_ID_BYTES))
            return &options->keys[i];
    return NULL;
}

/* Sets the status as far as the signature file alone tells, and fails if that settles it. */
static bool identify_signer(const public_key **key, signature *s, theorem *t, const char *contents,
                            const audit_options *options, fault *why) {
    if (!contents)
        return !options->demand_signature || fault_refuse(why, "it has no signature");
    t->signature = SIGNATURE_BAD;
    if (!signature_parse(s, contents, why))
        return false;
    t->signer = key_name_of(s->id);
    *key = find_key(s, options);
    if (*key)
        return true;
    t->signature = SIGNATURE_UNKNOWN_KEY;
    return !options->demand_signature ||
           fault_refuse(why, "it is signed by key %s, which is not among the trusted keys",
                        t->signer.text);
}

static bool check_signature(verifier *v, const signature *s, const public_key *key, fault *why) {
    if (!reader_drain(&v->reader, why))
        return false;
    digest_finish(v->out->digest, &v->reader.hash);
    if (signature_verify(s, v->out->digest, key, why)) {
        v->out->signature = SIGNATURE_TRUSTED;
        return true;
    }
    reader_explain_changes(why, &v->reader);
    return false;
}

static bool check_all(verifier *v, FILE *stream, const char *contents, const audit_options *options,
                      fault *why) {
    signature s;
    const public_key *key = NULL;
    if (!identify_signer(&key, &s, v->out, contents, options, why))
        return false;
    if (verifier_begin(v, stream, options->problem, why) && verifier_prove(v, why)) {
        digest_finish(v->out->digest, &v->reader.hash);
        return !key || check_signature(v, &s, key, why);
    }
    explain(why, v);
    fault also;
    if (key && why->kind == FAULT_REFUSED && v->size <= MAX_CERTIFICATE_BYTES &&
        !check_signature(v, &s, key, &also))
        fault_append(why, "; and %s", also.message);
    return false;
}

bool audit_stream(theorem *out, FILE *stream, const char *signature_text,
                  const audit_options *options, const context *ctx, fault *why) {
    *out = (theorem){0};
    const audit_observer *o = options->observer;
    verifier v = {.out = out, .ctx = ctx, .observer = o};
    bool ok = check_all(&v, stream, signature_text, options, why) &&
              (!o || !o->end || o->end(o->user, v.method, v.state, out, why));
    verifier_clear(&v);
    if (!ok)
        theorem_withdraw(out);
    return ok;
}

static FILE *open_certificate(theorem *out, const char *path, fault *why) {
    *out = (theorem){0};
    FILE *stream = fopen(path, "rbe");
    /* A folder opens, and fails only when it is read. */
    if (stream && (ungetc(getc(stream), stream) != EOF || !ferror(stream)))
        return stream;
    file_blame(why, "read", path);
    if (stream)
        fclose(stream);
    return NULL;
}

bool audit_file(theorem *out, const char *path, const audit_options *options, const context *ctx,
                fault *why) {
    FILE *stream = open_certificate(out, path, why);
    if (!stream)
        return false;
    char *contents = NULL;
    bool ok = signature_load(&contents, path, why);
    if (ok)
        ok = audit_stream(out, stream, contents, options, ctx, why);
    else
        out->signature = SIGNATURE_BAD;
    free(contents);
    fclose(stream);
    return ok;
}

bool audit_skim(theorem *out, const char *path, const context *ctx, fault *why) {
    FILE *stream = open_certificate(out, path, why);
    if (!stream)
        return false;
    verifier v = {.out = out, .ctx = ctx};
    bool ok = verifier_begin(&v, stream, NULL, why) && verifier_skim(&v, why);
    if (!ok) {
        explain(why, &v);
        theorem_withdraw(out);
    }
    verifier_clear(&v);
    fclose(stream);
    return ok;
}
