#include "tools/batch/queue.h"

#include "system/file.h"
#include "system/strings.h"
#include "tools/batch/command.h"

#include <poll.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FAILURES = 8, LONGEST_PAUSE_MS = 30000, MAX_FILE_BYTES = 1 << 28 };

job_name queue_job_name(const char *folder) {
    char *real = realpath(folder, NULL);
    const char *path = real ? real : folder;
    unsigned char digest[crypto_generichash_BYTES];
    crypto_generichash(digest, sizeof digest, (const unsigned char *)path, strlen(path), NULL, 0);
    free(real);
    job_name name = {"shockcert-"};
    sodium_bin2hex(strchr(name.text, '\0'), 13, digest, 6);
    return name;
}

char *queue_ledger(const char *folder) {
    return text_of("%s/%s.jobs", folder, queue_job_name(folder).text);
}

/* ---- What the folder says */

typedef struct {
    char *ledger_path, *script_path;
    char *ledger;         /* NULL if there is none */
    bool tried;           /* a submission from this very path */
    const char *evidence; /* the file that shows that a job was accepted, or NULL */
} history;

static bool read_if_there(char **contents, const char *path, fault *why) {
    return file_missing(path) || (*contents = file_read(&(size_t){0}, path, MAX_FILE_BYTES, why));
}

static bool history_read(history *h, const char *folder, fault *why) {
    *h = (history){.ledger_path = queue_ledger(folder),
                   .script_path = text_of("%s/" SLURM_SCRIPT, folder)};
    char *script = NULL;
    bool ok = ((h->ledger_path && h->script_path) || fault_memory(why)) &&
              read_if_there(&h->ledger, h->ledger_path, why) &&
              (h->ledger || read_if_there(&script, h->script_path, why));
    h->tried = h->ledger || (script && strstr(script, queue_job_name(folder).text));
    if (h->ledger && *h->ledger)
        h->evidence = h->ledger_path;
    else if (script && h->tried && !strstr(script, "\nledger=")) /* a script that kept none */
        h->evidence = h->script_path;
    free(script);
    return ok;
}

static void history_clear(history *h) {
    free(h->ledger_path);
    free(h->script_path);
    free(h->ledger);
}

bool queue_was_used(const char *folder) {
    history h;
    bool used = !history_read(&h, folder, &(fault){0}) || h.evidence;
    history_clear(&h);
    return used;
}

/* ---- What Slurm says */

/* "12_[0-3] PENDING Priority", and not a banner or a heading such as "CLUSTER: name". */
static bool is_job(const char *line) {
    size_t digits = strspn(line, "0123456789");
    const char *rest = line + digits;
    return digits && (!*rest || *rest == '_' || *rest == '+' ||
                      (*rest == ' ' && strspn(rest + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") > 1));
}

/* `cluster` is "" for the local one, and NULL for the one that the environment chooses. */
static bool ask_cluster(text *jobs, const char *folder, const char *cluster, fault *why) {
    job_name name = queue_job_name(folder);
    bool named = cluster && *cluster;
    char *option = named ? text_of("--clusters=%s", cluster) : NULL;
    if (named && !option)
        return fault_memory(why);
    const char *words[] = {"squeue", "--all",   "--noheader", "--format=%i %T %r",
                           "--name", name.text, option,       NULL};
    const char *filters[] = {"SQUEUE_", cluster ? "SLURM_CLUSTERS=" : NULL, NULL};
    char *said = command_output(words, filters, why);
    bool ok = said;
    for (char *rest = said, *line; ok && (line = strsep(&rest, "\n"));) {
        line += strspn(line, " ");
        if (is_job(line))
            text_format(jobs, "%s%s", jobs->length ? "\n" : "", line);
        else if (!strncmp(line, "slurm_load_", strlen("slurm_load_")))
            ok = fault_set(why, FAULT_SYSTEM, "%s", line);
    }
    free(said);
    free(option);
    return ok;
}

/* A submission keeps to one cluster, so equal names stand together in the ledger. */
static bool ask_clusters(text *jobs, const char *folder, const history *h, fault *why) {
    if (!h->ledger || !*h->ledger)
        return ask_cluster(jobs, folder, NULL, why);
    char *copy = strdup(h->ledger);
    bool ok = copy || fault_memory(why);
    const char *last = NULL;
    for (char *rest = copy, *line; ok && (line = strsep(&rest, "\n"));) {
        const char *mark = strchr(line, ';'), *cluster = mark ? mark + 1 : "";
        if (!*line || (last && !strcmp(last, cluster)))
            continue;
        ok = ask_cluster(jobs, folder, cluster, why);
        last = cluster;
    }
    free(copy);
    return ok;
}

/* A script that was printed, and kept no ledger, leaves no trace in the folder. */
typedef enum { ASK_IF_TRIED, ASK_ANYWAY, NEED_ANSWER } insistence;

static char *list_jobs(const char *folder, insistence how, fault *why) {
    history h;
    text jobs = {0};
    bool ok = history_read(&h, folder, why);
    if (ok && (h.tried || how != ASK_IF_TRIED) && !ask_clusters(&jobs, folder, &h, why))
        ok = !h.evidence && how != NEED_ANSWER;
    if (!ok && h.evidence) {
        fault_prepend(why, "cannot tell whether jobs are still queued: ");
        fault_append(why,
                     "\nTry again when squeue answers, or remove %s if you know that all "
                     "have ended.",
                     h.evidence);
    }
    char *out = ok ? allocated(text_take(&jobs), why) : NULL;
    text_clear(&jobs);
    history_clear(&h);
    return out;
}

char *queue_list(const char *folder, fault *why) {
    return list_jobs(folder, ASK_IF_TRIED, why);
}

bool queue_wait(const char *folder, fault *why) {
    insistence how = ASK_ANYWAY;
    /* A busy controller may miss an answer, and should not be asked often. */
    for (int failures = 0, pause = 250; failures < MOST_FAILURES;) {
        char *queue = list_jobs(folder, how, why);
        how = NEED_ANSWER;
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
