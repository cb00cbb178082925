/* Files that are read within a limit, and written whole or not at all. */
#ifndef SYSTEM_FILE_H
#define SYSTEM_FILE_H

#include "trusted/base/fault.h"

#include <stdio.h>
#include <sys/types.h>

/* A FAULT_SYSTEM from errno: "cannot VERB PATH: cause". */
void file_blame(fault *why, const char *verb, const char *path);
#define file_fault(why, verb, path) (file_blame(why, verb, path), fault_false())

/* The bytes and a closing NUL; the caller frees. Past `limit` bytes, a FAULT_INPUT. */
char *file_read(size_t *length, const char *path, size_t limit, fault *why);
bool file_write(const char *path, const char *bytes, size_t length, fault *why);
/* True if nothing has that name. */
bool file_missing(const char *path);
/* True if both exist and are one file. */
bool file_same(const char *a, const char *b);
/* A FAULT_INPUT if the two are one file, through links too. `input` may be NULL. */
bool file_spare(const char *output, const char *input, fault *why);
/* Makes the folder and its parents, where they are missing. */
bool file_make_folder(const char *path, mode_t mode, fault *why);

/* A file in the making. Until it is committed, whatever `path` held stays; where the file system
 * allows, it has no name, so that a killed process leaves nothing behind. */
typedef struct {
    FILE *stream;  /* open for writing and reading */
    bool unsynced; /* set it for a file that only saves work: a power cut may then damage it */
    char *path, *folder, *temporary;
    off_t synced; /* how much is on the disk; write only by appending */
} draft;

/* Close the draft even if this fails. `mode` is as for open, usually 0666. */
bool draft_open(draft *d, const char *path, mode_t mode, fault *why);
/* Reports any failed write, and puts the bytes on the disk. */
bool draft_sync(draft *d, fault *why);
/* Syncs the file and gives it its name. Unless `replace`, fails if the name is taken. */
bool draft_commit(draft *d, bool replace, fault *why);
/* Discards what was not committed. */
void draft_close(draft *d);

/* For a process that one thread ends while the others work. A commit counts as a change; announce
 * any other step that alters a file before taking it. */
void drafts_begin_change(void);
size_t drafts_changes(void);
/* Fails if a change has begun since drafts_changes gave that count. Otherwise removes all drafts
 * and blocks every later change for good: the caller must end the process. */
bool drafts_abandon(size_t known_changes);

#endif
