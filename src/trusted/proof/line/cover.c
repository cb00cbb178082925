#include "trusted/proof/line/cover.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/line/glue.h"

static const shock_problem *claim_of(const cover *c) {
    return &c->model->problem->shock;
}

void cover_last_q(fmpq_t q, const model *m) {
    const shock_problem *shock = &m->problem->shock;
    if (shock->claim == CLAIM_PROFILE)
        fmpq_set_si(q, 1, (ulong)m->frame.phases);
    else if (shock->claim == CLAIM_SAMPLES)
        fmpq_one(q);
    else
        fmpq_set(q, shock->q_hi);
}

void cover_init(cover *c, const model *m) {
    *c = (cover){.model = m};
    fmpq_init(c->mu_lo);
    fmpq_init(c->mu_hi);
    fmpq_init(c->q);
    if (claim_of(c)->parameter)
        fmpq_set(c->mu_hi, claim_of(c)->parameter_lo);
}

void cover_clear(cover *c) {
    ball_clear(&c->first);
    ball_clear(&c->last);
    fmpq_clear(c->mu_lo);
    fmpq_clear(c->mu_hi);
    fmpq_clear(c->q);
}

static bool expect(const char *name, const fmpq_t found, const fmpq_t due, fault *why) {
    return fmpq_equal(found, due) ||
           fault_refuse(why, "the pieces leave a gap or overlap: one has %s = %s where %s is due",
                        name, decimal_of_rational(found).text, decimal_of_rational(due).text);
}

/* Whether the piece starts where the last one ended, and stays within the claim. */
static bool is_next(const cover *c, rectangle r, const fmpq_t last_q, fault *why) {
    const shock_problem *shock = claim_of(c);
    const char *name = shock->parameter ? shock->parameter : "parameter";
    if (c->complete || fmpq_cmp(r.q_hi, last_q) > 0 ||
        (shock->parameter ? fmpq_cmp(r.mu_hi, shock->parameter_hi) > 0 : !fmpq_is_zero(r.mu_hi)))
        return fault_refuse(why, "a piece lies beyond the claim");
    /* A new strip starts where the last one ended, and its pieces share its range of mu. */
    if (!expect(name, r.mu_lo, c->pieces > 0 ? c->mu_lo : c->mu_hi, why) ||
        (c->pieces > 0 && !expect(name, r.mu_hi, c->mu_hi, why)))
        return false;
    if (shock->claim != CLAIM_SAMPLES)
        return expect("q", r.q_lo, c->pieces > 0 ? c->q : shock->q_lo, why);
    /* Piece n of a strip is the point q = n/samples. */
    SCOPED(fmpq, sample);
    fmpq_set_si(sample, c->pieces, (ulong)shock->samples);
    return expect("q", r.q_lo, sample, why) && expect("q", r.q_hi, sample, why);
}

static void swap_balls(shock_ball *a, shock_ball *b) {
    shock_ball kept = *a;
    *a = *b;
    *b = kept;
}

/* Lemma 3 where the piece meets the one before it and, if it `closes` a profile, at the wrap. */
static bool join(cover *c, shock_ball *ends, bool closes, fault *why) {
    shock_claim claim = claim_of(c)->claim;
    if (c->pieces == 0)
        swap_balls(&c->first, ends);
    else if (claim != CLAIM_SAMPLES && !balls_glue(&c->last, ends, 0))
        return fault_refuse(why,
                            "the pieces that meet at q = %s do not glue: their shocks there "
                            "are not shown to be the same, as when one mass has several. A "
                            "claim on one side, with `q in [a, b]`, may hold",
                            decimal_of_rational(c->q).text);
    swap_balls(&c->last, ends + 1);
    if (closes && claim == CLAIM_PROFILE && !balls_glue(&c->last, &c->first, 1))
        return fault_refuse(why,
                            "the shock at q = 1 does not glue to the shifted shock at q = 0, so "
                            "the shocks are not shown to join into one profile, as when one mass "
                            "has several. A claim on less, such as `q in [0.1, 0.9]`, may hold");
    return true;
}

bool cover_add(cover *c, rectangle r, shock_ball *ends, fault *why) {
    const shock_problem *shock = claim_of(c);
    SCOPED(fmpq, last_q);
    cover_last_q(last_q, c->model);
    bool closes = fmpq_equal(r.q_hi, last_q);
    bool ok = is_next(c, r, last_q, why) && (!ends || join(c, ends, closes, why));
    if (ok) {
        fmpq_set(c->mu_lo, r.mu_lo);
        fmpq_set(c->mu_hi, r.mu_hi);
        fmpq_set(c->q, r.q_hi);
        c->pieces = closes ? 0 : c->pieces + 1;
        c->complete = closes && (!shock->parameter || fmpq_equal(r.mu_hi, shock->parameter_hi));
    }
    if (ends) {
        ball_clear(ends);
        ball_clear(ends + 1);
    }
    return ok;
}

bool cover_finish(const cover *c, fault *why) {
    if (c->pieces > 0)
        return fault_refuse(why, "the pieces stop at q = %s", decimal_of_rational(c->q).text);
    return c->complete || fault_refuse(why, "the pieces do not cover the claim");
}
