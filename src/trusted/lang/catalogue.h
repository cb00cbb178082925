/* The files under data/, embedded at build time. */
#ifndef TRUSTED_LANG_CATALOGUE_H
#define TRUSTED_LANG_CATALOGUE_H

typedef struct {
    const char *group; /* the folder: "schemes", or that of a bounded-domain model */
    const char *name;
    const char *text;
} catalogue_entry;

/* Ends with an entry whose name is NULL. */
extern const catalogue_entry catalogue_entries[];

#endif
