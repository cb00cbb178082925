#include "tools/sign/digest.h"

void digest_start(crypto_generichash_state *hash) {
    /* If this fails, hashing merely stays on its portable path. */
    int status = sodium_init();
    (void)status;
    crypto_generichash_init(hash, NULL, 0, DIGEST_BYTES);
}

void digest_finish(unsigned char out[DIGEST_BYTES], const crypto_generichash_state *hash) {
    crypto_generichash_state copy = *hash;
    crypto_generichash_final(&copy, out, DIGEST_BYTES);
}

hex_digest digest_hex(const unsigned char digest[DIGEST_BYTES]) {
    hex_digest hex;
    sodium_bin2hex(hex.text, sizeof hex.text, digest, DIGEST_BYTES);
    return hex;
}

static void take(void *hash, const void *bytes, size_t length) {
    crypto_generichash_update(hash, bytes, length);
}

byte_sink digest_sink(crypto_generichash_state *hash) {
    digest_start(hash);
    return (byte_sink){take, hash};
}
