#include "server/store/local/schema.h"

#include "server/store/job.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum { APPLICATION_ID = 0x6e6d696c }; // "nmil"

_Static_assert(NM_JOB_QUEUED == 0 && NM_JOB_SUCCEEDED == 2 && NM_JOB_FAILED == 3 && NM_JOB_CANCELLED == 4,
               "these numbers are stored");

// Adds an order to the totals, or takes it out.
#define TALLY(sign, order)                                                                                             \
    "UPDATE totals SET jobs = jobs " sign order ".total, succeeded = succeeded " sign order ".succeeded,"              \
    " failed = failed " sign order ".failed, cancelled = cancelled " sign order ".cancelled,"                          \
    " result_bytes = result_bytes " sign order ".result_bytes, batches = batches " sign order ".is_batch,"             \
    " unfinished_batches = unfinished_batches " sign "(" order ".is_batch AND " order ".finished IS NULL),"            \
    " finished_orders = finished_orders " sign "(" order ".finished IS NOT NULL),"                                     \
    " finished_bytes = finished_bytes " sign "(" order ".finished IS NOT NULL) * "                                     \
    "(" order ".result_bytes + " order ".other_bytes),"                                                                \
    " last_serial = max(last_serial, " order ".serial + " order ".total - 1),"                                         \
    " sequence = max(sequence, " order ".sequence);"

// Each takes a store from one version to the next, the first from nothing. One that was released never changes.
static const char *const migrations[] = {
    // A blob without content is a file. One that nothing uses goes before its transaction ends.
    "CREATE TABLE blobs(hash TEXT NOT NULL UNIQUE, size INTEGER NOT NULL, uses INTEGER NOT NULL, content BLOB);"
    "CREATE INDEX unused_blobs ON blobs(uses) WHERE uses = 0;"

    // Graphs and assets. A deleted one stays while something needs it.
    "CREATE TABLE records(serial INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, kind TEXT NOT NULL,"
    " deleted INTEGER NOT NULL DEFAULT 0, created REAL NOT NULL, bytes INTEGER NOT NULL, content TEXT NOT NULL,"
    " name TEXT, summary TEXT NOT NULL);"
    "CREATE TABLE record_needs(holder TEXT, record TEXT, PRIMARY KEY(holder, record)) WITHOUT ROWID;"
    "CREATE TRIGGER record_gone AFTER DELETE ON records BEGIN"
    " UPDATE blobs SET uses = uses - 1 WHERE hash = old.content; DELETE FROM record_needs WHERE holder = old.id; END;"

    // An order is a batch, or a job on its own. Its jobs have the serial numbers from its own upwards.
    // `other_bytes` is about what it keeps beside results: its request, rows, errors, warnings and profiles.
    "CREATE TABLE orders(serial INTEGER PRIMARY KEY, stem TEXT NOT NULL UNIQUE, is_batch INTEGER NOT NULL,"
    " owner TEXT NOT NULL, request_id TEXT NOT NULL, idempotency_key TEXT, fingerprint TEXT, graph TEXT NOT NULL,"
    " priority INTEGER NOT NULL, request TEXT NOT NULL, total INTEGER NOT NULL, succeeded INTEGER NOT NULL DEFAULT 0,"
    " failed INTEGER NOT NULL DEFAULT 0, cancelled INTEGER NOT NULL DEFAULT 0, result_bytes INTEGER NOT NULL DEFAULT 0,"
    " other_bytes INTEGER NOT NULL, cancel_requested INTEGER NOT NULL DEFAULT 0, sequence INTEGER NOT NULL,"
    " created REAL NOT NULL, finished REAL);"
    "CREATE UNIQUE INDEX orders_by_key ON orders(owner, idempotency_key) WHERE idempotency_key IS NOT NULL;"
    "CREATE INDEX finished_orders ON orders(sequence) WHERE finished IS NOT NULL;"
    "CREATE INDEX batches ON orders(serial) WHERE is_batch;"
    "CREATE TABLE order_needs(holder INTEGER, record TEXT, PRIMARY KEY(holder, record)) WITHOUT ROWID;"
    "CREATE INDEX order_needs_by_record ON order_needs(record);"

    // A job that is running is queued here, so a crash leaves nothing to undo.
    "CREATE TABLE jobs(serial INTEGER PRIMARY KEY, parent INTEGER NOT NULL, state INTEGER NOT NULL DEFAULT 0,"
    " cancel_requested INTEGER NOT NULL DEFAULT 0, crashes INTEGER NOT NULL DEFAULT 0,"
    " sequence INTEGER NOT NULL DEFAULT 0, progress REAL, started REAL, finished REAL, result TEXT, crc32 INTEGER,"
    " size INTEGER, format TEXT, run_seconds REAL, write_seconds REAL, name TEXT, error TEXT, warnings TEXT,"
    " changes TEXT, profile TEXT);"
    "CREATE INDEX jobs_by_state ON jobs(state);"
    "CREATE INDEX finished_jobs ON jobs(parent, sequence) WHERE state > 0;"
    "CREATE INDEX troubled_jobs ON jobs(serial) WHERE state = 0 AND (cancel_requested OR crashes);"
    "CREATE TRIGGER job_gone AFTER DELETE ON jobs WHEN old.result IS NOT NULL BEGIN"
    " UPDATE blobs SET uses = uses - 1 WHERE hash = old.result; END;"

    "CREATE TABLE totals(jobs, succeeded, failed, cancelled, result_bytes, batches, unfinished_batches,"
    " finished_orders, finished_bytes, last_serial, sequence);"
    "INSERT INTO totals VALUES(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);"
    // clang-format off
    "CREATE TRIGGER order_added AFTER INSERT ON orders BEGIN " TALLY("+", "new") " END;"
    "CREATE TRIGGER order_changed AFTER UPDATE ON orders BEGIN " TALLY("-", "old") TALLY("+", "new") " END;"
    "CREATE TRIGGER order_gone AFTER DELETE ON orders BEGIN " TALLY("-", "old")
    // clang-format on
    " UPDATE blobs SET uses = uses - 1 WHERE hash = old.request; DELETE FROM order_needs WHERE holder = old.serial;"
    " DELETE FROM jobs WHERE serial BETWEEN old.serial AND old.serial + old.total - 1; END;",
};

static bool open_file(nm_sql *sql, const nm_folder *folder) {
    char path[PATH_MAX + 16];
    // A leading "./" keeps SQLite from taking the name for a URI.
    snprintf(path, sizeof path, "%s%s/store.db", folder->path[0] == '/' ? "" : "./", folder->path);
    return nm_sql_open(sql, path) && nm_sql_script(sql, "PRAGMA temp_store = MEMORY");
}

static bool check_version(nm_sql *sql, const nm_folder *folder, int64_t version) {
    bool is_empty = NM_SQL_NUMBER(sql, "SELECT count(*) FROM sqlite_master") == 0;
    if (!is_empty && (NM_SQL_NUMBER(sql, "PRAGMA application_id") != APPLICATION_ID || version < 1))
        return nm_store_fail(&sql->error, "Its store.db is some other program's database.");
    if (version > NM_COUNT_OF(migrations))
        return nm_store_fail(&sql->error,
                             "It has version %lld, from a newer nodemill, and this one reads up to version %d. Run the "
                             "newer one, or give another folder.",
                             (long long)version, NM_COUNT_OF(migrations));
    // A new database would use none of them, so they would all be removed.
    if (is_empty && faccessat(folder->descriptor, "blobs", F_OK, 0) == 0)
        return nm_store_fail(&sql->error, "It has blobs/, but its store.db is missing or empty. Put that back, or give "
                                          "another folder.");
    return !nm_sql_failed(sql);
}

static bool migrate(nm_sql *sql, int64_t version) {
    for (; version < NM_COUNT_OF(migrations); version++) {
        char stamp[128];
        snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT", APPLICATION_ID,
                 (int)version + 1);
        NM_TRY(nm_sql_script(sql, "BEGIN") && nm_sql_script(sql, migrations[version]) && nm_sql_script(sql, stamp));
    }
    return true;
}

bool nm_schema_open(nm_sql *sql, const nm_folder *folder) {
    NM_TRY(open_file(sql, folder));
    int64_t version = NM_SQL_NUMBER(sql, "PRAGMA user_version");
    NM_TRY(check_version(sql, folder, version));
    nm_sql_script(sql, folder->durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF");
    // An empty store has nothing to roll back to, and a journal file would cost its first start six more syncs.
    if (version == 0)
        nm_sql_script(sql, "PRAGMA journal_mode = MEMORY; PRAGMA auto_vacuum = INCREMENTAL");
    // Without secure_delete, which some builds turn on, a deletion writes little, so it works on a nearly full disk.
    nm_sql_script(sql, "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608; PRAGMA secure_delete = OFF;"
                       "PRAGMA cache_size = -8192");
    NM_TRY(migrate(sql, version) && !nm_sql_failed(sql));
    // A killed server may have written a commit and not synced it. This syncs it, before any reply rests on it.
    sqlite3_wal_checkpoint(sql->connection, NULL);
    return true;
}

bool nm_schema_open_reader(nm_sql *sql, const nm_folder *folder) {
    return open_file(sql, folder) && nm_sql_script(sql, "PRAGMA query_only = ON");
}
