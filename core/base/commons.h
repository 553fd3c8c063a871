// The memory of a whole server, which budgets draw on. Each budget has a share, which grows and shrinks in steps, so a
// small allocation touches nothing that other evaluations use.
//
// Large work cannot take the last eighth, which is for small work. When room runs out, caches are asked to give way,
// and then the largest work is stopped, whoever it was that asked for more.
#pragma once

#include "core/base/context.h"

#include <stdatomic.h>
#include <sys/queue.h>

typedef struct nm_commons_options {
    size_t bytes;
    int works_at_once;
    void (*ask_for_room)(void *data); // from any thread; it must not wait
    void *data;
} nm_commons_options;

// It must outlive every block that is charged to it. NULL if the machine is out of memory.
nm_commons *nm_commons_create(const nm_commons_options *options);
void nm_commons_destroy(nm_commons *commons);
size_t nm_commons_used(nm_commons *commons);
// Options for the context of a cache or a store, which counts wherever `ctx` does.
nm_ctx_options nm_keeper_beside(const nm_ctx *ctx);

// The rest is for budgets. `used` is what their blocks take.
typedef struct nm_share {
    nm_commons *commons;      // or NULL
    atomic_size_t covered;    // blocks may take this much before the share must grow,
    atomic_size_t too_little; // and it shrinks once they take less than this
    size_t held;              // by libraries
    nm_ctx *work;             // NULL for a keeper, and once the context has ended
    bool is_open;
    LIST_ENTRY(nm_share) link;
} nm_share;

void nm_share_open(nm_share *share, nm_commons *commons, nm_ctx *work);
// Makes room for the blocks, and for `more_held` bytes beside them. It may wait for a moment.
NM_CHECKED bool nm_share_grow(nm_share *share, nm_ctx *ctx, size_t used, size_t more_held);
void nm_share_force(nm_share *share, size_t used);
void nm_share_shrink(nm_share *share, size_t used);
// The context has ended. Its blocks count until they are gone.
void nm_share_close(nm_share *share, size_t used);
