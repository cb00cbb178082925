#include "tools/batch/run.h"

#include "tools/batch/pool.h"

#include <stdlib.h>

typedef struct {
    const batch_run *run;
    run_scope scope;
    batch_item item; /* the one last prepared */
} stage;

/* Shares the processors among the items that need work, so that a last hard one gets them all. */
static bool run_stage(stage *s, pool_tasks tasks, int most_children, fault *why) {
    s->item = (batch_item){.plan = s->run->plan};
    for (size_t i = tasks.first; i < tasks.end && tasks.width < most_children; i++) {
        bool needs_work = false;
        json_decref(tasks.prepare(&needs_work, i, s));
        tasks.width += needs_work;
    }
    tasks.timeout = s->run->timeout;
    bool ok = pool_run(&tasks, s, s->run->ctx, why);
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

bool *batch_unfinished(const batch_plan *plan, fault *why) {
    size_t count = batch_plan_tasks(plan);
    bool *unfinished = allocated(calloc(count, sizeof *unfinished), why);
    batch_item item = {.plan = plan};
    for (size_t task = 0; unfinished && task < count; task++)
        unfinished[task] = item_needs_task(&item, task);
    item_close(&item);
    return unfinished;
}

static json_t *prepare_task(bool *needs_work, size_t task, void *user) {
    stage *s = user;
    *needs_work = item_needs_task(&s->item, task);
    json_t *line = batch_plan_describe(s->run->plan, s->item.index);
    json_object_set_new(line, "task", json_integer((json_int_t)task));
    if (!s->item.problem)
        json_object_update_new(line, item_result(&s->item, NULL));
    return line;
}

static json_t *work_on_task(size_t task, const context *ctx, void *user) {
    const stage *s = user;
    return item_search(&s->item, task % s->run->plan->shards, ctx);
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
    json_t *result = item_result(&s->item, s->run->merge->key);
    if (s->scope != RUN_NOTHING && record_verdict(result) == VERDICT_PROVED &&
        item_lacks_cautions(&s->item)) {
        json_decref(result);
        result = NULL;
    }
    *needs_work = !result && s->scope != RUN_NOTHING && (may_prove(s) || item_is_ready(&s->item));
    if (!*needs_work)
        json_object_update_new(line, result ? result : item_hindrance(&s->item));
    return line;
}

static json_t *work_on_item(size_t index, const context *ctx, void *user) {
    (void)index;
    const stage *s = user;
    return item_conclude(&s->item, may_prove(s), s->run->merge, ctx);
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
    int most_children = scope == RUN_NOTHING ? 0 : run->merge->workers > 0 ? 1 : run->ctx->jobs;
    return run_stage(&(stage){.run = run, .scope = scope}, tasks, most_children, why);
}
