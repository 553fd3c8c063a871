#include "server/store/local/sql.h"
#include "tests/c/harness.h"

#include <string.h>

// SQLite copies a text to give it a terminator.
NM_TEST(a_text_that_there_is_no_memory_for_is_not_read_as_empty) {
    enum { SIZE = 1 << 20 };
    NM_AUTO char *letters = NM_NEW(test_ctx, char, SIZE);
    const nm_blob text = {memset(letters, 'a', SIZE), SIZE};
    nm_sql sql = {0};
    ck_assert(nm_sql_open(&sql, ":memory:"));
    for (int is_scarce = 0; is_scarce < 2; is_scarce++) {
        sqlite3_hard_heap_limit64(is_scarce ? SIZE / 2 : 0);
        NM_AUTO_QUERY *query = NM_SQL_QUERY(&sql, "SELECT ?", NM_SQL_SPAN(text));
        ck_assert(query && nm_sql_next(&sql, query) == !is_scarce);
        ck_assert(is_scarce ? sql.error.code == NM_OUT_OF_MEMORY : strlen(nm_sql_text(query, 0)) == SIZE);
    }
    sqlite3_hard_heap_limit64(0);
    nm_sql_close(&sql);
}
