// Counted blocks. Every array and object is one: a plain pointer with a hidden header that holds a reference count and
// the budget that it is charged to. A block may outlive the context that allocated it, and any thread may release it.
//
// Ownership: a returned pointer is the caller's to release unless it is called "borrowed"; an argument is borrowed
// unless the function "takes" it, which it then does on failure too. Only a sole owner may write to a block.
#pragma once

#include "core/base/common.h"

typedef void nm_destructor(void *block);

// Each fails when the size overflows or passes the context's budget. A count of zero gives a valid block.
NM_CHECKED void *nm_alloc(nm_ctx *ctx, int64_t count, size_t size);
NM_CHECKED void *nm_alloc_zeroed(nm_ctx *ctx, int64_t count, size_t size);
NM_CHECKED void *nm_alloc_copy(nm_ctx *ctx, const void *source, int64_t count, size_t size);
// Zeroed. `destroy` (may be NULL) releases what the object holds, so a half-built object can be released safely.
NM_CHECKED void *nm_alloc_object(nm_ctx *ctx, size_t size, nm_destructor *destroy);

#define NM_NEW(ctx, type, count) ((type *)nm_alloc(ctx, count, sizeof(type)))
#define NM_NEW_ZEROED(ctx, type, count) ((type *)nm_alloc_zeroed(ctx, count, sizeof(type)))

// These three accept NULL. Releasing never recurses, however deep a chain of objects is.
void *nm_retain(const void *block);
void nm_release(const void *block);
size_t nm_block_bytes(const void *block);

bool nm_is_shared(const void *block);

// `pointer` is the address of a variable that owns an array of plain data, or holds NULL in the case of nm_reserve.
// Copies the array if it is shared. Returns it, writable.
NM_CHECKED void *nm_unshare(nm_ctx *ctx, void *pointer);
// Makes room for `count` elements in an unshared array, keeping its contents and at least doubling when it grows.
NM_CHECKED bool nm_reserve(nm_ctx *ctx, void *pointer, int64_t count, size_t size);
#define NM_RESERVE(ctx, array, count) nm_reserve(ctx, &(array), count, sizeof *(array))

// `NM_AUTO float *a = ...;` is released when it leaves scope, so that failure is just an early return.
// NM_TAKE moves a pointer out of such a variable. Always initialise them.
#define NM_AUTO __attribute__((cleanup(nm_release_variable)))
#define NM_TAKE(variable) ((__typeof__(variable))nm_take_variable(&(variable)))

static inline void nm_release_variable(const void *pointer) {
    const void *block = *(void *const *)pointer;
    if (block) // often known at compile time, as after NM_TAKE
        nm_release(block);
}

static inline void *nm_take_variable(void *pointer) {
    void *block = *(void **)pointer;
    *(void **)pointer = NULL;
    return block;
}

// What a context's blocks are charged to. It lives until it is closed and its last block is gone.
typedef struct nm_budget nm_budget;
typedef struct nm_commons nm_commons;
// `commons` may be NULL. `work` is the context to stop when they run short, if any.
nm_budget *nm_budget_open(size_t limit, nm_commons *commons, nm_ctx *work);
void nm_budget_close(nm_budget *budget);
// For blocks: what is held comes off it.
size_t nm_budget_limit(const nm_budget *budget);
size_t nm_budget_used(const nm_budget *budget);
size_t nm_budget_peak(const nm_budget *budget);
// Gives what is used, and starts a new reading of the most. Threads that do so at once disturb each other's readings.
size_t nm_budget_mark(nm_budget *budget);
size_t nm_budget_peak_since_mark(const nm_budget *budget);

// Counts memory that a library has allocated against the context's limits, until the context ends.
NM_CHECKED bool nm_hold(nm_ctx *ctx, size_t bytes);
size_t nm_budget_held(const nm_budget *budget);
