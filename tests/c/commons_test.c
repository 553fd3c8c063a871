#include "core/base/commons.h"
#include "core/base/parallel.h"
#include "core/base/recharge.h"
#include "tests/c/harness.h"

enum { MB = 1 << 20 };

NM_TEST(blocks_count_until_they_are_gone_and_what_is_held_until_its_context_ends) {
    nm_commons *commons = nm_commons_create(&(nm_commons_options){64 * (size_t)MB, 2});
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.commons = commons});
    void *large = nm_alloc(ctx, 10, MB), *small = nm_alloc(ctx, 1, 100);
    ck_assert(large && small && nm_hold(ctx, 5 * (size_t)MB));
    ck_assert_uint_eq(nm_commons_used(commons) / MB, 15);
    nm_ctx_destroy(ctx);
    ck_assert_uint_eq(nm_commons_used(commons) / MB, 10);
    nm_release(large);
    ck_assert_uint_lt(nm_commons_used(commons), 200);
    nm_release(small);
    ck_assert_uint_eq(nm_commons_used(commons), 0);
    nm_commons_destroy(commons);
}

NM_TEST(the_last_of_the_commons_is_for_small_work) {
    nm_commons *commons = nm_commons_create(&(nm_commons_options){64 * (size_t)MB, 2});
    nm_ctx *large = nm_ctx_create(&(nm_ctx_options){.commons = commons});
    nm_ctx *small = nm_ctx_create(&(nm_ctx_options){.commons = commons});
    void *hoard = nm_alloc(large, 55, MB), *little = nm_alloc(small, 3, MB);
    ck_assert(hoard && little && !nm_failed(large));
    ck_assert_ptr_null(nm_alloc(large, 2, MB));
    ck_assert_str_eq(nm_ctx_error(large)->limit, "server_memory_mb");
    nm_release(hoard);
    nm_release(little);
    nm_ctx_destroy(large);
    nm_ctx_destroy(small);
    nm_commons_destroy(commons);
}

NM_TEST(a_block_that_a_cache_takes_over_goes_on_counting) {
    nm_commons *commons = nm_commons_create(&(nm_commons_options){64 * (size_t)MB, 2});
    nm_ctx *work = nm_ctx_create(&(nm_ctx_options){.commons = commons});
    const nm_ctx_options options = nm_keeper_beside(work);
    nm_ctx *cache = nm_ctx_create(&options);
    void *block = nm_alloc(work, 10, MB);
    ck_assert_uint_gt(nm_recharge(block, nm_ctx_budget(work), nm_ctx_budget(cache)), 0);
    nm_ctx_destroy(work);
    ck_assert_uint_eq(nm_commons_used(commons) / MB, 10);
    nm_release(block);
    nm_ctx_destroy(cache);
    ck_assert_uint_eq(nm_commons_used(commons), 0);
    nm_commons_destroy(commons);
}

static void churn(void *ctx, int begin, int end) {
    for (int i = begin; i < end; i++)
        nm_release(nm_alloc(ctx, i % 7, 300 << 10));
}

NM_TEST(threads_that_share_a_budget_leave_nothing_counted) {
    nm_commons *commons = nm_commons_create(&(nm_commons_options){64 * (size_t)MB, 2});
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.pool = nm_ctx_pool(test_ctx), .commons = commons});
    ck_assert(nm_parallel_for(ctx, 2000, 10, churn, ctx));
    ck_assert_uint_lt(nm_commons_used(commons), 3 * (size_t)MB);
    nm_ctx_destroy(ctx);
    ck_assert_uint_eq(nm_commons_used(commons), 0);
    nm_commons_destroy(commons);
}
