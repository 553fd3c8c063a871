#include "core/base/memory.h"

#include "core/base/commons.h"
#include "core/base/growth.h"
#include "core/base/limits.h"
#include "core/base/pages.h"
#include "core/base/piles.h"
#include "core/base/recharge.h"
#include "core/base/size_classes.h"
#include "core/base/slabs.h"

#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// `held` is the bytes in use plus one while the budget is open, so one counter also tells when to free it.
struct nm_budget {
    atomic_size_t held;
    atomic_size_t peak; // since the mark
    atomic_size_t earlier_peak;
    atomic_size_t limit; // for blocks
    size_t whole_limit;
    nm_share share;
};

typedef struct header {
    alignas(16) union {
        nm_budget *budget;
        struct header *next_dying;
    };
    size_t bytes;
    nm_destructor *destroy;
    atomic_int_fast64_t references;
} header;

static header *header_of(const void *block) {
    return (header *)block - 1;
}

nm_budget *nm_budget_open(size_t limit, nm_commons *commons, nm_ctx *work) {
    nm_budget *budget = malloc(sizeof *budget);
    if (budget) {
        atomic_init(&budget->held, 1);
        atomic_init(&budget->peak, 0);
        atomic_init(&budget->earlier_peak, 0);
        budget->whole_limit = limit ? limit : SIZE_MAX / 2;
        atomic_init(&budget->limit, budget->whole_limit);
        nm_share_open(&budget->share, commons, work);
    }
    return budget;
}

static void credit(nm_budget *budget, size_t bytes) {
    // First, since another thread may free the budget once these bytes are off it.
    size_t left = atomic_load_explicit(&budget->held, memory_order_relaxed) - bytes;
    if (left < atomic_load_explicit(&budget->share.too_little, memory_order_relaxed))
        nm_share_shrink(&budget->share, left);
    if (atomic_fetch_sub_explicit(&budget->held, bytes, memory_order_acq_rel) != bytes)
        return;
    if (budget->share.covered)
        nm_share_shrink(&budget->share, 0);
    free(budget);
}

void nm_budget_close(nm_budget *budget) {
    nm_share_close(&budget->share, nm_budget_used(budget));
    credit(budget, 1);
}

size_t nm_budget_limit(const nm_budget *budget) {
    return budget->limit;
}

size_t nm_budget_used(const nm_budget *budget) {
    return atomic_load(&budget->held) - 1;
}

size_t nm_budget_peak(const nm_budget *budget) {
    size_t recent = atomic_load(&budget->peak);
    size_t earlier = atomic_load(&budget->earlier_peak);
    return NM_MAX(recent, earlier);
}

size_t nm_budget_mark(nm_budget *budget) {
    size_t used = nm_budget_used(budget);
    size_t recent = atomic_load(&budget->peak);
    if (recent > atomic_load(&budget->earlier_peak))
        atomic_store_explicit(&budget->earlier_peak, recent, memory_order_relaxed);
    if (recent != used)
        atomic_store_explicit(&budget->peak, used, memory_order_relaxed);
    return used;
}

size_t nm_budget_peak_since_mark(const nm_budget *budget) {
    return atomic_load(&budget->peak);
}

static bool refuse_memory(nm_ctx *ctx) {
    return nm_refuse(ctx, NM_LIMIT_MEMORY, "The work needs more than its memory limit.");
}

nm_ctx_options nm_keeper_beside(const nm_ctx *ctx) {
    return (nm_ctx_options){.commons = nm_ctx_budget(ctx)->share.commons, .is_keeper = true};
}

size_t nm_budget_held(const nm_budget *budget) {
    return budget->whole_limit - budget->limit;
}

bool nm_hold(nm_ctx *ctx, size_t bytes) {
    nm_budget *budget = nm_ctx_budget(ctx);
    size_t used = nm_budget_used(budget), limit = budget->limit;
    do {
        if (bytes > limit || used > limit - bytes)
            return refuse_memory(ctx);
    } while (!atomic_compare_exchange_weak(&budget->limit, &limit, limit - bytes));
    return nm_share_grow(&budget->share, ctx, used, bytes);
}

static bool charge(nm_ctx *ctx, nm_budget *budget, size_t bytes) {
    size_t limit = atomic_load_explicit(&budget->limit, memory_order_relaxed);
    if (bytes > limit)
        return refuse_memory(ctx);
    size_t used = atomic_fetch_add_explicit(&budget->held, bytes, memory_order_relaxed) + bytes - 1;
    bool is_covered = used <= atomic_load_explicit(&budget->share.covered, memory_order_relaxed);
    if (used > limit || (!is_covered && !nm_share_grow(&budget->share, ctx, used, 0))) {
        atomic_fetch_sub_explicit(&budget->held, bytes, memory_order_relaxed);
        return refuse_memory(ctx); // unless the share has given its cause
    }
    if (used > atomic_load_explicit(&budget->peak, memory_order_relaxed))
        atomic_store_explicit(&budget->peak, used, memory_order_relaxed);
    return true;
}

void *nm_alloc(nm_ctx *ctx, int64_t count, size_t size) {
    nm_budget *budget = nm_ctx_budget(ctx);
    size_t bytes = 0;
    bool overflows = count < 0 || __builtin_mul_overflow((uint64_t)count, size, &bytes) || bytes > SIZE_MAX / 4;
    size_t total = bytes + sizeof(header);
    NM_TRY(overflows ? refuse_memory(ctx) : charge(ctx, budget, total));
    header *head = total > NM_LARGEST_IN_SLAB ? nm_pages_acquire(total) : nm_slabs_acquire(total);
    if (!head) {
        credit(budget, total);
        nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine could not supply %zu more bytes.", total);
        return NULL;
    }
    head->budget = budget;
    head->bytes = bytes;
    head->destroy = NULL;
    atomic_init(&head->references, 1);
    return head + 1;
}

// Copies, or without a source writes zeros. It polls between strides, since fresh pages take a second for each few GB.
static bool fill(nm_ctx *ctx, char *block, const char *source, size_t bytes) {
    const size_t stride = (size_t)4 << 20;
    for (size_t done = 0; done < bytes; done += stride) {
        NM_TRY(done == 0 || nm_poll(ctx));
        if (source)
            memcpy(block + done, source + done, NM_MIN(stride, bytes - done));
        else
            memset(block + done, 0, NM_MIN(stride, bytes - done));
    }
    return true;
}

void *nm_alloc_zeroed(nm_ctx *ctx, int64_t count, size_t size) {
    return nm_alloc_copy(ctx, NULL, count, size);
}

void *nm_alloc_copy(nm_ctx *ctx, const void *source, int64_t count, size_t size) {
    void *block = nm_alloc(ctx, count, size);
    if (!block || fill(ctx, block, source, (size_t)count * size))
        return block;
    nm_release(block);
    return NULL;
}

void *nm_alloc_object(nm_ctx *ctx, size_t size, nm_destructor *destroy) {
    void *block = nm_alloc_zeroed(ctx, 1, size);
    if (block)
        header_of(block)->destroy = destroy;
    return block;
}

void *nm_retain(const void *block) {
    if (block)
        atomic_fetch_add_explicit(&header_of(block)->references, 1, memory_order_relaxed);
    return (void *)block;
}

static void free_block(header *head) {
    size_t total = head->bytes + sizeof(header);
    if (total > NM_LARGEST_IN_SLAB)
        nm_pages_release(head, total);
    else
        nm_slabs_release(head);
}

static _Thread_local bool destroying;

bool nm_is_destroying(void) {
    return destroying;
}

// Objects that die inside a destructor queue up here, so a chain of any length is freed in a loop.
static void destroy_object(header *head) {
    static _Thread_local header *dying;
    head->next_dying = dying;
    dying = head;
    if (destroying)
        return;
    destroying = true;
    while (dying) {
        header *next = dying;
        dying = next->next_dying;
        next->destroy(next + 1);
        free_block(next);
    }
    destroying = false;
    nm_finish_piles();
}

void nm_release(const void *block) {
    if (!block)
        return;
    header *head = header_of(block);
    if (nm_is_shared(block) && atomic_fetch_sub_explicit(&head->references, 1, memory_order_acq_rel) != 1)
        return;
    credit(head->budget, head->bytes + sizeof(header));
    if (head->destroy)
        destroy_object(head);
    else
        free_block(head);
}

size_t nm_block_bytes(const void *block) {
    return block ? header_of(block)->bytes : 0;
}

bool nm_is_charged_to(const void *block, const nm_budget *budget) {
    return header_of(block)->budget == budget;
}

size_t nm_recharge(const void *block, nm_budget *from, nm_budget *to) {
    header *head = header_of(block);
    if (head->budget != from)
        return 0;
    size_t total = head->bytes + sizeof(header);
    size_t used = atomic_fetch_add_explicit(&to->held, total, memory_order_relaxed) + total;
    if (used > to->share.covered)
        nm_share_force(&to->share, used);
    head->budget = to;
    credit(from, total);
    return total;
}

bool nm_is_shared(const void *block) {
    return atomic_load_explicit(&header_of(block)->references, memory_order_acquire) > 1;
}

bool nm_grow_in_place(nm_ctx *ctx, const void *block, size_t bytes) {
    header *head = header_of(block);
    if (NM_USES_MALLOC || nm_is_shared(block) || head->budget != nm_ctx_budget(ctx) || bytes < head->bytes ||
        bytes > nm_class_bytes(nm_size_class(head->bytes + sizeof(header))) - sizeof(header))
        return false;
    NM_TRY(charge(ctx, head->budget, bytes - head->bytes));
    head->bytes = bytes;
    return true;
}

void *nm_unshare(nm_ctx *ctx, void *pointer) {
    void **array = pointer;
    if (nm_is_shared(*array)) {
        void *copy = nm_alloc_copy(ctx, *array, (int64_t)nm_block_bytes(*array), 1);
        NM_TRY(copy);
        nm_release(*array);
        *array = copy;
    }
    return *array;
}

bool nm_reserve(nm_ctx *ctx, void *pointer, int64_t count, size_t size) {
    void **array = pointer;
    size_t bytes = nm_block_bytes(*array);
    if (*array && count >= 0 && count <= INT32_MAX && (size_t)count * size <= bytes)
        return true;
    int64_t doubled = NM_MAX(2 * (int64_t)(bytes / size), 4);
    NM_AUTO void *grown = nm_alloc(ctx, NM_MAX(count, doubled), size);
    NM_TRY(grown && fill(ctx, grown, *array, bytes));
    nm_release(*array);
    *array = NM_TAKE(grown);
    return true;
}
