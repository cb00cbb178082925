#include "tools/batch/sharing.h"

#include "tools/batch/folder.h"

#include <stdlib.h>
#include <string.h>

#define WRITERS_LOCK "writers.lock"
enum { DAY = 86400 };

static bool demand_empty_queue(const batch_plan *plan, const char *refusal, const char *advice,
                               fault *why) {
    char *queue = queue_list(plan->work, why);
    bool ok = queue && !*queue;
    if (!queue)
        fault_prepend(why, "%s: ", refusal);
    else if (!ok)
        fault_write(why, FAULT_INPUT, "%s, as %s still has jobs; %s, or scancel them:\n%s", refusal,
                    plan->folder, advice, queue);
    free(queue);
    return ok;
}

/* Held from a look at the queue until the plan is stored and the jobs are in. */
static bool lock_plan(int *lock, const batch_plan *plan, fault *why) {
    bool ok = file_make_folder(plan->work, 0777, why);
    *lock = ok ? folder_lock(plan->work, "plan.lock", LOCK_SOLE) : NO_LOCK;
    return ok;
}

bool batch_store_plan(const batch_plan *plan, const char *advice, fault *why) {
    if (!batch_plan_is_new(plan))
        return true;
    int lock = NO_LOCK;
    bool ok = lock_plan(&lock, plan, why) &&
              (!batch_plan_is_new(plan) ||
               (demand_empty_queue(plan, "the plan was not changed", advice, why) &&
                batch_plan_save(plan, why)));
    folder_unlock(lock);
    return ok;
}

char *batch_submit(const batch_plan *plan, slurm_jobs jobs, bool only_script, const char *advice,
                   fault *why) {
    int lock = NO_LOCK;
    bool ok = only_script ? batch_store_plan(plan, advice, why)
                          : lock_plan(&lock, plan, why) &&
                                demand_empty_queue(plan, "nothing was submitted", advice, why) &&
                                (!batch_plan_is_new(plan) || batch_plan_save(plan, why));
    bool *unfinished = ok ? batch_unfinished(plan, why) : NULL;
    jobs.wanted = unfinished;
    char *said = unfinished ? (only_script ? slurm_script : slurm_submit)(&jobs, why) : NULL;
    free(unfinished);
    folder_unlock(lock);
    return said;
}

bool batch_lacks_signature(const json_t *result, const char *signer) {
    const char *found = value_string(result, "signer");
    return signer && record_verdict(result) == VERDICT_PROVED &&
           (*signer ? strcmp(found, signer) != 0 : !*found);
}

typedef struct awaited {
    bool (*is_there)(struct awaited *a); /* number `next`; all before it have arrived */
    size_t next, count;
    batch_item item;
    const char *signer;
} awaited;

static bool task_is_there(awaited *a) {
    return !item_needs_task(&a->item, a->next);
}

static bool result_is_there(awaited *a) {
    item_open(&a->item, a->next);
    json_t *result = item_result(&a->item, NULL);
    bool there = result && !batch_lacks_signature(result, a->signer);
    json_decref(result);
    return there;
}

static bool all_arrived(void *user) {
    awaited *a = user;
    folder_refresh(a->item.plan->folder);
    folder_refresh(a->item.plan->work);
    folder_refresh(a->item.plan->results);
    while (a->next < a->count && a->is_there(a))
        a->next++;
    return a->next == a->count;
}

void batch_await_tasks(const batch_plan *plan, double seconds) {
    awaited a = {task_is_there, .count = batch_plan_tasks(plan), .item.plan = plan};
    folder_await(seconds, all_arrived, &a);
    item_close(&a.item);
}

void batch_await_results(const batch_plan *plan, const char *signer, double seconds) {
    awaited a = {result_is_there, .count = batch_plan_items(plan), .item.plan = plan,
                 .signer = signer};
    folder_await(seconds, all_arrived, &a);
    item_close(&a.item);
}

int batch_begin_writing(const batch_plan *plan) {
    return folder_lock(plan->work, WRITERS_LOCK, LOCK_SHARED);
}

void batch_remove_drafts(const batch_plan *plan) {
    int alone = folder_lock(plan->work, WRITERS_LOCK, LOCK_SOLE_IF_FREE);
    folder_remove_drafts(plan->results, alone == NO_LOCK ? DAY : 0);
    /* Here not every writer holds the lock. */
    folder_remove_drafts(plan->work, DAY);
    folder_remove_drafts(plan->folder, DAY);
    folder_unlock(alone);
}
