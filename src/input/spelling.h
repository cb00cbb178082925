/* Names and words that are typed loosely, or mistyped. */
#ifndef INPUT_SPELLING_H
#define INPUT_SPELLING_H

#include "trusted/lang/names.h"
#include "trusted/lang/source.h"

/* A source's `suggest`: names a definition that may be meant for the missing one. */
void spelling_suggest(const source *s, const char *name, place at, fault *why);
/* Whether `typed` is `word` in any case and punctuation, or another name for it. */
bool spelling_means(const char *typed, const char *word);
/* The NULL-ended names of a catalogue group. They live as long as the source. */
const char *const *spelling_group(source *s, const char *group, fault *why);
/* Finds a setting's word, in any case and punctuation, in the NULL-ended list `words`, and respells
 * it as it stands there. `out` is its position, or 0 if the setting is absent. */
bool spelling_word(int *out, source *s, const char *name, const char *const *words, fault *why);
/* Fails on a definition that nothing used, naming the nearest of `known` (NULL-ended). */
bool spelling_check_used(const source *s, const char *const *known, fault *why);

#endif
