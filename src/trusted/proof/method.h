/* How a certificate's lines reach a theorem in src/check. A certificate is a header with the
 * problem and the method's setup, the method's records in order, and a trailer with the bounds.
 * Every JSON value that a method is handed, but its own summaries, is untrusted. */
#ifndef TRUSTED_PROOF_METHOD_H
#define TRUSTED_PROOF_METHOD_H

#include "trusted/base/context.h"
#include "trusted/base/text.h"
#include "trusted/scheme/ball.h"

#include <jansson.h>

enum { MAX_BOUND_LENGTH = 80 };

/* A weaker figure is true as well, but the statement needs a lower bound to be positive, and an
 * upper one to be at least 0 and below what `below` says. */
typedef struct {
    const char *name;
    bool upper;
    const char *below; /* NULL, a number, or the name of another bound */
} bound_key;

typedef struct {
    const char *name;
    const bound_key *bounds; /* all that `finish` may report; ends with a NULL name */
    /* May be NULL. Whether a bound is so near its limit that rounding may have carried it there.
     * If that is true of the stored and of the rechecked figure, the statement does without it. */
    bool (*near_limit)(const json_t *bounds, const bound_key *key);

    /* Checks the hypotheses and the setup. The problem and the context outlive the state. */
    void *(*begin)(const problem *pr, const json_t *setup, const context *ctx, fault *why);
    void (*end)(void *state);

    /* The costly part: checks one record on its own, and returns a summary for `absorb`. Runs on
     * any thread, in any order and beside `absorb`, or in another process. For plots, a summary's
     * "sides" lists a few [q, left side, right side] of the main inequality. */
    json_t *(*check)(const void *state, const json_t *record, fault *why);
    /* Takes the records in order: coverage and gluing. */
    bool (*absorb)(void *state, const json_t *record, const json_t *summary, fault *why);
    /* Fails unless the records prove the whole claim. Returns {"claim": word, "pieces": count,
     * "bounds": {name: decimal string}}. With `slack` the bounds are a little weaker, so that any
     * engine confirms them: those are the ones stored. */
    json_t *(*finish)(void *state, bool slack, fault *why);
    /* The theorem in words, from the problem, the setup and the bounds alone. */
    void (*statement)(text *out, const void *state, const json_t *bounds);

    /* Shocks on the line, else NULL. If the checked record covers q (and the parameter, NULL if
     * there is none), initialises `ball` and returns true. */
    bool (*locate)(shock_ball *ball, const void *state, const json_t *record, const json_t *summary,
                   const fmpq_t q, const fmpq *parameter);
    /* Bounded domains, else NULL. After `finish`: {"cells": [{"j", "x", "lo", "hi"}, ...]}, where
     * a cell may also have "k" and "y" (a second dimension) and "field" (a component's name). */
    json_t *(*solution)(void *state, slong digits, fault *why);
} cert_method;

/* NULL if there is none of that name. */
const cert_method *cert_method_find(const char *name);

#endif
