/* What the names mean in a problem on the whole line. */
#include "trusted/lang/problem.h"

#include "trusted/lang/law.h"
#include "trusted/lang/stepping.h"

#include <stdlib.h>

/* The segment method writes a record for each sample, and more would not fit in a certificate. */
enum { MAX_SEGMENT_SAMPLES = 1000000 };

const char *const PROPERTY_WORDS[] = {"stable",          "trapping", "exists", "unstable",
                                      "linearly_stable", "best",     NULL};

static bool is_given(const source *s, const char *name) {
    return source_arity(s, name) >= 0;
}

/* Whether u_plus is, as it stands, a root of f(u) - f(u_minus). */
static bool is_conjugate(const shock_problem *sh, source *s) {
    graph *g = source_graph(s);
    if (sh->system.n > 1 || graph_get(g, sh->u_plus).op != OP_ROOT)
        return false;
    fault ignored;
    node unknown = graph_leaf(g, OP_UNKNOWN);
    node level = source_call(s, "f", &sh->u_minus, 1, &ignored);
    return graph_sub(g, source_call(s, "f", &unknown, 1, &ignored), level) ==
           graph_get(g, sh->u_plus).a;
}

static bool read_claim(shock_problem *sh, source *s, slong most_samples, fault *why) {
    if (is_given(s, "q") && is_given(s, "samples"))
        return source_blame(s, "samples", why, "both q and samples are defined: remove one");
    fmpq_one(sh->q_hi);
    const char *name = is_given(s, "q") ? "q" : "samples";
    if (!is_given(s, name))
        return true;
    if (source_is_used(s, name))
        return source_blame(s, name, why,
                            "%s sets which shocks are claimed, so no formula can use "
                            "it: rename it",
                            name);
    if (!is_given(s, "q")) {
        sh->claim = CLAIM_SAMPLES;
        return source_integer(&sh->samples, s, "samples", 1, most_samples, why);
    }
    if (!source_range(sh->q_lo, sh->q_hi, s, "q", why))
        return false;
    sh->claim = fmpq_equal(sh->q_lo, sh->q_hi) ? CLAIM_SINGLE : CLAIM_RANGE;
    return (fmpq_cmp_si(sh->q_lo, -1) >= 0 && fmpq_cmp_ui(sh->q_hi, 1) <= 0) ||
           source_blame(s, "q", why, "q must lie within [-1, 1]");
}

static bool read_above(fmpq_t out, source *s, const char *name, ulong bound, fault *why) {
    return source_rational(out, s, name, why) &&
           (fmpq_cmp_ui(out, bound) > 0 ||
            source_blame(s, name, why, "%s must be above %lu", name, bound));
}

/* A name that the formulas use, such as a viscosity alpha, is theirs and sets nothing else. */
static bool read_hints(shock_problem *sh, source *s, fault *why) {
    static const char *const names[] = {"alpha", "beta", "sigma", "J", "M"};
    bool set[5];
    for (int i = 0; i < 5; i++)
        set[i] = is_given(s, names[i]) && !source_is_used(s, names[i]);
    return (!set[0] || read_above(sh->alpha, s, "alpha", 1, why)) &&
           (!set[1] || read_above(sh->beta, s, "beta", 1, why)) &&
           (!set[2] || read_above(sh->sigma, s, "sigma", 0, why)) &&
           (!set[3] || source_integer(&sh->J, s, "J", 1, MAX_WINDOW, why)) &&
           (!set[4] || source_integer(&sh->M, s, "M", 1, MAX_SAMPLES, why));
}

static void note_constants(shock_problem *sh, source *s) {
    parameter_range range = source_parameter(s);
    sh->parameter = range.name;
    if (range.name) {
        fmpq_set(sh->parameter_lo, range.lo);
        fmpq_set(sh->parameter_hi, range.hi);
    }
    int points = source_sonic_points(&sh->sonic, s);
    sh->counts_sonic = points >= 0;
    sh->sonic_points = points > 0;
    sh->conjugate = is_conjugate(sh, s);
}

bool shock_read(problem *pr, const char *const *methods, fault *why) {
    shock_problem *sh = &pr->shock;
    source *s = pr->source;
    int method = 0;
    if (!source_word(&method, s, "method", methods, why) || !stepping_read(sh, s, why) ||
        !law_read(sh, s, why) || !law_read_flux(sh, s, why) || !law_read_transverse(sh, s, why))
        return false;
    int property = sh->system.n > 1 ? PROPERTY_LINEARLY_STABLE : PROPERTY_STABLE;
    if (source_sets(s, "property") && !source_choice(&property, s, "property", PROPERTY_WORDS, why))
        return false;
    pr->property = (shock_property)property;
    pr->method = methods[method];
    pr->names_method = method > 0;
    note_constants(sh, s);
    slong most_samples = method == 0 ? MAX_SEGMENT_SAMPLES : MAX_SAMPLES;
    return read_claim(sh, s, most_samples, why) && read_hints(sh, s, why);
}

unsigned problem_kinds(const problem *pr) {
    const shock_problem *sh = &pr->shock;
    if (pr->model != MODEL_SHOCK)
        return 0;
    SCOPED(fmpq, sum);
    tableau_time(sum, sh->tableau, sh->tableau->stages);
    return (sh->system.n > 1 ? KIND_SYSTEM : 0U) |
           (sh->stepping == STEP_BACKWARD_EULER ? KIND_BACKWARD_EULER : 0U) |
           (sh->stepping == STEP_SEMI_DISCRETE ? KIND_SEMI_DISCRETE : 0U) |
           (sh->system.wave_number != NO_NODE ? KIND_WAVE_NUMBER : 0U) |
           (fmpq_sgn(sh->q_lo) < 0 ? KIND_NEGATIVE_MASS : 0U) |
           (fmpq_is_one(sum) ? 0U : KIND_WEIGHT_SUM);
}

bool problem_within(const problem *pr, unsigned taken, const char *who, fault *why) {
    static const char *const kinds[] = {"a system",
                                        "backward Euler steps",
                                        "the semi-discrete flow",
                                        "a wave number",
                                        "a negative q",
                                        "Runge-Kutta weights that do not sum to exactly 1"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if ((problem_kinds(pr) & ~taken) >> i & 1)
            return fault_refuse(why, "%s does not cover %s", who, kinds[i]);
    return true;
}

static void each_rational(shock_problem *sh, void (*act)(fmpq *)) {
    fmpq *all[] = {sh->q_lo,  sh->q_hi, sh->parameter_lo, sh->parameter_hi,
                   sh->alpha, sh->beta, sh->sigma,        NULL};
    for (size_t i = 0; all[i]; i++)
        act(all[i]);
}

problem *problem_new(source *s, fault *why) {
    problem *pr = s ? calloc(1, sizeof *pr) : NULL;
    if (pr) {
        *pr = (problem){.source = s, .graph = source_graph(s)};
        each_rational(&pr->shock, fmpq_init);
    } else if (s) {
        (void)fault_memory(why);
        source_free(s);
    }
    return pr;
}

void problem_free(problem *pr) {
    if (!pr)
        return;
    each_rational(&pr->shock, fmpq_clear);
    tableau_free(pr->shock.own_tableau);
    source_free(pr->source);
    free(pr->canonical);
    free(pr->givens);
    free(pr->bounded);
    free(pr);
}
