#include "core/base/pages.h"

#include "core/base/size_classes.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE_BYTES ((size_t)2 << 20)
#define STOCK_BYTES ((size_t)16 << 20)
#define MOST_KEPT_BYTES ((size_t)1 << 30)

typedef struct spare {
    struct spare *next;
} spare;

// Huge pages that blocks smaller than one are cut from.
typedef struct stock {
    char *next;
    size_t bytes;
} stock;

typedef struct reserves {
    spare *spares[NM_CLASS_COUNT];
    size_t kept_bytes;
    stock for_slabs, for_others; // apart, so that slabs stay aligned
} reserves;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static reserves pool;

// In huge pages: they fault in about ten times as fast, and a short evaluation waits less for address translation.
static void *map(size_t bytes) {
    char *mapped = mmap(NULL, bytes + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)mapped % HUGE_PAGE_BYTES;
    if (before)
        munmap(mapped, before);
    munmap(mapped + before + bytes, HUGE_PAGE_BYTES - before);
#ifdef MADV_HUGEPAGE
    madvise(mapped + before, bytes, MADV_HUGEPAGE);
#endif
    return mapped + before;
}

static void discard(stock rest) {
    if (rest.bytes)
        munmap(rest.next, rest.bytes);
}

// In whole pages, so that each block can be unmapped by itself.
static void *cut(stock *from, size_t bytes) {
    bytes += -bytes % (size_t)getpagesize();
    if (from->bytes < bytes) {
        char *fresh = map(STOCK_BYTES);
        NM_TRY(fresh);
        discard(*from);
        *from = (stock){fresh, STOCK_BYTES};
    }
    from->next += bytes;
    from->bytes -= bytes;
    return from->next - bytes;
}

static void *reuse_or_map(int size_class) {
    size_t bytes = nm_class_bytes(size_class);
    pthread_mutex_lock(&mutex);
    spare *found = pool.spares[size_class];
    if (found) {
        pool.spares[size_class] = found->next;
        pool.kept_bytes -= bytes;
    } else if (bytes < HUGE_PAGE_BYTES) {
        found = cut(bytes == NM_SLAB_BYTES ? &pool.for_slabs : &pool.for_others, bytes);
    }
    pthread_mutex_unlock(&mutex);
    return found || bytes < HUGE_PAGE_BYTES ? found : map(bytes);
}

static void *acquire(int size_class) {
    void *pages = reuse_or_map(size_class);
    if (pages)
        return pages;
    nm_pages_trim();
    return reuse_or_map(size_class);
}

void *nm_pages_acquire(size_t bytes) {
    return NM_USES_MALLOC ? malloc(bytes) : acquire(nm_size_class(bytes));
}

void *nm_pages_acquire_slab(void) {
    return acquire(nm_size_class(NM_SLAB_BYTES));
}

void nm_pages_release(void *pages, size_t bytes) {
    if (NM_USES_MALLOC) {
        free(pages);
        return;
    }
    int size_class = nm_size_class(bytes);
    pthread_mutex_lock(&mutex);
    bool keep = pool.kept_bytes + nm_class_bytes(size_class) <= MOST_KEPT_BYTES;
    if (keep) {
        ((spare *)pages)->next = pool.spares[size_class];
        pool.spares[size_class] = pages;
        pool.kept_bytes += nm_class_bytes(size_class);
    }
    pthread_mutex_unlock(&mutex);
    if (!keep)
        munmap(pages, nm_class_bytes(size_class));
}

void nm_pages_trim(void) {
    pthread_mutex_lock(&mutex);
    reserves taken = pool;
    pool = (reserves){0};
    pthread_mutex_unlock(&mutex);
    discard(taken.for_slabs);
    discard(taken.for_others);
    for (int size_class = 0; size_class < NM_CLASS_COUNT; size_class++) {
        while (taken.spares[size_class]) {
            spare *pages = taken.spares[size_class];
            taken.spares[size_class] = pages->next;
            munmap(pages, nm_class_bytes(size_class));
        }
    }
}

size_t nm_pages_kept_bytes(void) {
    pthread_mutex_lock(&mutex);
    size_t bytes = pool.kept_bytes;
    pthread_mutex_unlock(&mutex);
    return bytes;
}
