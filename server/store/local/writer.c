#include "server/store/local/writer.h"

#include <pthread.h>
#include <stdlib.h>

enum { STALLED_SECONDS = 30, SPARE_PAGES = 256 };

static const uint64_t second = 1000000000;

typedef TAILQ_HEAD(change_list, nm_change) change_list;

struct nm_writer {
    nm_sql *sql;
    nm_blobs *blobs;
    uv_thread_t thread;
    uv_async_t changes_settled;
    change_list held_up; // this and the next are the thread's own
    bool write_failed;

    pthread_mutex_t mutex;
    pthread_cond_t posted, settled;
    change_list waiting, over;
    nm_writer_status status;
    nm_error trouble;
    uint64_t busy_since; // zero while it rests
    bool stopping;
};

// One transaction for `count` changes from this one on.
static bool transact(nm_writer *writer, nm_change *change, int count, nm_error *error) {
    nm_sql *sql = writer->sql;
    int rows_changed = sqlite3_total_changes(sql->connection);
    NM_SQL_RUN(sql, "BEGIN IMMEDIATE");
    for (; count > 0 && !nm_sql_failed(sql); count--, change = TAILQ_NEXT(change, link))
        change->apply(change, sql);
    bool committed = nm_blobs_before_commit(writer->blobs, sql) && NM_SQL_RUN(sql, "COMMIT");
    nm_sql_recover(sql, error);
    nm_blobs_after_transaction(writer->blobs, committed);

    pthread_mutex_lock(&writer->mutex);
    writer->status.commits += committed && sqlite3_total_changes(sql->connection) != rows_changed;
    pthread_mutex_unlock(&writer->mutex);
    return committed;
}

static void settle(nm_writer *writer, change_list *changes) {
    pthread_mutex_lock(&writer->mutex);
    for (nm_change *change; (change = TAILQ_FIRST(changes));) {
        TAILQ_REMOVE(changes, change, link);
        change->settled = true;
        if (change->done)
            TAILQ_INSERT_TAIL(&writer->over, change, link);
        else
            writer->status.unfinished--;
    }
    pthread_cond_broadcast(&writer->settled);
    pthread_mutex_unlock(&writer->mutex);
    uv_async_send(&writer->changes_settled);
}

static void move(nm_change *change, change_list *from, change_list *to) {
    TAILQ_REMOVE(from, change, link);
    TAILQ_INSERT_TAIL(to, change, link);
}

static void set_trouble(nm_writer *writer, const nm_error *trouble) {
    int held_up = 0;
    for (const nm_change *change = TAILQ_FIRST(&writer->held_up); change; change = TAILQ_NEXT(change, link))
        held_up++;
    pthread_mutex_lock(&writer->mutex);
    writer->trouble = *trouble;
    writer->status.held_up = held_up;
    pthread_mutex_unlock(&writer->mutex);
}

// Gives how many are left.
static int refuse_what_cannot_fit(nm_writer *writer, change_list *group) {
    change_list refused = TAILQ_HEAD_INITIALIZER(refused);
    int left = 0;
    for (nm_change *change = TAILQ_FIRST(group), *next; change; change = next) {
        next = TAILQ_NEXT(change, link);
        change->error.code = NM_OK;
        if (change->new_bytes && writer->write_failed)
            change->error = writer->trouble;
        if (change->new_bytes &&
            (writer->write_failed ||
             !nm_folder_has_room(writer->blobs->folder, NM_ROOM_FOR_NEW_WORK, change->new_bytes, &change->error)))
            move(change, group, &refused);
        else
            left++;
    }
    if (!TAILQ_EMPTY(&refused))
        settle(writer, &refused);
    return left;
}

// If they fail together, each is tried alone, so that one does not take the others with it.
static void commit_group(nm_writer *writer, change_list *group) {
    int count = refuse_what_cannot_fit(writer, group);
    if (count == 0)
        return;
    nm_error error;
    bool committed = count > 1 && transact(writer, TAILQ_FIRST(group), count, &error);
    for (nm_change *change = TAILQ_FIRST(group), *next; change && !committed; change = next) {
        next = TAILQ_NEXT(change, link);
        if (transact(writer, change, 1, &change->error))
            continue;
        if (change->insists)
            move(change, group, &writer->held_up);
        writer->write_failed = true;
        set_trouble(writer, &change->error);
    }
    settle(writer, group);
}

static void write_something(nm_change *change, nm_sql *sql) {
    (void)change;
    NM_SQL_RUN(sql, "UPDATE totals SET sequence = sequence + 1");
}

static bool nothing_waits(nm_writer *writer) {
    pthread_mutex_lock(&writer->mutex);
    bool idle = TAILQ_EMPTY(&writer->waiting) && !writer->stopping;
    pthread_mutex_unlock(&writer->mutex);
    return idle;
}

// Gives the pages that deletions freed back to the disk, in steps that need little room themselves.
static void shrink(nm_writer *writer) {
    nm_sql *sql = writer->sql;
    for (int64_t before = INT64_MAX, spare; nothing_waits(writer); before = spare) {
        spare = NM_SQL_NUMBER(sql, "PRAGMA freelist_count");
        if (spare <= SPARE_PAGES || spare >= before)
            break;
        nm_sql_script(sql, "PRAGMA incremental_vacuum(256); PRAGMA wal_checkpoint(PASSIVE)");
    }
}

static void look_after_disk(nm_writer *writer) {
    nm_error trouble = {0};
    if (writer->write_failed) {
        // A log that was copied into the database is used again from its start, which takes no more room.
        sqlite3_wal_checkpoint(writer->sql->connection, NULL);
        change_list again = TAILQ_HEAD_INITIALIZER(again);
        TAILQ_CONCAT(&again, &writer->held_up, link);
        commit_group(writer, &again);
        if (TAILQ_EMPTY(&writer->held_up))
            writer->write_failed = !transact(writer, &(nm_change){write_something}, 1, &trouble);
        else
            trouble = writer->trouble;
    }
    if (!writer->write_failed)
        nm_blobs_remove_strays(writer->blobs, writer->sql);
    shrink(writer);
    nm_sql_recover(writer->sql, &(nm_error){0});
    if (!writer->write_failed && nm_folder_has_room(writer->blobs->folder, NM_ROOM_FOR_NEW_WORK, 0, &trouble))
        trouble.code = NM_OK;
    set_trouble(writer, &trouble);
}

// False once it should stop.
static bool take_group(nm_writer *writer, change_list *group, uint64_t until) {
    const struct timespec deadline = {(time_t)(until / second), (long)(until % second)};
    pthread_mutex_lock(&writer->mutex);
    writer->busy_since = 0;
    while (TAILQ_EMPTY(&writer->waiting) && !writer->stopping &&
           pthread_cond_timedwait(&writer->posted, &writer->mutex, &deadline) == 0) {
    }
    TAILQ_CONCAT(group, &writer->waiting, link);
    writer->busy_since = uv_hrtime();
    bool goes_on = !writer->stopping || !TAILQ_EMPTY(group);
    pthread_mutex_unlock(&writer->mutex);
    return goes_on;
}

static void write_changes(void *argument) {
    nm_writer *writer = argument;
    change_list group = TAILQ_HEAD_INITIALIZER(group);
    for (uint64_t next_look = 0; take_group(writer, &group, next_look);) {
        commit_group(writer, &group);
        if (uv_hrtime() >= next_look) {
            look_after_disk(writer);
            next_look = uv_hrtime() + second;
        }
    }
    settle(writer, &writer->held_up);
}

static void deliver(uv_async_t *handle) {
    nm_writer *writer = handle->data;
    change_list over = TAILQ_HEAD_INITIALIZER(over);
    pthread_mutex_lock(&writer->mutex);
    TAILQ_CONCAT(&over, &writer->over, link);
    pthread_mutex_unlock(&writer->mutex);
    int count = 0;
    for (nm_change *change; (change = TAILQ_FIRST(&over)); count++) {
        TAILQ_REMOVE(&over, change, link);
        change->done(change);
    }
    pthread_mutex_lock(&writer->mutex);
    writer->status.unfinished -= count;
    pthread_mutex_unlock(&writer->mutex);
}

static void free_writer(uv_handle_t *handle) {
    free(handle->data);
}

nm_writer *nm_writer_start(uv_loop_t *loop, nm_sql *sql, nm_blobs *blobs) {
    nm_writer *writer = malloc(sizeof *writer);
    NM_TRY(writer);
    *writer = (nm_writer){.sql = sql,
                          .blobs = blobs,
                          .changes_settled.data = writer,
                          .mutex = PTHREAD_MUTEX_INITIALIZER,
                          .settled = PTHREAD_COND_INITIALIZER};
    TAILQ_INIT(&writer->held_up);
    TAILQ_INIT(&writer->waiting);
    TAILQ_INIT(&writer->over);
    pthread_condattr_t on_uv_clock;
    pthread_condattr_init(&on_uv_clock);
    pthread_condattr_setclock(&on_uv_clock, CLOCK_MONOTONIC);
    pthread_cond_init(&writer->posted, &on_uv_clock);
    pthread_condattr_destroy(&on_uv_clock);
    if (uv_async_init(loop, &writer->changes_settled, deliver) != 0) {
        free(writer);
        return NULL;
    }
    if (uv_thread_create(&writer->thread, write_changes, writer) == 0)
        return writer;
    uv_close((uv_handle_t *)&writer->changes_settled, free_writer);
    return NULL;
}

void nm_writer_stop(nm_writer *writer) {
    if (!writer)
        return;
    pthread_mutex_lock(&writer->mutex);
    writer->stopping = true;
    pthread_cond_signal(&writer->posted);
    pthread_mutex_unlock(&writer->mutex);
    uv_thread_join(&writer->thread);
    deliver(&writer->changes_settled);
    uv_close((uv_handle_t *)&writer->changes_settled, free_writer);
}

void nm_writer_post(nm_writer *writer, nm_change *change) {
    pthread_mutex_lock(&writer->mutex);
    change->settled = false;
    TAILQ_INSERT_TAIL(&writer->waiting, change, link);
    writer->status.unfinished++;
    pthread_mutex_unlock(&writer->mutex);
    pthread_cond_signal(&writer->posted);
}

bool nm_writer_await(nm_writer *writer, nm_change *change) {
    nm_writer_post(writer, change);
    pthread_mutex_lock(&writer->mutex);
    while (!change->settled)
        pthread_cond_wait(&writer->settled, &writer->mutex);
    pthread_mutex_unlock(&writer->mutex);
    return change->error.code == NM_OK;
}

nm_writer_status nm_writer_report(nm_writer *writer) {
    pthread_mutex_lock(&writer->mutex);
    nm_writer_status status = writer->status;
    pthread_mutex_unlock(&writer->mutex);
    return status;
}

void nm_writer_trouble(nm_writer *writer, nm_error *trouble) {
    pthread_mutex_lock(&writer->mutex);
    *trouble = writer->trouble;
    if (writer->busy_since && uv_hrtime() - writer->busy_since > STALLED_SECONDS * second)
        nm_store_fail(trouble, "The store's disk has not answered for %d seconds.", STALLED_SECONDS);
    pthread_mutex_unlock(&writer->mutex);
}
