/* One attempt at one rectangle: fit it, tune it and check it. */
#ifndef SEARCH_SEGMENTS_ATTEMPT_H
#define SEARCH_SEGMENTS_ATTEMPT_H

#include "search/segments/tune.h"

typedef enum {
    CLOSED,        /* the piece is complete, with the slack that any checker needs */
    CLOSED_EASILY, /* and one twice as long would probably close too */
    TOO_LONG,      /* in q, for one polynomial or one record */
    TOO_WIDE,      /* the same in the parameter */
    AT_KINK,       /* a kink needs splitting; attempt_piece deals with this itself */
    FAILED,        /* with a fault */
} attempt_result;

static inline bool is_closed(attempt_result result) {
    return result == CLOSED || result == CLOSED_EASILY;
}

/* What a tile carries from one piece to the next. */
typedef struct {
    const segment_plan *plan;
    path path;
    tuning tunings[NORM_KINDS], spare;
    norm_kind kind;      /* the one to try first: the last that worked */
    double kink;         /* a mass at which a kink needs splitting, or NaN */
    double work, budget; /* estimated nanoseconds */
} searcher;

/* Clear the searcher even if this fails. */
bool searcher_init(searcher *s, const segment_plan *plan, const double *x, double q, fault *why);
void searcher_clear(searcher *s);

/* Completes a piece whose rectangle is set. */
attempt_result attempt_piece(piece *p, searcher *s, fault *why);

#endif
