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

typedef enum nm_removal { NM_REMOVED, NM_ABSENT, NM_IN_USE } nm_removal;

// The context serves the library's own allocations, so it must outlive it.
NM_CHECKED nm_library *nm_library_in_memory(nm_ctx *ctx, size_t budget);

// Storing what is there already changes nothing. A full library refuses: it never forgets anything unasked.
NM_CHECKED bool nm_library_put(nm_ctx *ctx, nm_library *library, const nm_record *record);
// NULL if there is none.
const nm_record *nm_library_get(nm_library *library, nm_record_kind kind, const char *id);
void nm_library_list(nm_library *library, nm_record_kind kind, nm_page *page);
// A graph can always go, since work holds on to its own; an asset only when nothing needs it.
nm_removal nm_library_remove(nm_library *library, nm_record_kind kind, const char *id);
nm_library_status nm_library_report(nm_library *library);
