#include "tools/batch/record.h"

#include "system/file.h"
#include "system/json.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const char *const verdict_words[VERDICT_COUNT] = {"proved",  "not-proved", "bad-input", "timed-out",
                                                  "crashed", "error",      "not-run"};

json_t *record_read(const char *prefix, const char *name) {
    char *path = text_of("%s/%s.json", prefix, name);
    json_t *record = path ? json_load_file(path, 0, NULL) : NULL;
    free(path);
    return record;
}

bool record_write(const json_t *record, const char *prefix, const char *name, bool durable,
                  fault *why) {
    char *path = text_of("%s/%s.json", prefix, name);
    draft d = {0};
    bool ok = (path || fault_memory(why)) && draft_open(&d, path, 0666, why);
    d.unsynced = !durable;
    ok = ok && (json_dumpf(record, d.stream, 0) == 0 || file_fault(why, "write", path)) &&
         draft_commit(&d, true, why);
    draft_close(&d);
    free(path);
    return ok;
}

json_t *record_failure(verdict v, const char *format, ...) {
    fault why;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why.message, sizeof why.message, format, arguments);
    va_end(arguments);
    return json_pack("{ss so}", "verdict", verdict_words[v], "reason", field_of_text(why.message));
}

json_t *record_of_fault(const fault *why) {
    verdict v = why->kind == FAULT_REFUSED ? VERDICT_NOT_PROVED
                : why->kind == FAULT_INPUT ? VERDICT_BAD_INPUT
                                           : VERDICT_ERROR;
    return record_failure(v, "%s", why->message);
}

verdict record_verdict(const json_t *record) {
    verdict v = VERDICT_PROVED;
    while (v < VERDICT_COUNT && strcmp(verdict_words[v], value_string(record, "verdict")) != 0)
        v++;
    return v;
}
