/* The certificates that a list of files and folders holds. */
#ifndef TOOLS_BATCH_ARCHIVE_H
#define TOOLS_BATCH_ARCHIVE_H

#include "trusted/base/text.h"

/* Start from {0}. */
typedef struct {
    text names; /* each ends with a NUL */
    size_t count;
    char **paths; /* into `names`, once archive_index has run */
} archive;

/* Adds a file as it is. From a folder, at any depth and sorted, it adds each file that is named
 * *.cert, or that starts like a certificate and is not hidden. A folder with none is an error. */
bool archive_add(archive *a, const char *path, fault *why);
bool archive_index(archive *a, fault *why);
void archive_clear(archive *a);

/* The list as a file in `folder`, for other processes. Loading indexes it. */
bool archive_save(const archive *a, const char *folder, fault *why);
bool archive_load(archive *a, const char *folder, fault *why);

#endif
