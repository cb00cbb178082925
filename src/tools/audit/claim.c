#include "tools/audit/claim.h"

#include "search/properties.h"
#include "trusted/cert/problems.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

/* Equal for equal expressions, in whichever graph. */
typedef struct {
    unsigned char bytes[32];
} fingerprint;

enum { FORMULAS = 5 * MAX_COMPONENTS + 2 };

static void fingerprint_node(fingerprint *all, const graph *g, node n) {
    graph_node at = graph_get(g, n);
    const node operands[] = {at.a, at.b, at.c};
    fingerprint parts[4] = {0};
    for (int i = 0; i < 3; i++)
        if (operands[i] != NO_NODE)
            parts[i] = all[operands[i]];
    bool commutes = at.op == OP_ADD || at.op == OP_MUL || at.op == OP_MIN || at.op == OP_MAX;
    if (commutes && memcmp(parts, parts + 1, sizeof *parts) > 0) {
        parts[0] = all[at.b];
        parts[1] = all[at.a];
    }
    if (at.op == OP_RATIONAL) {
        char *value = fmpq_get_str(NULL, 10, graph_value(g, n));
        crypto_generichash(parts[3].bytes, sizeof *parts, (unsigned char *)value, strlen(value),
                           NULL, 0);
        flint_free(value);
    }
    const int32_t label[4] = {(int32_t)at.op, at.op == OP_RATIONAL ? 0 : at.index};
    crypto_generichash(all[n].bytes, sizeof *all, (unsigned char *)parts, sizeof parts,
                       (const unsigned char *)label, sizeof label);
}

static bool fingerprint_formulas(fingerprint out[FORMULAS], const problem *pr) {
    const shock_problem *s = &pr->shock;
    const shock_system *law = &s->system;
    size_t size = graph_size(pr->graph);
    fingerprint *all = calloc(size, sizeof *all);
    if (!all)
        return false;
    for (size_t n = 0; n < size; n++)
        fingerprint_node(all, pr->graph, (node)n);
    bool planar = law->wave_number != NO_NODE;
    *out++ = all[s->lambda];
    *out++ = planar ? all[law->wave_number] : (fingerprint){0};
    for (int c = 0; c < law->n; c++) {
        *out++ = all[law->f[c]];
        *out++ = all[law->g[c]];
        *out++ = all[law->u_minus[c]];
        *out++ = all[law->u_plus[c]];
        *out++ = planar ? all[law->g_transverse[c]] : (fingerprint){0};
    }
    free(all);
    return true;
}

static bool same_settings(const shock_problem *a, const shock_problem *b) {
    return a->p == b->p && a->system.n == b->system.n && a->time == b->time &&
           tableau_equal(a->tableau, b->tableau) && a->claim == b->claim &&
           a->samples == b->samples && a->conjugate == b->conjugate &&
           a->counts_sonic == b->counts_sonic && a->sonic_points == b->sonic_points &&
           fmpq_equal(a->q_lo, b->q_lo) && fmpq_equal(a->q_hi, b->q_hi) &&
           !a->parameter == !b->parameter && fmpq_equal(a->parameter_lo, b->parameter_lo) &&
           fmpq_equal(a->parameter_hi, b->parameter_hi) && fmpq_equal(a->alpha, b->alpha) &&
           fmpq_equal(a->beta, b->beta) && fmpq_equal(a->sigma, b->sigma) && a->J == b->J &&
           a->M == b->M;
}

static bool same_shock(const problem *a, const problem *b) {
    fingerprint first[FORMULAS] = {0}, second[FORMULAS] = {0};
    return a->model == MODEL_SHOCK && b->model == MODEL_SHOCK &&
           (a->property == b->property || problem_asks_best(b)) &&
           a->names_method == b->names_method &&
           (!a->names_method || !strcmp(a->method, b->method)) &&
           same_settings(&a->shock, &b->shock) && fingerprint_formulas(first, a) &&
           fingerprint_formulas(second, b) && !memcmp(first, second, sizeof first);
}

static void quote_line(fault *why, const char *owner, const char *line) {
    if (*line)
        fault_append(why, "%s has `%.*s`", owner, (int)FLINT_MIN(strcspn(line, "\n"), 200), line);
    else
        fault_append(why, "%s has nothing more", owner);
}

/* `a` is the text that was found, and `b` that of the wanted problem. */
static bool texts_match(const char *a, const char *b, const problem *wanted, fault *why) {
    if (!strcmp(a, b))
        return true;
    /* The checker may have rewritten its copy of g. */
    problem *written = problem_parse_canonical(a, why);
    bool same = written && same_shock(written, wanted);
    problem_free(written);
    if (same)
        return true;
    size_t start = 0;
    for (size_t i = 0; a[i] == b[i]; i++)
        if (a[i] == '\n')
            start = i + 1;
    fault_write(why, FAULT_REFUSED, "it is about another problem: ");
    quote_line(why, "it", a + start);
    quote_line(why, " where the given problem", b + start);
    return false;
}

bool claim_matches(const problem *found, const problem *wanted, fault *why) {
    if (!problem_asks_best(wanted) || !problem_may_claim(found, found->property))
        return texts_match(found->canonical, wanted->canonical, wanted, why);
    char *claimed = canonical_claiming(found, PROPERTY_BEST);
    bool same = claimed ? texts_match(claimed, wanted->canonical, wanted, why) : fault_memory(why);
    free(claimed);
    return same;
}
