#include "tools/store/seal.h"

#include "system/json.h"
#include "tools/audit/driver.h"
#include "tools/sign/armor.h"
#include "tools/sign/signature.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

json_t *header_new(const char *format, const char *canonical, const char *method, json_t *setup) {
    return json_pack("{ss si ss ss sO}", "format", format, "version", FORMAT_VERSION, "problem",
                     canonical, "method", method, "setup", setup);
}

bool witness_open(witness *w, const char *path, fault *why) {
    *w = (witness){.path = path};
    digest_start(&w->hash);
    return draft_open(&w->file, path, 0666, why);
}

bool witness_write(witness *w, const text *lines, fault *why) {
    if (lines->failed)
        return fault_memory(why);
    if (lines->length == 0)
        return true;
    crypto_generichash_update(&w->hash, (const unsigned char *)lines->data, lines->length);
    for (size_t i = 0; i < lines->length; i++)
        w->lines += lines->data[i] == '\n';
    return fwrite(lines->data, 1, lines->length, w->file.stream) == lines->length ||
           file_fault(why, "write", w->path);
}

bool witness_copy(witness *w, line_reader *r, fault *why) {
    text line = {0};
    bool ok = reader_next(&line, r, why);
    text_add(&line, "\n", 1);
    ok = ok && witness_write(w, &line, why);
    text_clear(&line);
    return ok;
}

bool witness_put(witness *w, json_t *value, fault *why) {
    text line = {0};
    line_add(&line, value);
    json_decref(value);
    bool ok = witness_write(w, &line, why);
    text_clear(&line);
    return ok;
}

static bool seek(witness *w, int whence, fault *why) {
    return fseek(w->file.stream, 0, whence) == 0 || file_fault(why, "write", w->path);
}

/* The old signature goes first, so that at no moment does one lie beside the wrong certificate.
 * Both new files are on the disk by then, and signals wait, so only renaming is left. */
static bool swap_in(witness *w, draft *signature_file, const char *signature_name, fault *why) {
    fault ignored;
    if (signature_file->stream)
        signature_name = signature_file->path; /* where a link leads */
    size_t old_length = 0;
    char *old = file_read(&old_length, signature_name, MAX_ARMOR_BYTES, &ignored);
    drafts_begin_change();
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool ok = file_missing(signature_name) || unlink(signature_name) == 0 || errno == ENOENT ||
              file_fault(why, "replace", signature_name);
    if (ok && !draft_commit(&w->file, true, why)) {
        ok = false;
        if (old)
            file_write(signature_name, old, old_length, &ignored);
    }
    ok = ok && (!signature_file->stream || draft_commit(signature_file, true, why));
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    free(old);
    return ok;
}

static bool publish(theorem *t, witness *w, const secret_key *key, const context *ctx, fault *why) {
    char *name = signature_path(w->path);
    draft signature_file = {0};
    bool ok = (name || fault_memory(why)) && draft_sync(&w->file, why) &&
              (!key || signature_draft(&signature_file, name, t->digest, key, why)) &&
              context_continue(ctx, why) && swap_in(w, &signature_file, name, why);
    if (ok && key) {
        t->signature = SIGNATURE_TRUSTED;
        t->signer = key_name_of(key->id);
    }
    draft_close(&signature_file);
    free(name);
    return ok;
}

bool witness_seal(theorem *out, witness *w, const seal_options *options, const context *ctx,
                  fault *why) {
    audit_driver d = {
        .out = out, .ctx = ctx, .team = options->team, .unsealed = !options->has_trailer};
    if (ctx->progress)
        ctx->progress(ctx->user, "checking", 0);
    bool ok = seek(w, SEEK_SET, why) && driver_begin(&d, w->file.stream, options->wanted, why) &&
              driver_prove(&d, why) && seek(w, SEEK_END, why);
    w->blamed = d.verifier.blamed;
    if (ok) {
        w->hash = d.hash; /* sign the bytes that were checked */
        ok = options->has_trailer || witness_put(w, json_incref(d.verifier.trailer), why);
        digest_finish(out->digest, &w->hash);
    }
    verifier_clear(&d.verifier);
    ok = ok && publish(out, w, options->key, ctx, why);
    if (!ok)
        theorem_withdraw(out);
    return ok;
}
