#include "tools/api/evaluate.h"

#include "numerics/follow.h"
#include "system/json.h"
#include "tools/audit/solution.h"
#include "tools/report/located.h"
#include "trusted/base/decimal.h"
#include "trusted/scheme/orbit.h"

#include <string.h>

enum { MOST_NEWTON_BAND = 400 }; /* phases times reach; beyond it a march is about as quick */
enum { SMALL_BAND = 40, FEW_DIGITS = 16 };

typedef struct {
    const evaluation_request *request;
    const context *ctx;
    theorem theorem;
    fmpq_t q, value;
    const fmpq *parameter; /* `value`, or NULL */
    bool fitted;
    cert_record record; /* the first that covers q */
    json_t *answer;
    fault why; /* a failure that is not the certificate's */
} inquiry;

static bool read_request(inquiry *e, fault *why) {
    const evaluation_request *r = e->request;
    if (r->digits < 1 || r->digits > MAX_REFINE_DIGITS)
        return fault_set(why, FAULT_INPUT, "the digits must be from 1 to %d", MAX_REFINE_DIGITS);
    if (r->q && !rational_parse(e->q, r->q))
        return fault_set(why, FAULT_INPUT, "q must be a number such as 1/4 or 0.25, not \"%.40s\"",
                         r->q);
    const char *equals = r->parameter ? strchr(r->parameter, '=') : NULL;
    if (r->parameter && !(equals && rational_parse(e->value, equals + 1 + strspn(equals + 1, " "))))
        return fault_set(why, FAULT_INPUT, "a parameter is given as NAME=NUMBER, not \"%.40s\"",
                         r->parameter);
    e->parameter = r->parameter ? e->value : NULL;
    return true;
}

static bool fit_parameter(const inquiry *e, const shock_problem *s, fault *why) {
    const char *given = e->request->parameter;
    if (!s || !s->parameter)
        return !given || fault_set(why, FAULT_INPUT, "the certificate has no range to choose from");
    size_t length = strlen(s->parameter);
    bool named = given && strcspn(given, "= ") == length && !strncmp(given, s->parameter, length);
    if (named && fmpq_cmp(s->parameter_lo, e->value) <= 0 &&
        fmpq_cmp(e->value, s->parameter_hi) <= 0)
        return true;
    return fault_set(
        why, named ? FAULT_REFUSED : FAULT_INPUT,
        "the certificate covers %s in [%s, %s]: choose a value there by --set %s=VALUE",
        s->parameter, decimal_of_rational(s->parameter_lo).text,
        decimal_of_rational(s->parameter_hi).text, s->parameter);
}

/* Demands that the request suits the problem, which is known once the audit has begun. */
static bool fit_request(inquiry *e, const cert_method *method) {
    if (e->fitted)
        return true;
    e->fitted = true;
    if (!encloses_shocks(method) && !method->cell)
        return fault_set(&e->why, FAULT_INPUT, "this theorem encloses no solution");
    const shock_problem *s = encloses_shocks(method) ? &e->theorem.problem->shock : NULL;
    if (!s && e->request->q)
        return fault_set(&e->why, FAULT_INPUT, "a problem on a bounded domain has no q");
    if (s && !e->request->q && !method->mode) {
        if (s->claim != CLAIM_SINGLE)
            return fault_set(&e->why, FAULT_INPUT, "choose a shock by its mass: --q Q");
        fmpq_set(e->q, s->q_lo);
    }
    return fit_parameter(e, s, &e->why);
}

static bool on_record(void *user, const void *state, cert_record *r, fault *why) {
    inquiry *e = user;
    const cert_method *method = r->method;
    if (!fit_request(e, method))
        return fault_set(why, FAULT_CANCELLED, "cancelled");
    if (method->mode && !e->request->q && !e->record.piece) {
        growing_mode mode;
        method->mode(&mode, state, r->piece);
        fmpq_set(e->q, mode.q);
    }
    /* A ball must not outlive the state, and the audit may yet fail: keep the record instead. */
    located_shock shock;
    if (!e->record.piece && shock_locate(&shock, state, r, e->q, e->parameter)) {
        located_clear(&shock);
        e->record = *r;
        *r = (cert_record){0};
    }
    return true;
}

static void refuse_mass(inquiry *e, const cert_method *method) {
    const shock_problem *s = &e->theorem.problem->shock;
    fault_write(&e->why, FAULT_REFUSED, "q = %s is not certified: the certificate covers ",
                decimal_of_rational(e->q).text);
    if (method->mode && s->claim == CLAIM_PROFILE)
        fault_append(&e->why, "the one q that its statement names");
    else if (!strcmp(method->name, "travelling"))
        fault_append(&e->why, "q in [0, 1]");
    else if (s->claim == CLAIM_SAMPLES)
        fault_append(&e->why, "q = i/%ld for i = 0..%ld", s->samples, s->samples);
    else if (s->claim == CLAIM_SINGLE)
        fault_append(&e->why, "q = %s", decimal_of_rational(s->q_lo).text);
    else
        fault_append(&e->why, "q in [%s, %s]", decimal_of_rational(s->q_lo).text,
                     decimal_of_rational(s->q_hi).text);
}

/* A travelling profile is narrowed by a march that ends at the ball's mass. */
static json_t *marched_cells(inquiry *e, const void *state, const shock_ball *goal) {
    SCOPED(fmpq, mass);
    SCOPED(arb, middle, jump);
    schedule plan;
    located_shock start;
    shock_ball narrow = {0};
    if (!model_enclose_scale(middle, jump, goal->model, e->parameter, e->parameter, 64, &e->why))
        return NULL;
    slong places = e->request->digits + cells_extra_places(jump);
    json_t *cells = NULL;
    if (follow_schedule(&plan, mass, goal, e->parameter, places, &e->why) &&
        shock_locate(&start, state, &e->record, mass, e->parameter)) {
        if (follow_orbit(&narrow, &plan, &start.ball, e->ctx, &e->why))
            cells = cells_narrowed(&narrow, e->parameter, places, &e->why);
        located_clear(&start);
    }
    if (!cells && e->why.kind == FAULT_REFUSED)
        fault_prepend(&e->why, "cannot certify %ld digits: ", e->request->digits);
    ball_clear(&narrow);
    return cells;
}

/* Initialises the ball of all phases that holds the mass asked for. */
static bool locate_phases(shock_ball *ball, const inquiry *e, const void *state, const model *m) {
    slong count = m->frame.phases, found = 0;
    shock_ball each[MAX_SPEED_DENOMINATOR];
    SCOPED(fmpq, first, mass);
    SCOPED(fmpz, whole);
    fmpz_mul_si(whole, fmpq_numref(e->q), count);
    fmpz_fdiv_q(whole, whole, fmpq_denref(e->q));
    slong phase = FLINT_MIN(fmpz_get_si(whole), count - 1);
    frame_mass(first, m->frame, e->q, -phase, NULL);
    for (located_shock one; found < count; each[found++] = one.ball) {
        frame_mass(mass, m->frame, first, found, NULL);
        if (!shock_locate(&one, state, &e->record, mass, e->parameter))
            break;
    }
    if (found == count) {
        orbit_phases(ball, m, each);
        ball->phase = phase;
    }
    for (slong k = 0; k < found; k++)
        ball_clear(each + k);
    return found == count;
}

/* Newton's cost grows with its band, and a march's with the lifetime and, steeply, the digits. */
static bool newton_is_quicker(const model *phases, const shock_ball *goal, slong digits) {
    const slong band = phases->frame.phases * phases->reach;
    return band <= MOST_NEWTON_BAND &&
           (digits > FEW_DIGITS || band <= SMALL_BAND || goal->orbit.lifetime > 4 * (double)band);
}

/* Newton's method needs a speed that repeats on the grid. */
static json_t *travelling_cells(inquiry *e, const void *state, const shock_ball *goal) {
    model phases;
    shock_ball ball = {0};
    fault why = {.kind = FAULT_REFUSED};
    json_t *cells = model_init(&phases, goal->model->problem, goal->model->tableau, &why) &&
                            newton_is_quicker(&phases, goal, e->request->digits) &&
                            locate_phases(&ball, e, state, &phases)
                        ? cells_refined(&ball, e->parameter, e->request->digits, e->ctx, &why)
                        : NULL;
    ball_clear(&ball);
    model_clear(&phases);
    return cells ? cells : marched_cells(e, state, goal);
}

static json_t *enclose_shock(inquiry *e, const cert_method *method, const void *state) {
    located_shock shock;
    if (!e->record.piece || !shock_locate(&shock, state, &e->record, e->q, e->parameter)) {
        refuse_mass(e, method);
        return NULL;
    }
    json_t *cells = !shock.standing && shock.ball.orbit.lifetime > 0
                        ? travelling_cells(e, state, &shock.ball)
                        : located_refined(&shock, e->request->digits, e->ctx, &e->why);
    located_clear(&shock);
    if (!cells)
        return NULL;
    return json_pack("{so so* so}", "q", field_of_rational(e->q), "parameter",
                     e->parameter ? field_of_rational(e->parameter) : NULL, "cells", cells);
}

static bool on_end(void *user, const cert_method *method, void *state, const theorem *t,
                   fault *why) {
    inquiry *e = user;
    if (!fit_request(e, method))
        return false;
    if (e->ctx->progress)
        e->ctx->progress(e->ctx->user, "enclosing the cells", 0);
    json_t *found = encloses_shocks(method)
                        ? enclose_shock(e, method, state)
                        : solution_json(method, state, e->request->digits, &e->why);
    e->answer = found ? theorem_audit_json(t, NULL) : NULL;
    return json_object_update_new(e->answer, found) == 0 || fault_memory(why);
}

json_t *evaluate_file(bool *invalid, const char *path, const evaluation_request *request,
                      const audit_options *options, const context *ctx, fault *why) {
    inquiry e = {.request = request, .ctx = ctx};
    fmpq_init(e.q);
    fmpq_init(e.value);
    const audit_observer observer = {on_record, on_end, &e};
    audit_options watched = *options;
    watched.observer = &observer;
    bool ok = read_request(&e, why) && audit_file(&e.theorem, path, &watched, ctx, why);
    bool own_failure = !ok && e.why.kind != FAULT_NONE;
    if (own_failure)
        *why = e.why;
    *invalid = !ok && !own_failure && why->kind == FAULT_REFUSED;
    record_clear(&e.record);
    theorem_clear(&e.theorem);
    fmpq_clear(e.q);
    fmpq_clear(e.value);
    if (ok)
        return e.answer;
    json_decref(e.answer);
    return NULL;
}
