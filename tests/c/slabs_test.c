#include "core/base/pages.h"
#include "core/base/parallel.h"
#include "core/base/size_classes.h"
#include "core/base/slabs.h"
#include "tests/c/harness.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { PLACES = 512, EXCHANGES = 20000 };

// From no bytes to past the largest that a slab holds, with small ones the most common.
static int size_for(uint32_t seed) {
    uint32_t mixed = seed * 2654435761U;
    return (int)(mixed >> 16) >> mixed % 13;
}

static bool is_intact(const unsigned char *block) {
    size_t bytes = nm_block_bytes(block);
    return bytes == 0 || (block[0] == bytes % 251 && memcmp(block, block + 1, bytes - 1) == 0);
}

typedef struct market {
    _Atomic(unsigned char *) places[PLACES];
    atomic_int faults;
} market;

static void exchange_blocks(void *data, int begin, int end) {
    market *shared = data;
    for (int i = begin; i < end; i++) {
        int bytes = size_for((uint32_t)i);
        unsigned char *mine = nm_alloc(test_ctx, bytes, 1);
        if (!mine)
            return;
        memset(mine, bytes % 251, (size_t)bytes);
        shared->faults += (uintptr_t)mine % 16 != 0;
        NM_AUTO unsigned char *theirs = atomic_exchange(&shared->places[size_for((uint32_t)~i) % PLACES], mine);
        shared->faults += !is_intact(theirs);
        if (i % 1000 == 0) {
            nm_slabs_trim();
            nm_pages_trim();
        }
    }
}

NM_TEST(blocks_stay_whole_while_threads_exchange_them_and_trim) {
    market shared = {0};
    ASSERT_OK(nm_parallel_for(test_ctx, EXCHANGES, 100, exchange_blocks, &shared));
    ck_assert_int_eq(shared.faults, 0);
    for (int i = 0; i < PLACES; i++) {
        NM_AUTO unsigned char *left = shared.places[i];
        ck_assert(is_intact(left));
    }
}

NM_TEST(a_size_class_holds_its_sizes_with_at_most_a_quarter_to_spare) {
    for (size_t bytes = 5; bytes < 1 << 30; bytes += 1 + bytes / 64) {
        size_t given = nm_class_bytes(nm_size_class(bytes));
        ck_assert(given >= bytes && given <= bytes + bytes / 4);
    }
}

#ifndef __SANITIZE_ADDRESS__
// Allocates 4 MB in blocks of one size and releases them. Gives what the pool of pages keeps afterwards.
static size_t kept_after_a_round(int bytes) {
    int count = (4 << 20) / bytes;
    void **blocks = malloc((size_t)count * sizeof *blocks);
    for (int i = 0; i < count; i++)
        blocks[i] = nm_alloc(test_ctx, bytes, 1);
    for (int i = 0; i < count; i++)
        nm_release(blocks[i]);
    free(blocks);
    nm_slabs_trim();
    return nm_pages_kept_bytes();
}

NM_TEST(freed_memory_of_every_size_is_used_again_until_it_is_trimmed) {
    static const int sizes[] = {100, 3000, NM_LARGEST_IN_SLAB - 32, NM_LARGEST_IN_SLAB, 50000, 500000, 2 << 20};
    for (int i = 0; i < NM_COUNT_OF(sizes); i++) {
        size_t kept = kept_after_a_round(sizes[i]);
        ck_assert_uint_ge(kept, 4000000);
        ck_assert_uint_eq(kept_after_a_round(sizes[i]), kept);
        nm_pages_trim();
        ck_assert_uint_eq(nm_pages_kept_bytes(), 0);
    }
}
#endif
