#include "tools/sign/signature.h"

#include "tools/sign/armor.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    unsigned char algorithm[2], id[KEY_ID_BYTES], bytes[crypto_sign_BYTES];
} signature_block;

/* No date and no file name, so that a signature depends on the bytes and the key alone. */
#define COMMENT "shockcert certificate"

char *signature_path(const char *certificate) {
    return text_of("%s.minisig", certificate);
}

bool signature_load(char **contents, const char *certificate, fault *why) {
    *contents = NULL;
    char *path = signature_path(certificate);
    if (!path)
        return fault_memory(why);
    bool ok = file_missing(path) || (*contents = armor_load(path, why));
    if (!ok && why->kind == FAULT_INPUT)
        why->kind = FAULT_REFUSED;
    free(path);
    return ok;
}

bool signature_parse(signature *out, const char *contents, fault *why) {
    signature_block block;
    size_t length = 0;
    const char *comment = NULL;
    if (armor_read_comment(&length, &contents, UNTRUSTED_COMMENT) &&
        armor_read_bytes(&block, sizeof block, &contents))
        comment = armor_read_comment(&length, &contents, TRUSTED_COMMENT);
    if (!comment || length > MAX_TRUSTED_COMMENT ||
        !armor_read_bytes(out->seal, sizeof out->seal, &contents) || block.algorithm[0] != 'E' ||
        (block.algorithm[1] != 'D' && block.algorithm[1] != 'd'))
        return fault_refuse(why, "its signature file is damaged, or not in minisign's format");
    out->hashed = block.algorithm[1] == 'D';
    memcpy(out->id, block.id, KEY_ID_BYTES);
    memcpy(out->body, block.bytes, crypto_sign_BYTES);
    memcpy(out->body + crypto_sign_BYTES, comment, length);
    out->body_length = crypto_sign_BYTES + length;
    out->trimmed_length = crypto_sign_BYTES + armor_trimmed_length(comment, length);
    return true;
}

bool signature_verify(const signature *s, const unsigned char digest[DIGEST_BYTES],
                      const public_key *key, fault *why) {
    if (!s->hashed)
        return fault_refuse(why, "its signature is of minisign's legacy kind: sign without -l");
    if (crypto_sign_verify_detached(s->body, digest, DIGEST_BYTES, key->key) != 0)
        return fault_refuse(why, "the signature does not match the file");
    if (crypto_sign_verify_detached(s->seal, s->body, s->body_length, key->key) != 0 &&
        crypto_sign_verify_detached(s->seal, s->body, s->trimmed_length, key->key) != 0)
        return fault_refuse(why, "the signature does not match its trusted comment");
    return true;
}

bool signature_draft(draft *d, const char *path, const unsigned char digest[DIGEST_BYTES],
                     const secret_key *key, fault *why) {
    if (!draft_open(d, path, 0666, why))
        return false;
    signature_block block = {.algorithm = {'E', 'D'}};
    memcpy(block.id, key->id, KEY_ID_BYTES);
    crypto_sign_detached(block.bytes, NULL, digest, DIGEST_BYTES, key->key);
    unsigned char body[crypto_sign_BYTES + sizeof COMMENT], seal[crypto_sign_BYTES];
    memcpy(body, block.bytes, crypto_sign_BYTES);
    memcpy(body + crypto_sign_BYTES, COMMENT, sizeof COMMENT);
    crypto_sign_detached(seal, NULL, body, sizeof body - 1, key->key);

    fprintf(d->stream, UNTRUSTED_COMMENT "signature from key %s\n", key_name_of(key->id).text);
    armor_write_bytes(d->stream, &block, sizeof block);
    fputs(TRUSTED_COMMENT COMMENT "\n", d->stream);
    armor_write_bytes(d->stream, seal, sizeof seal);
    return draft_sync(d, why);
}

bool signature_store(const char *certificate, const unsigned char digest[DIGEST_BYTES],
                     const secret_key *key, fault *why) {
    char *path = signature_path(certificate);
    draft d = {0};
    bool ok = (path || fault_memory(why)) && signature_draft(&d, path, digest, key, why) &&
              draft_commit(&d, true, why);
    draft_close(&d);
    free(path);
    return ok;
}
