#include "tools/batch/inspection.h"

#include "system/json.h"
#include "tools/batch/folder.h"
#include "tools/batch/pool.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_JOB_COUNT = 200 };

static void write_row(text *out, const json_t *line, bool valid) {
    summary_cell(out, value_string(line, "file"), 0);
    text_format(out, ": %s: ", value_string(line, "verdict"));
    const char *property = value_string(line, "property");
    if (*property && strcmp(property, PROPERTY_WORDS[PROPERTY_STABLE]) != 0)
        text_format(out, "property = %s, ", property);
    if (valid)
        text_format(out, "%s, signature %s%s%s", value_string(line, "claim"),
                    value_string(line, "signature"), json_object_get(line, "signer") ? " " : "",
                    value_string(line, "signer"));
    summary_cell(out, value_string(line, "reason"), 0);
    cautions_of_line(out, line);
    text_format(out, "\n");
}

static bool take_line(json_t *line, size_t index, bool worked, void *user, fault *why) {
    (void)index, (void)worked;
    inspection *in = user;
    if (in->part)
        return json_array_append(in->part, line) == 0 || fault_memory(why);
    const char *word = value_string(line, "verdict");
    bool valid = !strcmp(word, "valid");
    ++*(valid ? &in->valid : !strcmp(word, "invalid") ? &in->invalid : &in->unchecked);
    in->unvouched +=
        valid && strcmp(value_string(line, "signature"), signature_word(SIGNATURE_TRUSTED)) != 0;
    cautions_count(&in->cautions, line);
    text row = {0};
    write_row(&row, line, valid);
    in->show(line, &row, in->user);
    text_clear(&row);
    return true;
}

void inspection_totals(text *out, const inspection *in) {
    size_t count = in->certificates.count;
    text_format(out, "%zu certificate%s: %zu valid", count, count == 1 ? "" : "s", in->valid);
    if (in->unvouched)
        text_format(out, " (%zu of them not signed by a known key)", in->unvouched);
    text_format(out, ", %zu invalid", in->invalid);
    if (in->unchecked)
        text_format(out, ", %zu not checked", in->unchecked);
    cautions_in_total(out, &in->cautions);
    text_format(out, "\n");
}

static json_t *start_line(bool *needs_work, size_t index, void *user) {
    const inspection *in = user;
    *needs_work = true;
    return json_pack("{so}", "file", field_of_text(in->certificates.paths[index]));
}

static json_t *audit_in_child(size_t index, const context *ctx, void *user) {
    const inspection *in = user;
    fault why;
    theorem t;
    bool ok = audit_file(&t, in->certificates.paths[index], in->options, ctx, &why);
    json_t *line = theorem_audit_json(&t, ok ? NULL : &why);
    theorem_clear(&t);
    return line;
}

bool inspection_run(inspection *in, size_t first, size_t end, fault *why) {
    pool_tasks tasks = {.first = first,
                        .end = end,
                        .width = in->ctx->jobs,
                        .timeout = in->timeout,
                        .stage = "certificates",
                        .prepare = start_line,
                        .work = audit_in_child,
                        .take = take_line};
    return pool_run(&tasks, in, in->ctx, why);
}

/* ---- On Slurm */

typedef struct {
    char text[32];
} part_name;

static part_name part_from(size_t first) {
    part_name name;
    snprintf(name.text, sizeof name.text, "part-%zu", first);
    return name;
}

bool inspection_run_part(inspection *in, size_t first, size_t end, const char *work, fault *why) {
    bool ok = ((in->part = json_array()) || fault_memory(why)) &&
              inspection_run(in, first, end, why) &&
              record_write(in->part, work, part_from(first).text, true, why);
    json_decref(in->part);
    in->part = NULL;
    return ok;
}

typedef struct {
    const char *work;
    size_t next, size, count; /* the parts before certificate `next` have arrived */
} awaited_parts;

static bool parts_arrived(void *user) {
    awaited_parts *parts = user;
    folder_refresh(parts->work);
    for (; parts->next < parts->count; parts->next += parts->size) {
        json_t *part = record_read(parts->work, part_from(parts->next).text);
        if (!part)
            return false;
        json_decref(part);
    }
    return true;
}

static bool collect_parts(inspection *in, const char *work, size_t size, fault *why) {
    json_t *part = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < in->certificates.count; i++) {
        if (i % size == 0) {
            json_decref(part);
            part = record_read(work, part_from(i).text);
        }
        json_t *line = start_line(&(bool){0}, i, in), *found = json_array_get(part, i % size);
        if (json_equal(json_object_get(found, "file"), json_object_get(line, "file")))
            json_incref(found);
        else
            found = record_failure(VERDICT_NOT_RUN, "its job gave no result; see %s/logs", work);
        ok = (json_object_update_new(line, found) == 0 || fault_memory(why)) &&
             take_line(line, i, true, in, why);
        json_decref(line);
    }
    json_decref(part);
    return ok;
}

bool inspection_collect(inspection *in, const slurm_jobs *jobs, double delay, fault *why) {
    size_t size = (size_t)jobs->per_element;
    if (!queue_wait(jobs->folder, why))
        return false;
    folder_await(delay, parts_arrived, &(awaited_parts){jobs->folder, 0, size, jobs->tasks});
    folder_remove_drafts(jobs->folder, 0);
    return collect_parts(in, jobs->folder, size, why);
}

/* A job that inherits no environment must still know the user's own public key. */
static void pass_on_config(text *preamble) {
    const char *config = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    bool configured = config && *config;
    if (!configured && !(home && *home))
        return;
    char *setting =
        text_of("XDG_CONFIG_HOME=%s%s", configured ? config : home, configured ? "" : "/.config");
    shell_quote(preamble, "export ", setting ? setting : "");
    text_format(preamble, "\n");
    preamble->failed |= !setting;
    free(setting);
}

bool inspection_open(slurm_jobs *jobs, const inspection *in, const char *parent, fault *why) {
    char *work = text_of("%s/shockcert-audit-XXXXXX", parent ? parent : ".");
    bool ok = (work || fault_memory(why)) && (!parent || file_make_folder(parent, 0777, why)) &&
              (mkdtemp(work) || file_fault(why, "make the folder", work));
    if (!ok) {
        free(work);
        return false;
    }
    size_t count = in->certificates.count;
    *jobs = (slurm_jobs){.folder = work,
                         .tasks = count,
                         .per_element = (long)((count + USUAL_JOB_COUNT - 1) / USUAL_JOB_COUNT)};
    pass_on_config(&jobs->preamble);
    return true;
}

void inspection_close(slurm_jobs *jobs, const inspection *in, fault *why) {
    if (why ? !queue_was_used(jobs->folder) : !in->unchecked)
        folder_remove(jobs->folder);
    else if (why)
        fault_append(why, "\nThe folder %s is kept for the jobs; `scancel --name %s` ends them.",
                     jobs->folder, queue_job_name(jobs->folder).text);
    free((void *)jobs->folder);
    slurm_jobs_clear(jobs);
}
