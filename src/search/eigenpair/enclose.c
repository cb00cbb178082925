#include "search/eigenpair/enclose.h"

#include "search/findings.h"
#include "search/standing/encode.h"
#include "system/json.h"
#include "trusted/proof/eigenpair/pinned.h"

enum { CUTS = 48, MAX_ROUNDS = 8, MAX_ATTEMPTS = 3, MAX_PIECES = 400, WIDE = 1000 /* cells */ };
enum { QUICK_ROWS = 150, THOROUGH_ROWS = 330 }; /* of a dense matrix */

#define TOO_WIDE "the mode decays too slowly. Try a case further from the threshold"

typedef struct {
    eigen_hunt *hunt;
    const standing_piece *piece;
    linear_flow flow;
    float_flow middle;
    eigen_witness pair;
    eigenvalue_box box;
    int attempts;
    fault refusal; /* about the first mode that grows */
} attempt;

static json_t *pair_encode(const eigen_witness *w, slong n) {
    table_shape lanes = {w->parts * n, 2 * w->J + 1, 2 * w->J + 1, 1};
    return json_pack("{sI so so sI sI so sI sI sI so so so so}", "parts", (json_int_t)w->parts,
                     "nu", field_of_dyadics(w->nu, w->parts, 1), "spread",
                     field_of_dyadics(&w->spread, 1, 1), "cell", (json_int_t)w->pin.j, "component",
                     (json_int_t)w->pin.component, "kappa", field_of_dyadics(&w->kappa, 1, 1), "J",
                     (json_int_t)w->J, "reach", (json_int_t)w->reach, "cuts", (json_int_t)w->cuts,
                     "weight", field_of_rational(w->weight), "radius",
                     field_of_table(w->radius, (table_shape){n, 1, 1, 1}), "mode",
                     field_of_table(w->mode, lanes), "drift", field_of_table(w->drift, lanes));
}

/* Finds a reach and a spread with which the mode passes, with slack for other arithmetic. */
static bool close_pair(attempt *a, fault *why) {
    eigen_witness *w = &a->pair;
    const standing_setup *setup = &a->hunt->plan->setup;
    slong longest = FLINT_MIN(MAX_INVERSE_REACH, 6 * w->reach + 2 * a->flow.K + 60);
    w->spread = 1e-8 * a->middle.speed; /* often enough, which saves a round */
    for (int round = 0, growths = 0; round < MAX_ROUNDS;) {
        inverse_bounds found;
        double error = INFINITY;
        if (!pinned_bound(&found, &error, &a->flow, w, setup->ctx, why))
            return false;
        if (found.left > 0.3 || found.right > 0.9) {
            if (w->reach == longest || ++growths > MAX_ROUNDS)
                return fault_refuse(why, "it is multiple, or not clear of the far field's "
                                         "spectrum. Try a smaller lambda");
            w->reach = FLINT_MIN(longest, w->reach * 3 / 2 + 2);
            continue;
        }
        if (found.sum > 0.95)
            break;
        double needed = eigen_spread_needed(w, a->flow.n, error);
        bool enough = 1.2 * needed <= w->spread;
        /* The term in the spread's square has taken over, and only gets worse. */
        if (!isfinite(needed) || (round > 1 && needed > w->spread))
            break;
        /* A smaller spread only lowers what is needed. Slack is cheap where all is sharp. */
        double slack = w->cuts == 1 && (enough || (round == 0 && w->J <= WIDE)) ? 8 : 1.6;
        w->spread =
            fmin(round_to_grain(slack * needed, needed / 16), enough ? w->spread : INFINITY);
        if (!eigen_step(&a->box, setup->model.problem, a->piece, w, why))
            return false;
        if (enough)
            return true;
        round++;
    }
    if (w->J > WIDE)
        return fault_refuse(why, TOO_WIDE);
    return fault_refuse(why, "the slopes of g are not known well enough on the shock, as on a kink "
                             "whose sides differ much. Try another q, or a smooth flux");
}

static void note_growth(attempt *a, const char *obstacle) {
    if (a->hunt->saw_growth)
        return;
    a->hunt->saw_growth = true;
    fault_write(&a->refusal, FAULT_REFUSED,
                "a mode seems to grow by %s %s (in floating point, unproved), but its eigenvalue "
                "could not be enclosed: %.1000s",
                about(growth_of(&a->middle, CMPLX(a->pair.nu[0], a->pair.nu[1])), 3).text,
                a->middle.stepping == STEP_SEMI_DISCRETE ? "of itself in unit time"
                                                         : "of itself a step",
                obstacle);
}

static bool try_guess(bool *proved, attempt *a, double complex guess, slong half, fault *why) {
    mode_kind kind;
    double accuracy = standing_terms(a->piece) > 1 ? 1e-9 : 2e-15;
    if (!mode_refine(&a->pair, &kind, &a->middle, guess, 2 * half + 16, accuracy, why))
        return false;
    a->hunt->saw_waves |= kind == MODE_SPREAD;
    if (kind == MODE_TOO_WIDE)
        note_growth(a, TOO_WIDE);
    if (kind != MODE_FOUND)
        return true;
    a->attempts++;
    if ((*proved = close_pair(a, why)) || why->kind != FAULT_REFUSED)
        return *proved;
    note_growth(a, why->message);
    return true;
}

/* The cells that hold the shock itself, and a margin. */
static slong core_of(const attempt *a) {
    const standing_piece *p = a->piece;
    slong width = 2 * p->J + 1, core = 0;
    for (slong i = 0; i < a->flow.n * width; i++)
        if (fabs(p->path[i]) > 3e-3 * a->hunt->plan->unit[i / width])
            core = FLINT_MAX(core, FLINT_ABS(i % width - p->J));
    return core + 2 * a->flow.p + 6;
}

static bool hunt_modes(attempt *a, fault *why) {
    eigen_hunt *h = a->hunt;
    bool proved = false;
    slong core = core_of(a);
    if (h->pieces > 0 && !try_guess(&proved, a, h->nu, core, why))
        return false;
    /* On a stretch, a mode that does not close asks for a shorter piece, not for another mode. */
    int most = standing_terms(a->piece) > 1 ? 1 : MAX_ATTEMPTS;
    for (int pass = 0; pass <= h->thorough && !proved && !h->saw_growth; pass++) {
        double complex guesses[MAX_GUESSES];
        int count = 0;
        slong half = FLINT_MIN(pass ? 3 * core : core,
                               (pass ? THOROUGH_ROWS : QUICK_ROWS) / (2 * a->flow.n));
        if (!modes_guess(guesses, &count, &a->middle, half, why))
            return false;
        for (int i = 0; i < count && !proved && a->attempts < most; i++)
            if (!try_guess(&proved, a, guesses[i], half, why))
                return false;
    }
    if (!proved && h->saw_growth) {
        *why = a->refusal;
    } else if (!proved) {
        fault_write(why, FAULT_REFUSED, NO_GROWING_MODE);
        why->findings = FINDING_NO_MODE;
    }
    return proved;
}

static void note_proof(const attempt *a) {
    eigen_hunt *h = a->hunt;
    for (int i = 0; i < 4; i++)
        h->ends[i] = h->pieces ? (i % 2 ? fmax : fmin)(h->ends[i], a->box.ends[i]) : a->box.ends[i];
    h->nu = CMPLX(a->pair.nu[0], a->pair.nu[1]);
    h->pieces++;
}

bool eigen_amend(json_t **record, const standing_piece *p, void *user, fault *why) {
    attempt a = {.hunt = user, .piece = p};
    const standing_plan *plan = a.hunt->plan;
    if (a.hunt->pieces >= MAX_PIECES + plan->samples)
        return fault_refuse(why, "the claim needs more than %d eigenpairs. Try a shorter range",
                            MAX_PIECES);
    standing_summary shock;
    eigen_witness_init(&a.pair);
    a.pair.cuts = standing_terms(p) > 1 ? CUTS : 1;
    a.hunt->saw_growth = a.hunt->saw_waves = false;
    bool ok = standing_check(&shock, &plan->setup, p, why) &&
              flow_init(&a.flow, &plan->setup, p, shock.error, a.pair.cuts, why) &&
              float_flow_init(&a.middle, &a.flow, &plan->setup, plan->size, why) &&
              hunt_modes(&a, why);
    if (ok) {
        note_proof(&a);
        *record = json_pack("{so so}", "shock", *record, "pair", pair_encode(&a.pair, a.flow.n));
    }
    eigen_witness_clear(&a.pair);
    float_flow_clear(&a.middle);
    flow_clear(&a.flow);
    return ok;
}
