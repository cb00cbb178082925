#include "trusted/lang/stepping.h"

#include "trusted/base/decimal.h"
#include "trusted/lang/catalogue.h"
#include "trusted/lang/translate.h"

#include <string.h>

const char *const TIME_WORDS[] = {"euler",
                                  "ssprk2",
                                  "ssprk3",
                                  "rk4",
                                  "backward_euler",
                                  "semi_discrete",
                                  "midpoint",
                                  "ssprk43",
                                  "ssprk104",
                                  "carpenter_kennedy",
                                  NULL};

static value read_constant(source *s, const char *name, fault *why) {
    return translate_definition(s, names_require(s, name, 0, USED, why), NULL, why);
}

static bool check_shape(const source *s, value a, value b, fault *why) {
    int stages = value_length(s, a);
    if (value_rank(s, a) != 2)
        return source_blame(s, "butcher_a", why,
                            "the tableau butcher_a must be a list of rows, as in [[0, 0], [1, 0]]");
    if (stages > MAX_STAGES)
        return source_blame(s, "butcher_a", why, "the tableau is too large: the limit is %d stages",
                            MAX_STAGES);
    for (int i = 0; i < stages; i++)
        if (value_length(s, value_item(s, a, i)) != stages)
            return source_blame(s, "butcher_a", why,
                                "the tableau is ragged: butcher_a has %d rows, but row %d has "
                                "length %d; write it square, zeros included",
                                stages, i + 1, value_length(s, value_item(s, a, i)));
    return (value_rank(s, b) == 1 && value_length(s, b) == stages) ||
           source_blame(s, "butcher_b", why,
                        "the tableau is ragged: butcher_a has %d rows, but butcher_b is %s", stages,
                        value_describe(s, b).text);
}

/* Row i of butcher_a, or butcher_b as the row after its last. */
static bool read_row(fmpq *entries, const source *s, value row, int i, fault *why) {
    int stages = value_length(s, row);
    const char *name = i < stages ? "butcher_a" : "butcher_b";
    for (int k = 0; k < stages; k++) {
        const fmpq *entry = graph_value(s->graph, value_item(s, row, k));
        if (k >= i && !(entry && fmpq_is_zero(entry)))
            return source_blame(s, name, why,
                                "the tableau is not explicit: butcher_a must be strictly lower "
                                "triangular, but row %d, column %d is not 0; the one implicit "
                                "method is `time = backward_euler`",
                                i + 1, k + 1);
        if (!entry)
            return source_blame(s, name, why,
                                "the tableau's entries in %s must be rational numbers", name);
        if (k < i)
            fmpq_set(entries + tableau_position(i, k), entry);
    }
    return true;
}

/* The title runs to a colon or the end of its line. */
static tableau *read_tableau(source *s, const char *title, fault *why) {
    value a = read_constant(s, "butcher_a", why);
    value b = a == NO_NODE ? a : read_constant(s, "butcher_b", why);
    if (b == NO_NODE || !check_shape(s, a, b, why))
        return NULL;
    int stages = value_length(s, a);
    fmpq *entries = NULL;
    tableau *t = tableau_new(&entries, stages, title, strcspn(title, ":\n"));
    bool ok = t || fault_memory(why);
    for (int i = 0; ok && i <= stages; i++)
        ok = read_row(entries, s, i < stages ? value_item(s, a, i) : b, i, why);
    if (!ok)
        tableau_free(t);
    return ok ? t : NULL;
}

static tableau *read_entry(const catalogue_entry *entry, fault *why) {
    source *s = source_parse(entry->name, entry->text, why);
    tableau *t = s ? read_tableau(s, entry->text + strlen("# "), why) : NULL;
    source_free(s);
    return t;
}

/* Published weights are rounded; any that are further from a sum of 1 are mistyped. */
static bool check_weights(const tableau *t, const source *s, fault *why) {
    static const fmpq tolerance = {1, 1000000};
    SCOPED(fmpq, sum, defect);
    tableau_time(sum, t, t->stages);
    fmpq_sub_si(defect, sum, 1);
    fmpq_abs(defect, defect);
    return fmpq_cmp(defect, &tolerance) <= 0 ||
           source_blame(s, "butcher_b", why,
                        "the tableau is not consistent: the weights butcher_b sum to %s, and must "
                        "be within 1e-6 of 1",
                        decimal_of_rational(sum).text);
}

static bool read_written(shock_problem *sh, source *s, fault *why) {
    sh->time = TIME_TABLEAU;
    sh->own_tableau = read_tableau(s, "explicit Runge-Kutta (butcher_a, butcher_b)", why);
    if (!sh->own_tableau || !check_weights(sh->own_tableau, s, why))
        return false;
    for (int i = 0; TIME_WORDS[i]; i++) {
        const catalogue_entry *entry = catalogue_find("time", TIME_WORDS[i]);
        tableau *named = entry ? read_entry(entry, why) : NULL;
        if (entry && !named)
            return false;
        bool same = named && tableau_equal(named, sh->own_tableau);
        tableau_free(same ? sh->own_tableau : named);
        if (same) {
            sh->own_tableau = named;
            sh->time = (time_method)i;
        }
    }
    return true;
}

bool stepping_read(shock_problem *sh, source *s, fault *why) {
    bool written = source_sets(s, "butcher_a") || source_sets(s, "butcher_b");
    int time = 0;
    if (written && source_arity(s, "time") >= 0)
        return source_blame(s, "time", why, "both time and a tableau are defined: remove one");
    if (!source_word(&time, s, "time", TIME_WORDS, why))
        return false;
    sh->time = (time_method)time;
    sh->stepping = time == TIME_BACKWARD_EULER  ? STEP_BACKWARD_EULER
                   : time == TIME_SEMI_DISCRETE ? STEP_SEMI_DISCRETE
                                                : STEP_EXPLICIT;
    const char *word = TIME_WORDS[sh->stepping == STEP_EXPLICIT ? time : TIME_EULER];
    bool ok = written ? read_written(sh, s, why)
                      : (sh->own_tableau = read_entry(catalogue_find("time", word), why)) != NULL;
    sh->tableau = sh->own_tableau;
    return ok;
}
