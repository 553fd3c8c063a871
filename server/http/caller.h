// Who sent a request, and what they may do.
#pragma once

#include "core/base/common.h"

// The roles of tokens. Each may do all that the later ones may, so a route that names none is for admins alone.
typedef enum nm_clearance {
    NM_FOR_ADMIN,
    NM_FOR_SUBMIT,
    NM_FOR_EVALUATE,
    NM_FOR_ANYONE,
    NM_CLEARANCE_COUNT
} nm_clearance;

extern const char *const nm_clearance_names[NM_CLEARANCE_COUNT];

enum { NM_CALLER_NAME_BYTES = 64 };

// On a server without tokens everybody is an admin with an empty name.
typedef struct nm_caller {
    char name[NM_CALLER_NAME_BYTES]; // the token's, which owns the jobs and batches that it submits
    nm_clearance role;
    double seconds, memory_mb, body_mb; // limits below the server's, or zero
} nm_caller;

static inline bool nm_caller_may(const nm_caller *caller, nm_clearance role) {
    return caller->role <= role;
}

// Whether the caller may see and change what `owner` submitted. If not, it is told that there is no such thing.
bool nm_caller_sees(const nm_caller *caller, const char *owner);
// The owner to filter a list by; NULL for an admin, who sees all.
const char *nm_caller_filter(const nm_caller *caller);
