// Masks, groups, sorts and conversions each pick among ways to work by the shape of their input.
#include "core/geometry/convert.h"
#include "core/kernels/grouping.h"
#include "core/kernels/hash.h"
#include "core/kernels/instancing.h"
#include "core/kernels/sort.h"
#include "core/kernels/subset.h"
#include "tests/c/harness.h"

NM_TEST(masks_list_sparse_and_dense_flags) {
    enum { COUNT = 70003 };
    NM_AUTO bool *flags = NM_NEW(test_ctx, bool, COUNT);
    ASSERT_OK(flags);
    for (int run = 0; run < 4; run++) {
        bool wanted = run % 2;
        for (uint32_t i = 0; i < COUNT; i++)
            flags[i] = (nm_hash2(1, i) % (run < 2 ? 300 : 2) == 0 || i == COUNT - 1) == wanted;
        NM_AUTO_MASK mask = {0};
        ASSERT_OK(nm_mask_from_flags(test_ctx, &mask, flags, COUNT, wanted));
        int listed = 0;
        bool agrees = true;
        for (int i = 0; i < COUNT; i++)
            agrees &= flags[i] != wanted || (listed < mask.count && mask.indices[listed++] == i);
        ck_assert(agrees && listed == mask.count);
    }
}

NM_TEST(close_and_scattered_ids_give_the_same_groups) {
    enum { COUNT = 2000 };
    int32_t close[COUNT], scattered[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        close[i] = (int32_t)(nm_hash2(2, i) % 900) - 450;
        scattered[i] = close[i] * 4000000;
    }
    for (nm_group_order order = NM_GROUPS_AS_THEY_APPEAR; order <= NM_GROUPS_BY_ID; order++) {
        NM_AUTO const nm_groups *a = nm_groups_by_id(test_ctx, (nm_column){close, 1}, &(nm_mask){NULL, COUNT}, order);
        NM_AUTO const nm_groups *b =
            nm_groups_by_id(test_ctx, (nm_column){scattered, 1}, &(nm_mask){NULL, COUNT}, order);
        ASSERT_OK(a && b);
        ck_assert_int_eq(a->count, b->count);
        ck_assert_mem_eq(a->offsets, b->offsets, (a->count + 1) * sizeof(int32_t));
        ck_assert_mem_eq(a->indices, b->indices, COUNT * sizeof(int32_t));
    }
}

NM_TEST(keys_sort_stably_by_both_halves) {
    enum { COUNT = 3000 };
    uint64_t keys[COUNT];
    for (uint32_t i = 0; i < COUNT; i++)
        keys[i] = (uint64_t)(nm_hash2(3, i) & 0x81000101) << 32 | (nm_hash2(4, i) & 0x80030001);
    NM_AUTO int32_t *order = nm_sorted_order(test_ctx, keys, COUNT);
    ASSERT_OK(order);
    for (int i = 1; i < COUNT; i++) {
        uint64_t before = keys[order[i - 1]], own = keys[order[i]];
        ck_assert(before < own || (before == own && order[i - 1] < order[i]));
    }
}

NM_TEST(groups_of_any_size_sort_stably_by_weight) {
    enum { GROUPS = 60, COUNT = GROUPS * (GROUPS - 1) / 2 };
    const float choices[] = {-INFINITY, -2, -0.0f, 0, 1, 7, NAN};
    int32_t offsets[GROUPS + 1] = {0};
    float weights[COUNT];
    for (int group = 0; group < GROUPS; group++)
        offsets[group + 1] = offsets[group] + group;
    for (uint32_t i = 0; i < COUNT; i++)
        weights[i] = choices[nm_hash2(5, i) % NM_COUNT_OF(choices)];
    NM_AUTO const int32_t *sorted =
        nm_members_by_weight(test_ctx, (nm_groups){offsets, NULL, GROUPS}, (nm_column){weights, 1});
    ASSERT_OK(sorted);
    for (int group = 0; group < GROUPS; group++) {
        for (int at = offsets[group] + 1; at < offsets[group + 1]; at++) {
            uint32_t before = nm_float_sort_key(weights[sorted[at - 1]]), own = nm_float_sort_key(weights[sorted[at]]);
            ck_assert(sorted[at] >= offsets[group] && sorted[at] < offsets[group + 1]);
            ck_assert(before < own || (before == own && sorted[at - 1] < sorted[at]));
        }
    }
}

NM_TEST(a_few_instances_keep_their_references_in_order) {
    enum { COUNT = 400 };
    NM_AUTO nm_instances *instances = nm_instances_new(test_ctx, COUNT);
    for (int i = 0; i < COUNT; i++) {
        NM_AUTO nm_geometry *geometry = nm_geometry_new(test_ctx);
        ASSERT_OK(instances && geometry && nm_instance_set(test_ctx, instances, i, geometry, &NM_MAT4_IDENTITY));
    }
    const int32_t listed[] = {300, 7, 300, 40}, wanted[] = {2, 0, 2, 1};
    NM_AUTO const int32_t *indices = nm_alloc_copy(test_ctx, listed, 4, sizeof *listed);
    NM_AUTO nm_instances *few = nm_instances_listed(test_ctx, instances, &(nm_mask){indices, 4});
    ASSERT_OK(few);
    ck_assert_int_eq(few->reference_count, 3);
    ck_assert_mem_eq(few->reference_index, wanted, sizeof wanted);
    for (int i = 0; i < 4; i++)
        ck_assert_ptr_eq(few->references[wanted[i]], instances->references[listed[i]]);
}

NM_TEST(arrays_convert_as_their_elements_do) {
    const nm_type types[] = {NM_BOOL, NM_INT, NM_FLOAT, NM_FLOAT2, NM_VECTOR, NM_COLOR};
    const nm_float4 values[] = {{0, 0, 0, 0}, {-2.5f, 7, 0.25f, 0.5f}, {3e10f, 0, -1, 1}, {1.5f, 2, 3, 4}};
    NM_AUTO const void *colors = nm_alloc_copy(test_ctx, values, NM_COUNT_OF(values), sizeof *values);
    for (int pair = 0; pair < NM_COUNT_OF(types) * NM_COUNT_OF(types); pair++) {
        nm_type from = types[pair / NM_COUNT_OF(types)], to = types[pair % NM_COUNT_OF(types)];
        NM_AUTO const char *source = nm_array_converted(test_ctx, from, colors, NM_COLOR, NM_COUNT_OF(values));
        NM_AUTO const char *got = nm_array_converted(test_ctx, to, source, from, NM_COUNT_OF(values));
        ASSERT_OK(got);
        for (int i = 0; i < NM_COUNT_OF(values); i++) {
            nm_float4 wanted;
            nm_convert_element(&wanted, to, source + i * nm_type_size(from), from);
            ck_assert_mem_eq(got + i * nm_type_size(to), &wanted, nm_type_size(to));
        }
    }
}
