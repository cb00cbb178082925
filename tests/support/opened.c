#include "support/opened.h"

const char *handwritten(const char *contents, const char *method, const char *setup,
                        const char *record) {
    const char *path = scratch_write("handwritten.cert", "{}\n{}\n{\"end\":1}\n");
    problem *pr = problem_of(contents);
    line_replace(path, path, 0,
                 json_pack("{ss si ss ss so}", "format", "shockcert", "version", 1, "problem",
                           pr->canonical, "method", method, "setup", json_from(setup)));
    line_replace(path, path, 1, json_from(record));
    problem_free(pr);
    return path;
}

bool opened_init(opened *r, const char *certificate) {
    *r = (opened){.ctx = {.jobs = 1}, .stream = fopen(certificate, "rb")};
    assert_non_null(r->stream);
    text line = {0};
    bool end = false;
    r->problem = verifier_open(&r->v, r->stream, (byte_sink){0}, &r->why);
    bool ok = r->problem && verifier_begin(&r->v, &r->ctx, &r->why) &&
              verifier_read(&line, &end, &r->v, &r->why) &&
              verifier_decode(&r->record, &r->v, &line, &r->why);
    text_clear(&line);
    if (!ok)
        verifier_explain(&r->why, &r->v);
    return ok;
}

void opened_clear(opened *r) {
    record_clear(&r->record);
    verifier_clear(&r->v);
    problem_free(r->problem);
    fclose(r->stream);
}

void assert_unreadable(const char *certificate, const char *reason) {
    opened r;
    if (opened_init(&r, certificate))
        fail_msg("accepted, but expected a refusal with: %s", reason);
    assert_contains(r.why.message, reason);
    assert_int_equal(r.why.kind, FAULT_REFUSED);
    opened_clear(&r);
}

void assert_malformed(const char *certificate, const tampering *list, size_t count) {
    opened r;
    if (!opened_init(&r, certificate))
        fail_msg("refused before any change: %s", r.why.message);
    opened_clear(&r);
    for (const tampering *t = list; t < list + count; t++)
        assert_unreadable(tampered(certificate, t->line, t->path, t->value), t->reason);
}
