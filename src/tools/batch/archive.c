#include "tools/batch/archive.h"

#include "system/file.h"
#include "tools/batch/folder.h"
#include "trusted/cert/header.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_LIST_BYTES = 1 << 30 };

static bool starts_like_certificate(const char *path) {
    char start[128] = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool like = read(file, start, sizeof start - 1) > 0 && start[0] == '{' &&
                strstr(start, "\"" CERTIFICATE_FORMAT "\"");
    close(file);
    return like;
}

static bool is_certificate(const FTSENT *entry) {
    const char *extension = strrchr(entry->fts_name, '.');
    bool named = extension && !strcmp(extension, ".cert");
    if (entry->fts_info == FTS_SLNONE)
        return named;
    return entry->fts_info == FTS_F &&
           (named || (entry->fts_name[0] != '.' && starts_like_certificate(entry->fts_accpath)));
}

static void add_name(archive *a, const char *path) {
    text_add(&a->names, path, strlen(path) + 1);
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

/* What cannot be looked into might hold an invalid certificate, so it is an error. */
static bool add_folder(archive *a, const char *path, fault *why) {
    FTS *walk = fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, by_name);
    if (!walk)
        return file_fault(why, "read", path);
    size_t before = a->names.length;
    const FTSENT *entry;
    while ((entry = fts_read(walk))) {
        if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_NS || entry->fts_info == FTS_ERR) {
            errno = entry->fts_errno;
            if (errno != ENOENT)
                break;
        }
        if (is_certificate(entry))
            add_name(a, entry->fts_path);
    }
    bool ok = !errno || file_fault(why, "read", entry ? entry->fts_path : path);
    fts_close(walk);
    return ok && (a->names.length > before || a->names.failed ||
                  fault_set(why, FAULT_INPUT, "%s holds no certificates", path));
}

bool archive_add(archive *a, const char *path, fault *why) {
    if (folder_exists(path))
        return add_folder(a, path, why);
    add_name(a, path);
    return true;
}

bool archive_index(archive *a, fault *why) {
    for (size_t i = 0; i < a->names.length; i++)
        a->count += !a->names.data[i];
    a->paths = a->names.failed ? NULL : calloc(a->count + 1, sizeof *a->paths);
    if (!a->paths)
        return fault_memory(why);
    for (size_t i = 0; i < a->count; i++)
        a->paths[i] = i ? strchr(a->paths[i - 1], '\0') + 1 : a->names.data;
    return true;
}

void archive_clear(archive *a) {
    text_clear(&a->names);
    free(a->paths);
}

bool archive_save(const archive *a, const char *folder, fault *why) {
    char *path = text_of("%s/list", folder);
    bool ok = path ? file_write(path, a->names.data, a->names.length, why) : fault_memory(why);
    free(path);
    return ok;
}

bool archive_load(archive *a, const char *folder, fault *why) {
    char *path = text_of("%s/list", folder);
    bool ok = (path || fault_memory(why)) &&
              (a->names.data = file_read(&a->names.length, path, MAX_LIST_BYTES, why)) &&
              archive_index(a, why);
    free(path);
    return ok;
}
