#include "server/store/local/blobs.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libdeflate.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_BYTES_IN_DATABASE = 64 << 10, HASH_DIGITS = 64, RANDOM_DIGITS = 32 };

static const char staged_suffix[] = ".part";

static bool is_named(const char *name, size_t digits, const char *suffix) {
    return strspn(name, "0123456789abcdef") == digits && strcmp(name + digits, suffix) == 0;
}

// Without a connection, the staged files; with one, the blobs that it does not know.
static void remove_leftovers(const nm_blobs *blobs, nm_sql *sql) {
    int descriptor = openat(blobs->directory, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        const char *name = entry->d_name;
        bool is_left = sql ? is_named(name, HASH_DIGITS, "") &&
                                 !NM_SQL_NUMBER(sql, "SELECT 1 FROM blobs WHERE hash = ?", NM_SQL_TEXT(name)) &&
                                 !nm_sql_failed(sql)
                           : is_named(name, RANDOM_DIGITS, staged_suffix);
        if (is_left)
            unlinkat(blobs->directory, name, 0);
    }
    closedir(listing);
}

bool nm_blobs_open(nm_blobs *blobs, const nm_folder *folder, nm_ctx *ctx, nm_error *error) {
    *blobs = (nm_blobs){.folder = folder, .ctx = ctx, .may_have_strays = true};
    if (mkdirat(folder->descriptor, "blobs", 0700) == 0 && folder->durable)
        fsync(folder->descriptor);
    blobs->directory = openat(folder->descriptor, "blobs", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (blobs->directory < 0)
        return nm_store_fail(error, "Its blobs/ cannot be opened: %s.", strerror(errno));
    remove_leftovers(blobs, NULL);
    return true;
}

void nm_blobs_close(nm_blobs *blobs) {
    if (blobs->directory >= 0)
        close(blobs->directory);
    nm_release(blobs->unused_files);
}

void nm_blobs_remove_strays(nm_blobs *blobs, nm_sql *sql) {
    if (blobs->may_have_strays)
        remove_leftovers(blobs, sql);
    blobs->may_have_strays = false;
}

static bool write_content(int file, const nm_output *content) {
    for (int i = 0; i < content->piece_count; i++) {
        const nm_piece *piece = &content->pieces[i];
        for (size_t done = 0; done < piece->size;) {
            ssize_t written = write(file, (const char *)piece->bytes + done, piece->size - done);
            NM_TRY(written > 0 || errno == EINTR);
            done += (size_t)NM_MAX(written, 0);
        }
    }
    return true;
}

static void unstage(nm_parcel *parcel) {
    if (parcel->staged[0])
        unlinkat(parcel->blobs->directory, parcel->staged, 0);
    parcel->staged[0] = '\0';
}

static bool fail_to_write(nm_error *error) {
    return nm_store_fail(error, "The store's disk cannot be written: %s.", strerror(errno));
}

static bool stage(nm_parcel *parcel, nm_error *error) {
    const nm_blobs *blobs = parcel->blobs;
    NM_TRY(nm_folder_has_room(blobs->folder, NM_ROOM_FOR_RESULTS, parcel->content->size, error));
    snprintf(parcel->staged, sizeof parcel->staged, "%.*s%s", RANDOM_DIGITS, nm_id_random().text, staged_suffix);
    int file = openat(blobs->directory, parcel->staged, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
    bool written = file >= 0 && write_content(file, parcel->content) && (!blobs->folder->durable || fsync(file) == 0);
    if (!written) {
        fail_to_write(error);
        unstage(parcel);
    }
    if (file >= 0)
        close(file);
    return written;
}

// One that was cut short counts as none, so that storing the same bytes again mends it.
static bool lacks_file(const nm_parcel *parcel) {
    struct stat status;
    size_t size = parcel->content->size;
    return size > MOST_BYTES_IN_DATABASE &&
           (fstatat(parcel->blobs->directory, parcel->hash.text, &status, 0) != 0 || (size_t)status.st_size != size);
}

bool nm_parcel_is_too_large(const nm_parcel *parcel) {
    const nm_folder *folder = parcel->blobs->folder;
    nm_error ignored;
    return !parcel->staged[0] && lacks_file(parcel) &&
           !nm_folder_has_room(folder, NM_ROOM_FOR_RESULTS, parcel->content->size, &ignored) &&
           nm_folder_has_room(folder, NM_ROOM_FOR_NEW_WORK, 0, &ignored);
}

static void destroy_parcel(void *block) {
    nm_parcel *parcel = block;
    unstage(parcel);
    nm_release(parcel->content);
}

nm_parcel *nm_parcel_of_output(nm_blobs *blobs, const nm_output *content) {
    nm_parcel *parcel = nm_alloc_object(blobs->ctx, sizeof *parcel, destroy_parcel);
    NM_TRY(parcel);
    *parcel = (nm_parcel){.content = nm_retain(content), .blobs = blobs};
    uint8_t digest[HASH_DIGITS / 2];
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof digest);
    for (int i = 0; i < content->piece_count; i++) {
        crypto_generichash_update(&state, content->pieces[i].bytes, content->pieces[i].size);
        parcel->crc32 = libdeflate_crc32(parcel->crc32, content->pieces[i].bytes, content->pieces[i].size);
    }
    crypto_generichash_final(&state, digest, sizeof digest);
    sodium_bin2hex(parcel->hash.text, sizeof parcel->hash.text, digest, sizeof digest);
    // If this fails, the writer tries again and tells why.
    if (lacks_file(parcel))
        stage(parcel, &(nm_error){0});
    return parcel;
}

// An output of one piece, which is mapped unless it has an owner.
typedef struct whole {
    nm_output output;
    nm_piece piece;
} whole;

static void destroy_whole(void *block) {
    const nm_piece *piece = &((whole *)block)->piece;
    if (piece->owner != block)
        nm_release(piece->owner);
    else
        munmap((void *)piece->bytes, piece->size);
}

// Takes the piece's owner or its mapping.
static const nm_output *wrap(nm_ctx *ctx, nm_piece piece) {
    whole *made = nm_alloc_object(ctx, sizeof *made, destroy_whole);
    if (!made) {
        if (piece.owner)
            nm_release(piece.owner);
        else
            munmap((void *)piece.bytes, piece.size);
        return NULL;
    }
    *made = (whole){{&made->piece, 1, piece.size}, {piece.bytes, piece.size, piece.owner ? piece.owner : made}};
    return &made->output;
}

nm_parcel *nm_parcel_of_blob(nm_blobs *blobs, nm_blob content) {
    NM_AUTO const nm_output *output =
        wrap(blobs->ctx, (nm_piece){content.bytes, content.size, nm_retain(content.bytes)});
    return output ? nm_parcel_of_output(blobs, output) : NULL;
}

static void *map_file(const nm_blobs *blobs, const char *hash, size_t size, nm_error *error) {
    struct stat status;
    void *bytes = MAP_FAILED;
    int file = openat(blobs->directory, hash, O_RDONLY | O_CLOEXEC);
    if (file >= 0 && fstat(file, &status) == 0 && (size_t)status.st_size != size)
        nm_store_fail(error, "The store's blobs/%s is damaged: it has %lld bytes, not %zu.", hash,
                      (long long)status.st_size, size);
    else if (file < 0 || (bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, file, 0)) == MAP_FAILED)
        nm_store_fail(error, "The store's blobs/%s cannot be read: %s.", hash, strerror(errno));
    if (file >= 0)
        close(file);
    return bytes == MAP_FAILED ? NULL : bytes;
}

const nm_output *nm_blobs_get(const nm_blobs *blobs, nm_sql *sql, const char *hash) {
    NM_AUTO_QUERY *query = NM_SQL_QUERY(sql, "SELECT size, content FROM blobs WHERE hash = ?", NM_SQL_TEXT(hash));
    if (!nm_sql_next(sql, query)) {
        if (!nm_sql_failed(sql))
            sql->error = (nm_error){NM_NOT_FOUND, "It has just been deleted."};
        return NULL;
    }
    nm_piece piece = {.size = (size_t)sqlite3_column_int64(query, 0)};
    if (sqlite3_column_type(query, 1) == SQLITE_NULL) {
        piece.bytes = map_file(blobs, hash, piece.size, &sql->error);
    } else {
        nm_blob copy = nm_sql_blob(sql, blobs->ctx, query, 1);
        piece = (nm_piece){copy.bytes, copy.size, copy.bytes};
    }
    NM_TRY(piece.bytes);
    const nm_output *output = wrap(blobs->ctx, piece);
    return nm_sql_allocated(sql, output) ? output : NULL;
}

static bool give_name(nm_parcel *parcel, nm_error *error) {
    nm_blobs *blobs = parcel->blobs;
    NM_TRY(parcel->staged[0] || stage(parcel, error));
    if (renameat(blobs->directory, parcel->staged, blobs->directory, parcel->hash.text) != 0)
        return fail_to_write(error);
    parcel->staged[0] = '\0';
    return true;
}

bool nm_blobs_put(nm_sql *sql, nm_parcel *parcel) {
    const nm_output *content = parcel->content;
    char joined[MOST_BYTES_IN_DATABASE];
    nm_blob inside = {0};
    NM_TRY(!nm_sql_failed(sql));
    if (content->size > MOST_BYTES_IN_DATABASE) {
        NM_TRY(!lacks_file(parcel) || give_name(parcel, &sql->error));
        // Even a name that was there may be from a transaction that ended before it synced.
        parcel->blobs->has_new_names = true;
    } else {
        NM_TRY(nm_folder_has_room(parcel->blobs->folder, NM_ROOM_FOR_RESULTS, content->size, &sql->error));
        inside.bytes = joined;
        for (int i = 0; i < content->piece_count; inside.size += content->pieces[i++].size)
            memcpy(joined + inside.size, content->pieces[i].bytes, content->pieces[i].size);
    }
    return NM_SQL_RUN(sql, "INSERT INTO blobs VALUES(?, ?, 1, ?) ON CONFLICT(hash) DO UPDATE SET uses = uses + 1",
                      NM_SQL_TEXT(parcel->hash.text), NM_SQL_INT(content->size), NM_SQL_BYTES(inside));
}

static void note_unused_files(nm_blobs *blobs, nm_sql *sql) {
    NM_AUTO_QUERY *query = NM_SQL_QUERY(sql, "SELECT hash FROM blobs WHERE uses = 0 AND typeof(content) = 'null'");
    while (nm_sql_next(sql, query)) {
        if (NM_RESERVE(blobs->ctx, blobs->unused_files, blobs->unused_file_count + 1))
            blobs->unused_files[blobs->unused_file_count++] = nm_sql_id(query, 0);
        else
            blobs->may_have_strays = true;
    }
}

bool nm_blobs_before_commit(nm_blobs *blobs, nm_sql *sql) {
    note_unused_files(blobs, sql);
    NM_TRY(NM_SQL_RUN(sql, "DELETE FROM blobs WHERE uses = 0"));
    return !blobs->has_new_names || !blobs->folder->durable || fsync(blobs->directory) == 0 ||
           fail_to_write(&sql->error);
}

void nm_blobs_after_transaction(nm_blobs *blobs, bool committed) {
    for (int i = 0; committed && i < blobs->unused_file_count; i++)
        unlinkat(blobs->directory, blobs->unused_files[i].text, 0);
    nm_release(NM_TAKE(blobs->unused_files));
    blobs->unused_file_count = 0;
    blobs->may_have_strays |= blobs->has_new_names && !committed;
    blobs->has_new_names = false;
}
