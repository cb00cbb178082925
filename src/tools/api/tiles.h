/* Running a search's tiles on threads, into a witness. */
#ifndef TOOLS_API_TILES_H
#define TOOLS_API_TILES_H

#include "tools/store/shard.h"
#include "trusted/scheme/rewritten.h"

typedef struct {
    size_t index, count; /* of the shard; a count of 0 asks for the whole witness */
    /* Another property is tried if this one is refused. So the first refusal ends the search, with
     * no diagnosis; and every shard also searches one sample of the tiles, so that they agree. */
    bool tentative;
} tile_share;

/* Writes the header and the records, with `property` in place of the problem's own. Sets *guarded
 * if the mode keeps a tolerance of g that could be dropped; the search is then tentative. */
bool tiles_write(witness *out, bool *guarded, const problem *pr, shock_property property,
                 rewrite_mode mode, tile_share share, const context *ctx, fault *why);

#endif
