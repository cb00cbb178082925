#include "trusted/proof/segments/conclusion.h"

#include "trusted/proof/line/stated.h"
#include "trusted/scheme/hypotheses.h"

#include <math.h>
#include <string.h>

bool piece_summarise(piece_summary *out, const segment_setup *setup, const piece *p,
                     const piece_bounds *bounds, fault *why) {
    *out = (piece_summary){.seam = {bounds->seam[0], bounds->seam[1]},
                           .error = bounds->error,
                           .gain = bounds->gain,
                           .sum = bounds->sum};
    memcpy(out->sums, bounds->sums, sizeof out->sums);
    return piece_measure(&out->stated, setup, p, bounds, why);
}

slong claimed_phases(const model *m) {
    return m->problem->shock.claim == CLAIM_PROFILE ? m->frame.phases : 1;
}

static bool axis_holds(const axis *a, const fmpq_t value) {
    return fmpq_cmp(a->lo, value) <= 0 && fmpq_cmp(value, a->hi) <= 0;
}

bool piece_locate(shock_ball *ball, const segment_setup *setup, const piece *p,
                  const piece_summary *summary, const fmpq_t q, const fmpq *parameter) {
    bool ranged = setup->directions == 2, found = false;
    if (ranged && !(parameter && axis_holds(&p->mu, parameter)))
        return false;
    SCOPED(fmpq, base);
    slong phases = claimed_phases(&setup->model);
    for (slong phase = 0; !found && phase < phases; phase++) {
        /* base = q - phase/phases */
        fmpq_set_si(base, phase, (ulong)phases);
        fmpq_sub(base, q, base);
        if ((found = axis_holds(&p->q, base))) {
            piece_ball(ball, setup, p, base, ranged ? parameter : p->mu.lo);
            ball->phase = phase;
            ball->error = summary->error;
            ball->gain = summary->gain;
        }
    }
    return found;
}

void conclusion_init(conclusion *c, const segment_setup *setup) {
    *c = (conclusion){.setup = setup,
                      .worst = {.basin = INFINITY, .u_lo = INFINITY, .u_hi = -INFINITY}};
    cover_init(&c->cover, &setup->model);
}

void conclusion_clear(conclusion *c) {
    if (c->setup)
        cover_clear(&c->cover);
}

bool conclusion_add(conclusion *c, const piece *p, const piece_summary *summary, fault *why) {
    if (!piece_cover(&c->cover, c->setup, p, summary->seam, why))
        return false;
    /* A bound of the union is the worst of the pieces' bounds. */
    const stated_bounds *s = &summary->stated;
    c->worst = (stated_bounds){.rate = fmax(c->worst.rate, s->rate),
                               .basin = fmin(c->worst.basin, s->basin),
                               .lipschitz = fmax(c->worst.lipschitz, s->lipschitz),
                               .u_lo = fmin(c->worst.u_lo, s->u_lo),
                               .u_hi = fmax(c->worst.u_hi, s->u_hi)};
    c->sum = fmax(c->sum, summary->sum);
    c->segments += axis_segments(&p->q) * axis_segments(&p->mu);
    return true;
}

static bool states_have_no_other_sonic_point(const conclusion *c, fault *why) {
    SCOPED(arf, lo, hi);
    arf_set_d(lo, c->worst.u_lo);
    arf_set_d(hi, c->worst.u_hi);
    return hypotheses_check_sonic(c->setup->model.problem, lo, hi, why);
}

bool conclusion_finish(proof_result *out, const conclusion *c, bool slack, fault *why) {
    if (!cover_finish(&c->cover, why) || !states_have_no_other_sonic_point(c, why))
        return false;
    shock_claim claim = c->setup->model.problem->shock.claim;
    bool continuous = claim == CLAIM_PROFILE || claim == CLAIM_RANGE;
    const char *word = claim == CLAIM_PROFILE ? "profile"
                       : continuous           ? "partial-profile"
                                              : "shocks";
    result_set_claim(out, word, c->segments);
    double share = slack ? 0.02 : 0;
    double rate = c->worst.rate + share * (1 - c->worst.rate);
    if (c->view && !euler_view_rate(&rate, c->view, why))
        return false;
    bounds_add(&out->bounds, "contraction_max",
               c->view ? below_one(rate, 0) : below_one(c->worst.rate, share));
    bounds_add(&out->bounds, "radius_min",
               decimal_of_double(c->worst.basin * (1 - share), 3, ROUND_DOWN));
    bounds_add(&out->bounds, "inequality_max", below_one(c->sum, share));
    if (continuous)
        bounds_add(&out->bounds, "lipschitz_max",
                   decimal_of_double(c->worst.lipschitz * (1 + share), 3, ROUND_UP));
    return true;
}
