#include "tools/batch/run.h"

#include "shockcert.h"
#include "tools/batch/folder.h"
#include "tools/batch/pool.h"

#include <stdlib.h>
#include <string.h>

#define WRITERS_LOCK "writers.lock"
enum { DAY = 86400 };

typedef struct {
    const batch_run *run;
    run_scope scope;
    batch_item item; /* the one last prepared */
    context child;
} stage;

/* Shares the processors among the items that need work, so that a last hard one gets them all. */
static bool run_stage(stage *s, pool_tasks tasks, int most_children, fault *why) {
    const context *ctx = s->run->ctx;
    s->item = (batch_item){.plan = s->run->plan};
    size_t needy = 0;
    for (size_t i = tasks.first; i < tasks.end && needy < (size_t)most_children; i++) {
        bool needs_work = false;
        json_decref(tasks.prepare(&needs_work, i, s));
        needy += needs_work;
    }
    tasks.width = pool_width(needy, most_children);
    tasks.child = &s->child;
    tasks.timeout = s->run->timeout;
    s->child = (context){.jobs = ctx->jobs / tasks.width, .arb_only = ctx->arb_only};
    bool ok = pool_run(&tasks, s, ctx, why);
    item_close(&s->item);
    return ok;
}

static void note_unless_final(const stage *s, size_t index, size_t shard, const json_t *line) {
    if (record_verdict(line) <= VERDICT_BAD_INPUT)
        return;
    batch_item item = {.plan = s->run->plan};
    item_open(&item, index);
    item_note(&item, shard, line);
    item_close(&item);
}

/* ---- Searching */

static bool task_is_unfinished(batch_item *item, size_t task) {
    item_open(item, task / item->plan->shards);
    json_t *result = item_result(item, NULL);
    bool unfinished = !result && !item_has_shard(item, task % item->plan->shards);
    json_decref(result);
    return unfinished;
}

bool *batch_unfinished(const batch_plan *plan, fault *why) {
    size_t count = batch_plan_items(plan) * plan->shards;
    bool *unfinished = calloc(count, sizeof *unfinished);
    if (!unfinished)
        fault_write(why, FAULT_SYSTEM, "out of memory");
    batch_item item = {.plan = plan};
    for (size_t task = 0; unfinished && task < count; task++)
        unfinished[task] = task_is_unfinished(&item, task);
    item_close(&item);
    return unfinished;
}

static json_t *prepare_task(bool *needs_work, size_t task, void *user) {
    stage *s = user;
    *needs_work = task_is_unfinished(&s->item, task);
    json_t *line = batch_plan_describe(s->run->plan, s->item.index);
    json_object_set_new(line, "task", json_integer((json_int_t)task));
    if (!s->item.problem)
        record_absorb(line, item_result(&s->item, NULL), &(fault){0});
    return line;
}

static json_t *work_on_task(size_t task, void *user) {
    const stage *s = user;
    return item_search(&s->item, task % s->run->plan->shards, &s->child);
}

static bool take_task(json_t *line, size_t task, bool worked, void *user, fault *why) {
    const stage *s = user;
    size_t shards = s->run->plan->shards;
    if (record_verdict(line) == VERDICT_COUNT)
        return true;
    if (worked)
        note_unless_final(s, task / shards, task % shards, line);
    return s->run->take(line, s->run->user, why);
}

bool batch_search(const batch_run *run, size_t first, size_t end, fault *why) {
    pool_tasks tasks = {.first = first,
                        .end = end,
                        .stage = "shards",
                        .prepare = prepare_task,
                        .work = work_on_task,
                        .take = take_task};
    return run_stage(&(stage){.run = run}, tasks, run->ctx->jobs, why);
}

/* ---- Concluding */

static bool may_prove(const stage *s) {
    return s->scope == RUN_ALL && s->run->plan->shards == 1;
}

static json_t *prepare_item(bool *needs_work, size_t index, void *user) {
    stage *s = user;
    item_open(&s->item, index);
    json_t *line = batch_plan_describe(s->run->plan, index);
    json_t *result = item_result(&s->item, s->run->merge.key);
    if (s->scope != RUN_NOTHING && record_verdict(result) == VERDICT_PROVED &&
        item_lacks_cautions(&s->item)) {
        json_decref(result);
        result = NULL;
    }
    *needs_work = !result && s->scope != RUN_NOTHING && (may_prove(s) || item_is_ready(&s->item));
    if (!*needs_work)
        record_absorb(line, result ? result : item_hindrance(&s->item), &(fault){0});
    return line;
}

static json_t *work_on_item(size_t index, void *user) {
    (void)index;
    const stage *s = user;
    return item_conclude(&s->item, may_prove(s), &s->run->merge, &s->child);
}

static bool take_item(json_t *line, size_t index, bool worked, void *user, fault *why) {
    const stage *s = user;
    if (worked)
        note_unless_final(s, index, WHOLE_ITEM, line);
    return s->run->take(line, s->run->user, why);
}

bool batch_conclude(const batch_run *run, run_scope scope, fault *why) {
    pool_tasks tasks = {.end = batch_plan_items(run->plan),
                        .stage = "items",
                        .prepare = prepare_item,
                        .work = work_on_item,
                        .take = take_item};
    /* One merge keeps all the workers busy. */
    int most_children = scope == RUN_NOTHING ? 0 : run->merge.workers > 0 ? 1 : run->ctx->jobs;
    return run_stage(&(stage){.run = run, .scope = scope}, tasks, most_children, why);
}

/* ---- A folder that is shared */

typedef struct {
    batch_item item;
    const char *work, *signer;
    char *results;
    size_t next; /* what comes before it has arrived */
} vigil;

static void refresh(const vigil *v) {
    folder_refresh(v->item.plan->folder);
    folder_refresh(v->work);
    if (v->results)
        folder_refresh(v->results);
}

static bool tasks_arrived(void *user) {
    vigil *v = user;
    size_t count = batch_plan_items(v->item.plan) * v->item.plan->shards;
    refresh(v);
    while (v->next < count && !task_is_unfinished(&v->item, v->next))
        v->next++;
    return v->next == count;
}

bool batch_lacks_signature(const json_t *result, const char *signer) {
    const char *found = record_text(result, "signer");
    return signer && record_verdict(result) == VERDICT_PROVED &&
           (*signer ? strcmp(found, signer) != 0 : !*found);
}

static bool results_arrived(void *user) {
    vigil *v = user;
    refresh(v);
    for (; v->next < batch_plan_items(v->item.plan); v->next++) {
        item_open(&v->item, v->next);
        json_t *result = item_result(&v->item, NULL);
        bool there = result && !batch_lacks_signature(result, v->signer);
        json_decref(result);
        if (!there)
            return false;
    }
    return true;
}

static void keep_vigil(vigil v, double seconds, bool (*arrived)(void *user)) {
    v.results = text_of("%s/" SHOCKCERT_VERSION, v.work);
    folder_await(seconds, arrived, &v);
    item_close(&v.item);
    free(v.results);
}

void batch_await_tasks(const batch_plan *plan, const char *work, double seconds) {
    keep_vigil((vigil){.item.plan = plan, .work = work}, seconds, tasks_arrived);
}

void batch_await_results(const batch_plan *plan, const char *work, const char *signer,
                         double seconds) {
    keep_vigil((vigil){.item.plan = plan, .work = work, .signer = signer}, seconds,
               results_arrived);
}

int batch_begin_writing(const char *work) {
    return folder_lock(work, WRITERS_LOCK, LOCK_SHARED);
}

void batch_remove_drafts(const batch_plan *plan, const char *work) {
    int alone = folder_lock(work, WRITERS_LOCK, LOCK_SOLE_IF_FREE);
    char *results = text_of("%s/" SHOCKCERT_VERSION, work);
    if (results)
        folder_remove_drafts(results, alone == NO_LOCK ? DAY : 0);
    /* Here not every writer holds the lock. */
    folder_remove_drafts(work, DAY);
    folder_remove_drafts(plan->folder, DAY);
    free(results);
    folder_unlock(alone);
}
