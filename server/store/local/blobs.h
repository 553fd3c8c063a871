// Bytes by their hash, with a count of their uses. Small ones lie in the database, where one sync serves many, and
// large ones in files. Only the writer names or removes a file, so nothing races with it.
#pragma once

#include "proto/formats.h"
#include "server/store/local/folder.h"
#include "server/store/local/sql.h"

typedef struct nm_blobs {
    const nm_folder *folder;
    nm_ctx *ctx;
    int directory;        // -1 until it is open
    bool has_new_names;   // this and the rest are the writer's
    bool may_have_strays; // files that the database does not know
    nm_id *unused_files;
    int unused_file_count;
} nm_blobs;

NM_CHECKED bool nm_blobs_open(nm_blobs *blobs, const nm_folder *folder, nm_ctx *ctx, nm_error *error);
void nm_blobs_close(nm_blobs *blobs);

// Bytes on their way in. A counted object, for one thread at a time.
typedef struct nm_parcel {
    nm_id hash;
    uint32_t crc32;
    const nm_output *content;
    nm_blobs *blobs;
    char staged[48]; // the name of a synced file that has the content, or empty
} nm_parcel;

// Any thread may call these. They do the slow part of storing, so that the writer need not. NULL if out of memory.
nm_parcel *nm_parcel_of_output(nm_blobs *blobs, const nm_output *content);
nm_parcel *nm_parcel_of_blob(nm_blobs *blobs, nm_blob content);

static inline size_t nm_parcel_bytes_to_write(const nm_parcel *parcel) {
    return parcel->staged[0] ? 0 : parcel->content->size;
}

// Whether it alone is the trouble: it does not fit on a disk that has room for new work.
bool nm_parcel_is_too_large(const nm_parcel *parcel);

// One piece, which for a file is mapped. NULL, having failed `sql`, if it is missing or damaged.
const nm_output *nm_blobs_get(const nm_blobs *blobs, nm_sql *sql, const char *hash);

// The rest is for the writer.

// Adds one use.
bool nm_blobs_put(nm_sql *sql, nm_parcel *parcel);
// As the last step of a transaction, and after it has ended.
bool nm_blobs_before_commit(nm_blobs *blobs, nm_sql *sql);
void nm_blobs_after_transaction(nm_blobs *blobs, bool committed);
// Removes what a crash or a failed transaction left. Not while that transaction is still to be tried again.
void nm_blobs_remove_strays(nm_blobs *blobs, nm_sql *sql);
