#include "server/files.h"

#include "server/command.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char *read_stream(nm_ctx *ctx, FILE *stream, size_t *size) {
    NM_AUTO char *bytes = NULL;
    for (*size = 0; !feof(stream) && !ferror(stream);) {
        if (!NM_RESERVE(ctx, bytes, (int64_t)*size + BUFSIZ)) {
            errno = ENOMEM;
            return NULL;
        }
        *size += fread(bytes + *size, 1, nm_block_bytes(bytes) - *size, stream);
    }
    return ferror(stream) ? NULL : NM_TAKE(bytes);
}

char *nm_read_file(nm_ctx *ctx, const char *path, size_t *size) {
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    char *bytes = stream ? read_stream(ctx, stream, size) : NULL;
    if (!bytes)
        nm_complain("cannot read %s: %s", path, strerror(errno));
    if (stream && stream != stdin)
        fclose(stream);
    return bytes;
}

// Closes the stream, which may be NULL.
static bool write_stream(FILE *stream, const nm_output *output) {
    NM_TRY(stream);
    bool written = true;
    for (int i = 0; written && i < output->piece_count; i++) {
        const nm_piece *piece = &output->pieces[i];
        written = piece->size == 0 || fwrite(piece->bytes, 1, piece->size, stream) == piece->size;
    }
    return fclose(stream) == 0 && written;
}

static mode_t mode_of_new_file(void) {
    mode_t mask = umask(0);
    umask(mask);
    return DEFFILEMODE & ~mask;
}

static bool replace_file(const char *path, mode_t mode, const nm_output *output) {
    char temporary[PATH_MAX];
    const char *slash = strrchr(path, '/');
    snprintf(temporary, sizeof temporary, "%.*s.nodemill-XXXXXX", slash ? (int)(slash - path + 1) : 0, path);
    int file = mkstemp(temporary);
    NM_TRY(file >= 0);
    fchmod(file, mode); // some file systems have no modes, which is no reason to fail
    if (write_stream(fdopen(file, "wb"), output) && rename(temporary, path) == 0)
        return true;
    int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

// Holds back the signals that would end the process while a temporary file exists.
static bool replace_file_uninterrupted(const char *path, mode_t mode, const nm_output *output) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    signal(SIGXFSZ, SIG_IGN);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool replaced = replace_file(path, mode, output);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return replaced;
}

static bool write_path(const char *path, const nm_output *output) {
    struct stat existing;
    if (strcmp(path, "-") == 0)
        return write_stream(stdout, output);
    if (stat(path, &existing) != 0)
        return replace_file_uninterrupted(path, mode_of_new_file(), output);
    if (!S_ISREG(existing.st_mode))
        return write_stream(fopen(path, "wbe"), output);
    char target[PATH_MAX]; // a symbolic link stays one
    return realpath(path, target) && replace_file_uninterrupted(target, existing.st_mode & ACCESSPERMS, output);
}

bool nm_write_file(const char *path, const nm_output *output) {
    return write_path(path, output) || nm_complain("cannot write %s: %s", path, strerror(errno));
}
