// Large blocks. Faulting in fresh pages costs more than most nodes' arithmetic, so freed ones are kept for reuse.
#pragma once

#include "core/base/common.h"

enum { NM_SLAB_BYTES = 64 << 10 };

void *nm_pages_acquire(size_t bytes);
// NM_SLAB_BYTES, at a multiple of that. It is released like any other block. Not for a build that uses malloc.
void *nm_pages_acquire_slab(void);
void nm_pages_release(void *pages, size_t bytes);

// Gives every kept block back to the system. A server calls this when it falls idle.
void nm_pages_trim(void);
size_t nm_pages_kept_bytes(void);
