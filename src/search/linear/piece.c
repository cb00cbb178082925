#include "search/linear/piece.h"

#include "numerics/doubles.h"
#include "search/findings.h"
#include "search/linear/blocks.h"
#include "search/linear/estimate.h"
#include "search/linear/norm.h"
#include "system/json.h"

enum { STEPS = 20000, TAIL_TRIALS = 3, STEP_TRIALS = 3 };

static const double TAIL_TOLERANCE = 1e-2, FINE_TOLERANCE = 1e-5;

static const double UNCERTAIN = 1e-5; /* in a guess of the growth */

static double value_at(const standing_piece *p, int axis, double place) {
    SCOPED(fmpq, value);
    axis_value(value, p->axes + axis, place);
    return fmpq_get_d(value);
}

/* The refusal for a piece that was last tried with `w`. */
static void explain_stuck(fault *why, linear_work *w, const stuck_point *stuck) {
    const standing_piece *p = &w->piece->shock;
    const char *name = w->setup->shock->model.problem->shock.parameter;
    decimal q = about(value_at(p, ALONG_Q, stuck->point.lo[ALONG_Q]), 6);
    decimal mu = about(value_at(p, ALONG_MU, stuck->point.lo[ALONG_MU]), 6);
    w->share = 0;
    if (!estimate_enclose(w, &stuck->point, 1, why))
        return;
    double growth = estimate_growth(w, 300);
    fault_write(why, FAULT_REFUSED, "at q = %s", q.text);
    if (name)
        fault_append(why, " and %s = %s", name, mu.text);
    if (growth > 1 + UNCERTAIN) {
        fault_append(why, " the shock looks unstable: ");
        if (fmpq_is_zero(w->piece->norm.euler))
            fault_append(why, "a linearised step multiplies some perturbation by about %s",
                         about(growth, 3 - (int)log10(growth - 1)).text);
        else
            fault_append(why, "some perturbation of the linearised scheme grows");
        fault_append(why,
                     " (in floating point; not proved). To prove that, try --set "
                     "property=unstable --set q=%s",
                     q.text);
        if (name)
            fault_append(why, " --set %s=%s", name, mu.text);
        why->findings |= FINDING_UNSTABLE_MASS;
        return;
    }
    static const char *const causes[] = {
        [STUCK_UNDAMPED] = "the linearised step damps too slowly for the proof, if at all",
        [STUCK_TAILS] = "the linearised step is not enclosed tightly enough along the tails",
        [STUCK_BALL] = "the linearised step is not enclosed tightly enough for its damping",
        [STUCK_IRREGULAR] = "the linearised step changes too abruptly, as on a strong kink of g",
        [STUCK_COSTLY] = "the proof of linear stability has become too long"};
    fault_append(why, " %s", causes[stuck->cause]);
    if (growth <= 1 + UNCERTAIN)
        fault_append(why,
                     ": it multiplies its slowest mode by about %s (in floating point; not "
                     "proved)",
                     about(growth, 5).text);
    fault_append(why, ". Try a narrower claim, or --set property=exists");
}

/* The choices that are left for one piece. */
typedef struct {
    far_fields fields;
    norm_wishes wishes;
    int tail_trials, step_trials;
    double *shrink;
} trials;

/* Changes what the failure points to. False if nothing is left to try on this ball. */
static bool retune(trials *t, const stuck_point *stuck) {
    const problem *pr = t->fields.model->problem;
    if (stuck->cause == STUCK_BALL && t->shrink) {
        *t->shrink = stuck->excess;
        return false;
    }
    if (stuck->cause == STUCK_TAILS && t->tail_trials++ < TAIL_TRIALS) {
        t->wishes.tolerance /= 3 * stuck->excess;
        return true;
    }
    if (stuck->cause == STUCK_TAILS && t->shrink) {
        *t->shrink = 30;
        return false;
    }
    if (stuck->cause != STUCK_UNDAMPED && stuck->cause != STUCK_IRREGULAR)
        return false;
    /* Wide tails distort the step, and the guess of its growth. */
    bool distorted = t->wishes.tolerance > FINE_TOLERANCE;
    t->wishes.tolerance = fmin(t->wishes.tolerance, FINE_TOLERANCE);
    if (distorted && t->wishes.euler == 0)
        return true;
    /* The shock's core may need a shorter step than the far field does, or milder weights. */
    if (t->wishes.euler == 0 || ++t->step_trials >= STEP_TRIALS) {
        t->wishes.boldness /= 3;
        return t->wishes.boldness > 0.2;
    }
    t->wishes.euler /= 2;
    if (pr->shock.stepping == STEP_EXPLICIT &&
        (t->step_trials == STEP_TRIALS - 1 || !norm_implies_own_step(pr, t->wishes.euler)))
        t->wishes.euler = 0;
    return true;
}

/* The value of "blocks", with p->norm to match. */
static json_t *search_piece(double *shrink, linear_piece *p, const linear_setup *setup,
                            fault *why) {
    trials t = {.wishes = {0, TAIL_TOLERANCE, 1}, .shrink = shrink};
    if (!far_fields_find(&t.fields, &setup->shock->model, value_at(&p->shock, ALONG_MU, 0),
                         setup->shock->ctx, why))
        return NULL;
    t.wishes.euler = norm_choose_step(&t.fields, setup->shock);
    json_t *blocks = NULL;
    for (bool again = true; again && norm_choose(p, setup, &t.fields, t.wishes, why);) {
        linear_work w;
        stuck_point stuck = {0};
        bool refused = linear_work_init(&w, setup, p, 1, why) &&
                       !(blocks = blocks_search(&stuck, &w, p, shrink, why)) &&
                       why->kind == FAULT_REFUSED;
        again = refused && retune(&t, &stuck);
        if (refused && !again && !(shrink && *shrink > 1))
            explain_stuck(why, &w, &stuck);
        linear_work_clear(&w);
    }
    return blocks;
}

json_t *linear_record(double *shrink, const linear_setup *setup, json_t *shock, fault *why) {
    linear_piece p = {.steps = STEPS};
    linear_norm_init(&p.norm);
    json_t *record = NULL, *blocks = NULL;
    if (standing_piece_decode(&p.shock, setup->shock, shock, why) &&
        (blocks = search_piece(shrink, &p, setup, why))) {
        record = norm_encode(json_pack("{s:O}", "shock", shock), &p.norm, setup->shock->model.n);
        record = object_with(object_with(record, "steps", json_integer(p.steps)), "blocks", blocks);
        (void)(record || fault_memory(why));
    }
    linear_piece_clear(&p);
    return record;
}
