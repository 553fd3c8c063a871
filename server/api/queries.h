// What a query asks of a list, and the page that answers it.
#pragma once

#include "server/api/deferred.h"

// Replies with a problem if the query has a name that is not in this list with commas.
NM_CHECKED bool nm_expect_query(nm_exchange *exchange, const json_t *query, const char *names);
// Reads `limit` and `cursor` from the query, which may also have `filters` (names with commas, or NULL) and nothing
// else. Otherwise it replies with a problem.
NM_CHECKED bool nm_read_page(nm_exchange *exchange, nm_page *page, const json_t *query, const char *filters);
// Likewise for `state`: a bit for each that it names, or none if it is absent.
NM_CHECKED bool nm_read_states(nm_exchange *exchange, int *states, const json_t *query);
void nm_reply_page(nm_exchange *exchange, const nm_page *page, const char *key, json_t *(*describe)(const void *item));
