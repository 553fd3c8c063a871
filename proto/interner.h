// Numbers arrays by their contents, so that a writer writes equal data once. Going by contents and not by address makes
// a file the same whichever arrays happened to be shared during evaluation.
#pragma once

#include "core/base/map.h"

// Zeroed, it is empty. It keeps every distinct array alive.
typedef struct nm_interner {
    struct nm_interned *arrays;
    int count;
    nm_map by_hash;
} nm_interner;

void nm_interner_release(nm_interner *interner);

// The number of the first `size` bytes of a counted block; new contents get the next number. -1 on failure.
NM_CHECKED int nm_intern(nm_ctx *ctx, nm_interner *interner, const void *block, size_t size);
