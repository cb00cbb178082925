#include "tools/batch/slurm.h"

#include "system/file.h"
#include "system/strings.h"
#include "tools/batch/site.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_INDEX_LIST = 8000 }; /* bytes, well within what one argument may hold */

void slurm_jobs_clear(slurm_jobs *jobs) {
    text_clear(&jobs->options);
    text_clear(&jobs->preamble);
    text_clear(&jobs->task_command);
    text_clear(&jobs->last_options);
    text_clear(&jobs->last_command);
}

typedef struct {
    const slurm_jobs *jobs;
    char *here, *logs, *ledger; /* absolute */
    size_t array_size;
    text out;
} script;

/* Slurm reads % and \ in a log's path as patterns. The job then opens the log by itself. */
static void add_log(script *s, text *body, bool array) {
    if (strpbrk(s->logs, "%\\")) {
        text_format(&s->out, " --output /dev/null");
        shell_quote(body, "exec >> ", s->logs);
        text_format(body, "/\"%s.log\" 2>&1\n",
                    array ? "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" : "$SLURM_JOB_ID");
    } else {
        shell_quote(&s->out, " --output ", s->logs);
        text_format(&s->out, "/%s.log", array ? "%A_%a" : "%j");
    }
}

/* Ends a call of `submit` with the job's script, as a here-document that no file name can end.
 * `offset` is the first element of an array, or NULL for the last job. */
static void add_job(script *s, const size_t *offset) {
    text body = {0};
    text_format(&body, "#!/bin/sh\n");
    add_log(s, &body, offset);
    shell_quote(&body, "cd ", s->here);
    text_format(&body, " || exit 2\n");
    text_join(&body, &s->jobs->preamble);
    if (offset)
        text_format(&body, "first=$(((%zu + SLURM_ARRAY_TASK_ID) * %ld))\n", *offset,
                    s->jobs->per_element);
    text_format(&body, "exec");
    text_join(&body, offset ? &s->jobs->task_command : &s->jobs->last_command);
    text_format(&body, " --jobs \"${SLURM_CPUS_PER_TASK:-1}\"");
    if (offset)
        text_format(&body, " --task \"$first-$((first + %ld))\"", s->jobs->per_element - 1);
    char mark[32] = "END_OF_JOB";
    for (int i = 1; body.data && strstr(body.data, mark); i++)
        snprintf(mark, sizeof mark, "END_OF_JOB_%d", i);
    text_format(&s->out, " <<'%s'\n", mark);
    text_join(&s->out, &body);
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

/* Sites wrap sbatch in scripts that print more than the job's id, or less. Unless exactly one id
 * shows, the last job waits for the others by their name. All go to the cluster of the first. */
static const char submit_ending[] =
    "    found=$(printf '%s\\n' \"$said\" | sed -n -E \\\n"
    "        -e 's/^[[:space:]]+//; s/[[:space:]]+$//; s/^.*Submitted batch job //' \\\n"
    "        -e 's/ on cluster /;/; /^[0-9]+(;[[:alnum:]_.-]+)?$/p')\n"
    "    id=\n"
    "    for job in $found; do\n"
    "        case $job in *';'*) cluster=${job#*;} ;; esac\n"
    "        case $id in '' | \"${job%;*}\") id=${job%;*} ;; *) id='?' ;; esac\n"
    "    done\n"
    "    case $id in '' | '?') id='?' by_name=singleton ;; esac\n"
    "    after=$after:$id\n"
    "    where=${cluster:-$asked}\n"
    "    echo \"$id${where:+;$where}\" >> \"$ledger\"\n"
    "    echo \"submitted job $id${cluster:+;$cluster}\"\n"
    "}\n";

static void add_jobs(script *s) {
    const slurm_jobs *jobs = s->jobs;
    text_format(&s->out, "#!/bin/sh\n# Submits shockcert's jobs: run it with sh.\nset -e\n"
                         "unset SBATCH_ARRAY_INX\n");
    shell_quote(&s->out, "ledger=", s->ledger);
    if (jobs->clusters)
        shell_quote(&s->out, "\nasked=", jobs->clusters);
    else
        text_format(&s->out, "\nasked=${SBATCH_CLUSTERS:-${SLURM_CLUSTERS:-}}");
    text_format(&s->out, "\nafter=\nby_name=\ncluster=\n: >> \"$ledger\"\n\n"
                         "submit() {\n    said=$(sbatch");
    text_join(&s->out, &jobs->options);
    text_format(&s->out,
                " \"$@\" ${cluster:+\"--clusters=$cluster\"} \\\n"
                "        --parsable --job-name=%s --open-mode=append) ||\n"
                "        { printf '%%s\\n' \"$said\" >&2; exit 1; }\n%s",
                queue_job_name(jobs->folder).text, submit_ending);
    for (size_t element = 0; element_exists(jobs, element);)
        element += element_is_wanted(jobs, element) ? add_array(s, element) : 1;
    if (jobs->last_command.length || jobs->last_command.failed) {
        text_format(&s->out, "\nsubmit ${after:+\"--dependency=${by_name:-afterany$after}\"}");
        text_join(&s->out, &jobs->last_options);
        add_job(s, NULL);
    }
}

char *slurm_script(const slurm_jobs *jobs, fault *why) {
    long array_size = jobs->array_size ? jobs->array_size : site_array_size();
    script s = {.jobs = jobs, .here = realpath(".", NULL), .array_size = (size_t)array_size};
    char *folder = s.here ? realpath(jobs->folder, NULL) : NULL, *out = NULL;
    s.logs = folder ? text_of("%s/logs", folder) : NULL;
    s.ledger = folder ? queue_ledger(folder) : NULL;
    if (!s.logs || !s.ledger)
        file_blame(why, "find", s.here ? jobs->folder : "the current directory");
    else if (array_size < 1)
        fault_write(why, FAULT_SYSTEM, "this cluster allows no job arrays (MaxArraySize is 0)");
    else if (file_make_folder(s.logs, 0777, why)) {
        add_jobs(&s);
        out = allocated(text_take(&s.out), why);
    }
    free(s.logs);
    free(s.ledger);
    free(s.here);
    free(folder);
    return out;
}

/* A request that timed out may yet have reached the controller. */
static void note_doubt(const slurm_jobs *jobs, const char *ledger, const fault *failure) {
    if (!strstr(failure->message, "timed out") || queue_was_used(jobs->folder))
        return;
    char *line = text_of("?;%s\n", jobs->clusters ? jobs->clusters : "");
    if (line)
        file_write(ledger, line, strlen(line), &(fault){0});
    free(line);
}

char *slurm_submit(const slurm_jobs *jobs, fault *why) {
    char *path = text_of("%s/" SLURM_SCRIPT, jobs->folder), *script = slurm_script(jobs, why);
    char *ledger = queue_ledger(jobs->folder), *said = NULL;
    if (script && ((path && ledger) || fault_memory(why)) && file_write(ledger, "", 0, why) &&
        file_write(path, script, strlen(script), why) &&
        !(said = command_output((const char *[]){"/bin/sh", "--", path, NULL}, NULL, why))) {
        note_doubt(jobs, ledger, why);
        fault_prepend(why, "sbatch failed; once that is mended, run the same command again:\n");
    }
    free(script);
    free(ledger);
    free(path);
    return said;
}
