/* No command writes over a file that it reads. */
#include "tools/cli/cli.h"
#include "tools/sign/signature.h"

#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Frees `input`, which is NULL if memory ran out. */
static bool spare_built(const char *output, char *input, fault *why) {
    bool ok = input ? file_spare(output, input, why) : fault_memory(why);
    free(input);
    return ok;
}

/* What a report reads in a batch's folder. */
static bool spare_folder(const char *output, const char *path, fault *why) {
    DIR *folder = opendir(path);
    bool ok = true;
    for (const struct dirent *e = NULL; ok && folder && (e = readdir(folder));)
        if (!fnmatch("*.cert", e->d_name, 0) || !fnmatch("*.minisig", e->d_name, 0) ||
            !strcmp(e->d_name, "summary.jsonl"))
            ok = spare_built(output, text_of("%s/%s", path, e->d_name), why);
    if (folder)
        closedir(folder);
    return ok;
}

static bool spare_list(const char *output, cli_list inputs, fault *why) {
    for (size_t i = 0; i < inputs.count; i++)
        if (!file_spare(output, inputs.items[i], why))
            return false;
    return true;
}

static bool spare_own_key(const char *output, const char *extension, fault *why) {
    char *path = keys_own_path(extension, &(fault){0});
    return !path || spare_built(output, path, why);
}

static bool spare_all_but_operands(const char *output, const cli_call *call, fault *why) {
    static const char *const options[] = {"key", "password-file", "problem", "pubkey", NULL};
    for (const char *const *name = options; *name; name++)
        if (!spare_list(output, cli_values(call, *name), why))
            return false;
    struct stat input;
    bool redirected = fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode);
    return spare_own_key(output, "key", why) && spare_own_key(output, "pub", why) &&
           (!redirected || file_spare(output, "/dev/stdin", why));
}

static bool spare_beside_operands(const char *output, const cli_call *call, fault *why) {
    for (size_t i = 0; i < call->operands.count; i++)
        if (!spare_built(output, signature_path(call->operands.items[i]), why) ||
            !spare_folder(output, call->operands.items[i], why))
            return false;
    return true;
}

bool cli_spare_inputs(const char *output, const cli_call *call, fault *why) {
    return spare_list(output, call->operands, why) && spare_beside_operands(output, call, why) &&
           spare_all_but_operands(output, call, why);
}

bool cli_spare_inputs_signed(const char *output, bool in_place, const cli_call *call, fault *why) {
    char *name = signature_path(output);
    bool ok =
        (name || fault_memory(why)) && (in_place || spare_list(output, call->operands, why)) &&
        spare_beside_operands(output, call, why) && spare_all_but_operands(output, call, why) &&
        spare_list(name, call->operands, why) && spare_all_but_operands(name, call, why);
    free(name);
    return ok;
}
