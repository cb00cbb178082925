#include "system/json.h"
#include "tools/cli/cli.h"

static bool run(cli_call *call, fault *why) {
    const char *public_path = cli_value(call, "pubkey"), *secret_path = cli_value(call, "key");
    if (!public_path || !secret_path)
        return fault_set(why, FAULT_INPUT, "keygen needs -p PUBLIC and -s SECRET");
    const char *password_path = cli_value(call, "password-file");
    if (!file_spare(public_path, password_path, why) ||
        !file_spare(secret_path, password_path, why))
        return false;
    public_key key;
    char password[MAX_PASSWORD];
    bool encrypt = cli_flag(call, "password") || cli_flag(call, "password-file");
    bool ok = (!encrypt || cli_new_password(password, call, why)) &&
              keys_generate(&key, public_path, secret_path, encrypt ? password : NULL,
                            cli_flag(call, "force"), why);
    sodium_memzero(password, sizeof password);
    if (!ok)
        return false;
    if (call->json)
        cli_print_json(json_pack("{ss so so}", "key_id", key_name_of(key.id).text, "public",
                                 field_of_text(public_path), "secret", field_of_text(secret_path)));
    else
        printf("Made key %s. Hand out %s, and keep %s to yourself.\n", key_name_of(key.id).text,
               public_path, secret_path);
    return true;
}

const cli_command keygen_command = {
    .name = "keygen",
    .operands = "-p PUBLIC -s SECRET",
    .summary = "make a pair of minisign keys",
    .options = (const cli_option[]){{"pubkey", 'p', "PUBLIC", "the file for the public key"},
                                    {"key", 's', "SECRET", "the file for the secret key"},
                                    {"password", 0, NULL, "ask for a password to encrypt it with"},
                                    OPTION_PASSWORD,
                                    {"force", 'f', NULL, "overwrite existing files"},
                                    {0}},
    .run = run};
