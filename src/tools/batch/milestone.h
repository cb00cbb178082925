/* How far some work got, for when it is stopped. Start from {0}. */
#ifndef TOOLS_BATCH_MILESTONE_H
#define TOOLS_BATCH_MILESTONE_H

#include "tools/batch/record.h"

typedef struct {
    char stage[80]; /* empty until the work has reported */
    double fraction;
    /* What the search got through in this stage. The two are written in turn, so that the one that
     * is shown is whole even if its writer is killed. */
    char covered[2][400];
    _Atomic int shown;
} milestone;

/* A context's `progress` and `covered`, whose user is a milestone. */
void milestone_note(void *user, const char *stage, double fraction);
void milestone_cover(void *user, const char *stretches);
/* A new timed-out record, with "stage" and "fraction" if they are known. */
json_t *milestone_record(const milestone *reached, const char *stopped_by);

#endif
