/* The properties of a shock in the order in which `property = best` tries them. */
#ifndef SEARCH_PROPERTIES_H
#define SEARCH_PROPERTIES_H

#include "trusted/lang/problem.h"

enum { PROPERTY_RANKS = 5 };
/* From the most to the least. */
extern const shock_property RANKED_PROPERTIES[PROPERTY_RANKS];

/* The position there of a property's word; PROPERTY_RANKS for any other, or for NULL. */
int property_rank(const char *word);
bool problem_asks_best(const problem *pr);
/* Whether the problem could claim this property instead, with a method that suits it. */
bool problem_may_claim(const problem *pr, shock_property property);
/* The canonical text as `--set property=...` would make it. The caller frees; NULL if memory ran
 * out. */
char *canonical_claiming(const problem *pr, shock_property property);

#endif
