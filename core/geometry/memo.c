#include "core/geometry/memo.h"

#include "core/geometry/derived.h"

#include <pthread.h>

enum { FEWEST_FACES = 4 };

typedef struct memo {
    pthread_mutex_t lock;
    const void *kind, *block;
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

static const nm_derivation memos = {build, NM_ON_TOPOLOGY};

bool nm_memo_prepare(nm_ctx *ctx, const nm_component *component) {
    if (component->size[NM_FACE] < FEWEST_FACES)
        return true;
    NM_AUTO const memo *own = nm_derive(ctx, component, &memos);
    return own != NULL;
}

const void *nm_memo_recall(const nm_mesh *mesh, const void *kind) {
    NM_AUTO memo *own = (memo *)nm_derived_find(mesh, &memos);
    NM_TRY(own);
    pthread_mutex_lock(&own->lock);
    const void *block = own->kind == kind ? nm_retain(own->block) : NULL;
    pthread_mutex_unlock(&own->lock);
    return block;
}

bool nm_memo_keep(nm_ctx *ctx, const nm_mesh *mesh, const void *kind, const void *block) {
    NM_TRY(nm_memo_prepare(ctx, mesh));
    NM_AUTO memo *own = (memo *)nm_derived_find(mesh, &memos);
    if (own) {
        pthread_mutex_lock(&own->lock);
        const void *replaced = own->block;
        own->kind = kind;
        own->block = nm_retain(block);
        pthread_mutex_unlock(&own->lock);
        nm_release(replaced);
    }
    return true;
}
