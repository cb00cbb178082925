#include "input/problem_file.h"

#include "input/calls.h"
#include "input/defaults.h"
#include "input/ranges.h"
#include "input/schemes.h"
#include "input/spelling.h"
#include "input/typography.h"
#include "trusted/lang/stepping.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_DOUBTFUL_PAIRS = 32 };

static const char *const SHOCK_NAMES[] = {
    "lambda",  "u_minus",     "u_plus",    "scheme",    "epsilon", "max_speed", "time",   "method",
    "samples", "alpha",       "beta",      "sigma",     "model",   "steps",     "cells",  "u0",
    "f",       "g",           "q",         "J",         "M",       "property",  "system", "mach",
    "gamma",   "wave_number", "butcher_a", "butcher_b", "cfl",     NULL};
static const char *const DUCT_NAMES[] = {"model", "f",      "b",     "u_minus", "u_plus",
                                         "N",     "scheme", "g",     "source",  "kappa",
                                         "shock", "u_min",  "u_max", "u0",      NULL};
static const char *const RUN_NAMES[] = {"model",    "p",        "d",        "L",  "v_b", "c",
                                        "u0",       "v0",       "dx",       "dt", "T",   "scheme",
                                        "equation", "dt_limit", "dx_limit", NULL};
static const char *const AIRFOIL_NAMES[] = {"model", "K", "gamma", "wall",   "length", "height",
                                            "N",     "M", "g",     "scheme", "cfl",    NULL};

/* Definitions may go unused if they serve other commands, or in a sweep over schemes of which only
 * some take them. */
static const struct {
    const char *const *known;
    const char *optional[4], *swept[7];
} MODELS[] = {[MODEL_SHOCK] = {SHOCK_NAMES,
                               {"u0", "steps", "cells"},
                               {"epsilon", "max_speed", "delta", "k2", "k4", "theta"}},
              [MODEL_DUCT] = {DUCT_NAMES, {"u0"}, {"kappa"}},
              [MODEL_P_SYSTEM] = {RUN_NAMES, {NULL}, {"d"}},
              [MODEL_AIRFOIL] = {AIRFOIL_NAMES, {NULL}, {NULL}}};

static bool read_typed(definition **list, source *s, const char *origin, const char *bytes,
                       size_t length, bool numbered, fault *why) {
    if (length > MAX_PROBLEM_BYTES)
        return fault_set(why, FAULT_INPUT, "%s: the file is too large: the limit is %d bytes",
                         origin, MAX_PROBLEM_BYTES);
    return source_read(list, s, origin, typography_decode(origin, bytes, length, numbered, why),
                       why);
}

static bool apply_setting(source *s, const char *setting, fault *why) {
    char *origin = text_of("--set %s", setting);
    definition *list = NULL;
    bool ok = origin ? read_typed(&list, s, origin, setting, strlen(setting), false, why)
                     : fault_memory(why);
    if (ok && (!list || list->next))
        ok = fault_set(why, FAULT_INPUT, "%s: a setting is one NAME=VALUE", origin);
    free(origin);
    if (ok)
        source_drop(s, list->head->name);
    return ok && source_define(s, list, why);
}

/* Whether a setting, and not the file, gave the definition. */
static bool is_setting(const source *s, const char *name) {
    const definition *d = names_find(s, name, 0);
    return d && !d->head->at.line;
}

/* Of two definitions that exclude each other, a setting displaces the file's. */
static void prefer_setting(source *s, const char *a, const char *b) {
    if (is_setting(s, a) != is_setting(s, b))
        source_drop(s, is_setting(s, a) ? b : a);
}

static bool tidy_shock(source *s, fault *why) {
    const char *methods[MAX_METHODS + 1];
    problem_method_words(methods);
    int choice = 0;
    prefer_setting(s, "scheme", "g");
    prefer_setting(s, "q", "samples");
    /* These are settings only if no formula uses them. */
    static const char *const rivals[][2] = {{"butcher_a", "time"},
                                            {"butcher_b", "time"},
                                            {"cfl", "lambda"},
                                            {"CFL", "lambda"},
                                            {"eps", "epsilon"}};
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++)
        if (source_sets(s, rivals[i][0]))
            prefer_setting(s, rivals[i][0], rivals[i][1]);
    defaults_rename(s);
    return spelling_word(&choice, s, "method", methods, why) &&
           spelling_word(&choice, s, "time", TIME_WORDS, why) &&
           (!source_sets(s, "property") ||
            spelling_word(&choice, s, "property", PROPERTY_WORDS, why)) &&
           (source_arity(s, "scheme") < 0 || source_arity(s, "g") < 0 ||
            source_blame(s, "g", why, "both scheme and g are defined: remove one"));
}

/* Lets those of `names` that are defined go unused, with their helpers. They can still be read. */
static bool tolerate(source *s, const char *const *names, fault *why) {
    for (; *names; names++) {
        definition *d = names_find(s, *names, 0);
        if (d && !names_resolve(s, d, TOLERATED, why))
            return false;
    }
    return true;
}

static bool expand_shock(source *s, fault *why) {
    law_kind law;
    if (!tidy_shock(s, why) || !system_expand(&law, s, why) ||
        !calls_supply_functions(s, &law, why) || !system_check_states(s, &law, why))
        return false;
    system_count_components(&law, s);
    return scheme_expand(s, MODEL_SHOCK, &law, why) && calls_supply_fluxes(s, &law, why) &&
           defaults_supply(s, &law, why);
}

static bool expand_bounded(source *s, problem_model model, fault *why) {
    const law_kind scalar = {0};
    return scheme_expand(s, model, &scalar, why) && calls_supply_functions(s, &scalar, why);
}

static bool read_file(problem *pr, fault *why) {
    source *s = pr->source;
    bool swept = is_setting(s, "scheme");
    int model = 0;
    return spelling_word(&model, s, "model", MODEL_WORDS, why) &&
           (model == MODEL_SHOCK ? expand_shock(s, why)
                                 : expand_bounded(s, (problem_model)model, why)) &&
           problem_read(pr, why) && tolerate(s, MODELS[model].optional, why) &&
           (pr->shock.stepping != STEP_SEMI_DISCRETE ||
            tolerate(s, (const char *[]){"lambda", NULL}, why)) &&
           (!swept || tolerate(s, MODELS[model].swept, why)) &&
           spelling_check_used(s, MODELS[model].known, why);
}

static problem *read_definitions(const char *name, const char *bytes, size_t length,
                                 const char *const *settings, size_t setting_count, fault *why) {
    problem *pr = problem_new(source_new(name, why), why);
    if (!pr)
        return NULL;
    source *s = pr->source;
    s->suggest = spelling_suggest;
    definition *list = NULL;
    bool ok = read_typed(&list, s, name, bytes, length, true, why) && source_define(s, list, why);
    for (size_t i = 0; ok && i < setting_count; i++)
        ok = apply_setting(s, settings[i], why);
    if (!ok)
        problem_free(pr);
    return ok ? pr : NULL;
}

/* Each pair in doubt is tried as the range, and then none is. If no reading works, the fault is
 * that of the one that got furthest. */
problem *problem_parse(const char *name, const char *bytes, size_t length,
                       const char *const *settings, size_t setting_count, fault *why) {
    size_t furthest = 0;
    for (int chosen = 0, doubtful = 0; chosen <= doubtful; chosen++) {
        problem *pr = read_definitions(name, bytes, length, settings, setting_count, why);
        if (!pr)
            return NULL;
        fault attempt;
        doubtful = ranges_settle(pr->source, chosen);
        if (doubtful > MAX_DOUBTFUL_PAIRS) {
            source_blame(
                pr->source, NULL, why,
                "the file is too large: the limit is %d pairs [a, b] that are never indexed",
                MAX_DOUBTFUL_PAIRS);
            doubtful = 0;
        } else if (read_file(pr, &attempt) && problem_finish(pr, name, &attempt)) {
            return pr;
        } else if (pr->source->work >= furthest) {
            furthest = pr->source->work;
            *why = attempt;
        }
        problem_free(pr);
    }
    return NULL;
}
