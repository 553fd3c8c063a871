#include "server/store/local/jobs.h"
#include "server/store/local/library.h"
#include "server/store/local/schema.h"

#include <signal.h>
#include <stdlib.h>

typedef struct local_store {
    nm_store base;
    nm_disk disk;
    nm_local_jobs jobs;
} local_store;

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

static bool load(local_store *store, const nm_store_options *options, nm_error *error) {
    nm_disk *disk = &store->disk;
    bool loaded = nm_schema_open_reader(&disk->reading, &disk->folder) &&
                  (store->base.library = nm_library_load(disk, options->library_bytes)) &&
                  nm_jobs_load(&store->jobs, disk, options) &&
                  (nm_start_recovery(&store->jobs) || nm_sql_allocated(&disk->reading, NULL));
    *error = disk->reading.error;
    return loaded;
}

static void tick(void *self) {
    nm_jobs_tick(&((local_store *)self)->jobs);
}

static bool is_busy(void *self) {
    nm_writer_status writer = nm_writer_report(((local_store *)self)->disk.writer);
    return writer.unfinished > writer.held_up;
}

static void stop(void *self) {
    local_store *store = self;
    store->jobs.is_closing = true;
    nm_writer_stop(store->disk.writer);
}

static void close_store(void *self) {
    local_store *store = self;
    nm_jobs_unload(&store->jobs);
    nm_release(store->base.library);
    // The connection that closes last folds the log into the database, which takes one that may write.
    nm_sql_close(&store->disk.reading);
    nm_sql_close(&store->disk.writing);
    nm_blobs_close(&store->disk.blobs);
    nm_folder_close(&store->disk.folder);
    free(store);
}

static const nm_store_table store_table = {.tick = tick, .is_busy = is_busy, .stop = stop, .close = close_store};

static const nm_jobs_table jobs_table = {
    .read_error = nm_local_read_error,
    .get = nm_local_get,
    .get_batch = nm_local_get_batch,
    .request = nm_local_request,
    .fetch = nm_local_fetch,
    .list = nm_local_list,
    .list_batches = nm_local_list_batches,
    .list_finished = nm_local_list_finished,
    .report = nm_local_report,
    .knows_key = nm_local_knows_key,
    .submit = nm_local_submit,
    .cancel = nm_local_cancel,
    .retry = nm_local_retry,
    .remove = nm_local_delete,
    .claim = nm_local_claim,
    .advance = nm_local_advance,
    .pack = nm_local_pack,
    .finish = nm_local_finish,
};

nm_store *nm_local_store_open(nm_ctx *ctx, uv_loop_t *loop, const nm_store_options *options, nm_error *error) {
    signal(SIGXFSZ, SIG_IGN); // so that a limit on the size of files is a write that fails
    *error = (nm_error){0};
    local_store *store = calloc(1, sizeof *store);
    if (!store) {
        nm_store_fail(error, "The machine ran out of memory.");
        return NULL;
    }
    store->base = (nm_store){&store_table, .jobs = &store->jobs.base};
    store->jobs.base.table = &jobs_table;
    store->disk.ctx = ctx;
    store->disk.blobs.directory = store->jobs.marks.file = -1;
    if (open_disk(&store->disk, loop, options->folder, error) && load(store, options, error))
        return &store->base;
    stop(store);
    close_store(store);
    return NULL;
}
