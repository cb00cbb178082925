/* From checked pieces to the bounds of the whole claim. */
#ifndef TRUSTED_PROOF_SEGMENTS_CONCLUSION_H
#define TRUSTED_PROOF_SEGMENTS_CONCLUSION_H

#include "trusted/proof/line/cover.h"
#include "trusted/proof/result.h"
#include "trusted/proof/segments/implicit.h"
#include "trusted/proof/segments/stated.h"

/* What is kept of a piece's check: some of its piece_bounds, and its stated_bounds. */
typedef struct {
    double seam[2], error, gain, sum, sums[SUM_PARTS];
    stated_bounds stated;
} piece_summary;

bool piece_summarise(piece_summary *out, const segment_setup *setup, const piece *p,
                     const piece_bounds *bounds, fault *why);
/* If the checked piece covers q and the parameter, initialises the ball and is true. */
bool piece_locate(shock_ball *ball, const segment_setup *setup, const piece *p,
                  const piece_summary *summary, const fmpq_t q, const fmpq *parameter);
/* How many of a piece's phases lie in the claim. */
slong claimed_phases(const model *m);

/* The pieces so far. */
typedef struct {
    const segment_setup *setup;
    const euler_view *view; /* set it if the setup is that of such a view */
    cover cover;
    stated_bounds worst;
    double sum;
    slong segments;
} conclusion;

void conclusion_init(conclusion *c, const segment_setup *setup);
/* Accepts {0}. */
void conclusion_clear(conclusion *c);
bool conclusion_add(conclusion *c, const piece *p, const piece_summary *summary, fault *why);
/* True only if the pieces cover the claim. With `slack` the bounds give up 2% of their margin. */
bool conclusion_finish(proof_result *out, const conclusion *c, bool slack, fault *why);

#endif
