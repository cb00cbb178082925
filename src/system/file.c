#include "system/file.h"

#include "system/strings.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void file_blame(fault *why, const char *verb, const char *path) {
    char buffer[128];
    fault_write(why, FAULT_SYSTEM, "cannot %s %s: %s", verb, path,
                strerror_r(errno, buffer, sizeof buffer));
}

char *file_read(size_t *length, const char *path, size_t limit, fault *why) {
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        file_blame(why, "read", path);
        return NULL;
    }
    text bytes = {0};
    char block[16384];
    while (bytes.length <= limit && !bytes.failed && !feof(stream) && !ferror(stream))
        text_add(&bytes, block, fread(block, 1, sizeof block, stream));
    char *out = NULL;
    *length = bytes.length;
    if (ferror(stream))
        file_blame(why, "read", path);
    else if (bytes.length > limit)
        fault_write(why, FAULT_INPUT, "%s is too large: the limit is %zu bytes", path, limit);
    else
        out = allocated(text_take(&bytes), why);
    text_clear(&bytes);
    fclose(stream);
    return out;
}

bool file_write(const char *path, const char *bytes, size_t length, fault *why) {
    draft d;
    bool ok = draft_open(&d, path, 0666, why) &&
              (fwrite(bytes, 1, length, d.stream) == length || file_fault(why, "write", path)) &&
              draft_commit(&d, true, why);
    draft_close(&d);
    return ok;
}

bool file_missing(const char *path) {
    struct stat status;
    return lstat(path, &status) != 0 &&
           (errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG);
}

bool file_same(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool file_spare(const char *output, const char *input, fault *why) {
    return !input || !file_same(output, input) ||
           fault_set(why, FAULT_INPUT, "the output would overwrite %s", input);
}

bool file_make_folder(const char *path, mode_t mode, fault *why) {
    char *prefix = strdup(path);
    if (!prefix)
        return fault_memory(why);
    bool ok = true;
    for (size_t i = 0, length = strlen(path); ok && i <= length; i++) {
        if (i < length && (i == 0 || path[i] != '/'))
            continue;
        prefix[i] = '\0';
        int error = mkdir(prefix, mode) == 0 ? 0 : errno;
        struct stat status;
        ok = stat(prefix, &status) == 0 && S_ISDIR(status.st_mode);
        errno = error;
        if (!ok)
            file_blame(why, "make the folder", prefix);
        prefix[i] = path[i];
    }
    free(prefix);
    return ok;
}

typedef struct named_draft {
    const char *name;
    struct named_draft *next;
} named_draft;

static pthread_mutex_t drafts_lock = PTHREAD_MUTEX_INITIALIZER;
static named_draft *named_drafts;
static size_t changes;

size_t drafts_changes(void) {
    pthread_mutex_lock(&drafts_lock);
    size_t count = changes;
    pthread_mutex_unlock(&drafts_lock);
    return count;
}

void drafts_begin_change(void) {
    pthread_mutex_lock(&drafts_lock);
    changes++;
    pthread_mutex_unlock(&drafts_lock);
}

bool drafts_abandon(size_t known_changes) {
    pthread_mutex_lock(&drafts_lock);
    if (changes != known_changes) {
        pthread_mutex_unlock(&drafts_lock);
        return false;
    }
    for (const named_draft *n = named_drafts; n; n = n->next)
        unlink(n->name);
    return true;
}

static int open_named(const char *name, mode_t mode) {
    named_draft *n = malloc(sizeof *n);
    if (!n)
        return -1;
    pthread_mutex_lock(&drafts_lock);
    *n = (named_draft){name, named_drafts};
    named_drafts = n;
    int descriptor = open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
    pthread_mutex_unlock(&drafts_lock);
    return descriptor;
}

static void remove_named(const char *name) {
    unlink(name);
    pthread_mutex_lock(&drafts_lock);
    named_draft **link = &named_drafts;
    while (*link && (*link)->name != name)
        link = &(*link)->next;
    named_draft *found = *link;
    if (found)
        *link = found->next;
    pthread_mutex_unlock(&drafts_lock);
    free(found);
}

/* A hidden name beside the target that no other process, on any host, will pick. */
static char *temporary_name(const char *folder) {
    uint64_t noise = 0;
    if (getentropy(&noise, sizeof noise) != 0)
        return NULL;
    return text_of("%s/.shockcert-%016" PRIx64 ".tmp", folder, noise);
}

static int open_temporary(draft *d, mode_t mode) {
    if (access("/proc/self/fd", X_OK) == 0) {
        int nameless = open(d->folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
        if (nameless >= 0)
            return nameless;
    }
    d->temporary = temporary_name(d->folder);
    return d->temporary ? open_named(d->temporary, mode) : -1;
}

bool draft_open(draft *d, const char *path, mode_t mode, fault *why) {
    *d = (draft){.synced = -1};
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return file_fault(why, "write", path);
    if (exists && !S_ISREG(status.st_mode))
        return fault_set(why, FAULT_SYSTEM, "cannot write %s: not a regular file", path);
    d->path = exists ? realpath(path, NULL) : strdup(path);
    char *copy = d->path ? strdup(d->path) : NULL;
    d->folder = copy ? strdup(dirname(copy)) : NULL;
    free(copy);
    int descriptor = d->folder ? open_temporary(d, mode) : -1;
    if (descriptor < 0)
        return file_fault(why, "write", path);
    d->stream = fdopen(descriptor, "w+b");
    if (!d->stream)
        close(descriptor);
    return d->stream || fault_memory(why);
}

bool draft_sync(draft *d, fault *why) {
    errno = EIO; /* the cause of an earlier failed write is lost */
    if (fflush(d->stream) != 0 || ferror(d->stream))
        return file_fault(why, "write", d->path);
    off_t size = ftello(d->stream);
    if (!d->unsynced && size != d->synced && fsync(fileno(d->stream)) != 0)
        return file_fault(why, "write", d->path);
    d->synced = size;
    return true;
}

static bool link_draft(const draft *d, const char *name) {
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", fileno(d->stream));
    return linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool take_name(draft *d, bool replace) {
    if (!d->temporary) {
        if (link_draft(d, d->path))
            return true;
        if (errno != EEXIST || !replace)
            return false;
        d->temporary = temporary_name(d->folder);
        if (!d->temporary || !link_draft(d, d->temporary))
            return false;
    }
    return (replace ? rename(d->temporary, d->path) : link(d->temporary, d->path)) == 0;
}

bool draft_commit(draft *d, bool replace, fault *why) {
    if (!draft_sync(d, why))
        return false;
    drafts_begin_change();
    if (!take_name(d, replace))
        return file_fault(why, "write", d->path);
    /* Some file systems cannot sync a folder, and the file is in place either way. */
    int folder = d->unsynced ? -1 : open(d->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return true;
}

void draft_close(draft *d) {
    if (d->stream)
        fclose(d->stream);
    if (d->temporary)
        remove_named(d->temporary);
    free(d->temporary);
    free(d->folder);
    free(d->path);
    *d = (draft){0};
}
