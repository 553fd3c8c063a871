// Where graphs and assets are kept. Any thread may call. Records are immutable and named by their content, so nothing
// here depends on where an implementation keeps them, or on how many servers share it.
#pragma once

#include "server/store/record.h"

// A counted object.
typedef struct nm_library nm_library;

typedef struct nm_library_status {
    int counts[NM_RECORD_KIND_COUNT];
    size_t bytes, budget;
} nm_library_status;

typedef enum nm_removal { NM_REMOVED, NM_ABSENT, NM_IN_USE, NM_NOT_REMOVED } nm_removal;

// NULL if there is none.
const nm_record *nm_library_get(nm_library *library, nm_record_kind kind, const char *id);
// Also finds a graph that was deleted while an unfinished job needed it.
const nm_record *nm_library_get_for_job(nm_library *library, nm_record_kind kind, const char *id);
void nm_library_list(nm_library *library, nm_record_kind kind, nm_page *page);
nm_library_status nm_library_report(nm_library *library);

// These two wait until the change is durable, so they are not for the loop.

// Storing what is there already changes nothing. A full library refuses: it never forgets anything unasked.
NM_CHECKED bool nm_library_put(nm_ctx *ctx, nm_library *library, const nm_record *record);
// A graph can always go, since it stays for the graphs and jobs that need it; an asset only when nothing needs it.
// NM_NOT_REMOVED has its cause in the context.
nm_removal nm_library_remove(nm_ctx *ctx, nm_library *library, nm_record_kind kind, const char *id);
