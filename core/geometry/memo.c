#include "core/geometry/memo.h"

#include "core/geometry/derived.h"

#include <pthread.h>

enum { FEWEST_FACES = 4 };

typedef struct memo {
    pthread_mutex_t lock;
    const void *kind, *block;
    atomic_size_t bytes;
} memo;

static void destroy(void *block) {
    memo *own = block;
    nm_release(own->block);
    pthread_mutex_destroy(&own->lock);
}

static const void *build(nm_ctx *ctx, const nm_component *component) {
    (void)component;
    memo *own = nm_alloc_object(ctx, sizeof *own, destroy);
    NM_TRY(own);
    pthread_mutex_init(&own->lock, NULL);
    return own;
}

static size_t measure(const void *block) {
    return ((const memo *)block)->bytes;
}

// NULL for a small mesh, or on failure.
static memo *memo_of(nm_ctx *ctx, const nm_component *component) {
    static const nm_derivation memos = {build, NM_ON_TOPOLOGY, measure};
    return component->size[NM_FACE] < FEWEST_FACES ? NULL : (memo *)nm_derive(ctx, component, &memos);
}

bool nm_memo_prepare(nm_ctx *ctx, const nm_component *component) {
    NM_AUTO const memo *own = memo_of(ctx, component);
    return own || component->size[NM_FACE] < FEWEST_FACES;
}

const void *nm_memo_recall(nm_ctx *ctx, const nm_mesh *mesh, const void *kind) {
    NM_AUTO memo *own = memo_of(ctx, mesh);
    NM_TRY(own);
    pthread_mutex_lock(&own->lock);
    const void *block = own->kind == kind ? nm_retain(own->block) : NULL;
    pthread_mutex_unlock(&own->lock);
    return block;
}

bool nm_memo_keep(nm_ctx *ctx, const nm_mesh *mesh, const void *kind, const void *block, size_t bytes) {
    NM_AUTO memo *own = memo_of(ctx, mesh);
    if (own) {
        pthread_mutex_lock(&own->lock);
        const void *replaced = own->block;
        own->kind = kind;
        own->block = nm_retain(block);
        own->bytes = bytes;
        pthread_mutex_unlock(&own->lock);
        nm_release(replaced);
    }
    return !nm_failed(ctx);
}
