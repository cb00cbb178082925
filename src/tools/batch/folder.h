/* A folder that processes on several machines share. */
#ifndef TOOLS_BATCH_FOLDER_H
#define TOOLS_BATCH_FOLDER_H

#include "trusted/base/fault.h"

bool folder_exists(const char *path);
/* With all that it holds. */
void folder_remove(const char *path);

typedef enum { LOCK_SHARED, LOCK_SOLE, LOCK_SOLE_IF_FREE } lock_kind;
enum { NO_LOCK = -1 };

/* Locks FOLDER/NAME until folder_unlock, or the end of the process and its forks. NO_LOCK if the
 * file system has no locks, or the lock is not free. */
int folder_lock(const char *folder, const char *name, lock_kind kind);
void folder_unlock(int lock);

/* Removes the temporary files of killed processes that have not changed for `age` seconds. */
void folder_remove_drafts(const char *folder, double age);

/* How many seconds a file that another machine wrote there may take to appear. */
double folder_usual_delay(const char *folder);
/* Makes an NFS client forget which names it found missing in the folder. */
void folder_refresh(const char *folder);
/* Asks `arrived` until it is true, for at most that long. */
void folder_await(double seconds, bool (*arrived)(void *user), void *user);

#endif
