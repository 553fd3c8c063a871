// The tables of a store, and its version.
#pragma once

#include "server/store/local/folder.h"
#include "server/store/local/sql.h"

// Opens the folder's database, making it if the folder has no store yet. One that this release cannot read is refused
// and left as it is.
NM_CHECKED bool nm_schema_open(nm_sql *sql, const nm_folder *folder);
// A second connection, which only reads.
NM_CHECKED bool nm_schema_open_reader(nm_sql *sql, const nm_folder *folder);
