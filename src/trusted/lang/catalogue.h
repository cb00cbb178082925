/* The files under data/, embedded at build time. */
#ifndef TRUSTED_LANG_CATALOGUE_H
#define TRUSTED_LANG_CATALOGUE_H

#include "trusted/lang/source.h"

typedef struct {
    const char *group; /* the folder: "schemes", or that of a bounded-domain model */
    const char *name;
    const char *text;
} catalogue_entry;

/* Ends with an entry whose name is NULL. */
extern const catalogue_entry catalogue_entries[];

/* NULL if there is none. */
const catalogue_entry *catalogue_find(const char *group, const char *name);
bool catalogue_read(struct definition **list, source *s, const catalogue_entry *entry, fault *why);
/* Adds the definitions of entry GROUP/NAME that the source does not have. */
bool catalogue_include(source *s, const char *group, const char *name, fault *why);

/* The name of the scheme whose g, over the source's f, lambda, end states, epsilon and max_speed,
 * is the very node `g` of the inputs; or NULL. `upwind` chooses between the schemes that count the
 * sonic points and the others. Spoils `s` for source_canonical. */
const char *catalogue_identify(source *s, node g, const node *inputs, int count, bool upwind);

#endif
