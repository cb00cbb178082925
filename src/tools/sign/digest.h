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

#endif
