/* The progress bar. */
#include "tools/cli/cli.h"

#include <string.h>

enum { BAR_WIDTH = 30 };

/* What the bar shows, or -1. Guarded by the lock of stderr. */
static int shown_percent = -1;
static char shown_stage[80];

void cli_progress(void *user, const char *stage, double fraction) {
    (void)user;
    int percent = fraction >= 1 ? 100 : fraction > 0 ? (int)(100 * fraction) : 0;
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < percent * BAR_WIDTH / 100 ? '#' : '.';
    flockfile(stderr);
    if (percent != shown_percent || strcmp(stage, shown_stage) != 0)
        fprintf(stderr, "\r[%s] %3d%% %s\033[K", bar, percent, stage);
    shown_percent = percent;
    snprintf(shown_stage, sizeof shown_stage, "%s", stage);
    funlockfile(stderr);
}

void cli_progress_end(void) {
    flockfile(stderr);
    if (shown_percent >= 0)
        fputs("\r\033[K", stderr);
    shown_percent = -1;
    funlockfile(stderr);
}
