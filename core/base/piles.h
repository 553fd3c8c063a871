// Arrays of many counted things. Freeing millions of small geometries takes seconds, and cannot poll, so a thread can
// put that off until it has answered a cancel.
#pragma once

#include "core/base/memory.h"

// Releases what an item holds. It must read nothing but the item and counted blocks.
typedef void nm_item_release(void *item);

// Takes an unshared array, and releases it after its first `count` items. `release` is NULL where those are blocks.
void nm_release_pile(void *array, int count, size_t item_size, nm_item_release *release);

// From now on this thread leaves its piles while `is_hurried(data)`, which is asked every few items. NULL ends that.
void nm_postpone_piles(bool (*is_hurried)(void *data), void *data);
// Releases the piles that it has left, unless it is still hurried. Destroying any object ends with this.
void nm_finish_piles(void);
// Whether this thread is in a destructor.
bool nm_is_destroying(void);
