#include "core/base/slabs.h"

#include "core/base/pages.h"
#include "core/base/size_classes.h"

#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>

enum {
    LINE_BYTES = 64,
    HEADER_PLACES = 32,
    LARGEST_TO_PREFETCH = 4 << 10,
    HEAP_COUNT = 16, // threads past this many share
    BIN_COUNT = 13 * NM_CLASS_STEPS,
};
_Static_assert(NM_LARGEST_IN_SLAB <= NM_CLASS_STEPS << BIN_COUNT / NM_CLASS_STEPS, "each size has a bin");

typedef struct freed {
    struct freed *next;
} freed;

// The slabs of one size that have room. Its lock also guards those that are full.
typedef struct bin {
    atomic_bool locked;
    LIST_HEAD(, slab) open;
} bin;

// The blocks follow it.
typedef struct slab {
    alignas(LINE_BYTES) LIST_ENTRY(slab) link;
    bin *bin;
    freed *freed;
    size_t block_bytes;
    int used;
    int capacity;
} slab;

static alignas(LINE_BYTES) bin heaps[HEAP_COUNT][BIN_COUNT];

static bin *own_heap(void) {
    static atomic_uint issued;
    static _Thread_local bin *own;
    if (!own)
        own = heaps[issued++ % HEAP_COUNT];
    return own;
}

// It is held for a few instructions, and seldom wanted by two threads, so a mutex would cost more than the work.
static void lock(bin *slabs) {
    while (atomic_exchange_explicit(&slabs->locked, true, memory_order_acquire))
        sched_yield();
}

static void unlock(bin *slabs) {
    atomic_store_explicit(&slabs->locked, false, memory_order_release);
}

static char *start_of(void *inside) {
    return (char *)inside - (uintptr_t)inside % NM_SLAB_BYTES;
}

// Headers are staggered, or they would all compete for the same few places in the processor's caches.
static slab *slab_of(void *inside) {
    return (slab *)start_of(inside) + (uintptr_t)inside / NM_SLAB_BYTES % HEADER_PLACES;
}

// It has one block in use, so that nothing takes it away again.
__attribute__((noinline)) static void *acquire_from_new_slab(bin *slabs, size_t block_bytes) {
    char *pages = nm_pages_acquire_slab();
    NM_TRY(pages);
    slab *fresh = slab_of(pages);
    size_t room = (size_t)(pages + NM_SLAB_BYTES - (char *)(fresh + 1));
    *fresh = (slab){.bin = slabs, .block_bytes = block_bytes, .used = 1, .capacity = (int)(room / block_bytes)};
    lock(slabs);
    LIST_INSERT_HEAD(&slabs->open, fresh, link);
    unlock(slabs);
    return fresh + 1;
}
_Static_assert(2 * (size_t)NM_LARGEST_IN_SLAB + HEADER_PLACES * sizeof(slab) <= NM_SLAB_BYTES, "a new slab is open");

// Half as many sizes as pages have, in whole lines. The first block of each size waits for a page that has gone cold,
// and the fewer the sizes, the sooner a freed block is used again.
static int class_in_slabs(size_t bytes) {
    int size_class = nm_size_class((NM_MAX(bytes, 1) + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES) | 1;
    return NM_MIN(size_class, nm_size_class(NM_LARGEST_IN_SLAB));
}

void *nm_slabs_acquire(size_t bytes) {
    if (NM_USES_MALLOC)
        return malloc(bytes);
    int size_class = class_in_slabs(bytes);
    bin *slabs = &own_heap()[size_class];
    lock(slabs);
    slab *from = LIST_FIRST(&slabs->open);
    if (!from) {
        unlock(slabs);
        return acquire_from_new_slab(slabs, nm_class_bytes(size_class));
    }
    void *block = from->freed;
    if (block)
        from->freed = from->freed->next;
    else // with no gaps, the blocks in use are the first ones
        block = (char *)(from + 1) + (size_t)from->used * from->block_bytes;
    if (++from->used == from->capacity)
        LIST_REMOVE(from, link);
    unlock(slabs);
    return block;
}

void nm_slabs_release(void *block) {
    if (NM_USES_MALLOC) {
        free(block);
        return;
    }
    slab *to = slab_of(block);
    bin *slabs = to->bin;
    lock(slabs);
    if (to->used-- == to->capacity)
        LIST_INSERT_HEAD(&slabs->open, to, link);
    ((freed *)block)->next = to->freed;
    to->freed = to->used > 0 ? block : NULL;
    // The last stays, since a block of this size is likely to be wanted again soon.
    bool is_surplus = to->used == 0 && (LIST_FIRST(&slabs->open) != to || LIST_NEXT(to, link));
    if (is_surplus)
        LIST_REMOVE(to, link);
    unlock(slabs);
    if (is_surplus)
        nm_pages_release(start_of(to), NM_SLAB_BYTES);
}

void nm_slabs_prefetch(void) {
    bin *heap = own_heap();
    for (size_t bytes = LINE_BYTES; bytes <= LARGEST_TO_PREFETCH;) {
        int size_class = class_in_slabs(bytes);
        lock(&heap[size_class]);
        const slab *first = LIST_FIRST(&heap[size_class].open);
        unlock(&heap[size_class]);
        if (first) {
            __builtin_prefetch(first, true);
            __builtin_prefetch(first + 1, true);
        }
        bytes = nm_class_bytes(size_class) + 1;
    }
}

// A bin has at most one.
static slab *take_empty(bin *slabs) {
    lock(slabs);
    slab *empty = LIST_FIRST(&slabs->open);
    while (empty && empty->used > 0)
        empty = LIST_NEXT(empty, link);
    if (empty)
        LIST_REMOVE(empty, link);
    unlock(slabs);
    return empty;
}

void nm_slabs_trim(void) {
    for (int heap = 0; heap < HEAP_COUNT; heap++) {
        for (int size_class = 0; size_class < BIN_COUNT; size_class++) {
            slab *empty = take_empty(&heaps[heap][size_class]);
            if (empty)
                nm_pages_release(start_of(empty), NM_SLAB_BYTES);
        }
    }
}
