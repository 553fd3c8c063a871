#include "core/base/pages.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <uv.h>

#define HUGE_PAGE_BYTES ((size_t)2 << 20)
#define MOST_KEPT_BYTES ((size_t)1 << 30)

// The sanitizer sees overruns only in blocks of the exact size, from malloc.
#ifdef __SANITIZE_ADDRESS__
enum { USE_MALLOC = true };
#else
enum { USE_MALLOC = false };
#endif

// Sizes are rounded up to one of four steps in each power of two.
enum { STEPS = 4, CLASS_COUNT = 64 * STEPS };

typedef struct spare {
    struct spare *next;
} spare;

static uv_once_t once = UV_ONCE_INIT;
static uv_mutex_t mutex;
static spare *spares[CLASS_COUNT];
static size_t kept_bytes;

static void initialise(void) {
    if (uv_mutex_init(&mutex) != 0)
        abort();
}

static void lock(void) {
    uv_once(&once, initialise);
    uv_mutex_lock(&mutex);
}

static int class_of(size_t bytes) {
    int power = 63 - __builtin_clzll(bytes - 1);
    return power * STEPS + (int)((bytes - 1) >> (power - 2)) - STEPS;
}

static size_t class_bytes(int size_class) {
    return (size_t)(STEPS + size_class % STEPS + 1) << (size_class / STEPS - 2);
}

// Aligned to huge pages where it is large enough for them: they fault in about ten times as fast.
static void *map(size_t bytes) {
    size_t slack = bytes >= HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : 0;
    char *mapped = mmap(NULL, bytes + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    if (!slack)
        return mapped;
    size_t before = -(uintptr_t)mapped % HUGE_PAGE_BYTES;
    if (before)
        munmap(mapped, before);
    munmap(mapped + before + bytes, slack - before);
#ifdef MADV_HUGEPAGE
    madvise(mapped + before, bytes, MADV_HUGEPAGE);
#endif
    return mapped + before;
}

void *nm_pages_acquire(size_t bytes) {
    if (USE_MALLOC)
        return malloc(bytes);
    int size_class = class_of(bytes);
    lock();
    spare *found = spares[size_class];
    if (found) {
        spares[size_class] = found->next;
        kept_bytes -= class_bytes(size_class);
    }
    uv_mutex_unlock(&mutex);
    void *pages = found ? found : map(class_bytes(size_class));
    if (!pages) {
        nm_pages_trim();
        pages = map(class_bytes(size_class));
    }
    return pages;
}

void nm_pages_release(void *pages, size_t bytes) {
    if (USE_MALLOC) {
        free(pages);
        return;
    }
    int size_class = class_of(bytes);
    lock();
    bool keep = kept_bytes + class_bytes(size_class) <= MOST_KEPT_BYTES;
    if (keep) {
        ((spare *)pages)->next = spares[size_class];
        spares[size_class] = pages;
        kept_bytes += class_bytes(size_class);
    }
    uv_mutex_unlock(&mutex);
    if (!keep)
        munmap(pages, class_bytes(size_class));
}

void nm_pages_trim(void) {
    spare *taken[CLASS_COUNT];
    lock();
    for (int size_class = 0; size_class < CLASS_COUNT; size_class++) {
        taken[size_class] = spares[size_class];
        spares[size_class] = NULL;
    }
    kept_bytes = 0;
    uv_mutex_unlock(&mutex);
    for (int size_class = 0; size_class < CLASS_COUNT; size_class++) {
        while (taken[size_class]) {
            spare *pages = taken[size_class];
            taken[size_class] = pages->next;
            munmap(pages, class_bytes(size_class));
        }
    }
}

size_t nm_pages_kept_bytes(void) {
    lock();
    size_t bytes = kept_bytes;
    uv_mutex_unlock(&mutex);
    return bytes;
}
