/* The search for `property = unstable`. The setup states the eigenvalue, so the plan does all. */
#include "search/method.h"

#include "numerics/progress.h"
#include "search/eigenpair/enclose.h"
#include "search/findings.h"
#include "search/standing/encode.h"
#include "system/json.h"

/* The masses to try if the problem names none. A sharp shock's instability can be confined to the
 * neighbourhood of q = 1/2. */
static const struct {
    slong numerator;
    ulong denominator;
} MASSES[] = {{1, 4},    {3, 4},    {1, 10}, {2, 5},      {3, 5},       {9, 10}, {0, 1},
              {49, 100}, {51, 100}, {1, 2},  {499, 1000}, {501, 1000},  {1, 3},  {2, 3},
              {9, 20},   {11, 20},  {1, 6},  {5, 6},      {4999, 10000}};
enum { MASS_COUNT = sizeof MASSES / sizeof *MASSES };

typedef struct {
    standing_plan plan;
    eigen_hunt hunt;
    json_t *records;
    fmpq_t mass;
} eigen_search;

static bool cover(eigen_search *s, fault *why) {
    for (size_t i = 0; i < s->plan.tiles; i++) {
        search_progress(s->plan.setup.ctx, "searching", (double)i / (double)s->plan.tiles);
        if (!standing_tile(s->records, &s->plan, i, why))
            return false;
    }
    return true;
}

static bool found_no_mode(const fault *why) {
    return why->kind == FAULT_REFUSED && why->findings & FINDING_NO_MODE;
}

static bool advise(const eigen_search *s, fault *why) {
    const system_model *m = &s->plan.setup.model;
    if (s->hunt.saw_waves)
        fault_append(why, " that decays away from the shock (in floating point, unproved). Waves "
                          "of the far field seem to grow, which is no eigenvalue. Try --set "
                          "property=exists, whose statement decides the far field");
    else if (m->transverse)
        fault_append(why, ": the shock looks stable to this wave number (in floating point, "
                          "unproved). Try another q or a stronger shock, or --set property=exists");
    else
        fault_append(why,
                     ": the shock looks stable (in floating point, unproved). Try --set "
                     "property=%s",
                     m->n > 1 ? "linearly_stable" : "stable");
    return false;
}

/* The plan is at the first mass, unless `planned` is false and `why` says so. */
static bool try_masses(eigen_search *s, bool planned, fault *why) {
    fault telling = {0};
    int quiet = 0;
    bool grew = false;
    for (int i = 0; i < MASS_COUNT; i++) {
        fmpq_set_si(s->mass, MASSES[i].numerator, MASSES[i].denominator);
        s->hunt.saw_growth = false;
        s->hunt.thorough = i == 0;
        if ((i == 0 ? planned : standing_plan_move(&s->plan, s->mass, why)) && cover(s, why))
            return true;
        if (why->kind != FAULT_REFUSED || !context_continue(s->plan.setup.ctx, why))
            return false;
        quiet += found_no_mode(why);
        if (i == 0 || (s->hunt.saw_growth && !grew))
            telling = *why;
        grew |= s->hunt.saw_growth;
    }
    *why = telling;
    if (grew || quiet == 0)
        return false;
    fault_write(why, FAULT_REFUSED, "at each of %d masses between 0 and 1, %s", quiet,
                NO_GROWING_MODE);
    return advise(s, why);
}

static bool search(eigen_search *s, const problem *pr, const context *ctx, fault *why) {
    bool picks = pr->shock.claim == CLAIM_PROFILE;
    if (picks && pr->shock.parameter)
        return fault_refuse(why, "an instability for a range of a constant needs a mass: try --set "
                                 "q=1/4");
    bool stretch = pr->shock.parameter || pr->shock.claim == CLAIM_RANGE;
    standing_wishes wishes = {.largest_radius = stretch ? 1e-7 : 1e-8,
                              .sharp = true,
                              .mass = picks ? s->mass : NULL,
                              .amend = eigen_amend,
                              .user = &s->hunt};
    s->hunt = (eigen_hunt){.plan = &s->plan, .thorough = !stretch};
    fmpq_set_si(s->mass, MASSES[0].numerator, MASSES[0].denominator);
    bool planned = standing_plan_init(&s->plan, pr, wishes, ctx, why);
    if (picks && s->plan.starts)
        return try_masses(s, planned, why);
    return planned && (cover(s, why) || (found_no_mode(why) && advise(s, why)));
}

/* Both ends rounded outwards, to a digit or two within the box's width. */
static json_t *ends_encode(const double ends[2]) {
    double size = fmax(fabs(ends[0]), fabs(ends[1])), width = ends[1] - ends[0];
    double digits = size > 0 ? fmax(3, fmin(log10(size / width) + 3, 16)) : 1, room = width / 64;
    return json_pack("[ss]", decimal_of_double(ends[0] - room, (int)digits, ROUND_DOWN).text,
                     decimal_of_double(ends[1] + room, (int)digits, ROUND_UP).text);
}

static json_t *setup_encode(const eigen_search *s) {
    json_t *setup = standing_setup_encode(&s->plan.setup);
    if (s->plan.wishes.mass)
        setup = object_with(setup, "q", field_of_rational(s->mass));
    return object_with(
        setup, "eigenvalue",
        json_pack("{so so}", "re", ends_encode(s->hunt.ends), "im", ends_encode(s->hunt.ends + 2)));
}

/* The plan is the array of records. */
static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    eigen_search s = {.records = json_array()};
    fmpq_init(s.mass);
    bool ok = s.records ? search(&s, pr, ctx, why) : fault_memory(why);
    ok = ok && ((*setup = setup_encode(&s)) || fault_memory(why));
    *tiles = 1;
    standing_plan_clear(&s.plan);
    fmpq_clear(s.mass);
    if (!ok)
        json_decref(s.records);
    return ok ? s.records : NULL;
}

static void end(void *plan) {
    json_decref(plan);
}

static bool tile(json_t *records, void *plan, size_t index, fault *why) {
    (void)index;
    return json_array_extend(records, plan) == 0 || fault_memory(why);
}

const search_method eigenpair_search = {
    .name = "eigenpair", .plan = make_plan, .end = end, .tile = tile};
