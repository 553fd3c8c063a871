// The one thread that changes the database. All that waits when it comes round goes into one transaction, so many
// changes share a sync. Any thread may call, unless said otherwise.
#pragma once

#include "server/store/local/blobs.h"

#include <sys/queue.h>
#include <uv.h>

typedef struct nm_writer nm_writer;
typedef struct nm_change nm_change;

// Its owner sets the first four members, and keeps it alive until it is done.
struct nm_change {
    // On the writer, in a transaction. It fails by failing `sql`, and may be rolled back and applied again.
    void (*apply)(nm_change *change, nm_sql *sql);
    // On the loop, once, in the order in which changes took effect.
    void (*done)(nm_change *change);
    size_t new_bytes; // unless zero, it is new work of about this size, which is refused while the disk is in trouble
    bool insists;     // it is tried again each second, and fails only if the writer stops first
    nm_error error;   // for `done`; NM_OK if it is durable

    TAILQ_ENTRY(nm_change) link;
    bool settled;
};

typedef struct nm_writer_status {
    int unfinished; // changes whose `done` is yet to be called
    int held_up;    // of those, the ones that insist and have failed
    int64_t commits;
} nm_writer_status;

// From here on it alone uses the connection. NULL on failure.
nm_writer *nm_writer_start(uv_loop_t *loop, nm_sql *sql, nm_blobs *blobs);
// For the loop, which must run once more to free it. Every change is done when this returns.
void nm_writer_stop(nm_writer *writer);

void nm_writer_post(nm_writer *writer, nm_change *change);
// Not for the loop: waits until the change, which has no `done`, is durable or has failed.
NM_CHECKED bool nm_writer_await(nm_writer *writer, nm_change *change);

nm_writer_status nm_writer_report(nm_writer *writer);
// Why new work cannot be stored just now; NM_OK if it can.
void nm_writer_trouble(nm_writer *writer, nm_error *trouble);
