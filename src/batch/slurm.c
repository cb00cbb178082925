#include "batch/slurm.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sodium.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { DEFAULT_ARRAY_SIZE = 1001, MOST_QUEUE_FAILURES = 8, LONGEST_PAUSE_MS = 30000 };
enum { LONGEST_INDEX_LIST = 8000 }; /* bytes, well within what one argument may hold */

void shell_word(text *out, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,:/";
    if (*word && !word[strspn(word, plain)]) {
        text_format(out, " %s", word);
        return;
    }
    text_format(out, " '");
    for (; *word; word++)
        text_add(out, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    text_format(out, "'");
}

void slurm_jobs_clear(slurm_jobs *jobs) {
    text_clear(&jobs->options);
    text_clear(&jobs->task_command);
    text_clear(&jobs->last_options);
    text_clear(&jobs->last_command);
}

/* ---- Slurm's commands */

static int spawn(pid_t *id, const char *const *words, int output, bool with_errors) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (with_errors)
        posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    int error = posix_spawnp(id, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

/* What a command prints, if it succeeds. */
static char *output_of(const char *const *words, bool with_errors, fault *why) {
    int ends[2], status = -1;
    pid_t id = 0;
    if (pipe2(ends, O_CLOEXEC) != 0) {
        file_blame(why, "run", words[0]);
        return NULL;
    }
    int error = spawn(&id, words, ends[1], with_errors);
    close(ends[1]);
    text output = {0};
    char block[4096];
    for (ssize_t length; (length = read(ends[0], block, sizeof block)) > 0;)
        text_add(&output, block, (size_t)length);
    close(ends[0]);
    while (output.length > 0 && output.data[output.length - 1] == '\n')
        output.data[--output.length] = '\0';
    char *out = NULL;
    errno = error;
    if (error)
        file_blame(why, "run", words[0]);
    else if (waitpid(id, &status, 0) < 0 || status != 0)
        fault_write(why, FAULT_SYSTEM, "%s%s", output.length ? output.data : words[0],
                    output.length ? "" : " failed");
    else if (!(out = text_take(&output)))
        fault_write(why, FAULT_SYSTEM, "out of memory");
    text_clear(&output);
    return out;
}

static long number_after(const char *config, const char *key, long otherwise) {
    const char *at = config ? strstr(config, key) : NULL;
    return at ? strtol(at + strlen(key) + strspn(at + strlen(key), " ="), NULL, 10) : otherwise;
}

/* Without an answer, Slurm's default: sbatch will say what is wrong. */
static long site_array_size(void) {
    char *config =
        output_of((const char *[]){"scontrol", "show", "config", NULL}, true, &(fault){0});
    long size = number_after(config, "MaxArraySize", DEFAULT_ARRAY_SIZE);
    long tasks = number_after(config, "max_array_tasks", size);
    free(config);
    return tasks < size ? tasks : size;
}

typedef struct {
    char text[32];
} job_name;

static job_name name_of(const char *folder) {
    char *real = realpath(folder, NULL);
    const char *path = real ? real : folder;
    unsigned char digest[crypto_generichash_BYTES];
    crypto_generichash(digest, sizeof digest, (const unsigned char *)path, strlen(path), NULL, 0);
    free(real);
    job_name name = {"shockcert-"};
    sodium_bin2hex(strchr(name.text, '\0'), 13, digest, 6);
    return name;
}

char *slurm_queue(const char *folder, fault *why) {
    job_name name = name_of(folder);
    return output_of((const char *[]){"squeue", "--all", "--noheader", "--format=%i %T %r",
                                      "--name", name.text, NULL},
                     false, why);
}

bool slurm_wait(const char *folder, fault *why) {
    /* A busy controller may miss an answer, and should not be asked often. */
    for (int failures = 0, pause = 250; failures < MOST_QUEUE_FAILURES;) {
        char *queue = slurm_queue(folder, why);
        bool empty = queue && !*queue;
        failures = queue ? 0 : failures + 1;
        free(queue);
        if (empty)
            return true;
        poll(NULL, 0, pause);
        if (pause < LONGEST_PAUSE_MS)
            pause += pause / 8;
    }
    fault_prepend(why, "cannot wait for the jobs, which may still run: ");
    return false;
}

/* ---- The script */

typedef struct {
    const slurm_jobs *jobs;
    char *here, *logs; /* absolute */
    size_t array_size;
    text out;
} script;

static void add_text(text *out, const text *more) {
    out->failed |= more->failed;
    if (more->length)
        text_add(out, more->data, more->length);
}

/* Slurm reads % and \ in a log's path as patterns. The job then opens the log by itself. */
static void add_log(script *s, text *body, bool array) {
    if (strpbrk(s->logs, "%\\")) {
        text_format(&s->out, " --output /dev/null");
        text_format(body, "exec >>");
        shell_word(body, s->logs);
        text_format(body, "/\"%s.log\" 2>&1\n",
                    array ? "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" : "$SLURM_JOB_ID");
    } else {
        text_format(&s->out, " --output");
        shell_word(&s->out, s->logs);
        text_format(&s->out, "/%s.log", array ? "%A_%a" : "%j");
    }
}

/* Ends a call of `submit` with the job's script, as a here-document that no file name can end.
 * `offset` is the first element of an array, or NULL for the last job. */
static void add_job(script *s, const size_t *offset) {
    text body = {0};
    text_format(&body, "#!/bin/sh\n");
    add_log(s, &body, offset);
    text_format(&body, "cd");
    shell_word(&body, s->here);
    text_format(&body, " || exit 2\n");
    if (offset)
        text_format(&body, "first=$(((%zu + SLURM_ARRAY_TASK_ID) * %ld))\n", *offset,
                    s->jobs->per_element);
    text_format(&body, "exec");
    add_text(&body, offset ? &s->jobs->task_command : &s->jobs->last_command);
    text_format(&body, " --jobs \"${SLURM_CPUS_PER_TASK:-1}\"");
    if (offset)
        text_format(&body, " --task \"$first-$((first + %ld))\"", s->jobs->per_element - 1);
    char mark[32] = "END_OF_JOB";
    for (int i = 1; body.data && strstr(body.data, mark); i++)
        snprintf(mark, sizeof mark, "END_OF_JOB_%d", i);
    text_format(&s->out, " <<'%s'\n", mark);
    add_text(&s->out, &body);
    text_format(&s->out, "\n%s\n", mark);
    text_clear(&body);
}

static bool element_exists(const slurm_jobs *jobs, size_t element) {
    return element * (size_t)jobs->per_element < jobs->tasks;
}

static bool element_is_wanted(const slurm_jobs *jobs, size_t element) {
    size_t size = (size_t)jobs->per_element;
    for (size_t task = element * size; task < (element + 1) * size && task < jobs->tasks; task++)
        if (!jobs->wanted || jobs->wanted[task])
            return true;
    return false;
}

/* Submits wanted elements from `offset`, which is one. Returns how many elements that covers. */
static size_t add_array(script *s, size_t offset) {
    const slurm_jobs *jobs = s->jobs;
    text_format(&s->out, "\nsubmit --array=");
    size_t i = 0, longest = s->out.length + LONGEST_INDEX_LIST;
    for (; i < s->array_size && element_exists(jobs, offset + i) && s->out.length < longest; i++) {
        if (!element_is_wanted(jobs, offset + i))
            continue;
        size_t first = i;
        while (i + 1 < s->array_size && element_is_wanted(jobs, offset + i + 1))
            i++;
        text_format(&s->out, "%s%zu", first ? "," : "", first);
        if (i > first)
            text_format(&s->out, "-%zu", i);
    }
    if (jobs->running)
        text_format(&s->out, "%%%ld", jobs->running);
    add_job(s, &offset);
    return i;
}

static void add_jobs(script *s) {
    const slurm_jobs *jobs = s->jobs;
    text_format(&s->out,
                "#!/bin/sh\n# Submits shockcert's jobs: run it with sh.\nset -e\nafter=\n\n"
                "submit() {\n    id=$(sbatch");
    add_text(&s->out, &jobs->options);
    text_format(&s->out,
                " \"$@\" --parsable --job-name=%s --open-mode=append)\n"
                "    after=$after:${id%%%%;*}\n    echo \"submitted job $id\"\n}\n",
                name_of(jobs->folder).text);
    for (size_t element = 0; element_exists(jobs, element);)
        element += element_is_wanted(jobs, element) ? add_array(s, element) : 1;
    if (jobs->last_command.length || jobs->last_command.failed) {
        text_format(&s->out, "\nsubmit ${after:+\"--dependency=afterany$after\"}");
        add_text(&s->out, &jobs->last_options);
        add_job(s, NULL);
    }
}

char *slurm_script(const slurm_jobs *jobs, fault *why) {
    long array_size = jobs->array_size ? jobs->array_size : site_array_size();
    script s = {.jobs = jobs, .here = realpath(".", NULL), .array_size = (size_t)array_size};
    char *folder = s.here ? realpath(jobs->folder, NULL) : NULL, *out = NULL;
    s.logs = folder ? text_of("%s/logs", folder) : NULL;
    if (!s.logs)
        file_blame(why, "find", s.here ? jobs->folder : "the current directory");
    else if (array_size < 1)
        fault_write(why, FAULT_SYSTEM, "this cluster allows no job arrays (MaxArraySize is 0)");
    else if (file_make_folder(s.logs, 0777, why)) {
        add_jobs(&s);
        if (!(out = text_take(&s.out)))
            fault_write(why, FAULT_SYSTEM, "out of memory");
    }
    free(s.logs);
    free(s.here);
    free(folder);
    return out;
}

char *slurm_submit(const slurm_jobs *jobs, fault *why) {
    char *path = text_of("%s/" SLURM_SCRIPT, jobs->folder), *script = slurm_script(jobs, why);
    char *said = NULL;
    if (script && (path || fault_memory(why)) && file_write(path, script, strlen(script), why) &&
        !(said = output_of((const char *[]){"/bin/sh", "--", path, NULL}, true, why)))
        fault_prepend(why, "sbatch failed; once that is mended, run the same command again:\n");
    free(script);
    free(path);
    return said;
}
