/* One problem of a batch, and what the folder holds of it. Its files are named by a hash of the
 * parsed problem, so nothing is ever reused for another one. Each is written whole or not at all,
 * and two workers write the same bytes, so there are no locks.
 *
 *     NAME.cert, NAME.cert.minisig         the certificate
 *     work/VERSION/NAME.I-of-N.shard       until the shards are merged
 *     work/VERSION/NAME.proved.json        the result, with the certificate's digest
 *     work/VERSION/NAME.refused.json       why it is not proved
 *     work/VERSION/NAME.*.stopped.json     why the last try gave no result
 *
 * These records only save work: no certificate is signed on their word. */
#ifndef TOOLS_BATCH_ITEM_H
#define TOOLS_BATCH_ITEM_H

#include "tools/batch/plan.h"
#include "tools/batch/record.h"
#include "tools/store/merge.h"

#define WHOLE_ITEM SIZE_MAX /* in place of a shard's number */

typedef struct {
    const batch_plan *plan;
    size_t index;
    problem *problem; /* NULL for bad input */
    fault trouble;    /* why there is none */
    char name[128];
    char *certificate; /* the path of NAME.cert */
} batch_item;

/* Parses item `index`, unless it is the one that is open. Start from {.plan = plan}. */
void item_open(batch_item *item, size_t index);
void item_close(batch_item *item);

/* The final result, or NULL if work remains. With a key, signing may be what remains. */
json_t *item_result(const batch_item *item, const secret_key *key);
/* Whether its result was stored without a check of the far field and the entropy condition. */
bool item_lacks_cautions(const batch_item *item);
/* Opens the item of a task, and says whether the task is still to do. */
bool item_needs_task(batch_item *item, size_t task);
/* Whether item_conclude has a certificate or all shards to start from. */
bool item_is_ready(const batch_item *item);
/* The verdict of an item that has no final result. */
json_t *item_hindrance(const batch_item *item);

/* These do the work and store the final result, if there is one. */
/* Returns {}, or a failure. */
json_t *item_search(const batch_item *item, size_t shard, const context *ctx);
/* Rechecks and signs a certificate that is there; else merges the shards; else may prove. */
json_t *item_conclude(const batch_item *item, bool may_prove, const merge_options *options,
                      const context *ctx);

/* Keeps the verdict of a try that gave no final result, if the disk allows. */
void item_note(const batch_item *item, size_t shard, const json_t *record);

#endif
