#include "core/geometry/nested.h"
#include "core/kernels/subset.h"
#include "tests/c/harness.h"

enum { LEVELS = 40 };

// Each level refers twice to the one below, and at the bottom is one point.
static nm_geometry *forks(void) {
    nm_geometry *level = nm_geometry_of(test_ctx, nm_points_new(test_ctx, 1));
    for (int i = 0; i < LEVELS; i++) {
        NM_AUTO nm_geometry *inner = level;
        nm_instances *instances = nm_instances_new(test_ctx, 0);
        for (int side = 0; side < 2; side++)
            ASSERT_OK(nm_reference_append(test_ctx, instances, inner) == side);
        level = nm_geometry_of(test_ctx, instances);
    }
    return level;
}

static bool add_a_point(nm_ctx *ctx, nm_geometry *geometry, void *edits) {
    ++*(int *)edits;
    if (geometry->parts[NM_POINTS])
        nm_part_set(geometry, NM_POINTS, nm_points_new(ctx, geometry->parts[NM_POINTS]->size[NM_POINT] + 1));
    return true;
}

static bool count_points(const nm_geometry *geometry, void *points) {
    *(int *)points += geometry->parts[NM_POINTS] ? geometry->parts[NM_POINTS]->size[NM_POINT] : 0;
    return true;
}

static int points_within(const nm_geometry *geometry) {
    int points = 0;
    ASSERT_OK(nm_visit_instanced(test_ctx, geometry, count_points, &points));
    return points;
}

NM_TEST(an_edit_reaches_each_reference_once_and_spares_the_original) {
    NM_AUTO nm_geometry *original = forks();
    NM_AUTO nm_geometry *edited = nm_retain(original);
    int edits = 0;
    ASSERT_OK(nm_geometry_edit(test_ctx, &edited));
    for (int pass = 1; pass <= 2; pass++) {
        ASSERT_OK(nm_geometry_edit_nested(test_ctx, edited, add_a_point, &edits));
        ck_assert_int_eq(edits, pass * (2 * LEVELS + 1));
        ck_assert_int_eq(points_within(edited), 2 * (1 + pass));
    }
    ck_assert_int_eq(points_within(original), 2);
    ck_assert_int_eq(edited->parts[NM_INSTANCES]->nesting, LEVELS);
}

NM_TEST(a_subset_keeps_the_references_that_it_uses_in_order_however_many_go) {
    static const int32_t used[] = {7, 2, 7, 5}, renumbered[] = {2, 0, 2, 1}, kept[] = {2, 5, 7};
    for (int references = 10; references <= 1000; references *= 100) {
        NM_AUTO nm_instances *instances = nm_instances_new(test_ctx, NM_COUNT_OF(used));
        nm_topology topology;
        ASSERT_OK(nm_topology_edit(test_ctx, &topology, instances));
        for (int i = 0; i < NM_COUNT_OF(used); i++)
            topology.reference_index[i] = used[i];
        for (int i = 0; i < references; i++) {
            NM_AUTO nm_geometry *reference = nm_geometry_new(test_ctx);
            ASSERT_OK(nm_reference_append(test_ctx, instances, reference) == i);
        }
        NM_AUTO nm_instances *subset = nm_instances_listed(test_ctx, instances, &(nm_mask){NULL, NM_COUNT_OF(used)});
        ck_assert_int_eq(subset->reference_count, NM_COUNT_OF(kept));
        ck_assert_mem_eq(subset->reference_index, renumbered, sizeof renumbered);
        for (int i = 0; i < NM_COUNT_OF(kept); i++)
            ck_assert_ptr_eq(subset->references[i], instances->references[kept[i]]);
    }
}
