#include "trusted/proof/standing/family.h"

#include "trusted/base/decimal.h"
#include "trusted/scheme/hypotheses.h"

#include <math.h>

enum { PRECISION = 192, CENTRE_PRECISION = 256 };

/* The ball at one point of a piece, with no error and no gain yet. */
static void ball_at(system_ball *ball, const standing_setup *setup, const standing_piece *p,
                    const fmpq_t q, const fmpq_t mu) {
    system_ball_init(ball, &setup->model, p->J);
    fmpq_set(ball->q, q);
    fmpq_set(ball->mu, mu);
    fmpq_set(ball->alpha, setup->alpha);
    fmpq_set(ball->beta, setup->beta);
    slong size = layout_size(system_layout(&setup->model, p->J));
    slong across = p->axes[ALONG_MU].degree + 1;
    SCOPED(fmpq, t, s, power);
    SCOPED(arb, monomial, coefficient);
    axis_place_of(t, p->axes + ALONG_Q, q);
    axis_place_of(s, p->axes + ALONG_MU, mu);
    for (slong k = 0; k < standing_terms(p); k++) {
        fmpq_pow_si(power, t, k / across);
        arb_set_fmpq(monomial, power, CENTRE_PRECISION);
        fmpq_pow_si(power, s, k % across);
        arb_set_fmpq(coefficient, power, CENTRE_PRECISION);
        arb_mul(monomial, monomial, coefficient, CENTRE_PRECISION);
        for (slong i = 0; i < size; i++) {
            arb_set_d(coefficient, p->path[k * size + i]);
            arb_addmul(ball->centre + i, coefficient, monomial, CENTRE_PRECISION);
        }
    }
    for (slong i = 0; i < size; i++)
        arb_set_d(ball->radius + i, p->radius[i]);
}

static bool axis_holds(const standing_axis *a, const fmpq_t value) {
    return fmpq_cmp(a->lo, value) <= 0 && fmpq_cmp(value, a->hi) <= 0;
}

bool standing_locate(system_ball *ball, const standing_setup *setup, const standing_piece *p,
                     const standing_summary *summary, const fmpq_t q, const fmpq *parameter) {
    const fmpq *mu = setup->directions == 2 ? parameter : p->axes[ALONG_MU].lo;
    if (!mu || !axis_holds(p->axes + ALONG_Q, q) || !axis_holds(p->axes + ALONG_MU, mu))
        return false;
    ball_at(ball, setup, p, q, mu);
    ball->error = summary->error;
    ball->gain = summary->gain;
    return true;
}

/* Lemma 3: whether the shock of `left` or `right` lies in the other's ball. At the wrap, `right` is
 * first moved a cell to the right, which takes its x_j to x_{j-1} - [j = 0]/2. */
static bool glue(const system_ball *left, const system_ball *right, bool wrap) {
    /* Beyond these rows both centres are zero and both radii fall at one rate. */
    layout rows = system_layout(left->model, FLINT_MAX(left->J, right->J) + 2);
    const system_ball *balls[] = {left, right};
    bool fits[] = {true, true};
    SCOPED(arb, distance, part, near, far);
    for (slong i = 0; i < layout_size(rows); i++) {
        site row = layout_site(rows, i), moved = {0, row.component, row.j - wrap};
        system_ball_row(distance, near, left, row, PRECISION);
        system_ball_row(part, far, right, moved, PRECISION);
        arb_sub(distance, distance, part, PRECISION);
        arb_set_d(part, wrap && row.j == 0 && row.component == 0 ? 0.5 : 0);
        arb_add(distance, distance, part, PRECISION);
        arb_abs(distance, distance);
        /* |c - c'| + seam rho <= rho' */
        for (int inner = 0; inner < 2; inner++) {
            arb_set_d(part, balls[inner]->error);
            arb_mul(part, part, inner ? far : near, PRECISION);
            arb_add(part, part, distance, PRECISION);
            fits[inner] = fits[inner] && arb_le(part, inner ? near : far);
        }
    }
    return fits[0] || fits[1];
}

void standing_family_init(standing_family *f, const standing_setup *setup) {
    *f = (standing_family){.setup = setup,
                           .standing = {.problem = setup->model.problem, .frame = {0, 1}}};
    cover_init(&f->cover, &f->standing);
}

void standing_family_clear(standing_family *f) {
    if (!f->setup)
        return;
    cover_clear(&f->cover);
    system_ball_clear(&f->first);
    system_ball_clear(&f->last);
}

static void set_seam(system_ball *ball, const standing_setup *setup, const standing_piece *p,
                     const standing_summary *summary, int end) {
    const standing_axis *q = p->axes + ALONG_Q;
    system_ball_clear(ball);
    ball_at(ball, setup, p, end ? q->hi : q->lo, p->axes[ALONG_MU].lo);
    ball->error = summary->seam[end];
}

static bool refuse_seam(const char *where, fault *why) {
    return fault_refuse(why,
                        "the shocks do not glue at q = %s: they are not shown to be the same from "
                        "both sides, as when one mass has several. A claim that stays on one side, "
                        "with `q in [a, b]`, may hold",
                        where);
}

/* Glues a piece that the cover has just taken. */
static bool join(standing_family *f, const standing_piece *p, const standing_summary *summary,
                 bool opens, fault *why) {
    system_ball start = {0};
    set_seam(opens ? &f->first : &start, f->setup, p, summary, 0);
    bool glued = opens || glue(&f->last, &start, false);
    system_ball_clear(&start);
    if (!glued)
        return refuse_seam(decimal_of_rational(p->axes[ALONG_Q].lo).text, why);
    set_seam(&f->last, f->setup, p, summary, 1);
    bool wraps = f->cover.pieces == 0 && f->standing.problem->shock.claim == CLAIM_PROFILE;
    return !wraps || glue(&f->last, &f->first, true) ||
           refuse_seam("1, which is q = 0 moved one cell", why);
}

bool standing_family_add(standing_family *f, const standing_piece *p,
                         const standing_summary *summary, fault *why) {
    const standing_axis *q = p->axes + ALONG_Q, *mu = p->axes + ALONG_MU;
    bool opens = f->cover.pieces == 0;
    if (!cover_add(&f->cover, (rectangle){q->lo, q->hi, mu->lo, mu->hi}, NULL, why) ||
        (f->standing.problem->shock.claim != CLAIM_SAMPLES && !join(f, p, summary, opens, why)))
        return false;
    f->worst = (standing_summary){.sum = fmax(f->worst.sum, summary->sum),
                                  .z_lo = fmin(f->worst.z_lo, summary->z_lo),
                                  .z_hi = fmax(f->worst.z_hi, summary->z_hi),
                                  .segments = f->worst.segments + summary->segments};
    return true;
}

bool standing_check_sonic(const standing_setup *setup, const standing_summary *summary,
                          fault *why) {
    const system_model *m = &setup->model;
    if (!m->problem->shock.counts_sonic)
        return true;
    parameter_range range = source_parameter(m->problem->source);
    SCOPED(arb, middle, jump, u);
    SCOPED(arf, lo, hi);
    const graph *g = m->problem->graph;
    if (!constant_enclose(middle, g, m->middle[0], range.lo, range.hi, PRECISION, why) ||
        !constant_enclose(jump, g, m->jump[0], range.lo, range.hi, PRECISION, why))
        return false;
    /* u = middle + jump z */
    arf_set_d(lo, summary->z_lo);
    arf_set_d(hi, summary->z_hi);
    arb_set_interval_arf(u, lo, hi, PRECISION);
    arb_addmul(middle, jump, u, PRECISION);
    arb_get_interval_arf(lo, hi, middle, PRECISION);
    return hypotheses_check_sonic(m->problem, lo, hi, why);
}

bool standing_family_finish(proof_result *out, const standing_family *f, fault *why) {
    if (!cover_finish(&f->cover, why) || !standing_check_sonic(f->setup, &f->worst, why))
        return false;
    shock_claim claim = f->standing.problem->shock.claim;
    const char *word = claim == CLAIM_PROFILE ? "profile"
                       : claim == CLAIM_RANGE ? "partial-profile"
                                              : "shocks";
    result_set_claim(out, word, (slong)f->worst.segments);
    return true;
}
