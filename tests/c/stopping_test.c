// Long work stops on a cancel and leaves nothing behind, even if it neither polls nor checks its allocations.
#include "core/base/enclosure.h"
#include "core/base/piles.h"
#include "core/base/stoppable.h"
#include "core/base/text.h"
#include "core/fields/list.h"
#include "proto/text/encoding.h"
#include "tests/c/harness.h"

#include <string.h>
#include <time.h>

static void spin(void *ctx) {
    nm_cancel(ctx);
    for (volatile bool forever = true; forever;)
        (void)time(NULL); // TSan delivers signals only in the C library
}

static void allocate_and_spin(void *ctx) {
    memset(nm_enclosed_malloc(100), 1, 100);
    spin(ctx);
}

static void allocate_for_ever(void *unused) {
    (void)unused;
    for (;;) {
        nm_enclosed_free(nm_enclosed_calloc(10, 10));
        memset(nm_enclosed_malloc(1000), 1, 1000);
    }
}

static void expect_stop(void (*run)(void *ctx), nm_code code) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = 1 << 20});
    nm_enclosure enclosure = {0};
    ck_assert(!nm_run_enclosed(ctx, &enclosure, (nm_enclosed_work){run, ctx}));
    ck_assert_int_eq(nm_ctx_error(ctx)->code, code);
    ck_assert_uint_gt(nm_budget_used(nm_ctx_budget(ctx)), 0);
    nm_enclosure_release(&enclosure);
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
    nm_ctx_destroy(ctx);
}

NM_TEST(an_endless_loop_stops_on_a_cancel_each_time) {
    expect_stop(allocate_and_spin, NM_CANCELLED);
    expect_stop(allocate_and_spin, NM_CANCELLED);
}

NM_TEST(endless_allocation_stops_at_the_memory_limit) {
    expect_stop(allocate_for_ever, NM_MEMORY_LIMIT);
}

static void spin_in_long_range(void *ctx, int begin, int end) {
    if (begin == 1 && end == 2)
        spin(ctx);
}

NM_TEST(a_range_with_a_huge_item_stops) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    ck_assert(!nm_parallel_for_stoppable(ctx, 3, 1, (int32_t[]){0, 4, 1 << 20, 1 << 20}, spin_in_long_range, ctx));
    ck_assert_int_eq(nm_ctx_error(ctx)->code, NM_CANCELLED);
    nm_ctx_destroy(ctx);
}

NM_TEST(filling_a_large_block_sees_a_cancel) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    nm_cancel(ctx);
    ck_assert_ptr_null(nm_alloc_zeroed(ctx, 16 << 20, 1));
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
    nm_ctx_destroy(ctx);
}

static bool is_hurried_after(void *strides) {
    return (*(int *)strides)-- <= 0;
}

NM_TEST(freeing_nested_lists_can_be_put_off) {
    enum { COUNT = 3000 };
    nm_list *outer = NULL;
    for (int i = 0; i < COUNT; i++) {
        nm_list *inner = NULL;
        for (int j = 0; j < (i % 1000 ? 1 : COUNT); j++)
            ASSERT_OK(nm_list_append(test_ctx, &inner, NM_VALUE(NM_STRING, block, nm_string_new(test_ctx, "a"))));
        ASSERT_OK(nm_list_append(test_ctx, &outer, NM_LIST_VALUE(NM_STRING, inner)));
    }
    size_t whole = nm_budget_used(nm_ctx_budget(test_ctx));
    nm_postpone_piles(is_hurried_after, &(int){2});
    nm_release(outer);
    size_t left = nm_budget_used(nm_ctx_budget(test_ctx));
    ck_assert(left > whole / 2 && left < whole);
    nm_postpone_piles(NULL, NULL);
    nm_finish_piles();
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(test_ctx)), 0);
}

// Three bytes to a character, and a surrogate pair after an odd one, so that some straddle each stride between polls.
NM_TEST(long_text_is_decoded_whole) {
    enum { COUNT = 400000 };
    static const char wide[] = {'\xac', '\x20', '\x3d', '\xd8', '\x00', '\xde'}, narrow[] = "€😀";
    NM_AUTO char *given = NM_NEW(test_ctx, char, COUNT * sizeof wide);
    NM_AUTO char *right = NM_NEW_ZEROED(test_ctx, char, COUNT * sizeof narrow);
    ASSERT_OK(given && right);
    for (size_t i = 0; i < COUNT; i++) {
        memcpy(given + i * sizeof wide, wide, sizeof wide);
        memcpy(right + i * strlen(narrow), narrow, sizeof narrow);
    }
    NM_AUTO const char *converted = nm_decode_text(test_ctx, given, COUNT * sizeof wide, "UTF-16LE");
    NM_AUTO const char *copied = nm_decode_text(test_ctx, right, strlen(right), NULL);
    ASSERT_OK(converted && copied);
    ck_assert(strcmp(converted, right) == 0 && strcmp(copied, right) == 0);
}
