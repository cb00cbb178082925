#include "tools/audit/audit.h"

#include "system/file.h"
#include "tools/sign/signature.h"

#include <stdlib.h>
#include <string.h>

/* Adds to a signature's failure how the file was re-saved, if it was. */
static void explain_changes(fault *why, const line_reader *r) {
    bool recoded = r->width > 1 || r->marked;
    if (recoded)
        fault_append(why, ": it was re-saved %s",
                     r->width == 1   ? "with a byte-order mark"
                     : r->width == 2 ? "as UTF-16"
                                     : "as UTF-32");
    if (r->converted)
        fault_append(why, "%s its line ends were converted from LF to %s", recoded ? " and" : ":",
                     r->bare_cr ? "CR" : "CRLF");
    if (recoded || r->converted)
        fault_append(why, ", and a signature covers every byte; convert it back to UTF-8 with LF "
                          "line ends and no byte-order mark");
    else if (r->padded)
        fault_append(why,
                     ": spaces were added at the end of a line, and a signature covers every byte");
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

static bool check_signature(audit_driver *d, const signature *s, const public_key *key,
                            fault *why) {
    if (!reader_drain(&d->verifier.reader, why))
        return false;
    digest_finish(d->out->digest, &d->hash);
    if (signature_verify(s, d->out->digest, key, why)) {
        d->out->signature = SIGNATURE_TRUSTED;
        return true;
    }
    explain_changes(why, &d->verifier.reader);
    return false;
}

static bool check_all(audit_driver *d, FILE *stream, const char *contents,
                      const audit_options *options, fault *why) {
    signature s;
    const public_key *key = NULL;
    if (!identify_signer(&key, &s, d->out, contents, options, why))
        return false;
    if (driver_begin(d, stream, options->problem, why) && driver_prove(d, why)) {
        digest_finish(d->out->digest, &d->hash);
        return !key || check_signature(d, &s, key, why);
    }
    verifier_explain(why, &d->verifier);
    fault also;
    if (key && why->kind == FAULT_REFUSED && d->size <= MAX_CERTIFICATE_BYTES &&
        !check_signature(d, &s, key, &also))
        fault_append(why, "; and %s", also.message);
    return false;
}

bool audit_stream(theorem *out, FILE *stream, const char *signature_text,
                  const audit_options *options, const context *ctx, fault *why) {
    *out = (theorem){0};
    const audit_observer *o = options->observer;
    audit_driver d = {.out = out, .ctx = ctx, .observer = o};
    bool ok = check_all(&d, stream, signature_text, options, why) &&
              (!o || !o->end || o->end(o->user, d.verifier.method, d.verifier.state, out, why));
    verifier_clear(&d.verifier);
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
    audit_driver d = {.out = out, .ctx = ctx};
    bool ok = driver_begin(&d, stream, NULL, why) && driver_skim(&d, why);
    if (!ok) {
        verifier_explain(why, &d.verifier);
        theorem_withdraw(out);
    }
    verifier_clear(&d.verifier);
    fclose(stream);
    return ok;
}
