// When a store refuses more.
#include "server/store/store.h"

#include <stdio.h>

bool nm_queue_has_room(const nm_store_options *options, nm_backlog waiting, const nm_submission *submission,
                       nm_error *error) {
    if (waiting.orders >= options->queue)
        snprintf(error->detail, sizeof error->detail,
                 "The server's queue of %d jobs and batches is full (--queue). Try again shortly.", options->queue);
    else if (submission->rows.count && waiting.jobs + submission->rows.count > options->queued_rows)
        snprintf(error->detail, sizeof error->detail,
                 "%lld jobs are waiting, and this batch would take them past %lld (eight times --batch-rows). Try "
                 "again shortly.",
                 (long long)waiting.jobs, (long long)options->queued_rows);
    return !error->detail[0];
}

bool nm_library_has_room(nm_ctx *ctx, nm_library_status status, const nm_record *record) {
    size_t room = status.budget - NM_MIN(status.budget, status.bytes);
    return record->bytes <= room ||
           nm_fail(ctx, NM_LIMIT_EXCEEDED,
                   "This %s takes %zu bytes, and the store has room for %zu. Delete graphs or assets, or raise the "
                   "server's --store-mb.",
                   nm_record_kind_names[record->kind], record->bytes, room);
}
