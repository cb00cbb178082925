/* Small JSON files that the processes of a batch leave for each other, and their verdicts. */
#ifndef TOOLS_BATCH_RECORD_H
#define TOOLS_BATCH_RECORD_H

#include "system/strings.h"

typedef enum {
    VERDICT_PROVED,
    VERDICT_NOT_PROVED,
    VERDICT_BAD_INPUT, /* up to here, another try would give the same */
    VERDICT_TIMED_OUT,
    VERDICT_CRASHED,
    VERDICT_ERROR,
    VERDICT_NOT_RUN,
    VERDICT_COUNT
} verdict;

extern const char *const verdict_words[VERDICT_COUNT];

/* The file is PREFIX/NAME.json. NULL if it is missing or damaged. */
json_t *record_read(const char *prefix, const char *name);
/* Unless `durable`, a power cut may damage it. */
bool record_write(const json_t *record, const char *prefix, const char *name, bool durable,
                  fault *why);

/* A new {"verdict", "reason"}. */
json_t *record_failure(verdict v, const char *format, ...) PRINTF_LIKE(2);
json_t *record_of_fault(const fault *why);
/* VERDICT_COUNT if it has none of these. */
verdict record_verdict(const json_t *record);

#endif
