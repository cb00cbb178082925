/* What the names in a problem file mean. */
#include "trusted/lang/problem.h"

#include "trusted/lang/bounded.h"

#include <stdlib.h>
#include <string.h>

/* The segment method writes a record for each sample, and more would not fit in a certificate. */
enum { MAX_SEGMENT_SAMPLES = 1000000 };

static const char *const MODELS[] = {"shock", "duct", "p_system", "airfoil", NULL};
static const char *const METHODS[] = {"segments", "jiang_yu", NULL};
static const char *const TIMES[] = {"euler", "ssprk2", "ssprk3", "rk4", NULL};
static const char *const SHOCK_NAMES[] = {
    "lambda",  "u_minus", "u_plus", "scheme", "epsilon", "max_speed", "time",  "method",
    "samples", "alpha",   "beta",   "sigma",  "model",   "steps",     "cells", "u0",
    "f",       "g",       "q",      "J",      "M",       NULL};

static bool is_given(const source *s, const char *name) {
    return source_arity(s, name) >= 0;
}

/* A setting at its default leaves no trace in the canonical text. */
static bool read_word(int *out, source *s, const char *name, const char *const *words, fault *why) {
    if (!source_word(out, s, name, words, why))
        return false;
    if (!*out)
        source_drop(s, name);
    return true;
}

/* Of two definitions that exclude each other, a setting displaces the file's. */
static bool choose_one(source *s, const char *a, const char *b, fault *why) {
    if (!is_given(s, a) || !is_given(s, b))
        return true;
    if (source_is_setting(s, a) == source_is_setting(s, b))
        return source_blame(s, b, why, "both %s and %s are defined: remove one", a, b);
    source_drop(s, source_is_setting(s, a) ? b : a);
    return true;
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
           (sh->lambda = source_constant(s, "lambda", why)) != NO_NODE;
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
    if (!choose_one(s, "q", "samples", why))
        return false;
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

static bool read_shock(problem *pr, fault *why) {
    shock_problem *sh = &pr->shock;
    source *s = pr->source;
    /* A sweep over schemes may carry constants that only some of them take. */
    bool swept = source_is_setting(s, "scheme");
    int method = 0, time = 0;
    node inputs[2 * MAX_HALF_STENCIL];
    if (!read_word(&method, s, "method", METHODS, why) ||
        !read_word(&time, s, "time", TIMES, why) || !choose_one(s, "scheme", "g", why) ||
        !source_expand(s, "scheme", "schemes", why) || !read_law(sh, s, why) ||
        !read_flux(sh, inputs, s, why))
        return false;
    pr->method = METHODS[method];
    sh->time = (time_method)time;
    sh->tableau = tableau_of(sh->time);
    note_constants(sh, s);
    slong most_samples = method == 0 ? MAX_SEGMENT_SAMPLES : MAX_SAMPLES;
    return read_claim(sh, s, most_samples, why) && read_hints(sh, s, why) &&
           source_tolerate(s, "u0", why) && source_tolerate(s, "steps", why) &&
           source_tolerate(s, "cells", why) &&
           (!swept ||
            (source_tolerate(s, "epsilon", why) && source_tolerate(s, "max_speed", why))) &&
           source_check_used(s, SHOCK_NAMES, why) && graph_ok(pr->graph, why);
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
    const char *name = source_identify(s, sh->g, inputs, 2 * sh->p, false);
    if (name || !(counted || is_quadratic(source_graph(s), sh->f)))
        return name;
    name = source_identify(s, sh->g, inputs, 2 * sh->p, true);
    node sonic = NO_NODE;
    return counted || source_sonic_points(&sonic, s) == 1 ? name : NULL;
}

/* Marks as used the constants that tune a catalogue scheme. */
static void read_tunables(source *s) {
    fault ignored;
    source_constant(s, "epsilon", &ignored);
    source_constant(s, "max_speed", &ignored);
}

/* Names the scheme from the canonical text alone, in a graph that is then thrown away. */
static bool name_scheme(problem *pr, const char *name, fault *why) {
    shock_problem *sh = &pr->shock, copy = {0};
    node inputs[2 * MAX_HALF_STENCIL];
    source *s = source_parse(name, pr->canonical, strlen(pr->canonical), NULL, 0, why);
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

static bool read_model(problem *pr, fault *why) {
    int model = 0;
    if (!read_word(&model, pr->source, "model", MODELS, why))
        return false;
    pr->model = (problem_model)model;
    static bool (*const readers[])(problem *, fault *) = {read_shock, duct_read, p_system_read,
                                                          airfoil_read};
    return readers[model](pr, why);
}

static void each_rational(shock_problem *sh, void (*act)(fmpq *)) {
    fmpq *all[] = {sh->q_lo,  sh->q_hi, sh->parameter_lo, sh->parameter_hi,
                   sh->alpha, sh->beta, sh->sigma,        NULL};
    for (size_t i = 0; all[i]; i++)
        act(all[i]);
}

problem *problem_parse(const char *name, const char *bytes, size_t length,
                       const char *const *settings, size_t setting_count, fault *why) {
    problem *pr = calloc(1, sizeof *pr);
    if (!pr) {
        (void)fault_memory(why);
        return NULL;
    }
    each_rational(&pr->shock, fmpq_init);
    pr->source = source_parse(name, bytes, length, settings, setting_count, why);
    pr->graph = pr->source ? source_graph(pr->source) : NULL;
    if (pr->source && read_model(pr, why) &&
        ((pr->canonical = source_canonical(pr->source)) || fault_memory(why)) &&
        (pr->model == MODEL_SHOCK ? name_scheme(pr, name, why) : bounded_note_givens(pr, why)))
        return pr;
    problem_free(pr);
    return NULL;
}

problem *problem_parse_canonical(const char *canonical, fault *why) {
    problem *pr = problem_parse("problem", canonical, strlen(canonical), NULL, 0, why);
    if (pr && !strcmp(pr->canonical, canonical))
        return pr;
    if (pr)
        fault_write(why, FAULT_REFUSED,
                    "the problem is not in canonical form: it must spell out "
                    "every formula, and name no catalogue scheme");
    else if (why->kind == FAULT_INPUT)
        why->kind = FAULT_REFUSED;
    problem_free(pr);
    return NULL;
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
