/* The public interface. Each entry runs in the default floating-point environment, and in the
 * C locale: Jansson aborts under a decimal point of several bytes. */
#include "shockcert.h"

#include "input/problem_file.h"
#include "search/alternative.h"
#include "system/parallel.h"
#include "tools/api/evaluate.h"
#include "tools/api/prove.h"
#include "tools/sign/signature.h"

#include <fenv.h>
#include <locale.h>
#include <stdlib.h>

struct shockcert_result {
    json_t *json;
    char *text;
};

/* One call into the library. */
typedef struct {
    fenv_t environment; /* the caller's, like MPFR's state below */
    mpfr_exp_t least_exponent, most_exponent;
    mpfr_flags_t flags;
    locale_t locale, c_locale;
    shockcert_options options;
    context ctx;
    audit_options trust;
    fault why;
} call;

static bool relay_cancelled(void *user) {
    const call *c = user;
    if (!c->options.cancelled)
        return false;
    locale_t own = uselocale(c->locale);
    bool cancelled = c->options.cancelled(c->options.user);
    uselocale(own);
    return cancelled;
}

static void relay_progress(void *user, const char *stage, double fraction) {
    const call *c = user;
    if (!c->options.progress)
        return;
    locale_t own = uselocale(c->locale);
    c->options.progress(c->options.user, stage, fraction);
    uselocale(own);
}

static void call_enter(call *c, shockcert_result **out, const shockcert_options *options) {
    if (out)
        *out = NULL;
    *c = (call){.least_exponent = mpfr_get_emin(),
                .most_exponent = mpfr_get_emax(),
                .flags = mpfr_flags_save()};
    c->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0); /* built in: nothing is allocated */
    c->locale = uselocale(c->c_locale);
    fegetenv(&c->environment);
    fesetenv(FE_DFL_ENV);
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    if (options)
        c->options = *options;
    int jobs = c->options.jobs > 0 ? FLINT_MIN(c->options.jobs, MAX_JOBS) : parallel_cpu_count();
    c->ctx = (context){.jobs = jobs,
                       .arb_only = c->options.arb_only != 0,
                       .cancelled = relay_cancelled,
                       .progress = relay_progress,
                       .user = c};
}

static shockcert_status call_leave(call *c, bool ok, shockcert_error *error) {
    free((void *)c->trust.keys);
    mpfr_set_emin(c->least_exponent);
    mpfr_set_emax(c->most_exponent);
    mpfr_flags_restore(c->flags, MPFR_FLAGS_ALL);
    fesetenv(&c->environment);
    uselocale(c->locale);
    if (c->c_locale)
        freelocale(c->c_locale);
    if (error)
        snprintf(error->message, sizeof error->message, "%s", ok ? "" : c->why.message);
    return ok                               ? SHOCKCERT_OK
           : c->why.kind == FAULT_REFUSED   ? SHOCKCERT_REFUSED
           : c->why.kind == FAULT_INPUT     ? SHOCKCERT_BAD_INPUT
           : c->why.kind == FAULT_CANCELLED ? SHOCKCERT_CANCELLED
                                            : SHOCKCERT_SYSTEM;
}

static bool given(const void *argument, const char *name, fault *why) {
    return argument || fault_set(why, FAULT_INPUT, "`%s` is NULL", name);
}

static size_t list_length(const char *const *list) {
    size_t count = 0;
    while (list && list[count])
        count++;
    return count;
}

/* Takes `json`, and hands it over if the caller wants it. */
static bool deliver(shockcert_result **out, json_t *json, fault *why) {
    shockcert_result *result = malloc(sizeof *result);
    if (!result) {
        json_decref(json);
        return fault_memory(why);
    }
    *result = (shockcert_result){json, json_dumps(json, 0)};
    bool ok = result->text || fault_memory(why);
    if (ok && out)
        *out = result;
    else
        shockcert_result_free(result);
    return ok;
}

static bool copy_password(char password[MAX_PASSWORD], const void *user, fault *why) {
    return snprintf(password, MAX_PASSWORD, "%s", (const char *)user) < MAX_PASSWORD ||
           fault_set(why, FAULT_INPUT, "the password is too large");
}

static bool spare_key(const char *certificate, const char *key_path, fault *why) {
    char *name = signature_path(certificate);
    bool ok = (name || fault_memory(why)) && file_spare(certificate, key_path, why) &&
              file_spare(name, key_path, why);
    free(name);
    return ok;
}

static bool load_trust(call *c) {
    const char *const *paths = c->options.public_keys;
    return !paths || audit_trust(&c->trust, paths, list_length(paths), &c->why);
}

const char *shockcert_version(void) {
    return SHOCKCERT_VERSION;
}

shockcert_status shockcert_parse(shockcert_problem **out, const char *name, const char *bytes,
                                 size_t length, const char *const *settings,
                                 shockcert_error *error) {
    call c;
    call_enter(&c, NULL, NULL);
    problem *pr = given(bytes, "bytes", &c.why)
                      ? problem_parse(name ? name : "problem", bytes, length, settings,
                                      list_length(settings), &c.why)
                      : NULL;
    bool ok = pr != NULL;
    if (out)
        *out = (shockcert_problem *)pr;
    else
        problem_free(pr);
    return call_leave(&c, ok, error);
}

shockcert_status shockcert_prove(shockcert_result **out, const shockcert_problem *claim,
                                 const char *certificate, const shockcert_options *options,
                                 shockcert_error *error) {
    call c;
    call_enter(&c, out, options);
    const char *key_path = c.options.secret_key;
    const password_source password = {copy_password, c.options.password};
    secret_key key;
    theorem t = {0};
    bool ok =
        given(claim, "problem", &c.why) && given(certificate, "certificate", &c.why) &&
        spare_key(certificate, key_path, &c.why) &&
        (!key_path || secret_key_load(&key, key_path, password.user ? &password : NULL, &c.why)) &&
        prove_file(&t, (const problem *)claim, certificate, key_path ? &key : NULL, &c.ctx,
                   &c.why) &&
        deliver(out, theorem_json(&t, "proved", NULL), &c.why);
    secret_key_clear(&key);
    if (!ok && claim)
        alternative_suggest(&c.why, (const problem *)claim, &c.ctx);
    theorem_clear(&t);
    return call_leave(&c, ok, error);
}

shockcert_status shockcert_audit(shockcert_result **out, const char *certificate,
                                 const shockcert_problem *claim, const shockcert_options *options,
                                 shockcert_error *error) {
    call c;
    call_enter(&c, out, options);
    c.trust.problem = (const problem *)claim;
    theorem t = {0};
    bool ok = given(certificate, "certificate", &c.why) && load_trust(&c) &&
              audit_file(&t, certificate, &c.trust, &c.ctx, &c.why) &&
              deliver(out, theorem_audit_json(&t, NULL), &c.why);
    theorem_clear(&t);
    return call_leave(&c, ok, error);
}

shockcert_status shockcert_evaluate(shockcert_result **out, const char *certificate, const char *q,
                                    const char *parameter, int digits,
                                    const shockcert_options *options, shockcert_error *error) {
    call c;
    call_enter(&c, out, options);
    const evaluation_request request = {q, parameter, digits};
    bool invalid = false;
    json_t *answer = given(certificate, "certificate", &c.why) && load_trust(&c)
                         ? evaluate_file(&invalid, certificate, &request, &c.trust, &c.ctx, &c.why)
                         : NULL;
    return call_leave(&c, answer && deliver(out, answer, &c.why), error);
}

const char *shockcert_statement(const shockcert_result *result) {
    return json_string_value(json_object_get(result->json, "statement"));
}

const char *shockcert_field(const shockcert_result *result, const char *key) {
    return json_string_value(json_object_get(result->json, key));
}

const char *shockcert_bound(const shockcert_result *result, const char *name) {
    return json_string_value(json_object_get(json_object_get(result->json, "bounds"), name));
}

const char *shockcert_json(const shockcert_result *result) {
    return result->text;
}

int shockcert_get_cell(shockcert_cell *out, const shockcert_result *result, size_t index) {
    const json_t *cell = json_array_get(json_object_get(result->json, "cells"), index);
    if (cell)
        *out = (shockcert_cell){(long)json_integer_value(json_object_get(cell, "j")),
                                json_string_value(json_object_get(cell, "lo")),
                                json_string_value(json_object_get(cell, "hi"))};
    return cell != NULL;
}

int shockcert_cell_component(const shockcert_result *result, size_t index) {
    const json_t *cell = json_array_get(json_object_get(result->json, "cells"), index);
    const json_t *component = json_object_get(cell, "component");
    return component ? (int)json_integer_value(component) : cell != NULL;
}

void shockcert_problem_free(shockcert_problem *claim) {
    problem_free((problem *)claim);
}

void shockcert_result_free(shockcert_result *result) {
    if (!result)
        return;
    json_decref(result->json);
    free(result->text);
    free(result);
}

void shockcert_thread_cleanup(void) {
    flint_cleanup();
}
