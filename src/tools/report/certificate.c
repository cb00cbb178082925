/* The report on one certificate. */
#include "tools/audit/solution.h"
#include "tools/report/escape.h"
#include "tools/report/latex.h"
#include "tools/report/located.h"
#include "tools/report/report.h"
#include "tools/report/shocks.h"
#include "tools/report/sides.h"
#include "tools/report/solution.h"
#include "tools/report/values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { SOLUTION_DIGITS = 17 };

typedef struct {
    document *document;
    bool csv_sides;
    const problem *problem;
    shock_plots *shocks; /* NULL unless the theorem encloses shocks */
    side_table sides;
} watcher;

static bool watch_record(void *user, const void *state, cert_record *r, fault *why) {
    watcher *w = user;
    if (r->method->sides)
        sides_take(&w->sides, &w->problem->shock, state, r);
    return !w->shocks || shock_plots_take(w->shocks, state, r, why);
}

static bool draw_plots(void *user, const cert_method *method, void *state, const theorem *t,
                       fault *why) {
    watcher *w = user;
    document *d = w->document;
    if (method->cell) {
        json_t *solution = solution_json(method, state, SOLUTION_DIGITS, why);
        if (!solution)
            return false;
        solution_draw(d, json_object_get(solution, "cells"));
        json_decref(solution);
        return true;
    }
    if (w->shocks && t->result.stride)
        shock_plots_drop_inner_box(w->shocks);
    if (w->shocks && !shock_plots_profile(&d->plots, w->csv_sides ? NULL : &d->csv, w->shocks, why))
        return false;
    sides_draw(&d->plots, w->csv_sides ? &d->csv : NULL, &w->sides, t->problem);
    if (w->shocks)
        shock_plots_tails(&d->plots, w->shocks);
    return true;
}

static void write_title(text *out, const problem *pr) {
    static const char *const models[] = {[MODEL_DUCT] = "A stationary solution of the duct model",
                                         [MODEL_P_SYSTEM] = "A run of the p-system",
                                         [MODEL_AIRFOIL] =
                                             "A steady solution of the airfoil model"};
    if (pr->model != MODEL_SHOCK) {
        text_format(out, "%s", models[pr->model]);
        return;
    }
    const cert_method *method = cert_method_find(pr->method);
    text_format(out, "%s of %s",
                !encloses_shocks(method)           ? "A property"
                : method->mode                     ? "An unstable discrete shock"
                : method->traps                    ? "Trapping boxes"
                : pr->shock.claim == CLAIM_PROFILE ? "A discrete shock profile"
                : pr->shock.claim == CLAIM_SINGLE  ? "A discrete shock"
                                                   : "Discrete shocks",
                pr->shock.scheme ? pr->shock.scheme : "a scheme given by its flux");
    if (pr->shock.system.n > 1)
        text_format(out, ", for %s%s", pr->shock.system.name ? "the system " : "a system",
                    pr->shock.system.name ? pr->shock.system.name : "");
}

static void write_statement(text *html, const char *statement) {
    char *copy = strdup(statement), *rest = NULL;
    html->failed |= !copy;
    text_format(html, "<h2>Theorem</h2>\n<div class=\"theorem\">\n");
    for (char *line = copy ? strtok_r(copy, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest))
        escape_element(html, cautions_is_warning(line) ? "p class=\"warning\"" : "p", line);
    text_format(html, "</div>\n");
    free(copy);
}

static void write_bounds(text *html, const theorem *t) {
    text_format(html, "<h2>Bounds</h2>\n<table>\n");
    const bound_list *bounds = &t->result.bounds;
    for (const bound_key *key = cert_method_find(t->problem->method)->bounds; key->name; key++)
        if (bounds_get(bounds, key->name))
            document_row(html, "td",
                         (const char *[]){key->name, key->upper ? "at most" : "at least",
                                          bounds_get(bounds, key->name), NULL});
    text_format(html, "</table>\n");
}

static void write_origin(text *html, const theorem *t, const char *name, const context *ctx) {
    char signer[120], counted[40], count[24];
    snprintf(signer, sizeof signer, "%s%s",
             t->signature == SIGNATURE_MISSING   ? "none: the certificate is not signed"
             : t->signature == SIGNATURE_TRUSTED ? "checked against the trusted key "
                                                 : "not checked: it names the unknown key ",
             t->signer.text);
    const char *unit = cert_method_find(t->problem->method)->counted;
    snprintf(counted, sizeof counted, "%c%s", toupper((unsigned char)*unit), unit + 1);
    snprintf(count, sizeof count, "%ld", t->result.count);
    hex_digest digest = digest_hex(t->digest);
    const char *rows[][3] = {{"File", name},
                             {"Audit", ctx->arb_only ? "valid, rechecked for this page in Arb alone"
                                                     : "valid, rechecked for this page"},
                             {"Method", t->problem->method},
                             {"Property", t->result.property},
                             {counted, count},
                             {"Signature", signer},
                             {"BLAKE2b", digest.text}};
    text_format(html, "<h2>Certificate</h2>\n<table>\n");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        if (rows[i][1])
            document_row(html, "td", rows[i]);
    text_format(html, "</table>\n");
}

/* A sheet of plots has no theorem, so its note says what was proved. */
static const char *note_on(const problem *pr, const proof_result *result) {
    static const char *const notes[] = {
        [PROPERTY_STABLE] = "Drawn in floating point, from certified enclosures at grid points.",
        [PROPERTY_LINEARLY_STABLE] =
            "Linear stability is proved; nonlinear stability is not claimed. Drawn in floating "
            "point, from certified enclosures at grid points.",
        [PROPERTY_TRAPPING] = "Orbits are proved to stay in the boxes; convergence is not claimed. "
                              "Drawn in floating point, from the certified boxes.",
        [PROPERTY_EXISTS] = "Existence is proved; stability is not claimed. Drawn in floating "
                            "point, from certified enclosures at grid points.",
        [PROPERTY_UNSTABLE] = "Instability is proved. Drawn in floating point: the shock from "
                              "certified enclosures, and the mode from the certificate's "
                              "approximation."};
    if (result->stride > 1)
        return "Orbits are proved to be back in the boxes every few steps, and may leave them in "
               "between. Drawn in floating point, from the certified boxes.";
    if (pr->property == PROPERTY_LINEARLY_STABLE && (problem_kinds(pr) & KIND_WAVE_NUMBER))
        return "Linear stability is proved for one wave number along the front. Drawn in floating "
               "point, from certified enclosures at grid points.";
    return notes[pr->model == MODEL_SHOCK ? pr->property : PROPERTY_STABLE];
}

static void write_text(document *d, const theorem *t, const char *path, const context *ctx) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    write_title(&d->title, t->problem);
    d->plots.warning = theorem_warning(t);
    d->plots.note = note_on(t->problem, &t->result);
    if (d->plots.warning)
        text_format(&d->above, "<p class=\"warning\"><strong>Warning: %s.</strong></p>\n",
                    d->plots.warning);
    write_statement(&d->above, t->statement);
    escape_element(&d->below, "p", d->plots.note);
    text_format(&d->below, "<h2>Formulas</h2>\n");
    escape_element(&d->below, "pre", t->problem->canonical);
    write_bounds(&d->below, t);
    write_origin(&d->below, t, name, ctx);
    latex_theorem(&d->latex, t->statement, t->problem->canonical, name, digest_hex(t->digest).text);
}

/* The claim is read first, to choose the shocks to draw; the audit must then prove that claim. */
bool report_certificate(document *d, const char *path, bool sides, const audit_options *options,
                        const context *ctx, fault *why) {
    theorem claimed, proved = {0};
    watcher w = {.document = d, .csv_sides = sides};
    bool ok = audit_skim(&claimed, path, ctx, why);
    w.problem = claimed.problem;
    const cert_method *method = ok ? cert_method_find(w.problem->method) : NULL;
    if (ok && sides && !method->sides)
        ok = fault_set(why, FAULT_INPUT, "%s has no inequality over q",
                       method->cell ? "a bounded domain" : "this theorem");
    if (ok && encloses_shocks(method))
        ok = (w.shocks = shock_plots_new(w.problem)) || fault_memory(why);
    audit_options watched = *options;
    watched.problem = w.problem;
    watched.observer = &(audit_observer){watch_record, draw_plots, &w};
    ok = ok && audit_file(&proved, path, &watched, ctx, why);
    if (ok)
        write_text(d, &proved, path, ctx);
    shock_plots_free(w.shocks);
    theorem_clear(&proved);
    theorem_clear(&claimed);
    return ok;
}
