/* Keys and passwords, as the options give them. */
#include "system/file.h"
#include "tools/cli/cli.h"
#include "tools/cli/password.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number) {
    interrupted = number;
}

/* From standard input; on a terminal with a prompt and without echo, which Ctrl-C restores. */
static bool prompt_password(char *readings, const char *prompt, fault *why) {
    struct termios normal;
    if (tcgetattr(STDIN_FILENO, &normal) != 0)
        return password_read(readings, STDIN_FILENO, why);
    struct termios silent = normal;
    silent.c_lflag &= ~(tcflag_t)ECHO;
    struct sigaction before;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, &before);
    tcsetattr(STDIN_FILENO, TCSANOW, &silent);
    fputs(prompt, stderr);
    bool ok = password_read(readings, STDIN_FILENO, why);
    tcsetattr(STDIN_FILENO, TCSANOW, &normal);
    fputc('\n', stderr);
    sigaction(SIGINT, &before, NULL);
    if (interrupted)
        raise(interrupted);
    return ok;
}

static bool ask_password(char *readings, const void *args, fault *why) {
    const char *path = cli_value(args, "password-file");
    if (!path || !strcmp(path, "-"))
        return prompt_password(readings, "Password: ", why);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return file_fault(why, "read", path);
    bool ok = password_read(readings, descriptor, why);
    close(descriptor);
    return ok;
}

bool cli_new_password(char password[MAX_PASSWORD], const cli_args *args, fault *why) {
    char readings[PASSWORD_READINGS * MAX_PASSWORD];
    bool asked = ask_password(readings, args, why);
    if (asked)
        memcpy(password, readings, MAX_PASSWORD);
    sodium_memzero(readings, sizeof readings);
    if (!asked)
        return false;
    if (!*password)
        return fault_set(why, FAULT_INPUT, "the password is empty");
    if (cli_flag(args, "password-file") || !isatty(STDIN_FILENO))
        return true;
    char again[PASSWORD_READINGS * MAX_PASSWORD];
    bool ok = prompt_password(again, "Password, once more: ", why) &&
              (!strcmp(password, again) || fault_set(why, FAULT_INPUT, "the passwords differ"));
    sodium_memzero(again, sizeof again);
    return ok;
}

bool cli_signing_key(const secret_key **key, secret_key *storage, const cli_args *args,
                     fault *why) {
    const char *path = cli_value(args, "key");
    const password_source password = {ask_password, args};
    *key = cli_flag(args, "no-sign") ? NULL : storage;
    if (!*key)
        return !path || fault_set(why, FAULT_INPUT, "give --key or --no-sign, not both");
    if (path)
        return secret_key_load(storage, path, &password, why);
    bool made = false;
    if (!keys_own_secret(storage, &made, &password, why)) {
        fault_append(why, " (--key names another key, and --no-sign needs none)");
        return false;
    }
    char *public_path = made ? keys_own_path("pub", why) : NULL;
    if (public_path)
        fprintf(stderr, "Made your signing key. Those who audit your certificates need %s\n",
                public_path);
    free(public_path);
    return true;
}

bool cli_trust(audit_options *options, const cli_args *args, fault *why) {
    cli_list paths = cli_values(args, "pubkey");
    if (paths.count)
        return audit_trust(options, paths.items, paths.count, why);
    public_key *own = malloc(sizeof *own);
    options->keys = own;
    options->key_count = own && keys_own_public(own);
    return own || fault_memory(why);
}

void cli_trust_clear(audit_options *options) {
    free((void *)options->keys);
    options->keys = NULL;
}
