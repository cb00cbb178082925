/* BLAKE2b-512, which is what minisign signs. */
#ifndef TOOLS_SIGN_DIGEST_H
#define TOOLS_SIGN_DIGEST_H

#include "trusted/json/lines.h"

#include <sodium.h>

enum { DIGEST_BYTES = 64 };

void digest_start(crypto_generichash_state *hash);
/* Starts a hash, and returns a sink that feeds it. */
byte_sink digest_sink(crypto_generichash_state *hash);
/* Of the bytes so far; more may follow. */
void digest_finish(unsigned char out[DIGEST_BYTES], const crypto_generichash_state *hash);

typedef struct {
    char text[2 * DIGEST_BYTES + 1];
} hex_digest;
hex_digest digest_hex(const unsigned char digest[DIGEST_BYTES]);

#endif
