#include "core/base/arena.h"

#include <string.h>

// Under the sanitizer every allocation gets a block of its own, so that overruns show.
#ifdef __SANITIZE_ADDRESS__
enum { CHUNK_BYTES = 0 };
#else
enum { CHUNK_BYTES = 8192 };
#endif
enum { ALIGNMENT = 8 };

struct nm_arena {
    const void **blocks;
    int block_count;
    char *free;
    size_t free_bytes;
};

static void destroy(void *block) {
    nm_arena *arena = block;
    for (int i = 0; i < arena->block_count; i++)
        nm_release(arena->blocks[i]);
    nm_release(arena->blocks);
}

nm_arena *nm_arena_new(nm_ctx *ctx) {
    return nm_alloc_object(ctx, sizeof(nm_arena), destroy);
}

bool nm_arena_keep(nm_ctx *ctx, nm_arena *arena, const void *block) {
    if (!block || !NM_RESERVE(ctx, arena->blocks, arena->block_count + 1)) {
        nm_release(block);
        return false;
    }
    arena->blocks[arena->block_count++] = block;
    return true;
}

void *nm_arena_alloc(nm_ctx *ctx, nm_arena *arena, int64_t count, size_t size) {
    if (count < 0 || count >= CHUNK_BYTES || (size_t)count * size > CHUNK_BYTES / 4) {
        void *block = nm_alloc_zeroed(ctx, count, size);
        return nm_arena_keep(ctx, arena, block) ? block : NULL;
    }
    size_t bytes = ((size_t)count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->free || bytes > arena->free_bytes) {
        char *chunk = nm_alloc_zeroed(ctx, CHUNK_BYTES, 1);
        NM_TRY(nm_arena_keep(ctx, arena, chunk));
        arena->free = chunk;
        arena->free_bytes = CHUNK_BYTES;
    }
    arena->free += bytes;
    arena->free_bytes -= bytes;
    return arena->free - bytes;
}

const char *nm_arena_string(nm_ctx *ctx, nm_arena *arena, const char *text) {
    size_t bytes = strlen(text) + 1;
    char *copy = nm_arena_alloc(ctx, arena, (int64_t)bytes, 1);
    return copy ? memcpy(copy, text, bytes) : NULL;
}
