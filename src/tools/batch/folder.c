#include "tools/batch/folder.h"

#include "system/clock.h"
#include "trusted/base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <ftw.h>
#include <linux/magic.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* By default NFS trusts what it knows of a folder for up to 60 s. */
enum { NETWORK_DELAY = 90, LOCAL_DELAY = 5, PAUSE_MS = 250 };

bool folder_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void folder_remove(const char *path) {
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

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

void folder_await(double seconds, bool (*arrived)(void *user), void *user) {
    for (double end = clock_seconds() + seconds; !arrived(user) && clock_seconds() < end;)
        poll(NULL, 0, PAUSE_MS);
}
