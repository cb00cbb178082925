/* Signatures in minisign's format, over a file's digest. */
#ifndef TOOLS_SIGN_SIGNATURE_H
#define TOOLS_SIGN_SIGNATURE_H

#include "system/file.h"
#include "tools/sign/digest.h"
#include "tools/sign/keys.h"

enum { MAX_TRUSTED_COMMENT = 8192 };

typedef struct {
    unsigned char id[KEY_ID_BYTES];
    bool hashed; /* else minisign's legacy kind, over the whole file at once */
    /* The signature of the digest, then the trusted comment; `seal` signs these. */
    unsigned char body[crypto_sign_BYTES + MAX_TRUSTED_COMMENT], seal[crypto_sign_BYTES];
    size_t body_length, trimmed_length; /* with and without blanks that an editor may have added */
} signature;

/* `certificate`.minisig; the caller frees. NULL if memory ran out. */
char *signature_path(const char *certificate);
/* The text of that file, which the caller frees; NULL if there is no such file. */
bool signature_load(char **contents, const char *certificate, fault *why);
bool signature_parse(signature *out, const char *contents, fault *why);
bool signature_verify(const signature *s, const unsigned char digest[DIGEST_BYTES],
                      const public_key *key, fault *why);

/* Opens a draft of the file `path`, and writes and syncs the signature. Close it either way. */
bool signature_draft(draft *d, const char *path, const unsigned char digest[DIGEST_BYTES],
                     const secret_key *key, fault *why);
/* Writes `certificate`.minisig. */
bool signature_store(const char *certificate, const unsigned char digest[DIGEST_BYTES],
                     const secret_key *key, fault *why);

#endif
