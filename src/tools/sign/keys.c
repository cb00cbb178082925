#include "tools/sign/keys.h"

#include "system/file.h"
#include "system/strings.h"
#include "tools/sign/armor.h"

#include <pwd.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* minisign encrypts at these costs. Higher ones are refused, for a key file could ask for any. */
#define MAX_SCRYPT_STEPS (UINT64_C(1) << 25)
#define MAX_SCRYPT_BYTES (UINT64_C(1) << 30)

typedef struct {
    unsigned char algorithm[2];
    public_key key;
} public_block;

typedef struct {
    unsigned char algorithm[2], cipher[2], checksum_algorithm[2], salt[32], steps[8], memory[8];
    struct {
        secret_key key;
        unsigned char checksum[32];
    } hidden;
} secret_block;
_Static_assert(sizeof(secret_block) == 158, "the layout of minisign's secret keys");

static bool start_sodium(fault *why) {
    return sodium_init() >= 0 || fault_set(why, FAULT_SYSTEM, "libsodium failed to start");
}

static uint64_t load_64(const unsigned char bytes[8]) {
    uint64_t value = 0;
    for (int i = 7; i >= 0; i--)
        value = value << 8 | bytes[i];
    return value;
}

static void store_64(unsigned char bytes[8], uint64_t value) {
    for (int i = 0; i < 8; i++)
        bytes[i] = (unsigned char)(value >> 8 * i);
}

key_name key_name_of(const unsigned char id[KEY_ID_BYTES]) {
    key_name name;
    snprintf(name.text, sizeof name.text, "%016llX", (unsigned long long)load_64(id));
    return name;
}

static void checksum_of(unsigned char out[32], const secret_block *block) {
    crypto_generichash_state hash;
    crypto_generichash_init(&hash, NULL, 0, 32);
    crypto_generichash_update(&hash, block->algorithm, 2);
    crypto_generichash_update(&hash, (const unsigned char *)&block->hidden.key, sizeof(secret_key));
    crypto_generichash_final(&hash, out, 32);
}

/* Encrypts, or decrypts. */
static bool apply_password(secret_block *block, const char *password, fault *why) {
    unsigned char stream[sizeof block->hidden], *hidden = (unsigned char *)&block->hidden;
    if (crypto_pwhash_scryptsalsa208sha256(stream, sizeof stream, password, strlen(password),
                                           block->salt, load_64(block->steps),
                                           (size_t)load_64(block->memory)) != 0)
        return fault_set(why, FAULT_SYSTEM, "out of memory: a key's password needs up to 1 GiB");
    for (size_t i = 0; i < sizeof stream; i++)
        hidden[i] ^= stream[i];
    sodium_memzero(stream, sizeof stream);
    return true;
}

bool public_key_parse(public_key *out, const char *contents, fault *why) {
    public_block block;
    size_t length = 0;
    armor_read_comment(&length, &contents, UNTRUSTED_COMMENT); /* a bare key will do */
    if (!armor_read_bytes(&block, sizeof block, &contents) || memcmp(block.algorithm, "Ed", 2) != 0)
        return fault_set(why, FAULT_INPUT, "not a minisign public key");
    *out = block.key;
    return true;
}

/* minisign leaves the checksum of an unencrypted key zero, so test the key itself as well. */
static bool intact(const secret_block *block) {
    unsigned char checksum[32], public_half[32], whole[64];
    checksum_of(checksum, block);
    crypto_sign_seed_keypair(public_half, whole, block->hidden.key.key);
    bool ok = sodium_memcmp(whole, block->hidden.key.key, sizeof whole) == 0;
    sodium_memzero(whole, sizeof whole);
    return ok && (sodium_memcmp(checksum, block->hidden.checksum, 32) == 0 ||
                  sodium_is_zero(block->hidden.checksum, 32));
}

static bool decrypt(secret_block *block, const password_source *source, fault *why) {
    if (load_64(block->steps) > MAX_SCRYPT_STEPS || load_64(block->memory) > MAX_SCRYPT_BYTES)
        return fault_set(why, FAULT_INPUT,
                         "the key's scrypt cost is too large: the limits are 2^25 steps and 1 GiB");
    if (!source)
        return fault_set(why, FAULT_INPUT, "the key needs a password");
    char readings[PASSWORD_READINGS * MAX_PASSWORD] = {0};
    secret_block locked = *block;
    bool ok = source->ask(readings, source->user, why) && apply_password(block, readings, why);
    for (size_t at = MAX_PASSWORD; ok && at < sizeof readings; at += MAX_PASSWORD)
        if (readings[at] && !intact(block)) {
            *block = locked;
            ok = apply_password(block, readings + at, why);
        }
    sodium_memzero(readings, sizeof readings);
    return ok;
}

bool secret_key_parse(secret_key *out, const char *contents, const password_source *password,
                      fault *why) {
    secret_block block = {0};
    size_t length = 0;
    armor_read_comment(&length, &contents, UNTRUSTED_COMMENT);
    bool ok = armor_read_bytes(&block, sizeof block, &contents);
    bool encrypted = !memcmp(block.cipher, "Sc", 2);
    if (!ok || memcmp(block.algorithm, "Ed", 2) != 0 ||
        memcmp(block.checksum_algorithm, "B2", 2) != 0 ||
        !(encrypted || sodium_is_zero(block.cipher, 2)))
        ok = fault_set(why, FAULT_INPUT, "not a minisign secret key");
    ok = ok && start_sodium(why) && (!encrypted || decrypt(&block, password, why)) &&
         (intact(&block) ||
          fault_set(why, FAULT_INPUT, encrypted ? "wrong password" : "the key is damaged"));
    if (ok)
        *out = block.hidden.key;
    sodium_memzero(&block, sizeof block);
    return ok;
}

/* Wipes and frees the text of a key file, and names the file if it did not parse. */
static bool finish_load(bool ok, char *contents, const char *path, fault *why) {
    if (!ok)
        fault_prepend(why, "%s: ", path);
    sodium_memzero(contents, strlen(contents));
    free(contents);
    return ok;
}

bool public_key_load(public_key *out, const char *path, fault *why) {
    char *contents = armor_load(path, why);
    return contents && finish_load(public_key_parse(out, contents, why), contents, path, why);
}

bool secret_key_load(secret_key *out, const char *path, const password_source *password,
                     fault *why) {
    char *contents = armor_load(path, why);
    return contents &&
           finish_load(secret_key_parse(out, contents, password, why), contents, path, why);
}

void secret_key_clear(secret_key *key) {
    sodium_memzero(key, sizeof *key);
}

static bool write_block(draft *d, const char *kind, const unsigned char id[KEY_ID_BYTES],
                        const void *block, size_t size, fault *why) {
    fprintf(d->stream, UNTRUSTED_COMMENT "minisign %s key %s\n", kind, key_name_of(id).text);
    armor_write_bytes(d->stream, block, size);
    return draft_sync(d, why);
}

static bool draft_public(draft *d, const char *path, const public_key *key, fault *why) {
    public_block block = {{'E', 'd'}, *key};
    return draft_open(d, path, 0666, why) &&
           write_block(d, "public", key->id, &block, sizeof block, why);
}

/* Makes a pair, and a draft of its secret key. */
static bool draft_secret(draft *d, public_key *out, const char *path, const char *password,
                         fault *why) {
    if (!draft_open(d, path, 0600, why) || !start_sodium(why))
        return false;
    secret_block block = {.algorithm = {'E', 'd'}, .checksum_algorithm = {'B', '2'}};
    randombytes_buf(out->id, KEY_ID_BYTES);
    memcpy(block.hidden.key.id, out->id, KEY_ID_BYTES);
    crypto_sign_keypair(out->key, block.hidden.key.key);
    checksum_of(block.hidden.checksum, &block);
    if (password) {
        memcpy(block.cipher, "Sc", 2);
        randombytes_buf(block.salt, sizeof block.salt);
        store_64(block.steps, MAX_SCRYPT_STEPS);
        store_64(block.memory, MAX_SCRYPT_BYTES);
    }
    bool ok = (!password || apply_password(&block, password, why)) &&
              write_block(d, "secret", out->id, &block, sizeof block, why);
    sodium_memzero(&block, sizeof block);
    return ok;
}

bool keys_generate(public_key *out, const char *public_path, const char *secret_path,
                   const char *password, bool replace, fault *why) {
    const char *taken = !file_missing(secret_path)   ? secret_path
                        : !file_missing(public_path) ? public_path
                                                     : NULL;
    if (taken && !replace)
        return fault_set(why, FAULT_INPUT, "%s exists; --force overwrites it", taken);
    draft secret = {0}, public = {0};
    bool ok = draft_secret(&secret, out, secret_path, password, why) &&
              draft_public(&public, public_path, out, why);
    if (ok && file_same(secret.folder, public.folder) &&
        !strcmp(basename(secret.path), basename(public.path)))
        ok = fault_set(why, FAULT_INPUT, "the public and the secret key need a file each");
    ok = ok && draft_commit(&secret, replace, why) && draft_commit(&public, replace, why);
    draft_close(&public);
    draft_close(&secret);
    return ok;
}

static char *own_folder(fault *why) {
    const char *config = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    struct passwd entry, *found = NULL;
    char buffer[4096];
    bool configured = config && *config;
    if (!configured && !(home && *home)) {
        getpwuid_r(getuid(), &entry, buffer, sizeof buffer, &found);
        home = found ? found->pw_dir : NULL;
    }
    char *folder = configured ? text_of("%s/shockcert", config)
                   : home     ? text_of("%s/.config/shockcert", home)
                              : NULL;
    if (!folder)
        fault_write(why, FAULT_INPUT, "no folder for your key: set XDG_CONFIG_HOME or HOME");
    return folder;
}

char *keys_own_path(const char *extension, fault *why) {
    char *folder = own_folder(why);
    char *path = folder ? allocated(text_of("%s/shockcert.%s", folder, extension), why) : NULL;
    free(folder);
    return path;
}

/* Of several processes that try at once one succeeds, and the others use its key. */
static bool make_own_secret(bool *made, const char *path, fault *why) {
    char *folder = own_folder(why);
    draft d = {0};
    public_key unused;
    *made = folder && file_make_folder(folder, 0700, why) &&
            draft_secret(&d, &unused, path, NULL, why) && draft_commit(&d, false, why);
    draft_close(&d);
    free(folder);
    return *made || !file_missing(path);
}

/* The public key follows from the secret one, so a lost file can be written again. */
static bool write_own_public(const secret_key *secret, bool replace, fault *why) {
    public_key key;
    memcpy(key.id, secret->id, KEY_ID_BYTES);
    crypto_sign_ed25519_sk_to_pk(key.key, secret->key);
    char *path = keys_own_path("pub", why);
    draft d = {0};
    bool ok = path && ((!replace && !file_missing(path)) ||
                       (draft_public(&d, path, &key, why) && draft_commit(&d, true, why)));
    draft_close(&d);
    free(path);
    return ok;
}

bool keys_own_secret(secret_key *out, bool *made, const password_source *password, fault *why) {
    *made = false;
    char *path = keys_own_path("key", why);
    bool ok = path && (!file_missing(path) || make_own_secret(made, path, why)) &&
              secret_key_load(out, path, password, why) &&
              (write_own_public(out, *made, why) || !*made);
    free(path);
    return ok;
}

bool keys_own_public(public_key *out) {
    fault ignored;
    char *path = keys_own_path("pub", &ignored);
    bool ok = path && public_key_load(out, path, &ignored);
    free(path);
    return ok;
}
