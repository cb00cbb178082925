#include "tools/cli/cluster.h"

#include "system/parallel.h"
#include "tools/batch/folder.h"
#include "tools/batch/sweep.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_SETTLING = 86400 };

bool cli_tasks(size_t *first, size_t *end, size_t count, const cli_call *call, fault *why) {
    const char *value = cli_value(call, "task");
    char *rest = NULL;
    size_t last = *first = strtoul(value, &rest, 10);
    if (*rest == '-' && rest[1] != '-')
        last = strtoul(rest + 1, &rest, 10);
    if (*value < '0' || *value > '9' || *rest || rest[-1] == '-' || last < *first ||
        *first >= count)
        return fault_set(why, FAULT_INPUT,
                         "--task needs I or FIRST-LAST, from 0 to %zu, not \"%s\"", count - 1,
                         value);
    *end = last < count ? last + 1 : count;
    return true;
}

bool cli_wants_slurm(bool *wanted, const cli_call *call, fault *why) {
    static const char *const names[] = {
        "partition",    "account", "time",      "mem",         "sbatch",
        "merge-sbatch", "per-job", "max-array", "max-running", NULL};
    *wanted = cli_flag(call, "slurm") || cli_flag(call, "print-script");
    return *wanted || cli_forbid(call, names, "needs --slurm", why);
}

bool cli_settle(double *seconds, const char *folder, const cli_call *call, fault *why) {
    const char *value = cli_value(call, "settle");
    long given = 0;
    bool automatic = !value || !strcmp(value, "auto");
    if (!automatic && !cli_integer(&given, call, "settle", 0, LONGEST_SETTLING, why))
        return false;
    *seconds = automatic ? folder_usual_delay(folder) : (double)given;
    return true;
}

const char *cli_sbatch_value(const cli_call *call, const char *list, const char *name,
                             char letter) {
    cli_list words = cli_values(call, list);
    const char *value = NULL;
    size_t length = strlen(name);
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.items[i], *next = i + 1 < words.count ? words.items[i + 1] : NULL;
        if (letter && word[0] == '-' && word[1] == letter)
            value = word[2] ? word + 2 : next;
        else if (!strncmp(word, "--", 2) && !strncmp(word + 2, name, length) &&
                 (word[2 + length] == '=' || !word[2 + length]))
            value = word[2 + length] ? word + 3 + length : next;
    }
    return value;
}

static void add_options(text *out, const cli_call *call, const char *const *names) {
    for (; *names; names++) {
        cli_list values = cli_values(call, *names);
        for (size_t i = 0; i < values.count; i++) {
            text_format(out, " --%s", *names);
            shell_word(out, values.items[i]);
        }
    }
}

/* --quiet would only hide the job's id, as nobody else sees sbatch's output. */
static void add_words(text *out, cli_list words) {
    for (size_t i = 0; i < words.count; i++)
        if (strcmp(words.items[i], "--quiet") != 0 && strcmp(words.items[i], "-Q") != 0)
            shell_word(out, words.items[i]);
}

bool cli_slurm_options(slurm_jobs *jobs, const cli_call *call, fault *why) {
    long cores = 1;
    if (!cli_integer(&cores, call, "jobs", 1, MAX_JOBS, why) ||
        !cli_integer(&jobs->per_element, call, "per-job", 1, MAX_TASKS, why) ||
        !cli_integer(&jobs->array_size, call, "max-array", 1, MAX_TASKS, why) ||
        !cli_integer(&jobs->running, call, "max-running", 1, MAX_TASKS, why))
        return false;
    text_format(&jobs->options, " --cpus-per-task=%ld", cores);
    add_options(&jobs->options, call,
                (const char *[]){"partition", "account", "time", "mem", NULL});
    add_words(&jobs->options, cli_values(call, "sbatch"));
    add_words(&jobs->last_options, cli_values(call, "merge-sbatch"));
    jobs->clusters = cli_sbatch_value(call, "sbatch", "clusters", 'M');
    if (!jobs->clusters)
        jobs->clusters = cli_sbatch_value(call, "sbatch", "cluster", 0);
    return true;
}

bool cli_repeat(text *out, cli_call *call, const char *const *names, fault *why) {
    if (!cli_program(call, why))
        return false;
    shell_word(out, call->program);
    shell_word(out, call->command->name);
    add_options(out, call, names);
    return true;
}
