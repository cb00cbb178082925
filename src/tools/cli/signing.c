/* Keys and passwords, as the options give them. */
#include "system/file.h"
#include "tools/cli/cli.h"
#include "tools/sign/password.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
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

static bool ask_password(char *readings, const void *call, fault *why) {
    const char *path = cli_value(call, "password-file");
    if (!path || !strcmp(path, "-"))
        return prompt_password(readings, "Password: ", why);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return file_fault(why, "read", path);
    bool ok = password_read(readings, descriptor, why);
    close(descriptor);
    return ok;
}

bool cli_new_password(char password[MAX_PASSWORD], const cli_call *call, fault *why) {
    char readings[PASSWORD_READINGS * MAX_PASSWORD];
    bool asked = ask_password(readings, call, why);
    if (asked)
        memcpy(password, readings, MAX_PASSWORD);
    sodium_memzero(readings, sizeof readings);
    if (!asked)
        return false;
    if (!*password)
        return fault_set(why, FAULT_INPUT, "the password is empty");
    if (cli_flag(call, "password-file") || !isatty(STDIN_FILENO))
        return true;
    char again[PASSWORD_READINGS * MAX_PASSWORD];
    bool ok = prompt_password(again, "Password, once more: ", why) &&
              (!strcmp(password, again) || fault_set(why, FAULT_INPUT, "the passwords differ"));
    sodium_memzero(again, sizeof again);
    return ok;
}

static bool load_key(cli_call *call, fault *why) {
    const char *path = cli_value(call, "key");
    const password_source password = {ask_password, call};
    call->merge.key = cli_flag(call, "no-sign") ? NULL : &call->key;
    if (!call->merge.key)
        return !path || fault_set(why, FAULT_INPUT, "give --key or --no-sign, not both");
    if (path)
        return secret_key_load(&call->key, path, &password, why);
    bool made = false;
    if (!keys_own_secret(&call->key, &made, &password, why)) {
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

bool cli_signing_key(cli_call *call, fault *why) {
    const char *wanted = cli_value(call, "signer");
    if (!load_key(call, why))
        return false;
    if (wanted && !call->merge.key)
        return fault_set(why, FAULT_INPUT, "give --signer or --no-sign, not both");
    return !wanted || !strcasecmp(wanted, key_name_of(call->key.id).text) ||
           fault_set(why, FAULT_INPUT, "nothing was signed: the key is %s, but %s was meant",
                     key_name_of(call->key.id).text, wanted);
}
