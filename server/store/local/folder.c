#include "server/store/local/folder.h"

#include "core/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

enum { MOST_RESERVED_BYTES = 32 << 20, SHARE_OF_SMALL_DISK = 16, SECONDS_TO_TAKE_LOCK = 60 };

bool nm_store_fail(nm_error *error, const char *format, ...) {
    if (error->code != NM_OK)
        return false;
    *error = (nm_error){NM_STORE_UNAVAILABLE};
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    return false;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position) {
    (void)status, (void)kind, (void)position;
    remove(path);
    return 0;
}

static void remove_tree(const char *path) {
    nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

// What servers that were killed have left.
static void remove_abandoned(const char *parent) {
    char pattern[PATH_MAX];
    glob_t found = {0};
    snprintf(pattern, sizeof pattern, "%s/nodemill-temporary-??????", parent);
    glob(pattern, GLOB_NOSORT, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct stat status;
        int descriptor = open(found.gl_pathv[i], O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (descriptor < 0)
            continue;
        if (fstat(descriptor, &status) == 0 && status.st_uid == geteuid() &&
            time(NULL) - status.st_mtime > SECONDS_TO_TAKE_LOCK && flock(descriptor, LOCK_EX | LOCK_NB) == 0)
            remove_tree(found.gl_pathv[i]);
        close(descriptor);
    }
    globfree(&found);
}

static bool make_temporary(nm_folder *folder, nm_error *error) {
    const char *parent = getenv("TMPDIR");
    parent = parent && parent[0] ? parent : "/tmp";
    remove_abandoned(parent);
    snprintf(folder->path, sizeof folder->path, "%s/nodemill-temporary-XXXXXX", parent);
    return mkdtemp(folder->path) ||
           nm_store_fail(error, "No temporary folder can be made in %s: %s. Give --data, or set TMPDIR.", parent,
                         strerror(errno));
}

// A new folder's name is durable only once the folder above it is synced.
static bool make_one(const char *path) {
    if (mkdir(path, 0700) != 0)
        return errno == EEXIST;
    char above[PATH_MAX + 4];
    snprintf(above, sizeof above, "%s/..", path);
    int descriptor = open(above, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    return true;
}

static bool make_named(nm_folder *folder, const char *path, nm_error *error) {
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof folder->path)
        return nm_store_fail(error, "The folder's name is %s.", length ? "too long" : "empty");
    for (size_t end = 1; end <= length; end++) {
        folder->path[end - 1] = path[end - 1];
        if ((path[end] == '/' || !path[end]) && !make_one(folder->path))
            return nm_store_fail(error, "The folder %s cannot be made: %s.", folder->path, strerror(errno));
    }
    return true;
}

bool nm_folder_open(nm_folder *folder, const char *path, nm_error *error) {
    *folder = (nm_folder){.descriptor = -1, .durable = path != NULL};
    NM_TRY(path ? make_named(folder, path, error) : make_temporary(folder, error));
    folder->descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->descriptor >= 0 && flock(folder->descriptor, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return nm_store_fail(error, "Another server is using it. Stop that one, or give this one a folder of its own.");
    return nm_store_fail(error, "The folder cannot be opened: %s.", strerror(errno));
}

void nm_folder_close(nm_folder *folder) {
    if (folder->descriptor < 0)
        return;
    if (!folder->durable)
        remove_tree(folder->path);
    close(folder->descriptor);
}

bool nm_folder_has_room(const nm_folder *folder, nm_room room, size_t bytes, nm_error *error) {
    struct statvfs disk;
    if (fstatvfs(folder->descriptor, &disk) != 0 || faccessat(folder->descriptor, "blobs", W_OK, AT_EACCESS) != 0)
        return nm_store_fail(error, "The store's folder cannot be written: %s.", strerror(errno));
    uint64_t available = (uint64_t)disk.f_bavail * disk.f_frsize;
    uint64_t reserved =
        room * NM_MIN((uint64_t)disk.f_blocks * disk.f_frsize / SHARE_OF_SMALL_DISK, (uint64_t)MOST_RESERVED_BYTES);
    // Some file systems give no sizes at all.
    return disk.f_blocks == 0 || available >= reserved + bytes ||
           nm_store_fail(error,
                         "The store's disk is full: %.1f MB are free, and %.1f MB are needed. Make room, or delete "
                         "jobs or batches.",
                         (double)available / (1 << 20), (double)(reserved + bytes) / (1 << 20));
}
