#include "core/base/map.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "tests/c/harness.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <uv.h>

NM_TEST(a_shared_array_is_copied_before_it_is_written) {
    NM_AUTO int *original = nm_alloc_copy(test_ctx, (int[]){1, 2, 3}, 3, sizeof(int));
    NM_AUTO int *other = nm_retain(original);
    ASSERT_OK(nm_unshare(test_ctx, &other));
    other[0] = 9;
    ck_assert_int_eq(original[0], 1);
    ck_assert_int_eq(other[2], 3);
    const int *before = other;
    ck_assert_ptr_eq(nm_unshare(test_ctx, &other), before);
}

NM_TEST(the_budget_refuses_and_recovers) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = 1 << 20});
    void *first = nm_alloc(ctx, 700, 1000);
    ck_assert_ptr_nonnull(first);
    ck_assert_ptr_null(nm_alloc(ctx, 700, 1000));
    ck_assert_int_eq(nm_ctx_error(ctx)->code, NM_MEMORY_LIMIT);
    nm_release(first);
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
    ck_assert_ptr_null(nm_alloc(ctx, INT64_MAX, 16));
    ck_assert_ptr_null(nm_alloc(ctx, -1, 1));
    nm_ctx_destroy(ctx);
}

NM_TEST(a_block_outlives_its_context) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    NM_AUTO const char *text = nm_string_new(ctx, "kept");
    nm_ctx_destroy(ctx);
    ck_assert_str_eq(text, "kept");
}

NM_TEST(a_long_chain_is_released_without_recursion) {
    void **head = NULL;
    for (int i = 0; i < 1000000; i++) {
        void **link = nm_alloc_object(test_ctx, sizeof(void *), (nm_destructor *)nm_release_variable);
        *link = head;
        head = link;
    }
    nm_release(head);
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(test_ctx)), 0);
}

enum { ROWS = 50, COLUMNS = 1001, GRAIN = 64 };

static void mark_cells(void *data, int begin, int end) {
    for (int i = begin; i < end; i++)
        ((int *)data)[i] += 1 + (begin % GRAIN != 0);
}

static void mark_rows(void *data, int begin, int end) {
    for (int row = begin; row < end; row++) {
        if (!nm_parallel_for(test_ctx, COLUMNS, GRAIN, mark_cells, (int *)data + (ptrdiff_t)row * COLUMNS))
            return;
    }
}

NM_TEST(nested_loops_visit_each_element_once_in_aligned_ranges) {
    NM_AUTO int *cells = NM_NEW_ZEROED(test_ctx, int, (int64_t)ROWS *COLUMNS);
    ASSERT_OK(nm_parallel_for(test_ctx, ROWS, 1, mark_rows, cells));
    int right = 0;
    for (int i = 0; i < ROWS * COLUMNS; i++)
        right += cells[i] == 1;
    ck_assert_int_eq(right, (intmax_t)ROWS * COLUMNS);
}

static void note_thread(void *data, int begin, int end) {
    (void)end;
    ((pthread_t *)data)[begin / GRAIN] = pthread_self();
    uv_sleep(20); // a helper that was called has time to come
}

NM_TEST(a_loop_of_little_more_than_one_range_stays_off_the_pool) {
    pthread_t threads[2] = {0};
    ASSERT_OK(nm_parallel_for(test_ctx, GRAIN + GRAIN / 2, GRAIN, note_thread, threads));
    ck_assert(pthread_equal(threads[0], pthread_self()) && pthread_equal(threads[1], pthread_self()));
}

static void cancel_and_count(void *data, int begin, int end) {
    nm_cancel(test_ctx);
    *(atomic_int *)data += end - begin;
}

NM_TEST(a_cancel_stops_a_loop_at_the_next_range) {
    atomic_int ranges = 0;
    ck_assert(!nm_parallel_for(test_ctx, 1000, 1, cancel_and_count, &ranges));
    ck_assert_int_le(ranges, nm_pool_threads(nm_ctx_pool(test_ctx)));
    ck_assert_int_eq(nm_ctx_error(test_ctx)->code, NM_CANCELLED);
}

NM_TEST(the_first_failure_is_kept_and_progress_never_goes_back) {
    nm_fail(test_ctx, NM_CYCLE, "first");
    nm_fail(test_ctx, NM_INTERNAL, "second");
    ck_assert_str_eq(nm_ctx_error(test_ctx)->detail, "first");
    nm_progress_enter(test_ctx, NULL, 0.5f, 1);
    nm_progress_within(test_ctx, 0.5f);
    nm_progress_within(test_ctx, 0.1f);
    ck_assert_float_eq(nm_ctx_progress(test_ctx), 0.75f);
}

NM_TEST(the_map_grows_and_overwrites) {
    NM_AUTO_MAP nm_map map = {0};
    for (int i = 0; i < 2000; i++)
        ASSERT_OK(nm_map_put(test_ctx, &map, (uint64_t)(i % 1000) << 40, i));
    ck_assert_int_eq(nm_map_get(&map, (uint64_t)7 << 40), 1007);
    ck_assert_int_eq(nm_map_get(&map, 7), -1);
    ck_assert_uint_eq(map.count, 1000);
}

NM_TEST(text_is_cut_between_characters) {
    char out[5];
    nm_text_copy(out, sizeof out, "ab\xe2\x82\xac");
    ck_assert_str_eq(out, "ab");
    nm_text_copy(out, sizeof out, "a\xe2\x82\xacz");
    ck_assert_str_eq(out, "a\xe2\x82\xac");
}

static const char *nearest(const char *wrong) {
    nm_suggestion suggestion = {wrong};
    const char *const names[] = {"Mix", "Math", "MeshGrid", "Group", "Size X"};
    for (int i = 0; i < NM_COUNT_OF(names); i++)
        nm_suggestion_offer(&suggestion, names[i]);
    return suggestion.nearest;
}

NM_TEST(suggestions_forgive_slips_case_and_missing_words) {
    ck_assert_str_eq(nearest("Mtah"), "Math");
    ck_assert_str_eq(nearest("size_x"), "Size X");
    ck_assert_str_eq(nearest("Grid"), "MeshGrid");
}
