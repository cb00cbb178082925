#include "tools/batch/milestone.h"

#include <math.h>
#include <string.h>

void milestone_note(void *user, const char *stage, double fraction) {
    milestone *reached = user;
    strncpy(reached->stage, stage, sizeof reached->stage - 1);
    reached->fraction = fraction > 0 ? fmin(fraction, 1) : 0;
}

json_t *milestone_record(const milestone *reached, const char *stopped_by) {
    if (!*reached->stage)
        return record_failure(VERDICT_TIMED_OUT, "stopped by %s", stopped_by);
    json_t *record = record_failure(VERDICT_TIMED_OUT, "stopped by %s at %d%% of the stage \"%s\"",
                                    stopped_by, (int)(100 * reached->fraction), reached->stage);
    json_object_set_new(record, "stage", json_string(reached->stage));
    json_object_set_new(record, "fraction", json_real(reached->fraction));
    return record;
}
