#include "search/properties.h"

#include "search/method.h"
#include "trusted/base/text.h"

#include <string.h>

const shock_property RANKED_PROPERTIES[PROPERTY_RANKS] = {PROPERTY_STABLE, PROPERTY_LINEARLY_STABLE,
                                                          PROPERTY_TRAPPING, PROPERTY_UNSTABLE,
                                                          PROPERTY_EXISTS};

int property_rank(const char *word) {
    int rank = 0;
    while (rank < PROPERTY_RANKS &&
           (!word || strcmp(word, PROPERTY_WORDS[RANKED_PROPERTIES[rank]]) != 0))
        rank++;
    return rank;
}

bool problem_asks_best(const problem *pr) {
    return pr->model == MODEL_SHOCK && pr->property == PROPERTY_BEST;
}

bool problem_may_claim(const problem *pr, shock_property property) {
    problem other = *pr;
    other.property = property;
    bool own_name =
        source_arity(pr->source, "property") >= 0 && !source_sets(pr->source, "property");
    return pr->model == MODEL_SHOCK && !own_name && search_method_exists(&other);
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* The lines are sorted by name. A name ends in a space or a bracket, which sort before all its
 * characters, so the lines compare as their names do. */
char *canonical_claiming(const problem *pr, shock_property property) {
    static const char head[] = "property ";
    const char *at = pr->canonical;
    while (*at && strncmp(at, head, strlen(head)) < 0)
        at = next_line(at);
    int before = (int)(at - pr->canonical);
    const char *after = strncmp(at, head, strlen(head)) == 0 ? next_line(at) : at;
    /* The canonical text leaves out a setting that has its default value. */
    if (property == (pr->shock.system.n > 1 ? PROPERTY_LINEARLY_STABLE : PROPERTY_STABLE))
        return text_of("%.*s%s", before, pr->canonical, after);
    return text_of("%.*sproperty = %s\n%s", before, pr->canonical, PROPERTY_WORDS[property], after);
}
