#include "tools/batch/plan.h"

#include "input/problem_file.h"
#include "shockcert.h"
#include "system/file.h"
#include "system/json.h"
#include "tools/batch/record.h"
#include "tools/store/merge.h"
#include "trusted/json/fields.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COPY_BYTES = 1 << 24 };

bool batch_plan_init(batch_plan *plan, const char *folder, size_t shards, fault *why) {
    *plan = (batch_plan){.folder = folder,
                         .work = text_of("%s/work", folder),
                         .results = text_of("%s/work/" SHOCKCERT_VERSION, folder),
                         .files = json_array(),
                         .settings = json_array(),
                         .sweeps = json_array(),
                         .points = 1,
                         .shards = shards};
    return (plan->work && plan->results && plan->files && plan->settings && plan->sweeps) ||
           fault_memory(why);
}

void batch_plan_clear(batch_plan *plan) {
    free(plan->work);
    free(plan->results);
    json_decref(plan->files);
    json_decref(plan->settings);
    json_decref(plan->sweeps);
}

size_t batch_plan_items(const batch_plan *plan) {
    return json_array_size(plan->files) * plan->points;
}

size_t batch_plan_tasks(const batch_plan *plan) {
    return batch_plan_items(plan) * plan->shards;
}

static bool check_size(const batch_plan *plan, fault *why) {
    return batch_plan_items(plan) <= MAX_TASKS / plan->shards ||
           fault_set(why, FAULT_INPUT,
                     "the batch is too large: the limit on items times shards is %d", MAX_TASKS);
}

/* As hexadecimal, since a problem file may be in any encoding. */
static json_t *file_contents(const char *path, fault *why) {
    size_t length = 0;
    char *bytes = file_read(&length, path, MAX_COPY_BYTES, why);
    char *hex = bytes ? allocated(malloc(2 * length + 1), why) : NULL;
    if (hex)
        sodium_bin2hex(hex, 2 * length + 1, (unsigned char *)bytes, length);
    json_t *out = hex ? allocated(json_string(hex), why) : NULL;
    free(hex);
    free(bytes);
    return out;
}

bool batch_plan_add_file(batch_plan *plan, const char *path, fault *why) {
    json_t *hex = file_contents(path, why);
    json_t *file = json_pack("{so so}", "name", field_of_text(path), hex ? "hex" : "error",
                             hex ? hex : field_of_text(why->message));
    return (json_array_append_new(plan->files, file) == 0 || fault_memory(why)) &&
           check_size(plan, why);
}

bool batch_plan_add_setting(batch_plan *plan, const char *setting, fault *why) {
    if (!strchr(setting, '='))
        return fault_set(why, FAULT_INPUT, "--set needs NAME=VALUE, not \"%s\"", setting);
    return json_array_append_new(plan->settings, field_of_text(setting)) == 0 || fault_memory(why);
}

static size_t value_count(const json_t *sweep) {
    return json_array_size(json_object_get(sweep, "values"));
}

static bool is_tied(const json_t *sweep) {
    return json_is_true(json_object_get(sweep, "tied"));
}

static bool name_is_taken(const batch_plan *plan, const char *name) {
    size_t i, length = strlen(name);
    const json_t *entry;
    json_array_foreach(plan->sweeps, i, entry) {
        if (!strcmp(value_string(entry, "name"), name))
            return true;
    }
    json_array_foreach(plan->settings, i, entry) {
        const char *setting = value_string(entry, NULL);
        if (!strncmp(setting, name, length) &&
            setting[length + strspn(setting + length, " ")] == '=')
            return true;
    }
    return false;
}

static bool add_sweep(batch_plan *plan, json_t *sweep, fault *why) {
    const char *name = value_string(sweep, "name");
    const json_t *last = json_array_get(plan->sweeps, json_array_size(plan->sweeps) - 1);
    if (name_is_taken(plan, name))
        return fault_set(why, FAULT_INPUT, "%s is set or swept twice", name);
    if (!value_count(sweep) || (is_tied(sweep) && value_count(sweep) != value_count(last)))
        return fault_set(why, FAULT_INPUT,
                         "--with %s must follow a --sweep with as many values (%zu)", name,
                         value_count(sweep));
    if (!is_tied(sweep))
        plan->points *= value_count(sweep);
    return check_size(plan, why) &&
           (json_array_append(plan->sweeps, sweep) == 0 || fault_memory(why));
}

bool batch_plan_add_sweep(batch_plan *plan, const char *option, bool tied, fault *why) {
    json_t *sweep = sweep_parse(option, why);
    bool ok = sweep &&
              (json_object_set(sweep, "tied", json_boolean(tied)) == 0 || fault_memory(why)) &&
              add_sweep(plan, sweep, why);
    json_decref(sweep);
    return ok;
}

static json_t *stored_form(const batch_plan *plan) {
    return json_pack("{sO sO sO sI}", "files", plan->files, "settings", plan->settings, "sweeps",
                     plan->sweeps, "shards", (json_int_t)plan->shards);
}

bool batch_plan_is_new(const batch_plan *plan) {
    if (plan->loaded)
        return false;
    json_t *mine = stored_form(plan), *stored = record_read(plan->work, "plan");
    bool same = json_equal(mine, stored);
    json_decref(mine);
    json_decref(stored);
    return !same;
}

bool batch_plan_save(const batch_plan *plan, fault *why) {
    json_t *stored = stored_form(plan);
    bool ok = stored ? record_write(stored, plan->work, "plan", true, why) : fault_memory(why);
    json_decref(stored);
    return ok;
}

static bool read_plan(batch_plan *plan, json_t *stored, fault *why) {
    slong shards = 1;
    if (!field_integer(&shards, stored, "shards", 1, MAX_SHARDS, why) ||
        json_array_extend(plan->files, json_object_get(stored, "files")) != 0 ||
        json_array_extend(plan->settings, json_object_get(stored, "settings")) != 0)
        return false;
    plan->shards = (size_t)shards;
    size_t i;
    json_t *sweep;
    json_array_foreach(json_object_get(stored, "sweeps"), i, sweep) {
        if (!add_sweep(plan, sweep, why))
            return false;
    }
    return batch_plan_items(plan) > 0 && check_size(plan, why);
}

bool batch_plan_load(batch_plan *plan, const char *folder, fault *why) {
    if (!batch_plan_init(plan, folder, 1, why))
        return false;
    json_t *stored = record_read(plan->work, "plan");
    plan->loaded = true;
    bool ok = stored && read_plan(plan, stored, why);
    json_decref(stored);
    return ok || fault_set(why, FAULT_INPUT,
                           "%s holds no batch that can be read; name the problem files", folder);
}

static const json_t *file_of(const batch_plan *plan, size_t item) {
    return json_array_get(plan->files, item / plan->points);
}

static const char *value_of(const batch_plan *plan, size_t sweep_index, size_t item) {
    for (size_t i = sweep_index + 1; i < json_array_size(plan->sweeps); i++) {
        const json_t *faster = json_array_get(plan->sweeps, i);
        item /= is_tied(faster) ? 1 : value_count(faster);
    }
    const json_t *sweep = json_array_get(plan->sweeps, sweep_index);
    return value_string(json_array_get(json_object_get(sweep, "values"), item % value_count(sweep)),
                        NULL);
}

json_t *batch_plan_describe(const batch_plan *plan, size_t item) {
    json_t *values = json_object(), *axes = json_array(), *sweep;
    size_t i;
    json_array_foreach(plan->sweeps, i, sweep) {
        const char *name = value_string(sweep, "name");
        json_object_set_new(values, name, json_string(value_of(plan, i, item)));
        if (!is_tied(sweep))
            json_array_append_new(axes, json_string(name));
    }
    return json_pack("{sI ss so so}", "item", (json_int_t)item, "file",
                     value_string(file_of(plan, item), "name"), "sweep", values, "axes", axes);
}

static problem *parse_file(const json_t *file, char **settings, size_t count, fault *why) {
    const char *hex = value_string(file, "hex");
    size_t length = strlen(hex) / 2;
    char *bytes = calloc(length + 1, 1);
    problem *pr = NULL;
    if (!bytes)
        fault_write(why, FAULT_SYSTEM, "out of memory");
    else if (json_object_get(file, "error"))
        fault_write(why, FAULT_INPUT, "%s", value_string(file, "error"));
    else if (sodium_hex2bin((unsigned char *)bytes, length, hex, 2 * length, NULL, NULL, NULL) != 0)
        fault_write(why, FAULT_INPUT, "the batch's copy of the problem file is damaged");
    else
        pr = problem_parse(value_string(file, "name"), bytes, length, (const char *const *)settings,
                           count, why);
    free(bytes);
    return pr;
}

problem *batch_plan_problem(const batch_plan *plan, size_t item, fault *why) {
    size_t fixed = json_array_size(plan->settings), count = fixed + json_array_size(plan->sweeps);
    char **settings = calloc(count + 1, sizeof *settings);
    bool ok = settings;
    for (size_t i = 0; ok && i < count; i++) {
        settings[i] =
            i < fixed
                ? strdup(value_string(json_array_get(plan->settings, i), NULL))
                : text_of("%s=%s", value_string(json_array_get(plan->sweeps, i - fixed), "name"),
                          value_of(plan, i - fixed, item));
        ok = settings[i];
    }
    problem *pr =
        ok || fault_memory(why) ? parse_file(file_of(plan, item), settings, count, why) : NULL;
    for (size_t i = 0; settings && i < count; i++)
        free(settings[i]);
    free(settings);
    return pr;
}
