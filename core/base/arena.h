// Many small allocations that die together. A counted object, for one thread at a time.
#pragma once

#include "core/base/memory.h"

typedef struct nm_arena nm_arena;

NM_CHECKED nm_arena *nm_arena_new(nm_ctx *ctx);

// Zeroed. These are not counted blocks: they live as long as the arena.
NM_CHECKED void *nm_arena_alloc(nm_ctx *ctx, nm_arena *arena, int64_t count, size_t size);
NM_CHECKED const char *nm_arena_string(nm_ctx *ctx, nm_arena *arena, const char *text);
#define NM_ARENA_NEW(ctx, arena, type, count) ((type *)nm_arena_alloc(ctx, arena, count, sizeof(type)))

// Takes a counted block, to release it with the arena. Fails if it is NULL.
NM_CHECKED bool nm_arena_keep(nm_ctx *ctx, nm_arena *arena, const void *block);
