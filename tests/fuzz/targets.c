#include "fuzz/targets.h"

#include "input/problem_file.h"
#include "tools/audit/audit.h"
#include "tools/audit/solution.h"
#include "tools/sign/armor.h"
#include "tools/sign/signature.h"
#include "trusted/scheme/model.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static void demand(bool kept, const char *promise, const fault *why) {
    if (kept)
        return;
    fprintf(stderr, "broken promise: %s (%s)\n", promise, why->message);
    abort();
}

/* No input may pass for a failure of the system, such as a lack of memory. */
static bool explained(bool ok, const fault *why) {
    demand(ok || (why->kind != FAULT_NONE && why->kind != FAULT_SYSTEM && why->message[0]),
           "a refusal has a reason, which lies in the input", why);
    return ok;
}

bool fuzz_problem(const char *bytes, size_t length, fault *why) {
    *why = (fault){0};
    problem *typed = problem_parse("input", bytes, length, NULL, 0, why);
    if (!typed)
        return explained(false, why);
    problem *stored = problem_parse_canonical(typed->canonical, why);
    demand(stored || strstr(why->message, "too "), "the canonical text parses", why);
    model m = {0};
    bool ok = stored != NULL;
    if (ok && stored->model == MODEL_SHOCK) {
        ok = model_init(&m, stored, stored->shock.tableau, why);
        model_clear(&m);
    }
    problem_free(stored);
    problem_free(typed);
    return explained(ok, why);
}

static bool overdue(void *deadline) {
    return clock() > *(clock_t *)deadline;
}

static bool locate_shock(void *user, const void *state, cert_record *r, fault *why) {
    (void)why;
    const theorem *t = user;
    const shock_problem *s = &t->problem->shock;
    shock_ball ball;
    if (r->method->locate && r->method->locate(&ball, state, r->piece, r->summary, s->q_lo,
                                               s->parameter ? s->parameter_lo : NULL))
        ball_clear(&ball);
    return true;
}

static bool list_solution(void *user, const cert_method *method, void *state, const theorem *t,
                          fault *why) {
    (void)user;
    demand(t->statement && t->result.claim[0], "a valid certificate has a theorem", why);
    json_t *cells = method->cell ? solution_json(method, state, 12, why) : json_null();
    json_decref(cells);
    return cells != NULL;
}

bool fuzz_certificate(const char *bytes, size_t length, fault *why) {
    *why = (fault){0};
    FILE *stream = fmemopen((void *)bytes, length, "rb");
    demand(stream != NULL, "the bytes open as a stream", why);
    clock_t deadline = clock() + CLOCKS_PER_SEC / 4;
    /* Both engines get their share. */
    context ctx = {.jobs = 1, .arb_only = length % 8 == 0, .cancelled = overdue, .user = &deadline};
    theorem t;
    audit_observer observer = {locate_shock, list_solution, &t};
    bool ok = audit_stream(&t, stream, NULL, &(audit_options){.observer = &observer}, &ctx, why);
    demand(ok || (!t.statement && !t.result.claim[0]), "an invalid certificate has no theorem",
           why);
    theorem_clear(&t);
    fclose(stream);
    return explained(ok, why);
}

static bool give_password(char password[MAX_PASSWORD], const void *user, fault *why) {
    (void)user, (void)why;
    memcpy(password, "x", 2);
    return true;
}

/* Takes the bytes for the inside of an encrypted key, with costs below 2^16 to keep it quick. */
static void decrypt_raw(const char *bytes, size_t length, fault *why) {
    enum { BLOCK = 158, STEPS = 38, MEMORY = 46 };
    char block[BLOCK] = {0};
    memcpy(block, bytes, length < BLOCK ? length : BLOCK);
    memset(block + STEPS + 2, 0, 6);
    memset(block + MEMORY + 2, 0, 6);
    char file[512] = UNTRUSTED_COMMENT "\n";
    sodium_bin2base64(strchr(file, '\0'), sizeof file - strlen(file), (unsigned char *)block, BLOCK,
                      sodium_base64_VARIANT_ORIGINAL);
    secret_key key;
    explained(secret_key_parse(&key, file, &(password_source){give_password, NULL}, why), why);
}

bool fuzz_keys(const char *bytes, size_t length, fault *why) {
    *why = (fault){0};
    decrypt_raw(bytes, length, why);
    char *contents = strndup(bytes, length);
    public_key public = {0};
    secret_key secret;
    signature s;
    bool ok = explained(public_key_parse(&public, contents, why), why) ||
              explained(secret_key_parse(&secret, contents, NULL, why), why);
    if (!ok && (ok = explained(signature_parse(&s, contents, why), why)))
        demand(!signature_verify(&s, (unsigned char[DIGEST_BYTES]){0}, &public, why),
               "no signature is valid under a key of zeros", why);
    free(contents);
    return ok;
}
