#include "search/segments/points.h"

#include "numerics/doubles.h"
#include "numerics/generator/deep.h"
#include "numerics/generator/polish.h"
#include "numerics/generator/tails.h"
#include "search/diagnosis/diagnosis.h"
#include "search/segments/encode.h"
#include "search/segments/tile.h"

#include <stdlib.h>

enum { SHRINKINGS = 5, MOST_TILES = 4096, LAYER_BITS = 52 };

/* Below this scale, exponents leave the format. */
static const double FINEST = 1e-80;
/* The first radii as a share of the tail, the factor for each later try, and the candidate's error
 * as a share of the radii. */
static const double FIRST_SHARE = 1e-4, SHRINKING = 1e-2, ACCURACY = 1e-6;

bool points_apply(const segment_plan *plan) {
    shock_claim claim = plan->setup.model.problem->shock.claim;
    return plan->deep && !plan_has_range(plan) && (claim == CLAIM_SINGLE || claim == CLAIM_SAMPLES);
}

/* Where large terms cancel in g, only a narrower ball keeps its enclosed slopes narrow. */
static double first_share(const segment_plan *plan) {
    return fmin(FIRST_SHARE, 1e-2 / plan->excess);
}

/* The least share of the tail that the candidate's error may have to be. */
static double finest_share(const segment_plan *plan) {
    return first_share(plan) * pow(SHRINKING, SHRINKINGS - 1) * ACCURACY;
}

static slong point_count(const segment_plan *plan) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    return shock->claim == CLAIM_SAMPLES ? shock->samples + 1 : 1;
}

bool points_plan(segment_plan *plan, fault *why) {
    if (plan->scale < FINEST)
        return fault_refuse(why,
                            "near an end state the slopes of g change on a scale of about %s of "
                            "the jump, and a certificate resolves only %s. Try a larger epsilon: "
                            "for WENO and states near 1, 1e-150 will do",
                            about(plan->scale, 1).text, about(FINEST, 1).text);
    /* The tail falls to the scale, and must then fall below radii that fall too. */
    double decay = log(fmin(plan->decay, 8)), weight = log(fmax(plan->alpha, plan->beta));
    double beyond = -log(finest_share(plan)) / fmax(decay - weight, decay / 4);
    double cells = 8 - log(plan->scale) / decay + beyond;
    if (!(cells < MAX_WINDOW / 8.0))
        return fault_refuse(why, "the shock's tails decay too slowly for so small an epsilon. Try "
                                 "a larger epsilon, or a stronger shock");
    plan->J = FLINT_MAX((slong)cells, plan->setup.model.problem->shock.J);
    slong bits = (slong)(-log2(plan->scale * finest_share(plan)) + beyond * weight / log(2));
    plan->arb = engine_arb(FLINT_MIN((bits + 96) / 64 * 64, 1024));
    plan->engine = &plan->arb;
    plan->tiles = (size_t)FLINT_MIN(point_count(plan), MOST_TILES);
    plan->cost = 4e3 * (double)point_count(plan) * (double)plan_size(plan) *
                 (double)program_length(plan->setup.slopes);
    return (plan->outcomes = calloc(plan->tiles, sizeof(tile_outcome))) || fault_memory(why);
}

typedef struct {
    const segment_plan *plan;
    generator *generator;
    double *x, *size; /* the shock in doubles, and about how large its tail is in each row */
    arb_ptr exact;
    piece piece;
} point_search;

static bool find_shock(point_search *s, fault *why) {
    double q = fmpq_get_d(s->piece.q.lo);
    if (!settle_or_diagnose(s->x, s->generator, q, DIAGNOSE_FULLY, why))
        return false;
    for (size_t i = 0; i < s->generator->size; i++)
        arb_set_d(s->exact + i, s->x[i]);
    deep_measure(s->size, plan_layout(s->plan), s->x, s->plan->scale);
    return generator_polish(s->exact, s->generator, s->piece.q.lo, NULL,
                            s->plan->arb.precision - 32, why);
}

/* The largest r for which r / w_j is nowhere above the tail. */
static double tail_radius(const point_search *s) {
    double radius = 1;
    for (slong n = 0; n < (slong)plan_size(s->plan); n++)
        radius =
            fmin(radius, s->size[n] / plan_decay(s->plan, layout_site(plan_layout(s->plan), n).j));
    return radius;
}

/* The window outside which the shock is negligible against the radii r / w_j. */
static slong choose_window(const point_search *s, double radius) {
    const segment_plan *plan = s->plan;
    slong J = 2, given = plan->setup.model.problem->shock.J;
    for (slong n = 0; n < (slong)plan_size(plan); n++) {
        slong j = layout_site(plan_layout(plan), n).j;
        if (fabs(middle_of(s->exact + n)) > ACCURACY * radius * plan_decay(plan, j))
            J = FLINT_MAX(J, FLINT_ABS(j));
    }
    return given ? given : J;
}

/* Writes `value` into row n of the path and its layers, down to a multiple of 2^lowest. */
static void store_value(piece *p, slong size, slong n, const arf_t value, slong lowest) {
    SCOPED(arf, rest, part);
    arf_set(rest, value);
    for (slong layer = 0; layer <= p->layers && !arf_is_zero(rest); layer++) {
        slong bits = FLINT_MIN(arf_abs_bound_lt_2exp_si(rest) - lowest, LAYER_BITS);
        if (bits < 2)
            return;
        arf_set_round(part, rest, bits, ARF_RND_DOWN);
        p->path[layer * size + n] = arf_get_d(part, ARF_RND_NEAR);
        arf_sub(rest, rest, part, ARF_PREC_EXACT, ARF_RND_DOWN);
    }
}

static bool fill_piece(point_search *s, double radius, fault *why) {
    const segment_plan *plan = s->plan;
    piece *p = &s->piece;
    p->J = choose_window(s, radius);
    p->layers = FLINT_MIN((slong)(-log2(ACCURACY * radius) + 8) / LAYER_BITS, MAX_LAYERS);
    p->steps = MAX_STEPS;
    if (!piece_allocate(p, &plan->setup.model, why))
        return false;
    layout rows = model_layout(&plan->setup.model, p->J);
    for (slong n = 0; n < layout_size(rows); n++) {
        site row = layout_site(rows, n);
        double wanted = radius * plan_decay(plan, row.j), unit = ldexp(1, ilogb(wanted) - 7);
        p->radius[n] = ceil(wanted / unit) * unit;
        slong lowest = ilogb(ACCURACY * wanted);
        if (lowest < -MAX_EXPONENT)
            return fault_refuse(why, "the ball around the shock is too small for a certificate. "
                                     "Try a larger epsilon");
        store_value(p, layout_size(rows), n,
                    arb_midref(s->exact + layout_index(plan_layout(plan), row)), lowest);
    }
    return true;
}

/* Shrinks the ball until the slopes vary little enough in it. */
static bool close_piece(point_search *s, fault *why) {
    const segment_plan *plan = s->plan;
    double next_radius = first_share(plan) * tail_radius(s);
    for (int n = 0; n < SHRINKINGS; n++) {
        double radius = next_radius;
        next_radius *= SHRINKING;
        piece_bounds bounds;
        if (!fill_piece(s, radius, why))
            return false;
        if (piece_check(&bounds, &plan->setup, &s->piece, plan->engine, NULL, plan->ctx, why)) {
            s->piece.steps = FLINT_MAX(bounds.steps, 2);
            if (bounds.error <= 0.5 && bounds.sum < 0.95)
                return true;
            (void)fault_refuse(why, "the scheme contracts towards the shock, but by too thin a "
                                    "margin for a certificate");
        }
        if (why->kind != FAULT_REFUSED)
            return false;
    }
    fault_append(why, ". Try another q, or a larger epsilon");
    return false;
}

static bool search_point(json_t *records, point_search *s, slong index, fault *why) {
    const segment_plan *plan = s->plan;
    const shock_problem *shock = &plan->setup.model.problem->shock;
    piece *p = &s->piece;
    fmpq_set(p->q.lo, plan->q_lo);
    if (shock->claim == CLAIM_SAMPLES)
        fmpq_set_si(p->q.lo, index, (ulong)shock->samples);
    fmpq_set(p->q.hi, p->q.lo);
    if (find_shock(s, why) && close_piece(s, why))
        return json_array_append_new(records, piece_encode(p, &plan->setup)) == 0 ||
               fault_memory(why);
    if (why->kind == FAULT_REFUSED)
        piece_blame(why, &plan->setup, p, 0, 0);
    return false;
}

bool points_search(json_t *records, segment_plan *plan, size_t tile, fault *why) {
    size_t size = plan_size(plan);
    point_search s = {.plan = plan, .exact = _arb_vec_init((slong)size)};
    piece_init(&s.piece);
    s.x = calloc(2 * size, sizeof(double));
    s.size = s.x ? s.x + size : NULL;
    bool ok = (s.x || fault_memory(why)) &&
              (s.generator = generator_new(&plan->setup.model, plan->J, plan->ctx, why));
    slong all = point_count(plan), tiles = (slong)plan->tiles;
    for (slong i = all * (slong)tile / tiles; ok && i < all * ((slong)tile + 1) / tiles; i++) {
        ok = !plan->lost || fault_refuse(why, "another part of the claim fails");
        if (ok && !(ok = search_point(records, &s, i, why)) && search_running(plan->ctx)) {
            plan->outcomes[tile].refusal = *why;
            plan->lost = true;
        }
    }
    generator_free(s.generator);
    piece_clear(&s.piece);
    _arb_vec_clear(s.exact, (slong)size);
    free(s.x);
    return ok;
}
