#include "tools/batch/folder.h"

#include "trusted/base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <linux/magic.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

/* By default NFS trusts what it knows of a folder for up to 60 s. */
enum { NETWORK_DELAY = 90, LOCAL_DELAY = 5, PAUSE_MS = 250 };

int folder_lock(const char *folder, const char *name, lock_kind kind) {
    char *path = text_of("%s/%s", folder, name);
    int lock = path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666) : NO_LOCK;
    free(path);
    int operation = kind == LOCK_SHARED ? LOCK_SH : kind == LOCK_SOLE ? LOCK_EX : LOCK_EX | LOCK_NB;
    while (lock != NO_LOCK && flock(lock, operation) != 0)
        if (errno != EINTR) {
            close(lock);
            lock = NO_LOCK;
        }
    return lock;
}

void folder_unlock(int lock) {
    if (lock != NO_LOCK)
        close(lock);
}

void folder_remove_drafts(const char *folder, double age) {
    DIR *list = opendir(folder);
    if (!list)
        return;
    struct stat status;
    for (const struct dirent *entry; (entry = readdir(list));)
        if (fnmatch(".shockcert-????????????????.tmp", entry->d_name, 0) == 0 &&
            fstatat(dirfd(list), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            (age <= 0 || difftime(time(NULL), status.st_mtime) >= age))
            unlinkat(dirfd(list), entry->d_name, 0);
    closedir(list);
}

double folder_usual_delay(const char *folder) {
    static const uint32_t local[] = {EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC,
                                     TMPFS_MAGIC, OVERLAYFS_SUPER_MAGIC};
    struct statfs system;
    bool known = statfs(folder, &system) == 0;
    for (size_t i = 0; known && i < sizeof local / sizeof *local; i++)
        if ((uint32_t)system.f_type == local[i])
            return LOCAL_DELAY;
    return NETWORK_DELAY;
}

void folder_refresh(const char *folder) {
    DIR *list = opendir(folder);
    if (list)
        closedir(list);
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + (double)t.tv_nsec / 1e9;
}

void folder_await(double seconds, bool (*arrived)(void *user), void *user) {
    for (double end = now() + seconds; !arrived(user) && now() < end;)
        poll(NULL, 0, PAUSE_MS);
}
