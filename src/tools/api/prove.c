#include "tools/api/prove.h"

#include "input/problem_file.h"
#include "search/reasons.h"
#include "tools/api/tiles.h"

#include <stdlib.h>

problem *problem_load(const char *path, const char *const *settings, size_t count, fault *why) {
    size_t length = 0;
    char *bytes = file_read(&length, path, MAX_PROBLEM_BYTES, why);
    problem *pr = bytes ? problem_parse(path, bytes, length, settings, count, why) : NULL;
    free(bytes);
    return pr;
}

/* A certificate to write or, if the share has a count, a shard. */
typedef struct {
    theorem *out;
    const char *output;
    const secret_key *key;
    tile_share share;
} order;

static bool prove_in_mode(bool *guarded, const order *o, const problem *pr, shock_property property,
                          rewrite_mode mode, const context *ctx, fault *why) {
    witness w;
    bool ok = witness_open(&w, o->output, why) &&
              tiles_write(&w, guarded, pr, property, mode, o->share, ctx, why) &&
              (o->share.count ? shard_commit(&w, why)
                              : witness_seal(o->out, &w, &(seal_options){.key = o->key}, ctx, why));
    draft_close(&w.file);
    return ok;
}

/* A tolerance in g is set to 0 only if g as written is refused. */
static bool prove_claim(const order *o, const problem *pr, shock_property property,
                        const context *ctx, fault *why) {
    bool guarded = false;
    if (prove_in_mode(&guarded, o, pr, property, KEEP_TOLERANCES, ctx, why))
        return true;
    if (!guarded || why->kind != FAULT_REFUSED || !context_continue(ctx, why))
        return false;
    if (o->out)
        theorem_clear(o->out);
    fault written = *why;
    if (prove_in_mode(&guarded, o, pr, property, DROP_TOLERANCES, ctx, why))
        return true;
    if (why->kind == FAULT_REFUSED) {
        fault_prepend(why, "%.600s. With the tolerance of its `if` set to 0: ", written.message);
        why->findings |= written.findings;
    }
    return false;
}

/* The user of a context that adds the property to the name of each stage. */
typedef struct {
    const context *caller;
    const char *property;
} attempt;

static bool relay_cancelled(void *user) {
    const context *caller = ((const attempt *)user)->caller;
    return caller->cancelled(caller->user);
}

static void relay_progress(void *user, const char *stage, double fraction) {
    const attempt *a = user;
    char named[80];
    snprintf(named, sizeof named, "%s (%s)", stage, a->property);
    a->caller->progress(a->caller->user, named, fraction);
}

static void relay_covered(void *user, const char *stretches) {
    const context *caller = ((const attempt *)user)->caller;
    caller->covered(caller->user, stretches);
}

static void relay_warning(void *user, const char *words) {
    const context *caller = ((const attempt *)user)->caller;
    caller->warn(caller->user, words);
}

static bool prove_property(const order *o, const problem *pr, shock_property property,
                           const context *caller, fault *why) {
    attempt a = {caller, PROPERTY_WORDS[property]};
    context ctx = *caller;
    ctx.user = &a;
    ctx.cancelled = caller->cancelled ? relay_cancelled : NULL;
    ctx.progress = caller->progress ? relay_progress : NULL;
    ctx.covered = caller->covered ? relay_covered : NULL;
    ctx.warn = caller->warn ? relay_warning : NULL;
    return prove_claim(o, pr, property, &ctx, why);
}

/* Only a refusal leads on to the next property, so the outcome does not depend on the clock. */
static bool prove_best(order o, const problem *pr, const context *ctx, fault *why) {
    fault each[PROPERTY_RANKS] = {0};
    bool tried = false;
    o.share.tentative = true;
    for (int rank = 0; rank < PROPERTY_RANKS; rank++) {
        if (!problem_may_claim(pr, RANKED_PROPERTIES[rank]))
            continue;
        if (prove_property(&o, pr, RANKED_PROPERTIES[rank], ctx, why))
            return true;
        if (o.out)
            theorem_clear(o.out);
        if ((why->kind != FAULT_REFUSED && why->kind != FAULT_INPUT) || !context_continue(ctx, why))
            return false;
        each[rank] = *why;
        tried = true;
    }
    if (!tried)
        return fault_refuse(why, "the method %s proves no property of this problem: leave it out",
                            pr->method);
    reasons_join(why, each);
    return false;
}

static bool fill_order(order o, const problem *pr, const context *ctx, fault *why) {
    return problem_asks_best(pr) ? prove_best(o, pr, ctx, why)
                                 : prove_claim(&o, pr, pr->property, ctx, why);
}

bool prove_file(theorem *out, const problem *pr, const char *output, const secret_key *key,
                const context *ctx, fault *why) {
    *out = (theorem){0};
    return fill_order((order){.out = out, .output = output, .key = key}, pr, ctx, why);
}

bool prove_shard(const problem *pr, size_t index, size_t count, const char *output,
                 const context *ctx, fault *why) {
    if (index >= count || count > MAX_SHARDS)
        return fault_set(why, FAULT_INPUT, "a shard I/N needs 0 <= I < N <= %d", MAX_SHARDS);
    return fill_order((order){.output = output, .share = {.index = index, .count = count}}, pr, ctx,
                      why);
}
