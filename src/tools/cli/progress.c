/* The progress bar. */
#include "tools/cli/cli.h"

enum { BAR_WIDTH = 30 };

/* What the bar shows, or -1. Guarded by the lock of stderr. */
static int shown_percent = -1;
static const char *shown_stage;

void cli_progress(void *user, const char *stage, double fraction) {
    (void)user;
    int percent = fraction >= 1 ? 100 : fraction > 0 ? (int)(100 * fraction) : 0;
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < percent * BAR_WIDTH / 100 ? '#' : '.';
    flockfile(stderr);
    if (percent != shown_percent || stage != shown_stage)
        fprintf(stderr, "\r[%s] %3d%% %s\033[K", bar, percent, stage);
    shown_percent = percent;
    shown_stage = stage;
    funlockfile(stderr);
}

void cli_progress_end(void) {
    flockfile(stderr);
    if (shown_percent >= 0)
        fputs("\r\033[K", stderr);
    shown_percent = -1;
    funlockfile(stderr);
}
