/* The Slurm job that ends a batch: its key, its memory and its workers. */
#include "system/file.h"
#include "system/parallel.h"
#include "tools/batch/site.h"
#include "tools/cli/cluster.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* In MiB. scrypt takes 1024 to unlock a key. */
enum { LEAST_MEMORY = 1100, ASKED_MEMORY = 1536 };

/* Without --mem=0 the first step would hold all of the job's memory, and the others never start.
 * Without --export=ALL the steps of a job with --export=NONE would get no environment. */
#define LAUNCHER "srun --exact --nodes=1 --ntasks=1 --mem=0 --export=ALL"

/* ---- The key */

static bool note_lock(char password[MAX_PASSWORD], const void *user, fault *why) {
    *password = '\0';
    **(bool *const *)user = true;
    return fault_set(why, FAULT_INPUT, "the key needs a password");
}

static bool is_locked(const char *path) {
    bool locked = false, *flag = &locked;
    secret_key key;
    secret_key_load(&key, path, &(password_source){note_lock, &flag}, &(fault){0});
    secret_key_clear(&key);
    return locked;
}

/* A job has neither this process's pipes nor, perhaps, its environment. */
static bool add_file(text *command, const char *option, const char *path, fault *why) {
    struct stat status;
    if (stat(path, &status) != 0)
        return file_fault(why, "read", path);
    char *real = S_ISREG(status.st_mode) ? realpath(path, NULL) : NULL;
    if (!real)
        return fault_set(why, FAULT_INPUT, "--%s must be a file that a job can read, and %s is not",
                         option, path);
    text_format(command, " --%s", option);
    shell_word(command, real);
    free(real);
    return true;
}

static bool add_password(text *command, const char *key_path, const cli_call *call, fault *why) {
    const char *path = cli_value(call, "password-file");
    if (path && strcmp(path, "-") != 0)
        return add_file(command, "password-file", path, why);
    return fault_set(why, FAULT_INPUT,
                     "%s is encrypted, and a job cannot ask for a password: give --password-file "
                     "FILE, or submit with --no-sign and sign later with --merge",
                     key_path);
}

static bool identify_key(key_name *signer, cli_call *call, fault *why) {
    bool ok = cli_signing_key(call, why);
    if (ok && call->merge.key)
        *signer = key_name_of(call->key.id);
    call->merge.key = NULL;
    secret_key_clear(&call->key);
    return ok;
}

static bool add_key(text *command, key_name *signer, bool *locked, cli_call *call, fault *why) {
    if (cli_flag(call, "no-sign")) {
        text_format(command, " --no-sign");
        return identify_key(signer, call, why);
    }
    const char *given = cli_value(call, "key");
    char *own = given ? NULL : keys_own_path("key", why);
    const char *path = given ? given : own;
    bool made_here = own && file_missing(own);
    bool ok = path && (!made_here || identify_key(signer, call, why)) &&
              add_file(command, "key", path, why);
    *locked = ok && is_locked(path);
    ok = ok && (!*locked || add_password(command, path, call, why)) &&
         identify_key(signer, call, why);
    text_format(command, " --signer %s", signer->text);
    free(own);
    return ok;
}

/* ---- Memory to unlock it */

/* Those that are sure to be on the node that unlocks the key. */
static long merge_cores(int workers, const cli_call *call) {
    const char *given = cli_sbatch_value(call, "merge-sbatch", "cpus-per-task", 'c');
    given = given ? given : cli_sbatch_value(call, "sbatch", "cpus-per-task", 'c');
    given = given ? given : cli_value(call, "jobs");
    long cores = given && !workers ? strtol(given, NULL, 10) : 1;
    return cores < 1 ? 1 : cores > MAX_JOBS ? MAX_JOBS : cores;
}

typedef struct {
    const char *per_node, *per_core; /* NULL if not asked for */
} memory_request;

static memory_request request_in(const cli_call *call, const char *list) {
    return (memory_request){cli_sbatch_value(call, list, "mem", 0),
                            cli_sbatch_value(call, list, "mem-per-cpu", 0)};
}

static bool is_made(memory_request r) {
    return r.per_node || r.per_core;
}

static bool add_memory(text *options, long cores, const cli_call *call, fault *why) {
    memory_request r = request_in(call, "merge-sbatch");
    bool for_merge_alone = is_made(r);
    if (!is_made(r))
        r = request_in(call, "sbatch");
    if (!is_made(r))
        r.per_node = cli_value(call, "mem");
    if (!is_made(r))
        r = (memory_request){getenv("SBATCH_MEM_PER_NODE"), getenv("SBATCH_MEM_PER_CPU")};
    double memory = r.per_node   ? site_mebibytes(r.per_node)
                    : r.per_core ? site_mebibytes(r.per_core) * (double)cores
                                 : site_default_memory(cores);
    if (memory >= LEAST_MEMORY)
        return true;
    if (for_merge_alone)
        return fault_set(why, FAULT_INPUT,
                         "unlocking the key takes 1 GiB: give the merge job at least %dM",
                         LEAST_MEMORY);
    /* sbatch refuses a mixture of the two options. */
    bool per_core = r.per_core && !r.per_node;
    text_format(options, per_core ? " --mem-per-cpu=%ldM" : " --mem=%ldM",
                per_core ? (ASKED_MEMORY + cores - 1) / cores : ASKED_MEMORY);
    fprintf(stderr, "The merge job asks for %dM of memory, as unlocking the key takes 1 GiB.\n",
            ASKED_MEMORY);
    return true;
}

bool cli_merge_job(slurm_jobs *jobs, key_name *signer, cli_call *call, fault *why) {
    int workers = call->merge.workers;
    const char *repeated[] = {"output", "timeout", "engine", "workers", "launcher", "settle", NULL};
    bool locked = false;
    if (!cli_repeat(&jobs->last_command, call, repeated, why) ||
        !add_key(&jobs->last_command, signer, &locked, call, why))
        return false;
    text_format(&jobs->last_command, " --merge%s",
                cli_flag(call, "settle") ? "" : " --settle auto");
    if (workers)
        text_format(&jobs->last_options, " --ntasks=%d --cpus-per-task=1", workers);
    if (workers && !cli_flag(call, "launcher"))
        text_format(&jobs->last_command, " --launcher '" LAUNCHER "'");
    return !locked || add_memory(&jobs->last_options, merge_cores(workers, call), call, why);
}
