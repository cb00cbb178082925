/* A few segments of a piece, enclosed by the checker's own code, as a model of the whole. */
#ifndef SEARCH_SEGMENTS_PROBE_H
#define SEARCH_SEGMENTS_PROBE_H

#include "search/segments/plan.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"

enum { MAX_SPOTS = 9 };

/* Places in the piece's rectangle, each coordinate in [0, 1]. */
typedef struct {
    int count;
    double place[MAX_SPOTS][2];
} spots;

/* The segment at one spot, with matrices laid out by banded_entry. For one step a single sample
 * stands for all segments: |T| is surely as large as `middle` somewhere, and nowhere above middle +
 * width. */
typedef struct {
    double *middle, *width; /* the slopes are middle +- width */
    double *drift;          /* how much `middle` changes from one segment to the next */
    double *y;
    response response; /* for several steps only */
} sample;

typedef struct {
    const segment_plan *plan;
    const piece *piece;
    segment *segment;
    size_t entries;
    slong *row_radius;    /* [banded_row]: the piece_index of the radius that governs the row */
    slong *column_radius; /* [banded_entry]: the same for the entry's column */
    int count;
    sample samples[MAX_SPOTS];
    double response_cost, segment_cost,
        work; /* estimated nanoseconds; `work` is the total so far */
} probe;

/* Clear the probe even if this fails. */
bool probe_init(probe *pr, const segment_plan *plan, const piece *p, int count, fault *why);
void probe_clear(probe *pr);
/* Encloses the segments at the spots, with the piece's present grid, radii and steps. */
bool probe_measure(probe *pr, const spots *at, fault *why);
/* The summed widths of the slopes in the middle of the piece; infinite if they are undefined. */
double probe_width(probe *pr);

/* What the samples say of the present segments, and the radii that would suit others. */
typedef struct {
    double load;  /* the share of the room below 1 that the widths take; about 1/2 is right */
    double sum;   /* the largest z + 2y */
    double rest;  /* the largest `rest` of a row */
    double gain;  /* about that of the piece */
    double block; /* the best number of segments along a block's side */
} assessment;

/* Each of these sets scale[piece_index], the factor for each radius that would suit widths
 * `widths` times and defects `defects` times the present ones. On entry `scale` holds the least
 * factors allowed. False if no radii would do. */
bool balance_one_step(double *scale, const probe *pr, double widths, double defects);
bool balance_several_steps(double *scale, const probe *pr, double widths, double defects);
assessment assess_one_step(const probe *pr);
assessment assess_several_steps(const probe *pr);

#endif
