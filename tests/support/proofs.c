#include "support/proofs.h"

#include "input/problem_file.h"
#include "system/file.h"
#include "tools/api/prove.h"

#include <string.h>

static void hand_over(theorem *out, theorem *t) {
    if (out)
        *out = *t;
    else
        theorem_clear(t);
}

static void assert_refusal(bool ok, const fault *why, const char *part) {
    if (ok)
        fail_msg("accepted, but expected a refusal with \"%s\"", part);
    assert_contains(why->message, part);
    assert_int_equal(why->kind, FAULT_REFUSED);
}

problem *problem_of(const char *contents) {
    fault why;
    problem *pr = problem_parse("test.shock", contents, strlen(contents), NULL, 0, &why);
    if (!pr)
        fail_msg("%s", why.message);
    return pr;
}

source *formula_of(node *n, const char *contents) {
    fault why;
    source *s = source_parse("test", contents, &why);
    assert_non_null(s);
    graph *g = source_graph(s);
    *n = source_call(s, "e", (node[]){graph_input(g, 0), graph_input(g, 1)}, 2, &why);
    if (*n == NO_NODE)
        fail_msg("%s", why.message);
    return s;
}

bool prove_text(theorem *out, const char *contents, const char *certificate, fault *why) {
    problem *pr = problem_of(contents);
    theorem t;
    bool ok = prove_file(&t, pr, certificate, NULL, &(context){.jobs = 2}, why);
    problem_free(pr);
    hand_over(out, &t);
    return ok;
}

const char *proved(const char *name, const char *contents) {
    const char *path = scratch_path(name);
    fault why;
    if (!prove_text(NULL, contents, path, &why))
        fail_msg("not proved: %s", why.message);
    return path;
}

void assert_not_proved(const char *contents, const char *part) {
    const char *path = scratch_path("not-proved.cert");
    fault why;
    assert_refusal(prove_text(NULL, contents, path, &why), &why, part);
    assert_true(file_missing(path));
}

bool audit_path(theorem *out, const char *certificate, bool arb_only, fault *why) {
    theorem t;
    context ctx = {.jobs = 2, .arb_only = arb_only};
    bool ok = audit_file(&t, certificate, &(audit_options){0}, &ctx, why);
    hand_over(out, &t);
    return ok;
}

void assert_valid(const char *certificate) {
    fault why;
    for (int arb = 0; arb < 2; arb++)
        if (!audit_path(NULL, certificate, arb, &why))
            fail_msg("invalid on the %s engine: %s", arb ? "Arb" : "fast", why.message);
}

void assert_invalid(const char *certificate, const char *part) {
    fault why;
    assert_refusal(audit_path(NULL, certificate, false, &why), &why, part);
}
