#include "input/spelling.h"

#include "trusted/lang/catalogue.h"

#include <string.h>

/* The closest of the names offered so far. Start from {.wanted = NAME}. */
typedef struct {
    const char *wanted, *best;
    size_t distance;
} nearest;

static bool same_letter(char a, char b) {
    return (a | ' ') == (b | ' ');
}

/* Insertions, deletions, changes and swaps, ignoring case. */
static size_t edit_distance(const char *a, const char *b) {
    size_t m = strnlen(a, MAX_NAME_LENGTH), n = strnlen(b, MAX_NAME_LENGTH);
    size_t rows[3][MAX_NAME_LENGTH + 1] = {{0}};
    for (size_t i = 0; i <= m; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *before = rows[(i + 1) % 3];
        for (size_t j = 0; j <= n; j++) {
            row[j] = i + j;
            if (i && j)
                row[j] = FLINT_MIN(FLINT_MIN(above[j], row[j - 1]) + 1,
                                   above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = FLINT_MIN(row[j], before[j - 2] + 1);
        }
    }
    return rows[m % 3][n];
}

static bool nearest_offer(nearest *n, const char *name) {
    size_t distance = edit_distance(n->wanted, name);
    if (!strcmp(n->wanted, name) || (n->best && distance >= n->distance))
        return false;
    n->best = name;
    n->distance = distance;
    return true;
}

/* Whether the best name could be the wanted one, mistyped. */
static bool nearest_is_close(const nearest *n) {
    return n->best && 3 * n->distance <= strlen(n->wanted);
}

void spelling_suggest(const source *s, const char *name, place at, fault *why) {
    nearest n = {.wanted = name};
    const definition *meant = NULL;
    for (const definition *d = s->definitions; d; d = d->next)
        if (!d->replaced && nearest_offer(&n, d->head->name))
            meant = d;
    for (const builtin *b = builtins; at.line && b->name; b++)
        nearest_offer(&n, b->name);
    if (!nearest_is_close(&n))
        return;
    if (!at.line && meant)
        (void)place_blame(meant->head->at, why, "%s is not defined: is %s meant to be %s?", name,
                          n.best, name);
    else
        fault_append(why, ": the nearest name is %s", n.best);
}

/* Whether two words differ only in case and punctuation, as Lax-Wendroff and lax_wendroff. */
static bool same_word(const char *a, const char *b) {
    static const char punctuation[] = " -_\"'(),";
    for (;; a++, b++) {
        a += strspn(a, punctuation);
        b += strspn(b, punctuation);
        if (!*a || !*b || (*a | ' ') != (*b | ' '))
            return !*a && !*b;
    }
}

bool spelling_means(const char *typed, const char *word) {
    static const char *const synonyms[][9] = {
        {"euler", "forward_euler", "explicit_euler", "euler_forward", "rk1"},
        {"ssprk2", "heun", "rk2", "tvd_rk2", "rk2_tvd", "ssprk22", "improved_euler"},
        {"ssprk3", "rk3", "tvd_rk3", "rk3_tvd", "ssprk33", "shu_osher"},
        {"rk4", "rk44", "classical_rk4", "classic_rk4"},
        {"midpoint", "explicit_midpoint"},
        {"carpenter_kennedy", "lsrk54", "lsrk45", "lserk4", "lserk45", "ck54", "ck45"},
        {"backward_euler", "implicit_euler", "euler_backward", "bdf1"},
        {"semi_discrete", "continuous"},
        {"rusanov", "llf", "local_lax_friedrichs"},
        {"cole_murman", "upwind", "murman_cole", "murman_roe"},
        {"weno5", "weno5_js", "weno_js"},
        {"weno5_z", "weno_z"},
        {"weno5_m", "weno_m"},
        {"kurganov_tadmor", "kt"},
        {"isentropic_gas", "isentropic"},
        {"mc", "monotonized_central", "monotonised_central"},
        {"sign", "sgn", "signum"},
        {"pow", "power"},
        {"clamp", "clip"}};
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        for (int k = 1; synonyms[i][k] && !strcmp(word, synonyms[i][0]); k++)
            if (same_word(typed, synonyms[i][k]))
                return true;
    return same_word(typed, word);
}

const char *const *spelling_group(source *s, const char *group, fault *why) {
    size_t total = 0, count = 0;
    while (catalogue_entries[total].name)
        total++;
    const char **names = (const char **)arena_take(&s->arena, (total + 1) * sizeof *names, why);
    for (size_t i = 0; names && i < total; i++)
        if (!strcmp(catalogue_entries[i].group, group))
            names[count++] = catalogue_entries[i].name;
    return names;
}

bool spelling_word(int *out, source *s, const char *name, const char *const *words, fault *why) {
    definition *d = names_find(s, name, 0);
    *out = 0;
    if (!d)
        return true;
    text written = {0};
    syntax_print(&written, s->graph, d->body);
    nearest n = {.wanted = written.data ? written.data : ""};
    for (; words[*out] && !spelling_means(n.wanted, words[*out]); ++*out)
        nearest_offer(&n, words[*out]);
    bool ok = words[*out] && !d->upper && !d->head->count && !d->locals &&
              (d->is_word || d->usage == UNUSED);
    if (ok) {
        *d->body = (expr){.kind = EXPR_NAME, .at = d->body->at, .name = words[*out]};
        d->usage = USED;
        d->is_word = true;
    } else {
        source_blame(s, name, why, "unknown %s '%.64s'", name, n.wanted);
        if (nearest_is_close(&n))
            fault_append(why, " (the nearest is %s)", n.best);
        for (int i = 0; words[i]; i++)
            fault_append(why, "%s%s", i ? ", " : ": choose from ", words[i]);
        *out = 0;
    }
    text_clear(&written);
    return ok;
}

/* Spares the helpers of a definition that a setting has replaced. */
static void spare(const source *s, const expr *e, int depth) {
    definition *d = e->kind == EXPR_NAME ? names_find(s, e->name, 0) : NULL;
    if (d && d->usage == UNUSED && !d->spared && depth < MAX_DEPTH) {
        d->spared = true;
        spare(s, d->body, depth + 1);
        for (const definition *local = d->locals; local; local = local->next)
            spare(s, local->body, depth + 1);
    }
    for (const expr *a = e->first; a; a = a->next)
        spare(s, a, depth + 1);
}

bool spelling_check_used(const source *s, const char *const *known, fault *why) {
    for (const definition *d = s->definitions; d; d = d->next)
        if (d->replaced) {
            spare(s, d->body, 0);
            for (const definition *local = d->locals; local; local = local->next)
                spare(s, local->body, 0);
        }
    const definition *idle = s->definitions;
    while (idle &&
           (idle->usage != UNUSED || idle->spared || idle->replaced || idle->from_catalogue))
        idle = idle->next;
    if (!idle)
        return true;
    nearest n = {.wanted = idle->head->name};
    bool is_known = false;
    for (; *known; known++) {
        nearest_offer(&n, *known);
        is_known = is_known || !strcmp(*known, n.wanted);
    }
    for (const definition *d = s->definitions; d; d = d->next)
        if (d->usage == USED)
            nearest_offer(&n, d->head->name);
    if (is_known || !n.best)
        return place_blame(idle->head->at, why, "%s is unused in this problem: remove it",
                           n.wanted);
    return place_blame(idle->head->at, why,
                       "%s is unused: correct it or remove it; the nearest known name is %s",
                       n.wanted, n.best);
}
