// When a store refuses more.
#include "core/base/limits.h"
#include "server/store/store.h"

bool nm_queue_has_room(const nm_store_options *options, nm_backlog waiting, const nm_submission *submission,
                       nm_error *error) {
    if (waiting.orders >= options->queue)
        *error = nm_limit_error(options->limits, NM_LIMIT_QUEUE,
                                "The server's queue of jobs and batches is full. Try again shortly.");
    else if (submission->rows.count && waiting.jobs + submission->rows.count > options->queued_rows)
        *error = nm_limit_error(options->limits, NM_LIMIT_BATCH_ROWS,
                                "%lld jobs are waiting, and this batch would take them past eight of the largest "
                                "batches. Try again shortly.",
                                (long long)waiting.jobs);
    return !error->detail[0];
}

bool nm_library_has_room(nm_ctx *ctx, nm_library_status status, const nm_record *record) {
    size_t room = status.budget - NM_MIN(status.budget, status.bytes);
    return record->bytes <= room ||
           nm_refuse(ctx, NM_LIMIT_STORE,
                     "This %s takes %zu bytes, and the store has room for %zu. Delete graphs or assets.",
                     nm_record_kind_names[record->kind], record->bytes, room);
}
