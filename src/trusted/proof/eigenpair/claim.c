#include "trusted/proof/eigenpair/claim.h"

#include "trusted/json/fields.h"

#include <math.h>
#include <stdlib.h>

enum { END_DIGITS = 20 };

/* Keeps an end in the usual spelling, which must be exact. */
static bool end_decode(decimal *out, const json_t *end, fault *why) {
    SCOPED(fmpq, value, spelt);
    if (!field_rational(value, end, NULL, why))
        return false;
    char *usual = decimal_string_near(value, END_DIGITS);
    if (!usual)
        return fault_memory(why);
    snprintf(out->text, sizeof out->text, "%s", usual);
    free(usual);
    return (rational_parse(spelt, out->text) && fmpq_equal(spelt, value)) ||
           fault_refuse(why, "the eigenvalue's ends must be decimals of at most %d digits",
                        END_DIGITS);
}

static bool box_decode(decimal ends[4], const json_t *setup, fault *why) {
    const json_t *box = field_object(setup, "eigenvalue", why);
    if (!box || !fields_only(box, "re im", why))
        return false;
    for (size_t i = 0; i < 4; i++) {
        const json_t *pair = field_array(box, i / 2 ? "im" : "re", 2, 2, why);
        if (!pair || !end_decode(ends + i, json_array_get(pair, i % 2), why))
            return false;
    }
    return true;
}

bool eigen_claim_init(eigen_claim *c, const problem *pr, const json_t *setup, const context *ctx,
                      fault *why) {
    *c = (eigen_claim){.names_mass = pr->shock.claim == CLAIM_PROFILE, .growth = INFINITY};
    fmpq_init(c->mass);
    if (!standing_setup_init(&c->setup, pr, ctx, why))
        return false;
    standing_family_init(&c->family, &c->setup);
    if (c->names_mass && pr->shock.parameter)
        return fault_refuse(why, "an instability for a range of a constant needs a `q`");
    /* g needs no such check: by Lemma 1 the theorem covers every limit of its derivatives. */
    return system_has_slopes(&c->setup.model, FLUX_IN_Y, why) &&
           fields_only(setup, c->names_mass ? "alpha beta eigenvalue q" : "alpha beta eigenvalue",
                       why) &&
           standing_setup_decode(&c->setup, setup, why) && box_decode(c->ends, setup, why) &&
           (!c->names_mass || field_rational(c->mass, setup, "q", why));
}

void eigen_claim_clear(eigen_claim *c) {
    standing_family_clear(&c->family);
    standing_setup_clear(&c->setup);
    fmpq_clear(c->mass);
}

static bool box_holds(const decimal ends[4], const eigenvalue_box *found) {
    SCOPED(arf, exact);
    SCOPED(fmpq, end, claimed);
    bool holds = true;
    for (int i = 0; holds && i < 4; i++) {
        arf_set_d(exact, found->ends[i]);
        arf_get_fmpq(end, exact);
        holds = rational_parse(claimed, ends[i].text) &&
                (i % 2 ? fmpq_cmp(end, claimed) <= 0 : fmpq_cmp(end, claimed) >= 0);
    }
    return holds;
}

bool eigen_claim_add(eigen_claim *c, const standing_piece *p, const eigen_summary *summary,
                     fault *why) {
    const standing_axis *q = p->axes + ALONG_Q;
    if (!box_holds(c->ends, &summary->eigenvalue))
        return fault_refuse(why, "the eigenvalue is not shown to lie in the setup's box");
    c->growth = fmin(c->growth, summary->eigenvalue.growth);
    c->pieces++;
    if (!c->names_mass)
        return standing_family_add(&c->family, p, &summary->shock, why);
    if (!fmpq_equal(q->lo, c->mass) || !fmpq_equal(q->hi, c->mass))
        return fault_refuse(why, "the piece is not at the setup's mass");
    return standing_check_sonic(&c->setup, &summary->shock, why);
}

bool eigen_claim_finish(proof_result *out, const eigen_claim *c, bool slack, fault *why) {
    if (c->names_mass && c->pieces != 1)
        return fault_refuse(why, "a named mass needs just one piece");
    if (c->names_mass)
        result_set_claim(out, "shocks", 1);
    else if (!standing_family_finish(out, &c->family, why))
        return false;
    out->count = c->pieces;
    bounds_add(&out->bounds, "growth_min",
               decimal_of_double(slack ? c->growth * (1 - 1e-6) : c->growth, 4, ROUND_DOWN));
    return true;
}
