// What the routes of graphs and of assets share.
#pragma once

#include "server/api/views.h"

// For an upload's `run`: sets the deferred's record, if the library has this one already.
bool nm_find_uploaded(nm_deferred *deferred, nm_record_kind kind, const nm_id *id);
// For an upload's `run`: completes the record and stores it. It must be all that the task's context holds, since that
// is the measure of its size. Takes `summary`.
NM_CHECKED bool nm_store_uploaded(nm_deferred *deferred, nm_record *record, json_t *summary);
void nm_reply_uploaded(nm_deferred *deferred);

// The record that the path names. If there is none, it replies 404.
const nm_record *nm_record_of(nm_exchange *exchange, nm_record_kind kind);
// With the record as it was uploaded.
void nm_reply_content(nm_exchange *exchange, nm_record_kind kind, const char *media_type);
void nm_list_records(nm_exchange *exchange, nm_record_kind kind, const char *key);
void nm_delete_record(nm_exchange *exchange, nm_record_kind kind);
