/* Keys and signatures, against stock minisign. */
#include "support/harness.h"
#include "support/samples.h"

#include <sodium.h>
#include <string.h>

static int prepare(void **state) {
    (void)state;
    scratch_write("p.shock", SAMPLE_SHOCK);
    return run_script("$SHOCKCERT keygen -p a.pub -s a.key && minisign -G -W -p b.pub -s b.key")
        .status;
}

static void minisign_and_shockcert_accept_each_other(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert prove p.shock --key a.key && minisign -V -p a.pub -m p.cert", 0, "verified"},
        {"shockcert prove p.shock --key b.key && minisign -V -p b.pub -m p.cert", 0, "verified"},
        {"minisign -S -s a.key -m p.cert && shockcert audit p.cert -p b.pub -p a.pub --json", 0,
         "\"signature\": \"trusted\""},
        {"tail -n 1 a.pub >bare.pub; shockcert audit p.cert -p bare.pub", 0, "trusted"},
        {"shockcert audit p.cert --json", 0, "\"signature\": \"unknown-key\""},
        {"shockcert audit p.cert", 0, "unknown"},
        {"shockcert audit p.cert -p b.pub --json", 1, "\"signature\": \"unknown-key\""},
        {"shockcert audit p.cert -p a.key", 2, "not a minisign public key"},
        {"shockcert prove p.shock --key a.pub", 2, "not a minisign secret key"},
        {"minisign -S -l -s a.key -m p.cert && shockcert audit p.cert -p a.pub", 1, "legacy"}};
    assert_steps(steps, COUNT(steps));
}

static void a_signature_covers_every_byte_and_excuses_nothing(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert prove p.shock --key a.key && cp p.cert.minisig e.cert.minisig", 0, "signed"},
        {"sed '$s/$/ /' p.cert >e.cert; shockcert audit e.cert -p a.pub --json", 1, "\"bad\""},
        {"sed 's/$/\\r/' p.cert >e.cert; shockcert audit e.cert -p a.pub", 1, "from LF to CRLF"},
        {"sed 2d p.cert >e.cert; shockcert audit e.cert -p a.pub --json", 1, "\"bad\""},
        {"minisign -S -s a.key -m e.cert; shockcert audit e.cert -p a.pub --json", 1,
         "\"trusted\""},
        {"cp p.cert e.cert; sed 's/$/\\r/' p.cert.minisig >e.cert.minisig\n"
         "shockcert audit e.cert -p a.pub",
         0, "trusted"},
        {"sed '3s/$/!/' p.cert.minisig >e.cert.minisig; shockcert audit e.cert -p a.pub", 1,
         "trusted comment"},
        {"head -n 3 p.cert.minisig >e.cert.minisig; shockcert audit e.cert --json", 1, "\"bad\""},
        {"head -c 99999 /dev/zero >e.cert.minisig; shockcert audit e.cert", 1, "too large"},
        {"rm e.cert.minisig; shockcert audit e.cert -p a.pub --json", 1, "\"missing\""},
        {"shockcert prove p.shock --key a.key --set u_plus=-1.5 --set lambda=9", 1, "Not proved"},
        {"shockcert audit p.cert -p a.pub", 0, "trusted"},
        {"shockcert prove p.shock --no-sign && test ! -e p.cert.minisig", 0, "unsigned"},
        {"shockcert merge p.cert -o p.cert --key a.key && cmp p.cert e.cert && "
         "minisign -V -p a.pub -m p.cert",
         0, "verified"}};
    assert_steps(steps, COUNT(steps));
}

static void keys_are_made_once_and_kept_private(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"for i in 1 2 3 4 5 6; do shockcert prove p.shock -o $i.cert & done; wait\n"
         "for i in 1 2 3 4 5 6; do\n"
         "minisign -V -p config/shockcert/shockcert.pub -m $i.cert || exit; done",
         0, "Made your signing key"},
        {"ls -A config/shockcert | tr '\\n' ,", 0, "shockcert.key,shockcert.pub,"},
        {"stat -c %a config/shockcert/shockcert.key a.key | tr '\\n' ,", 0, "600,600,"},
        {"shockcert audit 1.cert --json", 0, "\"trusted\""},
        {"sed -i '$s/$/ /' 1.cert; shockcert audit 1.cert --json", 1, "\"bad\""},
        {"cp a.key old.key; shockcert keygen -p new.pub -s old.key", 2, "--force"},
        {"cmp a.key old.key && test ! -e new.pub", 0, ""},
        {"shockcert keygen -p new.pub -s old.key --force && ! cmp a.key old.key", 0, "differ"},
        {"shockcert keygen -p same -s ./same --force", 2, "a file each"},
        {"shockcert keygen -p none/x.pub -s x.key || test ! -e x.key", 0, "cannot write"}};
    assert_steps(steps, COUNT(steps));
}

/* Encrypts a.key as minisign would, but at the given cost, so that tests can be quick. */
static void write_encrypted(const char *name, const char *password, uint64_t stated_memory) {
    unsigned char key[158], stream[104];
    const char *line = strchr(contents_of(scratch_path("a.key")), '\n') + 1;
    assert_int_equal(sodium_base642bin(key, sizeof key, line, strlen(line), "\n", NULL, NULL,
                                       sodium_base64_VARIANT_ORIGINAL),
                     0);
    key[2] = 'S', key[3] = 'c';
    for (int i = 0; i < 8; i++) {
        key[38 + i] = (unsigned char)(UINT64_C(32768) >> 8 * i);
        key[46 + i] = (unsigned char)(stated_memory >> 8 * i);
    }
    assert_int_equal(crypto_pwhash_scryptsalsa208sha256(stream, sizeof stream, password,
                                                        strlen(password), key + 6, 32768, 1 << 24),
                     0);
    for (size_t i = 0; i < sizeof stream; i++)
        key[54 + i] ^= stream[i];
    char encoded[256];
    sodium_bin2base64(encoded, sizeof encoded, key, sizeof key, sodium_base64_VARIANT_ORIGINAL);
    scratch_write(name, formatted("untrusted comment: test\n%s\n", encoded));
}

static void encrypted_keys_need_their_password(void **state) {
    (void)state;
    write_encrypted("locked.key", "a b", 1 << 24);
    write_encrypted("greedy.key", "a b", UINT64_C(1) << 40);
    static const shell_step steps[] = {
        {"echo 'a b' | tee password | minisign -S -s locked.key -m p.shock", 0, ""},
        {"shockcert prove p.shock --key locked.key <password && minisign -V -p a.pub -m p.cert", 0,
         "verified"},
        {"shockcert prove p.shock --key locked.key --password-file password", 0, "signed"},
        {"script -qec '$SHOCKCERT prove p.shock --key locked.key' /dev/null <password", 0,
         "Password: "},
        {"echo ab | shockcert prove p.shock --key locked.key --set lambda=9", 2, "wrong password"},
        {"shockcert prove p.shock --key locked.key", 2, "password is needed"},
        {"shockcert prove p.shock --key greedy.key <password", 2, "too large"}};
    assert_steps(steps, COUNT(steps));
}

/* Shell filters that save a text as editors do. */
static const char *const resavings[] = {"sed '1s/^/\\xef\\xbb\\xbf/'",
                                        "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
                                        "iconv -f UTF-8 -t UTF-16BE",
                                        "iconv -f UTF-8 -t UTF-32",
                                        "tr '\\n' '\\r'",
                                        "sed 's/^/ \\t/'",
                                        "sed 's/$/ \\xc2\\xa0/'",
                                        "sed 's/^/\\n/'",
                                        "head -c -1",
                                        "fold -w 72"};

static void resaved_keys_signatures_and_passwords_work(void **state) {
    (void)state;
    write_encrypted("locked.key", "caf\u00e9 b", 1 << 24);
    scratch_write("password", "caf\u00e9 b\n");
    for (size_t i = 0; i < COUNT(resavings); i++)
        assert_outcome(
            run_script(formatted(
                "set -e; save() { (%s) <$1 >$2; }\n"
                "save locked.key r.key; save a.pub r.pub; save password r.txt\n"
                "$SHOCKCERT prove p.shock -o r.cert --key r.key --password-file r.txt\n"
                "minisign -V -p a.pub -m r.cert; mv r.cert.minisig sig; save sig r.cert.minisig\n"
                "$SHOCKCERT audit r.cert -p r.pub",
                resavings[i])),
            0, "Signature: trusted");
    write_encrypted("marked.key", "\ufeffa b", 1 << 24);
    write_encrypted("spaced.key", " a b ", 1 << 24);
    static const shell_step steps[] = {
        {"sed 's/ /\\xc2\\xa0/g' a.pub >r.pub; shockcert audit r.cert -p r.pub", 0, "trusted"},
        {": >r.pub; shockcert audit r.cert -p r.pub", 2, "r.pub is empty"},
        {"iconv -f UTF-8 -t UTF-16 password | shockcert prove p.shock --key locked.key", 0,
         "signed"},
        {"iconv -f UTF-8 -t LATIN1 password | shockcert prove p.shock --key locked.key", 0,
         "signed"},
        {"printf '\\357\\273\\277a b\\r\\n' | shockcert prove p.shock --key marked.key", 0,
         "signed"},
        {"echo ' a b ' | shockcert prove p.shock --key spaced.key", 0, "signed"},
        {"echo 'a b' | shockcert prove p.shock --key spaced.key", 2, "wrong password"},
        {"printf %01024d 0 | shockcert prove p.shock --key spaced.key", 2, "too large"},
        {"sed '2s/$/AAAA/' a.pub >r.pub; shockcert audit p.cert -p r.pub", 2, "not a minisign"}};
    assert_steps(steps, COUNT(steps));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(minisign_and_shockcert_accept_each_other),
        cmocka_unit_test(a_signature_covers_every_byte_and_excuses_nothing),
        cmocka_unit_test(keys_are_made_once_and_kept_private),
        cmocka_unit_test(encrypted_keys_need_their_password),
        cmocka_unit_test(resaved_keys_signatures_and_passwords_work)};
    return sodium_init() < 0 || cmocka_run_group_tests(tests, prepare, NULL);
}
