// Small blocks, cut from slabs that each hold one size. A short evaluation starts on cold caches, and there this beats
// malloc and mimalloc: the slabs lie together in huge pages, and a block is freed without reading its neighbours.
#pragma once

#include "core/base/common.h"

enum { NM_LARGEST_IN_SLAB = 28 << 10 };

// Aligned to 16 bytes. NULL on failure.
void *nm_slabs_acquire(size_t bytes);
// From any thread.
void nm_slabs_release(void *block);

// Asks the processor for the slabs that this thread's next small blocks will come from.
void nm_slabs_prefetch(void);

// Hands the empty slabs that threads keep at hand to the pool of pages.
void nm_slabs_trim(void);
