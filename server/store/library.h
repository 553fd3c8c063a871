// Where graphs and assets are kept. Any thread may call. Records are immutable and named by their content, so nothing
// here depends on where an implementation keeps them, or on how many servers share it.
#pragma once

#include "server/store/record.h"

typedef struct nm_library nm_library;

typedef struct nm_library_status {
    int counts[NM_RECORD_KIND_COUNT];
    size_t bytes, budget;
} nm_library_status;

typedef enum nm_removal { NM_REMOVED, NM_ABSENT, NM_IN_USE, NM_NOT_REMOVED } nm_removal;

typedef struct nm_record_name {
    nm_record_kind kind;
    const char *id;
    bool is_for_job; // so it also names a graph that was deleted while an unfinished job needed it
} nm_record_name;

// What an implementation provides. The functions of the same names below say what each does.
typedef struct nm_library_table {
    const nm_record *(*get)(void *self, nm_record_kind kind, const char *id);
    const nm_record *(*find)(nm_ctx *ctx, void *self, nm_record_name name);
    void (*list)(void *self, nm_record_kind kind, nm_page *page);
    nm_library_status (*report)(void *self);
    bool (*put)(nm_ctx *ctx, void *self, const nm_record *record);
    nm_removal (*remove)(nm_ctx *ctx, void *self, nm_record_kind kind, const char *id);
} nm_library_table;

// The first member of an implementation.
struct nm_library {
    const nm_library_table *table;
};

// NULL if there is none at hand; see nm_store_catch_up.
const nm_record *nm_library_get(nm_library *library, nm_record_kind kind, const char *id);
// The records of a page may lack their bytes.
void nm_library_list(nm_library *library, nm_record_kind kind, nm_page *page);
nm_library_status nm_library_report(nm_library *library);

// These three may wait for a disk or a network, so they are not for the loop.

// NULL if there is none, or if the context has failed.
const nm_record *nm_library_find(nm_ctx *ctx, nm_library *library, nm_record_name name);
// Storing what is there already changes nothing. A full library refuses: it never forgets anything unasked.
NM_CHECKED bool nm_library_put(nm_ctx *ctx, nm_library *library, const nm_record *record);
// A graph can always go, since it stays for the graphs and jobs that need it; an asset only when nothing needs it.
// NM_NOT_REMOVED has its cause in the context.
nm_removal nm_library_remove(nm_ctx *ctx, nm_library *library, nm_record_kind kind, const char *id);
