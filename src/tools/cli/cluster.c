#include "tools/cli/cluster.h"

#include "system/parallel.h"
#include "tools/batch/folder.h"
#include "tools/batch/sweep.h"
#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_TIMEOUT = 100000000 };
enum { LONGEST_SETTLING = 86400 };

void cli_print_pending(FILE *stream, text *words) {
    cli_print_text(stream, words->failed ? "out of memory\n" : words->data);
    text_clear(words);
}

bool cli_timeout(double *seconds, const cli_args *args, fault *why) {
    const char *value = cli_value(args, "timeout");
    fmpq_t exact;
    fmpq_init(exact);
    bool ok = !value || (rational_parse(exact, value) && fmpq_sgn(exact) > 0 &&
                         fmpq_cmp_ui(exact, LONGEST_TIMEOUT) <= 0);
    *seconds = ok ? fmpq_get_d(exact) : 0;
    fmpq_clear(exact);
    return ok || fault_set(why, FAULT_INPUT,
                           "--timeout needs a number of seconds above 0 and up to %d, not \"%s\"",
                           LONGEST_TIMEOUT, value);
}

bool cli_tasks(size_t *first, size_t *end, size_t count, const cli_args *args, fault *why) {
    const char *value = cli_value(args, "task");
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

bool cli_forbid(const cli_args *args, const char *const *names, const char *complaint, fault *why) {
    for (; *names; names++)
        if (cli_flag(args, *names))
            return fault_set(why, FAULT_INPUT, "--%s %s", *names, complaint);
    return true;
}

bool cli_wants_slurm(bool *wanted, const cli_args *args, fault *why) {
    static const char *const names[] = {
        "partition",    "account", "time",      "mem",         "sbatch",
        "merge-sbatch", "per-job", "max-array", "max-running", NULL};
    *wanted = cli_flag(args, "slurm") || cli_flag(args, "print-script");
    return *wanted || cli_forbid(args, names, "needs --slurm", why);
}

bool cli_settle(double *seconds, const char *folder, const cli_args *args, fault *why) {
    const char *value = cli_value(args, "settle");
    long given = 0;
    bool automatic = !value || !strcmp(value, "auto");
    if (!automatic && !cli_integer(&given, args, "settle", 0, LONGEST_SETTLING, why))
        return false;
    *seconds = automatic ? folder_usual_delay(folder) : (double)given;
    return true;
}

const char *cli_sbatch_value(const cli_args *args, const char *list, const char *name,
                             char letter) {
    cli_list words = cli_values(args, list);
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

static void add_options(text *out, const cli_args *args, const char *const *names) {
    for (; *names; names++) {
        cli_list values = cli_values(args, *names);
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

bool cli_slurm_options(slurm_jobs *jobs, const cli_args *args, fault *why) {
    long cores = 1;
    if (!cli_integer(&cores, args, "jobs", 1, MAX_JOBS, why) ||
        !cli_integer(&jobs->per_element, args, "per-job", 1, MAX_TASKS, why) ||
        !cli_integer(&jobs->array_size, args, "max-array", 1, MAX_TASKS, why) ||
        !cli_integer(&jobs->running, args, "max-running", 1, MAX_TASKS, why))
        return false;
    text_format(&jobs->options, " --cpus-per-task=%ld", cores);
    add_options(&jobs->options, args,
                (const char *[]){"partition", "account", "time", "mem", NULL});
    add_words(&jobs->options, cli_values(args, "sbatch"));
    add_words(&jobs->last_options, cli_values(args, "merge-sbatch"));
    jobs->clusters = cli_sbatch_value(args, "sbatch", "clusters", 'M');
    if (!jobs->clusters)
        jobs->clusters = cli_sbatch_value(args, "sbatch", "cluster", 0);
    return true;
}

bool cli_repeat(text *out, const cli_args *args, const char *const *names, fault *why) {
    char *program = cli_program_path(why);
    if (!program)
        return false;
    shell_word(out, program);
    shell_word(out, args->command->name);
    add_options(out, args, names);
    free(program);
    return true;
}

bool cli_submit(const slurm_jobs *jobs, const cli_args *args, fault *why) {
    bool print = cli_flag(args, "print-script");
    char *said = print ? slurm_script(jobs, why) : slurm_submit(jobs, why);
    if (!said)
        return false;
    if (print && args->json)
        cli_print_json(json_pack("{so}", "script", field_of_text(said)));
    else if (print)
        fputs(said, stdout);
    else
        fprintf(stderr, "%s\n", said);
    free(said);
    return true;
}
