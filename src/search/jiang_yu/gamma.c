/* Finds the least bounds that bisection confirms with little work. */
#include "numerics/doubles.h"
#include "search/jiang_yu/plan.h"

#include <math.h>
#include <string.h>

static const double WORK = 0x1p22, LOOSE = 1e200, SLACK = 1 + 2e-6;

typedef struct {
    const engine *engine;
    const context *ctx;
    double where[BOX_MAX_VARIABLES];
} box_trial;

static box_verdict test(box_trial *t, const box_claim *claim, double work) {
    return search_running(t->ctx) ? box_test(t->where, claim, t->engine, work) : BOX_EXHAUSTED;
}

static bool holds(box_trial *t, const box_claim *claim, double work) {
    return test(t, claim, work) == BOX_HOLDS;
}

/* Close to the least value of *limit for which the claim is confirmed; LOOSE must do. */
static double least_limit(box_trial *t, const box_claim *claim, double *limit) {
    double lo = 1 / LOOSE, hi = LOOSE;
    for (int costly = 0; hi > lo * (costly < 3 ? SLACK : 1.1);) {
        *limit = sqrt(lo) * sqrt(hi);
        box_verdict verdict = test(t, claim, WORK);
        *(verdict == BOX_HOLDS ? &hi : &lo) = *limit;
        costly += verdict == BOX_EXHAUSTED;
    }
    *limit = LOOSE;
    return hi * SLACK;
}

/* Lowers each limit on its own, then raises them until they hold together. */
static bool tighten(box_trial *t, const box_claim *claim, double *const *limits, int count) {
    double least[3];
    for (int i = 0; i < count; i++)
        *limits[i] = LOOSE;
    if (!holds(t, claim, WORK))
        return false;
    for (int i = 0; i < count; i++)
        least[i] = least_limit(t, claim, limits[i]);
    for (int doublings = 0; doublings < 20; doublings++) {
        for (int i = 0; i < count; i++)
            *limits[i] = ldexp(least[i], doublings);
        if (holds(t, claim, 8 * WORK))
            return true;
    }
    return false;
}

/* Keeps the helper only if g has a call of it left, and its derivatives can be bounded. */
static void try_helper(jy_gamma *gamma, box_trial *t, const problem *pr, const char *name) {
    const int i = gamma->helper_count++;
    jy_helper *h = gamma->helpers + i;
    memcpy(h->name, name, strlen(name) + 1);
    jy_gamma_claims claims;
    fault ignored;
    if (!(jy_gamma_claims_init(&claims, gamma, pr, &ignored) &&
          tighten(t, claims.arguments + i, (double *[]){&h->reach}, 1) &&
          tighten(t, claims.helper + i, (double *[]){h->size, h->size + 1, h->size + 2}, 3)))
        gamma->helper_count--;
    jy_gamma_claims_clear(&claims);
}

static bool called_later(const call_site *sites, size_t i, size_t count) {
    for (size_t later = i + 1; later < count; later++)
        if (strcmp(sites[later].function, sites[i].function) == 0)
            return true;
    return false;
}

/* Tries each function with fewer arguments than g, callers before those they call. */
static void choose_helpers(jy_gamma *gamma, box_trial *t, const problem *pr) {
    size_t count = 0, now = 0;
    source_call_sites(&count, pr->source);
    gamma->helper_count = 0;
    for (size_t i = count; i-- > 0 && gamma->helper_count < JY_MAX_HELPERS;) {
        const call_site *sites = source_call_sites(&now, pr->source); /* trying adds to them */
        if (sites[i].count >= 2 && sites[i].count < 2 * pr->shock.p &&
            strlen(sites[i].function) < JY_NAME_SIZE && !called_later(sites, i, count))
            try_helper(gamma, t, pr, sites[i].function);
    }
}

/* With the helpers that `gamma` has. Gives up at once unless Gamma2 comes out below `rival`. */
static bool bound_flux(jy_gamma *gamma, box_trial *t, const problem *pr, double rival, fault *why) {
    jy_gamma_claims claims;
    gamma->gamma1 = LOOSE;
    gamma->gamma2 = rival;
    bool ok = jy_gamma_claims_init(&claims, gamma, pr, why);
    if (ok && !(holds(t, &claims.flux, WORK) &&
                tighten(t, &claims.flux, (double *[]){&gamma->gamma1, &gamma->gamma2}, 2))) {
        ok = fault_refuse(
            why,
            "g must be twice differentiable for all states in [%s, %s], but no "
            "bound Gamma2 was found: g may be undefined, or have a pole, a jump or a tiny epsilon, "
            "near g",
            about(gamma->lo, 4).text, about(gamma->hi, 4).text);
        for (int l = 0; l < 2 * pr->shock.p; l++)
            fault_append(why, "%s%s", l ? ", " : "(", about(t->where[l], 4).text);
        fault_append(why, ")");
    }
    jy_gamma_claims_clear(&claims);
    return ok;
}

bool jy_find_gamma(jy_gamma *gamma, const problem *pr, const engine *e, const context *ctx,
                   fault *why) {
    box_trial t = {.engine = e, .ctx = ctx};
    jy_gamma plain = {.lo = gamma->lo, .hi = gamma->hi};
    choose_helpers(gamma, &t, pr);
    fault ignored;
    bool helped = gamma->helper_count > 0 && bound_flux(gamma, &t, pr, LOOSE, &ignored);
    if (!bound_flux(&plain, &t, pr, helped ? gamma->gamma2 : LOOSE, helped ? &ignored : why))
        return helped;
    *gamma = plain;
    return true;
}
