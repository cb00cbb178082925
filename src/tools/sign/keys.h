/* Ed25519 keys in minisign's files. */
#ifndef TOOLS_SIGN_KEYS_H
#define TOOLS_SIGN_KEYS_H

#include "trusted/base/fault.h"

enum { KEY_ID_BYTES = 8, MAX_PASSWORD = 1024, PASSWORD_READINGS = 3 };

typedef struct {
    unsigned char id[KEY_ID_BYTES], key[32];
} public_key;

typedef struct {
    unsigned char id[KEY_ID_BYTES], key[64];
} secret_key;

/* The id as minisign prints it. */
typedef struct {
    char text[2 * KEY_ID_BYTES + 1];
} key_name;
key_name key_name_of(const unsigned char id[KEY_ID_BYTES]);

/* Asked only if a key is encrypted. It gets PASSWORD_READINGS empty strings, MAX_PASSWORD bytes
 * apart: the first for the password, and the others for what to try if that is wrong. */
typedef struct {
    bool (*ask)(char *readings, const void *user, fault *why);
    const void *user;
} password_source;

/* From the text of a key file. `password` may be NULL. Clear a secret key after use. */
bool public_key_parse(public_key *out, const char *contents, fault *why);
bool secret_key_parse(secret_key *out, const char *contents, const password_source *password,
                      fault *why);
bool public_key_load(public_key *out, const char *path, fault *why);
bool secret_key_load(secret_key *out, const char *path, const password_source *password,
                     fault *why);
void secret_key_clear(secret_key *key);

/* Writes a new pair, encrypted unless `password` is NULL. Overwrites only if `replace`. */
bool keys_generate(public_key *out, const char *public_path, const char *secret_path,
                   const char *password, bool replace, fault *why);

/* The user's own pair is shockcert.key and shockcert.pub in $XDG_CONFIG_HOME/shockcert. */
/* The path of one of them, by its extension; the caller frees. */
char *keys_own_path(const char *extension, fault *why);
/* Makes the pair if there is none, and then sets *made. */
bool keys_own_secret(secret_key *out, bool *made, const password_source *password, fault *why);
/* False if there is none. */
bool keys_own_public(public_key *out);

#endif
