#include "trusted/proof/segments/cover.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/segments/glue.h"

static const shock_problem *claim_of(const cover *c) {
    return &c->setup->model.problem->shock;
}

void cover_last_q(fmpq_t q, const model *m) {
    const shock_problem *shock = &m->problem->shock;
    if (shock->claim == CLAIM_PROFILE)
        fmpq_set_si(q, 1, (ulong)m->phases);
    else if (shock->claim == CLAIM_SAMPLES)
        fmpq_one(q);
    else
        fmpq_set(q, shock->q_hi);
}

void cover_init(cover *c, const segment_setup *setup) {
    *c = (cover){.setup = setup};
    fmpq_init(c->mu_lo);
    fmpq_init(c->mu_hi);
    if (claim_of(c)->parameter)
        fmpq_set(c->mu_hi, claim_of(c)->parameter_lo);
}

static void close_band(cover *c) {
    if (c->pieces > 0) {
        ball_clear(&c->first);
        ball_clear(&c->last);
    }
    c->pieces = 0;
}

void cover_clear(cover *c) {
    close_band(c);
    fmpq_clear(c->mu_lo);
    fmpq_clear(c->mu_hi);
}

static bool expect(const char *name, const fmpq_t found, const fmpq_t due, fault *why) {
    return fmpq_equal(found, due) ||
           fault_refuse(why, "the pieces leave a gap or overlap: one has %s = %s where %s is due",
                        name, decimal_of_rational(found).text, decimal_of_rational(due).text);
}

/* Whether the piece starts where the last one ended, and stays within the claim. */
static bool is_next(const cover *c, const piece *p, const fmpq_t last_q, fault *why) {
    const shock_problem *shock = claim_of(c);
    const char *name = shock->parameter ? shock->parameter : "parameter";
    if (c->complete || fmpq_cmp(p->q.hi, last_q) > 0 ||
        (shock->parameter ? fmpq_cmp(p->mu.hi, shock->parameter_hi) > 0 : !fmpq_is_zero(p->mu.hi)))
        return fault_refuse(why, "a piece lies beyond the claim");
    if (!expect(name, p->mu.lo, c->pieces > 0 ? c->mu_lo : c->mu_hi, why) ||
        (c->pieces > 0 && !expect(name, p->mu.hi, c->mu_hi, why)))
        return false;
    if (shock->claim != CLAIM_SAMPLES)
        return expect("q", p->q.lo, c->pieces > 0 ? c->last.q : shock->q_lo, why);
    fmpq_t sample;
    fmpq_init(sample);
    fmpq_set_si(sample, c->pieces, (ulong)shock->samples);
    bool ok = expect("q", p->q.lo, sample, why) && expect("q", p->q.hi, sample, why);
    fmpq_clear(sample);
    return ok;
}

static void end_ball(shock_ball *ball, const cover *c, const piece *p, const double seam[2],
                     int end) {
    piece_ball(ball, c->setup, p, end ? p->q.hi : p->q.lo, p->mu.lo);
    ball->error = seam[end];
}

static bool append(cover *c, const piece *p, const double seam[2], fault *why) {
    bool glued = true;
    if (c->pieces++ == 0) {
        fmpq_set(c->mu_lo, p->mu.lo);
        fmpq_set(c->mu_hi, p->mu.hi);
        end_ball(&c->first, c, p, seam, 0);
    } else {
        shock_ball start;
        end_ball(&start, c, p, seam, 0);
        glued = claim_of(c)->claim == CLAIM_SAMPLES || balls_glue(&c->last, &start, 0);
        ball_clear(&start);
        ball_clear(&c->last);
    }
    end_ball(&c->last, c, p, seam, 1);
    return glued || fault_refuse(why,
                                 "the pieces that meet at q = %s do not glue: their shocks there "
                                 "are not shown to be the same, as when one mass has several. A "
                                 "claim on one side, with `q in [a, b]`, may hold",
                                 decimal_of_rational(p->q.lo).text);
}

static bool finish_band(cover *c, fault *why) {
    const shock_problem *shock = claim_of(c);
    if (shock->claim == CLAIM_PROFILE && !balls_glue(&c->last, &c->first, 1))
        return fault_refuse(why,
                            "the shock at q = 1 does not glue to the shifted shock at q = 0, so "
                            "the shocks are not shown to join into one profile, as when one mass "
                            "has several. A claim on less, such as `q in [0.1, 0.9]`, may hold");
    close_band(c);
    c->complete = !shock->parameter || fmpq_equal(c->mu_hi, shock->parameter_hi);
    return true;
}

bool cover_add(cover *c, const piece *p, const double seam[2], fault *why) {
    fmpq_t last_q;
    fmpq_init(last_q);
    cover_last_q(last_q, &c->setup->model);
    bool ok = is_next(c, p, last_q, why) && append(c, p, seam, why) &&
              (!fmpq_equal(p->q.hi, last_q) || finish_band(c, why));
    fmpq_clear(last_q);
    return ok;
}

bool cover_finish(const cover *c, fault *why) {
    if (c->pieces > 0)
        return fault_refuse(why, "the pieces stop at q = %s", decimal_of_rational(c->last.q).text);
    return c->complete || fault_refuse(why, "the pieces do not cover the claim");
}
