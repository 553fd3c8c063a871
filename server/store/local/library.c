#include "server/store/local/library.h"

#include "core/base/text.h"
#include "server/store/store.h"

#include <pthread.h>
#include <string.h>

typedef struct nm_local_library {
    nm_library base;
    nm_disk *disk;
    pthread_mutex_t changing; // held from a change's start until memory agrees with the disk
    pthread_mutex_t mutex;    // for the rest, and for each record's `deleted`
    nm_lru table;
    nm_library_status status;
    int deleted_count;
} nm_local_library;

static void destroy_library(void *block) {
    nm_local_library *library = block;
    nm_lru_release(&library->table);
    pthread_mutex_destroy(&library->changing);
    pthread_mutex_destroy(&library->mutex);
}

static nm_record *find(const nm_local_library *library, const char *id) {
    const nm_lru_entry *entry = nm_lru_find(&library->table, id);
    return entry ? entry->value : NULL;
}

static void count(nm_local_library *library, const nm_record *record, int change) {
    *(record->deleted ? &library->deleted_count : &library->status.counts[record->kind]) += change;
    library->status.bytes = library->table.bytes;
}

static void set_deleted(nm_local_library *library, nm_record *record, bool deleted) {
    count(library, record, -1);
    record->deleted = deleted;
    count(library, record, 1);
}

static bool add(nm_local_library *library, const nm_record *record, int64_t serial) {
    nm_lru_entry *entry = nm_lru_add(library->disk->ctx, &library->table, record->id.text, record, record->bytes);
    NM_TRY(entry);
    entry->serial = serial; // so that a page's cursor holds across a restart
    count(library, record, 1);
    return true;
}

static bool load_record(nm_local_library *library, nm_sql *sql, sqlite3_stmt *row) {
    nm_ctx *ctx = library->disk->ctx;
    NM_AUTO const nm_output *content = nm_blobs_get(&library->disk->blobs, sql, nm_sql_text(row, 3));
    NM_TRY(content);
    nm_id id = nm_sql_id(row, 1);
    bool is_graph = strcmp(nm_sql_text(row, 2), nm_record_kind_names[NM_GRAPH_RECORD]) == 0;
    NM_AUTO nm_record *record = nm_record_new(ctx, is_graph ? NM_GRAPH_RECORD : NM_ASSET_RECORD, &id,
                                              (nm_blob){(char *)content->pieces->bytes, content->size});
    NM_TRY(nm_sql_allocated(sql, record));
    record->deleted = sqlite3_column_int(row, 4);
    record->created = sqlite3_column_double(row, 5);
    record->bytes = (size_t)sqlite3_column_int64(row, 6);
    record->summary = nm_sql_blob(sql, ctx, row, 7);
    NM_TRY(!is_graph || nm_sql_allocated(sql, record->name = nm_string_new(ctx, nm_sql_text(row, 8))));
    return add(library, record, sqlite3_column_int64(row, 0)) || nm_sql_allocated(sql, NULL);
}

static bool load(nm_local_library *library, nm_sql *sql) {
    NM_AUTO_QUERY *records = NM_SQL_QUERY(
        sql, "SELECT serial, id, kind, content, deleted, created, bytes, summary, name FROM records ORDER BY serial");
    while (nm_sql_next(sql, records))
        NM_TRY(load_record(library, sql, records));
    NM_AUTO_QUERY *needs = NM_SQL_QUERY(sql, "SELECT holder, record FROM record_needs");
    while (nm_sql_next(sql, needs)) {
        nm_record *holder = find(library, nm_sql_text(needs, 0));
        const nm_record *needed = find(library, nm_sql_text(needs, 1));
        if (holder && needed && !nm_holdings_add(library->disk->ctx, &holder->needs, needed))
            nm_sql_allocated(sql, NULL);
    }
    return !nm_sql_failed(sql);
}

static const nm_record *look_up(nm_ctx *ctx, void *store, nm_record_name name) {
    (void)ctx;
    nm_local_library *library = store;
    pthread_mutex_lock(&library->mutex);
    const nm_record *record = find(library, name.id);
    record = record && record->kind == name.kind && (name.is_for_job || !record->deleted) ? nm_retain(record) : NULL;
    pthread_mutex_unlock(&library->mutex);
    return record;
}

static const nm_record *get(void *store, nm_record_kind kind, const char *id) {
    return look_up(NULL, store, (nm_record_name){kind, id});
}

static void list(void *store, nm_record_kind kind, nm_page *page) {
    nm_local_library *library = store;
    pthread_mutex_lock(&library->mutex);
    nm_page_fill(page, &library->table, nm_record_is_listed, &kind);
    pthread_mutex_unlock(&library->mutex);
}

static nm_library_status report(void *store) {
    nm_local_library *library = store;
    pthread_mutex_lock(&library->mutex);
    nm_library_status status = library->status;
    pthread_mutex_unlock(&library->mutex);
    return status;
}

// Whoever holds `changing`, and the writer on its behalf, may read the table without the mutex.
typedef struct record_change {
    nm_change change;
    nm_local_library *library;
    nm_record *record;
    nm_parcel *content;
    int64_t serial;
    bool is_needed;
} record_change;

// Work that is being checked or evaluated holds a reference, and goes on holding it until its order is stored.
static bool is_needed_by_order(nm_sql *sql, const nm_record *record) {
    return NM_SQL_NUMBER(sql,
                         "SELECT 1 FROM order_needs JOIN orders ON serial = holder "
                         "WHERE record = ? AND finished IS NULL",
                         NM_SQL_TEXT(record->id.text));
}

static void drop_if_unneeded(nm_change *change, nm_sql *sql) {
    record_change *self = (record_change *)change;
    self->is_needed = is_needed_by_order(sql, self->record);
    pthread_mutex_lock(&self->library->mutex);
    self->is_needed |= nm_is_shared(self->record);
    // Nothing may come to need it between here and the commit.
    if (!self->is_needed || self->record->kind == NM_GRAPH_RECORD)
        set_deleted(self->library, self->record, true);
    pthread_mutex_unlock(&self->library->mutex);
    if (!self->is_needed)
        NM_SQL_RUN(sql, "DELETE FROM records WHERE id = ?", NM_SQL_TEXT(self->record->id.text));
    else if (self->record->kind == NM_GRAPH_RECORD)
        NM_SQL_RUN(sql, "UPDATE records SET deleted = 1 WHERE id = ? AND NOT deleted",
                   NM_SQL_TEXT(self->record->id.text));
}

static nm_removal drop(nm_local_library *library, nm_record *record, nm_error *error) {
    record_change dropping = {{drop_if_unneeded}, library, record};
    bool was_deleted = record->deleted;
    bool stored = nm_writer_await(library->disk->writer, &dropping.change);
    nm_removal outcome = !stored ? NM_NOT_REMOVED : record->deleted ? NM_REMOVED : NM_IN_USE;
    *error = dropping.change.error;
    pthread_mutex_lock(&library->mutex);
    if (!stored) {
        set_deleted(library, record, was_deleted);
    } else if (!dropping.is_needed) {
        library->deleted_count--;
        nm_lru_remove(&library->table, nm_lru_find(&library->table, record->id.text));
        library->status.bytes = library->table.bytes;
    }
    pthread_mutex_unlock(&library->mutex);
    return outcome;
}

// Newest first, since a graph can need only older ones.
static void drop_deleted(nm_local_library *library) {
    for (nm_lru_entry *entry = library->table.newest, *older; entry && library->deleted_count > 0; entry = older) {
        nm_record *record = entry->value;
        older = entry->older;
        if (record->deleted && !nm_is_shared(record))
            drop(library, record, &(nm_error){0});
    }
}

static nm_removal remove_record(nm_ctx *ctx, void *store, nm_record_kind kind, const char *id) {
    nm_local_library *library = store;
    nm_error error = {0};
    nm_removal outcome = NM_ABSENT;
    pthread_mutex_lock(&library->changing);
    drop_deleted(library);
    nm_record *record = find(library, id);
    if (record && record->kind == kind && !record->deleted)
        outcome = drop(library, record, &error);
    if (outcome == NM_REMOVED)
        drop_deleted(library);
    pthread_mutex_unlock(&library->changing);
    if (outcome == NM_NOT_REMOVED)
        nm_fail_with(ctx, &error);
    return outcome;
}

static void insert(nm_change *change, nm_sql *sql) {
    record_change *self = (record_change *)change;
    const nm_record *record = self->record;
    nm_blobs_put(sql, self->content);
    NM_SQL_RUN(sql, "INSERT INTO records(id, kind, created, bytes, content, name, summary) VALUES(?, ?, ?, ?, ?, ?, ?)",
               NM_SQL_TEXT(record->id.text), NM_SQL_TEXT(nm_record_kind_names[record->kind]),
               NM_SQL_REAL(record->created), NM_SQL_INT(record->bytes), NM_SQL_TEXT(self->content->hash.text),
               NM_SQL_TEXT(record->name), NM_SQL_SPAN(record->summary));
    self->serial = sqlite3_last_insert_rowid(sql->connection);
    for (int i = 0; i < record->needs.count; i++)
        NM_SQL_RUN(sql, "INSERT INTO record_needs VALUES(?, ?)", NM_SQL_TEXT(record->id.text),
                   NM_SQL_TEXT(record->needs.records[i]->id.text));
}

static bool put_new(nm_ctx *ctx, nm_local_library *library, const nm_record *record) {
    NM_TRY(nm_library_has_room(ctx, library->status, record));
    NM_AUTO nm_parcel *content = nm_parcel_of_blob(&library->disk->blobs, record->content);
    NM_TRY(content);
    record_change insertion = {{insert, .new_bytes = nm_parcel_bytes_to_write(content) + record->summary.size},
                               library,
                               (nm_record *)record,
                               content};
    if (!nm_writer_await(library->disk->writer, &insertion.change))
        return nm_fail_with(ctx, &insertion.change.error);
    pthread_mutex_lock(&library->mutex);
    bool added = add(library, record, insertion.serial);
    pthread_mutex_unlock(&library->mutex);
    return added;
}

static void undelete(nm_change *change, nm_sql *sql) {
    NM_SQL_RUN(sql, "UPDATE records SET deleted = 0 WHERE id = ?",
               NM_SQL_TEXT(((record_change *)change)->record->id.text));
}

static bool put_back(nm_ctx *ctx, nm_local_library *library, nm_record *record) {
    record_change undeletion = {{undelete}, library, record};
    if (!nm_writer_await(library->disk->writer, &undeletion.change))
        return nm_fail_with(ctx, &undeletion.change.error);
    pthread_mutex_lock(&library->mutex);
    set_deleted(library, record, false);
    pthread_mutex_unlock(&library->mutex);
    return true;
}

static bool put(nm_ctx *ctx, void *store, const nm_record *record) {
    nm_local_library *library = store;
    pthread_mutex_lock(&library->changing);
    drop_deleted(library);
    nm_record *known = find(library, record->id.text);
    bool stored = known ? !known->deleted || put_back(ctx, library, known) : put_new(ctx, library, record);
    pthread_mutex_unlock(&library->changing);
    return stored || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
}

static const nm_library_table table = {get, look_up, list, report, put, remove_record};

nm_library *nm_library_load(nm_disk *disk, size_t budget) {
    NM_AUTO nm_local_library *library = nm_alloc_object(disk->ctx, sizeof *library, destroy_library);
    NM_TRY(nm_sql_allocated(&disk->reading, library));
    *library = (nm_local_library){.base = {&table},
                                  .disk = disk,
                                  .changing = PTHREAD_MUTEX_INITIALIZER,
                                  .mutex = PTHREAD_MUTEX_INITIALIZER,
                                  .status.budget = budget};
    return load(library, &disk->reading) ? &NM_TAKE(library)->base : NULL;
}
