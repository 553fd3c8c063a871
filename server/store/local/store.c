#include "server/store/local/jobs.h"
#include "server/store/local/library.h"
#include "server/store/local/schema.h"

#include <signal.h>
#include <stdlib.h>

struct nm_store {
    nm_disk disk;
    nm_library *library;
    nm_jobs jobs;
};

static bool open_disk(nm_disk *disk, uv_loop_t *loop, const char *path, nm_error *error) {
    NM_TRY(nm_folder_open(&disk->folder, path, error));
    if (!nm_schema_open(&disk->writing, &disk->folder)) {
        *error = disk->writing.error;
        return false;
    }
    NM_TRY(nm_blobs_open(&disk->blobs, &disk->folder, disk->ctx, error));
    disk->writer = nm_writer_start(loop, &disk->writing, &disk->blobs);
    return disk->writer || nm_store_fail(error, "No thread can be started for it.");
}

static bool load(nm_store *store, const nm_store_options *options, nm_error *error) {
    nm_disk *disk = &store->disk;
    bool loaded = nm_schema_open_reader(&disk->reading, &disk->folder) &&
                  (store->library = nm_library_load(disk, options->library_bytes)) &&
                  nm_jobs_load(&store->jobs, disk, options) &&
                  (nm_start_recovery(&store->jobs) || nm_sql_allocated(&disk->reading, NULL));
    *error = disk->reading.error;
    return loaded;
}

nm_store *nm_store_open(nm_ctx *ctx, uv_loop_t *loop, const nm_store_options *options, nm_error *error) {
    signal(SIGXFSZ, SIG_IGN); // so that a limit on the size of files is a write that fails
    *error = (nm_error){0};
    nm_store *store = calloc(1, sizeof *store);
    if (!store) {
        nm_store_fail(error, "The machine ran out of memory.");
        return NULL;
    }
    store->disk.ctx = ctx;
    store->disk.blobs.directory = store->jobs.marks.file = -1;
    if (open_disk(&store->disk, loop, options->folder, error) && load(store, options, error))
        return store;
    nm_store_stop(store);
    nm_store_close(store);
    return NULL;
}

nm_library *nm_store_library(nm_store *store) {
    return store->library;
}

nm_jobs *nm_store_jobs(nm_store *store) {
    return &store->jobs;
}

void nm_store_tick(nm_store *store) {
    nm_jobs_tick(&store->jobs);
}

bool nm_store_is_busy(nm_store *store) {
    nm_writer_status writer = nm_writer_report(store->disk.writer);
    return writer.unfinished > writer.held_up;
}

void nm_store_stop(nm_store *store) {
    if (!store)
        return;
    store->jobs.is_closing = true;
    nm_writer_stop(store->disk.writer);
}

void nm_store_close(nm_store *store) {
    if (!store)
        return;
    nm_jobs_unload(&store->jobs);
    nm_release(store->library);
    // The connection that closes last folds the log into the database, which takes one that may write.
    nm_sql_close(&store->disk.reading);
    nm_sql_close(&store->disk.writing);
    nm_blobs_close(&store->disk.blobs);
    nm_folder_close(&store->disk.folder);
    free(store);
}
