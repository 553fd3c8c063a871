// A connection to SQLite, for one thread at a time. The first failure stays in `error` and later statements do nothing,
// so a run of them needs one check at its end.
#pragma once

#include "server/store/common.h"

#include <sqlite3.h>

enum { NM_MOST_STATEMENTS = 64 };

typedef struct nm_sql {
    sqlite3 *connection;
    nm_error error;
    int statement_count;
    struct {
        const char *text;
        sqlite3_stmt *prepared;
    } statements[NM_MOST_STATEMENTS];
} nm_sql;

NM_CHECKED bool nm_sql_open(nm_sql *sql, const char *path);
void nm_sql_close(nm_sql *sql);

static inline bool nm_sql_failed(const nm_sql *sql) {
    return sql->error.code != NM_OK;
}

// Borrows its bytes. A NULL pointer stands for SQL's NULL.
typedef struct nm_sql_value {
    int type;
    int64_t integer; // or the size of the bytes
    double real;
    const void *bytes;
} nm_sql_value;

#define NM_SQL_INT(value)                                                                                              \
    { SQLITE_INTEGER, .integer = (int64_t)(value) }
#define NM_SQL_REAL(value)                                                                                             \
    { SQLITE_FLOAT, .real = (value) }
#define NM_SQL_TEXT(text)                                                                                              \
    { SQLITE_TEXT, -1, .bytes = (text) }
#define NM_SQL_SPAN(blob)                                                                                              \
    { SQLITE_TEXT, (int64_t)(blob).size, .bytes = (blob).bytes }
#define NM_SQL_BYTES(blob)                                                                                             \
    { SQLITE_BLOB, (int64_t)(blob).size, .bytes = (blob).bytes }

// `text` must be a literal: each is prepared once, and known by its address. A value follows for each parameter.
#define NM_SQL_QUERY(sql, text, ...) nm_sql_query(sql, "" text, (const nm_sql_value[]){{0}, __VA_ARGS__})
// Runs it to its end. False on failure.
#define NM_SQL_RUN(sql, ...) nm_sql_finish(sql, NM_SQL_QUERY(sql, __VA_ARGS__))
// The first column of the first row, or 0.
#define NM_SQL_NUMBER(sql, ...) nm_sql_number(sql, NM_SQL_QUERY(sql, __VA_ARGS__))

// `NM_AUTO_QUERY *query = NM_SQL_QUERY(...);` ends when it leaves scope.
#define NM_AUTO_QUERY __attribute__((cleanup(nm_sql_reset))) sqlite3_stmt

static inline void nm_sql_reset(sqlite3_stmt **query) {
    sqlite3_reset(*query);
}

sqlite3_stmt *nm_sql_query(nm_sql *sql, const char *text, const nm_sql_value *values);
// False after the last row, and on failure.
bool nm_sql_next(nm_sql *sql, sqlite3_stmt *query);
bool nm_sql_finish(nm_sql *sql, sqlite3_stmt *query);
int64_t nm_sql_number(nm_sql *sql, sqlite3_stmt *query);
// Any number of statements, without parameters.
bool nm_sql_script(nm_sql *sql, const char *text);
// Undoes the open transaction, if there is one, and moves the error out.
void nm_sql_recover(nm_sql *sql, nm_error *error);

// Empty for NULL. Borrowed until the next row.
const char *nm_sql_text(sqlite3_stmt *query, int column);
nm_id nm_sql_id(sqlite3_stmt *query, int column);
// A counted copy, whose bytes are NULL for SQL's NULL and on failure.
nm_blob nm_sql_blob(nm_sql *sql, nm_ctx *ctx, sqlite3_stmt *query, int column);
// Fails unless something could be allocated.
bool nm_sql_allocated(nm_sql *sql, const void *pointer);
