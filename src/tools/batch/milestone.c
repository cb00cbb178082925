#include "tools/batch/milestone.h"

#include <math.h>
#include <string.h>

void milestone_cover(void *user, const char *stretches) {
    milestone *reached = user;
    int spare = !reached->shown;
    snprintf(reached->covered[spare], sizeof reached->covered[spare], "%s", stretches);
    reached->shown = spare;
}

void milestone_note(void *user, const char *stage, double fraction) {
    milestone *reached = user;
    if (strcmp(reached->stage, stage) != 0)
        milestone_cover(reached, "");
    strncpy(reached->stage, stage, sizeof reached->stage - 1);
    reached->fraction = fraction > 0 ? fmin(fraction, 1) : 0;
}

json_t *milestone_record(const milestone *reached, const char *stopped_by) {
    if (!*reached->stage)
        return record_failure(VERDICT_TIMED_OUT, "stopped by %s", stopped_by);
    const char *covered = reached->covered[reached->shown];
    json_t *record =
        record_failure(VERDICT_TIMED_OUT, "stopped by %s at %d%% of the stage \"%s\"%s%s",
                       stopped_by, (int)(100 * reached->fraction), reached->stage,
                       *covered ? ", which had got through " : "", covered);
    json_object_set_new(record, "stage", json_string(reached->stage));
    json_object_set_new(record, "fraction", json_real(reached->fraction));
    return record;
}
