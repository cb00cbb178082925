/* What the names mean in a problem on the whole line. */
#include "trusted/lang/problem.h"

#include "trusted/lang/catalogue.h"

#include <stdlib.h>

/* The segment method writes a record for each sample, and more would not fit in a certificate. */
enum { MAX_SEGMENT_SAMPLES = 1000000 };

const char *const TIME_WORDS[] = {"euler",          "ssprk2",        "ssprk3", "rk4",
                                  "backward_euler", "semi_discrete", NULL};
const char *const PROPERTY_WORDS[] = {"stable",          "trapping", "exists", "unstable",
                                      "linearly_stable", "best",     NULL};

static bool is_given(const source *s, const char *name) {
    return source_arity(s, name) >= 0;
}

static bool read_flux(shock_problem *sh, node *inputs, source *s, fault *why) {
    int width = source_arity(s, "g");
    if (width < 0 && source_call(s, "scheme", NULL, 0, why) == NO_NODE) {
        fault_append(why, "; name a scheme, as in `scheme = lax_wendroff`, or define g(a, b)");
        return false;
    }
    if (width > 2 * MAX_HALF_STENCIL)
        return source_blame(s, "g", why, "the stencil is too large: the limit is %d arguments",
                            2 * MAX_HALF_STENCIL);
    if (width < 2 || width % 2)
        return source_blame(s, "g", why,
                            "g needs an even number of arguments, as many on each "
                            "side of the cell edge; it need not use them all");
    sh->p = width / 2;
    for (int i = 0; i < width; i++)
        inputs[i] = graph_input(source_graph(s), i);
    sh->g = source_call(s, "g", inputs, width, why);
    return sh->g != NO_NODE;
}

static bool read_law(shock_problem *sh, source *s, fault *why) {
    node u = graph_input(source_graph(s), 0);
    return (sh->f = source_call(s, "f", &u, 1, why)) != NO_NODE &&
           (sh->u_minus = source_constant(s, "u_minus", why)) != NO_NODE &&
           (sh->u_plus = source_constant(s, "u_plus", why)) != NO_NODE &&
           (sh->lambda = sh->stepping == STEP_SEMI_DISCRETE
                             ? graph_fraction(source_graph(s), 1, 1)
                             : source_constant(s, "lambda", why)) != NO_NODE;
}

/* Whether u_plus is, as it stands, a root of f(u) - f(u_minus). */
static bool is_conjugate(const shock_problem *sh, source *s) {
    graph *g = source_graph(s);
    if (graph_get(g, sh->u_plus).op != OP_ROOT)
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
    return (fmpq_sgn(sh->q_lo) >= 0 && fmpq_cmp_ui(sh->q_hi, 1) <= 0) ||
           source_blame(s, "q", why, "q must lie within [0, 1]");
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
    int method = 0, time = 0, property = PROPERTY_STABLE;
    node inputs[2 * MAX_HALF_STENCIL];
    if (!source_word(&method, s, "method", methods, why) ||
        !source_word(&time, s, "time", TIME_WORDS, why))
        return false;
    sh->time = (time_method)time;
    sh->stepping = time == TIME_BACKWARD_EULER  ? STEP_BACKWARD_EULER
                   : time == TIME_SEMI_DISCRETE ? STEP_SEMI_DISCRETE
                                                : STEP_EXPLICIT;
    sh->tableau = tableau_of(sh->stepping == STEP_EXPLICIT ? sh->time : TIME_EULER);
    if (!read_law(sh, s, why) || !read_flux(sh, inputs, s, why) ||
        (source_sets(s, "property") && !source_word(&property, s, "property", PROPERTY_WORDS, why)))
        return false;
    sh->system =
        (shock_system){1, {sh->f}, {sh->g}, {sh->u_minus}, {sh->u_plus}, .wave_number = NO_NODE};
    pr->property = (shock_property)property;
    pr->method = methods[method];
    pr->names_method = method > 0;
    note_constants(sh, s);
    slong most_samples = method == 0 ? MAX_SEGMENT_SAMPLES : MAX_SAMPLES;
    return read_claim(sh, s, most_samples, why) && read_hints(sh, s, why);
}

/* Whether f is one quadratic on all states: no kink or jump joins several. */
static bool is_quadratic(graph *g, node f) {
    size_t count = 0;
    node *parts = graph_reach(&count, g, f, USES_INPUT);
    bool whole = parts && !(graph_get(g, f).uses & USES_KINK);
    for (size_t i = 0; whole && i < count; i++)
        whole = graph_get(g, parts[i]).op != OP_IF;
    free(parts);
    node u = graph_input(g, 0);
    node bend = whole ? graph_strict_derivative(g, graph_strict_derivative(g, f, u), u) : NO_NODE;
    return bend != NO_NODE && !(graph_get(g, bend).uses & USES_INPUT);
}

/* An upwind formula knows only of a sonic point between the end states, and is the scheme of its
 * name only on states with no other. Either the checker counts them, or f has just that one. */
static const char *identify(const shock_problem *sh, source *s, const node *inputs, bool counted) {
    const char *name = catalogue_identify(s, sh->g, inputs, 2 * sh->p, false);
    if (name || !(counted || is_quadratic(source_graph(s), sh->f)))
        return name;
    name = catalogue_identify(s, sh->g, inputs, 2 * sh->p, true);
    node sonic = NO_NODE;
    return counted || source_sonic_points(&sonic, s) == 1 ? name : NULL;
}

/* Marks as used the constants that tune a catalogue scheme. */
static void read_tunables(source *s) {
    fault ignored;
    source_constant(s, "epsilon", &ignored);
    source_constant(s, "max_speed", &ignored);
}

/* From the canonical text alone, in a graph that is then thrown away. */
bool shock_note_givens(problem *pr, const char *name, fault *why) {
    shock_problem *sh = &pr->shock, copy = {.stepping = sh->stepping};
    node inputs[2 * MAX_HALF_STENCIL];
    source *s = source_parse(name, pr->canonical, why);
    if (!s || !read_law(&copy, s, why)) {
        source_free(s);
        return false;
    }
    read_tunables(s);
    char *without_g = source_canonical(s);
    bool ok = read_flux(&copy, inputs, s, why);
    char *with_g = source_canonical(s);
    if (ok)
        sh->scheme = identify(&copy, s, inputs, sh->counts_sonic);
    pr->givens = sh->scheme ? without_g : with_g;
    free(sh->scheme ? with_g : without_g);
    source_free(s);
    return ok && (pr->givens || fault_memory(why));
}

unsigned problem_kinds(const problem *pr) {
    const shock_problem *sh = &pr->shock;
    if (pr->model != MODEL_SHOCK)
        return 0;
    return (sh->system.n > 1 ? KIND_SYSTEM : 0U) |
           (sh->stepping == STEP_BACKWARD_EULER ? KIND_BACKWARD_EULER : 0U) |
           (sh->stepping == STEP_SEMI_DISCRETE ? KIND_SEMI_DISCRETE : 0U) |
           (sh->system.wave_number != NO_NODE ? KIND_WAVE_NUMBER : 0U) |
           (fmpq_sgn(sh->q_lo) < 0 ? KIND_NEGATIVE_MASS : 0U);
}

bool problem_within(const problem *pr, unsigned taken, const char *who, fault *why) {
    static const char *const kinds[] = {"a system", "backward Euler steps",
                                        "the semi-discrete flow", "a wave number", "a negative q"};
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
    source_free(pr->source);
    free(pr->canonical);
    free(pr->givens);
    free(pr->bounded);
    free(pr);
}
