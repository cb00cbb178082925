/* The files under data/, embedded at build time. */
#ifndef TRUSTED_LANG_CATALOGUE_H
#define TRUSTED_LANG_CATALOGUE_H

#include "trusted/lang/source.h"

typedef struct {
    const char *group; /* the folder under data/ */
    const char *name;
    const char *text;
} catalogue_entry;

/* Ends with an entry whose name is NULL. */
extern const catalogue_entry catalogue_entries[];

/* NULL if there is none. */
const catalogue_entry *catalogue_find(const char *group, const char *name);
/* The scheme of that name for a scalar law or a system, which may be one of data/systems. */
const catalogue_entry *catalogue_scheme(const char *name, bool vectors, const char *system);
bool catalogue_read(struct definition **list, source *s, const catalogue_entry *entry, fault *why);
/* Adds the definitions of entry GROUP/NAME that the source does not have. */
bool catalogue_include(source *s, const char *group, const char *name, fault *why);

#endif
