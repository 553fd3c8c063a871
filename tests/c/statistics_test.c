#include "core/kernels/group_statistics.h"
#include "core/kernels/grouping.h"
#include "core/kernels/hash.h"
#include "core/kernels/statistics.h"
#include "tests/c/harness.h"

NM_TEST(the_median_is_the_middle_of_the_sorted_values) {
    enum { MOST = 700 };
    float values[MOST], sorted[MOST];
    for (uint32_t count = 1; count <= MOST; count++) {
        // From two values, which part at the highest digit, to many that differ only in the lowest.
        uint32_t choices = 2U << count % 11;
        float unit = count % 3 ? 1 : 0x1p-23f, start = count % 3 ? -(float)choices / 2 : 1;
        for (uint32_t i = 0; i < count; i++)
            sorted[i] = values[i] = start + (float)(nm_hash2(count, i) % choices) * unit;
        float median;
        ASSERT_OK(nm_sort_floats(test_ctx, sorted, (int)count) && nm_median(test_ctx, &median, values, (int)count));
        ck_assert_float_eq(median, nm_median_of_sorted(sorted, (int)count));
    }
}

NM_TEST(ids_are_numbered_as_they_appear_whether_small_or_not) {
    const int32_t ids[] = {7, -1, -1, 2, 9, 7, INT32_MIN, 9, -1}, expected[] = {0, 1, 1, 2, 3, 0, 4, 3, 1};
    int count = 0;
    NM_AUTO int32_t *numbers = nm_number_groups(test_ctx, &count, (nm_column){ids, 1}, &(nm_mask){NULL, 9});
    ck_assert_int_eq(count, 5);
    ck_assert_mem_eq(numbers, expected, sizeof expected);
}

// Whole numbers add up exactly in any order, so a group alone, which takes another path, has to give the same.
NM_TEST(a_group_among_others_has_the_statistics_that_it_has_alone) {
    enum { GROUPS = 5, SIZE = 4096, COUNT = GROUPS * SIZE, CHOSEN = 3 };
    static nm_float3 values[COUNT], own[SIZE];
    static int32_t ids[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        ids[i] = (int32_t)(i % GROUPS) * 10000 - 1;
        values[i] = (nm_float3){(float)(nm_hash1(i) % 9), -(float)(nm_hash2(i, 1) % 100), (float)(i % 7)};
        if (i % GROUPS == CHOSEN)
            own[i / GROUPS] = values[i];
    }
    for (nm_statistic statistic = 0; statistic <= NM_VARIANCE; statistic++) {
        NM_AUTO_COLUMN among = {0};
        NM_AUTO_COLUMN alone = {0};
        ASSERT_OK(nm_group_statistic(test_ctx, &among, statistic, NM_VECTOR, (nm_column){values, 1},
                                     (nm_column){ids, 1}, COUNT));
        ASSERT_OK(
            nm_group_statistic(test_ctx, &alone, statistic, NM_VECTOR, (nm_column){own, 1}, (nm_column){ids, 0}, SIZE));
        int different = 0;
        for (int i = 0; i < SIZE; i++)
            different += nm_distance(NM_AT(among, nm_float3, i * GROUPS + CHOSEN), NM_AT(alone, nm_float3, i)) != 0;
        ck_assert_int_eq(different, 0);
    }
}
