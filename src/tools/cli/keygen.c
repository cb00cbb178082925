#include "tools/cli/cli.h"
#include "trusted/json/fields.h"

static bool generate(public_key *key, const cli_args *args, fault *why) {
    const char *public_path = cli_value(args, "pubkey"), *secret_path = cli_value(args, "key");
    if (!public_path || !secret_path)
        return fault_set(why, FAULT_INPUT, "keygen needs -p PUBLIC and -s SECRET");
    const char *password_path = cli_value(args, "password-file");
    if (!cli_spare_input(public_path, password_path, why) ||
        !cli_spare_input(secret_path, password_path, why))
        return false;
    char password[MAX_PASSWORD];
    bool encrypt = cli_flag(args, "password") || cli_flag(args, "password-file");
    bool ok = (!encrypt || cli_new_password(password, args, why)) &&
              keys_generate(key, public_path, secret_path, encrypt ? password : NULL,
                            cli_flag(args, "force"), why);
    sodium_memzero(password, sizeof password);
    return ok;
}

static int run(const cli_args *args) {
    fault why;
    public_key key;
    if (!generate(&key, args, &why))
        return cli_fail(args, &why);
    const char *public_path = cli_value(args, "pubkey"), *secret_path = cli_value(args, "key");
    if (args->json)
        cli_print_json(json_pack("{ss so so}", "key_id", key_name_of(key.id).text, "public",
                                 field_of_text(public_path), "secret", field_of_text(secret_path)));
    else
        printf("Made key %s. Hand out %s, and keep %s to yourself.\n", key_name_of(key.id).text,
               public_path, secret_path);
    return 0;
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
