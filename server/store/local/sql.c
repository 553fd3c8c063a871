#include "server/store/local/sql.h"

#include "core/base/text.h"
#include "server/store/local/folder.h"

#include <assert.h>
#include <string.h>

enum { BUSY_MILLISECONDS = 5000 };

static bool check(nm_sql *sql, int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return true;
    if (status == SQLITE_FULL)
        return nm_store_fail(&sql->error, "The store's disk is full. Make room, or delete jobs or batches.");
    int cause = status == SQLITE_IOERR || status == SQLITE_CANTOPEN ? sqlite3_system_errno(sql->connection) : 0;
    return nm_store_fail(&sql->error, "The store's database cannot be used: %s%s%s.", sqlite3_errmsg(sql->connection),
                         cause ? ": " : "", cause ? strerror(cause) : "");
}

bool nm_sql_open(nm_sql *sql, const char *path) {
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    return check(sql, sqlite3_open_v2(path, &sql->connection, flags, NULL)) &&
           check(sql, sqlite3_busy_timeout(sql->connection, BUSY_MILLISECONDS));
}

void nm_sql_close(nm_sql *sql) {
    while (sql->statement_count > 0)
        sqlite3_finalize(sql->statements[--sql->statement_count].prepared);
    sqlite3_close(NM_TAKE(sql->connection));
}

static sqlite3_stmt *prepare(nm_sql *sql, const char *text) {
    for (int i = 0; i < sql->statement_count; i++) {
        if (sql->statements[i].text == text)
            return sql->statements[i].prepared;
    }
    assert(sql->statement_count < NM_MOST_STATEMENTS);
    sqlite3_stmt *prepared = NULL;
    NM_TRY(check(sql, sqlite3_prepare_v3(sql->connection, text, -1, SQLITE_PREPARE_PERSISTENT, &prepared, NULL)));
    sql->statements[sql->statement_count].text = text;
    return sql->statements[sql->statement_count++].prepared = prepared;
}

static int bind(sqlite3_stmt *query, int parameter, const nm_sql_value *value) {
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(query, parameter, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(query, parameter, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(query, parameter, value->bytes, (int)value->integer, SQLITE_STATIC);
    default:
        return sqlite3_bind_blob(query, parameter, value->bytes, (int)value->integer, SQLITE_STATIC);
    }
}

sqlite3_stmt *nm_sql_query(nm_sql *sql, const char *text, const nm_sql_value *values) {
    sqlite3_stmt *query = nm_sql_failed(sql) ? NULL : prepare(sql, text);
    NM_TRY(query);
    for (int parameter = sqlite3_bind_parameter_count(query); parameter > 0; parameter--)
        NM_TRY(check(sql, bind(query, parameter, &values[parameter])));
    return query;
}

// Reading a text may allocate, and a failure then looks like NULL. Once read, it stays until the next row.
static bool read_texts(nm_sql *sql, sqlite3_stmt *query) {
    for (int column = sqlite3_column_count(query) - 1; column >= 0; column--) {
        if (sqlite3_column_type(query, column) == SQLITE_TEXT)
            NM_TRY(nm_sql_allocated(sql, sqlite3_column_text(query, column)));
    }
    return true;
}

bool nm_sql_next(nm_sql *sql, sqlite3_stmt *query) {
    NM_TRY(!nm_sql_failed(sql));
    int status = sqlite3_step(query);
    return check(sql, status) && status == SQLITE_ROW && read_texts(sql, query);
}

bool nm_sql_finish(nm_sql *sql, sqlite3_stmt *query) {
    while (nm_sql_next(sql, query)) {
    }
    sqlite3_reset(query);
    return !nm_sql_failed(sql);
}

int64_t nm_sql_number(nm_sql *sql, sqlite3_stmt *query) {
    int64_t number = nm_sql_next(sql, query) ? sqlite3_column_int64(query, 0) : 0;
    check(sql, sqlite3_reset(query));
    return number;
}

bool nm_sql_script(nm_sql *sql, const char *text) {
    return !nm_sql_failed(sql) && check(sql, sqlite3_exec(sql->connection, text, NULL, NULL, NULL));
}

void nm_sql_recover(nm_sql *sql, nm_error *error) {
    if (!sqlite3_get_autocommit(sql->connection))
        sqlite3_exec(sql->connection, "ROLLBACK", NULL, NULL, NULL);
    *error = sql->error;
    sql->error.code = NM_OK;
}

const char *nm_sql_text(sqlite3_stmt *query, int column) {
    const char *text = (const char *)sqlite3_column_text(query, column);
    return text ? text : "";
}

nm_id nm_sql_id(sqlite3_stmt *query, int column) {
    nm_id id = {0};
    nm_text_copy(id.text, sizeof id.text, nm_sql_text(query, column));
    return id;
}

nm_blob nm_sql_blob(nm_sql *sql, nm_ctx *ctx, sqlite3_stmt *query, int column) {
    if (sqlite3_column_type(query, column) == SQLITE_NULL)
        return (nm_blob){0};
    const void *bytes = sqlite3_column_blob(query, column);
    int size = sqlite3_column_bytes(query, column);
    char *copy = nm_alloc_copy(ctx, bytes ? bytes : "", size, 1);
    return nm_sql_allocated(sql, copy) ? (nm_blob){copy, (size_t)size} : (nm_blob){0};
}

bool nm_sql_allocated(nm_sql *sql, const void *pointer) {
    if (!pointer && !nm_sql_failed(sql))
        sql->error = (nm_error){NM_OUT_OF_MEMORY, "The machine ran out of memory."};
    return pointer != NULL;
}
