/* Shard `index` of `count` holds the tiles of a witness whose numbers are index modulo count:
 * a header, for each tile an opening line and its records, and a line with a checksum. */
#ifndef TOOLS_STORE_SHARD_H
#define TOOLS_STORE_SHARD_H

#include "tools/store/seal.h"

enum { MAX_SHARDS = 1000000, MAX_TILES = 10000000 };

typedef struct {
    size_t index, count, tiles; /* tiles: of the whole witness */
} shard_place;

/* The lines that only shards have. NULL if memory ran out. */
json_t *shard_header_new(const problem *pr, json_t *setup, shard_place place);
json_t *shard_tile_new(size_t tile, size_t records);
/* Adds the checksum, and puts the file in place. */
bool shard_commit(witness *w, fault *why);

/* Reads a whole file for its form and its checksum, and returns its header. *start is where the
 * first tile begins. Sets *place as soon as the header is read. */
json_t *shard_scan(shard_place *place, off_t *start, const char *path, fault *why);
/* What the method of such a header proves of a shock on the line; otherwise NULL. */
const char *shard_property(const json_t *header);
/* Copies the records of the tile at *offset to `out`, and moves the offset to the next tile. */
bool shard_copy_tile(witness *out, off_t *offset, size_t tile, const char *path, fault *why);

/* Whether `path` is shard `index` of `count` of this problem (of any property, if that
 * says `best`), whole and undamaged. That says nothing of its mathematics. */
bool shard_is_whole(const char *path, const problem *pr, size_t index, size_t count, fault *why);

#endif
