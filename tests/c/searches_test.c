// Searches and statistics at sizes that the recorded cases do not reach, and when they are cut short.
#include "core/kernels/blur.h"
#include "core/kernels/box_search.h"
#include "core/kernels/clusters.h"
#include "core/kernels/company.h"
#include "core/kernels/group_statistics.h"
#include "core/kernels/grouping.h"
#include "core/kernels/guide_weights.h"
#include "core/kernels/hash.h"
#include "core/kernels/nearest_neighbours.h"
#include "core/kernels/primitives.h"
#include "tests/c/harness.h"

#include <float.h>

enum { QUERIES = 2 * NM_MAX_WIDTH };

// Far enough from zero for boxes to have no margin, and on a lattice, so that many tie or coincide.
static nm_float3 lattice_point(int index) {
    return (nm_float3){8 + nm_hash2(1, index) % 24, 8 + nm_hash2(2, index) % 24, 8 + nm_hash2(3, index) % 24};
}

static nm_float3 *lattice_points(int count) {
    nm_float3 *points = NM_NEW(test_ctx, nm_float3, count);
    ASSERT_OK(points);
    for (int i = 0; i < count; i++)
        points[i] = lattice_point(i);
    return points;
}

// A large group, and two small ones.
static nm_column uneven_ids(int count) {
    int32_t *ids = NM_NEW(test_ctx, int32_t, count);
    ASSERT_OK(ids);
    for (int i = 0; i < count; i++)
        ids[i] = NM_MIN(i % 7, 2);
    return (nm_column){ids, 1};
}

static float squared_gap(nm_float3 a, nm_float3 b) {
    return nm_dot(nm_sub(a, b), nm_sub(a, b));
}

static float least_gap(const nm_float3 *points, int count, nm_column ids, int id, nm_float3 from, int except) {
    float least = FLT_MAX;
    for (int i = 0; i < count; i++) {
        if (i != except && NM_AT(ids, int32_t, i) == id)
            least = NM_MIN(least, squared_gap(points[i], from));
    }
    return least;
}

typedef struct answers {
    float from[3][QUERIES], positions[3][QUERIES], squared_distances[QUERIES];
    int32_t ids[QUERIES], elements[QUERIES], has_group[QUERIES];
} answers;

static void find_nearest(nm_ctx *ctx, answers *a, const nm_box_forest *forest) {
    for (int i = 0; i < QUERIES; i++) {
        a->elements[i] = -1;
        a->squared_distances[i] = FLT_MAX;
    }
    nm_box_search()->find_nearest(ctx, forest,
                                  &(nm_nearest_queries){QUERIES, (const float *[]){a->from[0], a->from[1], a->from[2]},
                                                        a->ids, a->elements,
                                                        (float *[]){a->positions[0], a->positions[1], a->positions[2]},
                                                        a->squared_distances, a->has_group});
}

NM_TEST(the_nearest_in_a_large_forest_is_the_nearest_of_its_group) {
    enum { COUNT = 20000 };
    NM_AUTO nm_float3 *points = lattice_points(COUNT);
    NM_AUTO_COLUMN ids = uneven_ids(COUNT);
    NM_AUTO const nm_box_forest *forest = nm_box_forest_new(test_ctx, NM_SHAPE_POINT, points, COUNT, ids);
    ASSERT_OK(forest);
    answers a = {0};
    for (int i = 0; i < QUERIES; i++) {
        nm_float3 from = lattice_point(COUNT + i);
        a.from[0][i] = from.x + 0.5f;
        a.from[1][i] = from.y;
        a.from[2][i] = from.z - 9;
        a.ids[i] = i % 4;
    }
    find_nearest(test_ctx, &a, forest);
    for (int i = 0; i < QUERIES; i++) {
        nm_float3 from = {a.from[0][i], a.from[1][i], a.from[2][i]};
        ck_assert_int_eq(a.has_group[i], a.ids[i] < 3);
        ck_assert_float_eq(a.squared_distances[i], least_gap(points, COUNT, ids, a.ids[i], from, -1));
        ck_assert(a.has_group[i] ? squared_gap(points[a.elements[i]], from) == a.squared_distances[i]
                                 : a.elements[i] < 0);
    }
}

NM_TEST(nearest_neighbours_are_the_nearest_of_their_group) {
    enum { COUNT = 5000 };
    NM_AUTO nm_float3 *points = lattice_points(COUNT);
    NM_AUTO_COLUMN ids = uneven_ids(COUNT);
    NM_AUTO const nm_groups *groups = nm_groups_of_all(test_ctx, ids, COUNT);
    ASSERT_OK(groups);
    NM_AUTO int32_t *nearest = nm_nearest_neighbours(test_ctx, points, groups);
    ASSERT_OK(nearest);
    for (int i = 0; i < COUNT; i += 23) {
        int id = NM_AT(ids, int32_t, i);
        ck_assert(nearest[i] != i && NM_AT(ids, int32_t, nearest[i]) == id);
        ck_assert_float_eq(squared_gap(points[nearest[i]], points[i]), least_gap(points, COUNT, ids, id, points[i], i));
    }
}

NM_TEST(slabs_find_just_the_points_that_have_company) {
    enum { COUNT = 900 };
    NM_AUTO nm_float3 *points = lattice_points(COUNT);
    NM_AUTO bool *flags = NULL;
    ASSERT_OK(nm_flag_company(test_ctx, &flags, points, (nm_mask){NULL, COUNT}, 1) && flags);
    int found = 0;
    for (int i = 0; i < COUNT; i++) {
        ck_assert_int_eq(flags[i], least_gap(points, COUNT, NM_ONE_GROUP, 0, points[i], i) <= 1);
        found += flags[i];
    }
    ck_assert(found > 100 && found < COUNT - 100);
}

typedef struct uv_answers {
    int32_t triangles[QUERIES];
    float weights[3][QUERIES];
} uv_answers;

static uv_answers find_containing(const nm_uv_index *index, float at[3][QUERIES]) {
    uv_answers a;
    nm_box_search()->find_containing(test_ctx, index,
                                     &(nm_plane_queries){QUERIES, (const float *[]){at[0], at[1], at[2]}, a.triangles,
                                                         (float *[]){a.weights[0], a.weights[1], a.weights[2]}});
    return a;
}

// Many of the queries lie on edges and vertices, and some outside the map.
NM_TEST(a_grid_over_a_uv_map_answers_as_a_tree_does) {
    NM_AUTO nm_mesh *mesh = nm_mesh_grid(test_ctx, (nm_int2){21, 11}, (nm_float2){1, 1}, NULL);
    ASSERT_OK(mesh);
    NM_AUTO const void *uvs =
        nm_array_gathered(test_ctx, NM_VECTOR, nm_positions(mesh), mesh->corner_verts, mesh->size[NM_CORNER]);
    NM_AUTO const nm_uv_index *grid = nm_uv_index_new(test_ctx, mesh, (nm_column){uvs, 1});
    ASSERT_OK(grid && !grid->forest);
    NM_AUTO const nm_box_forest *forest =
        nm_box_forest_new(test_ctx, NM_SHAPE_TRIANGLE, grid->corners, grid->count, NM_ONE_GROUP);
    ASSERT_OK(forest);
    int hits = 0;
    for (uint32_t run = 0; run < 100; run++) {
        float at[3][QUERIES] = {0};
        for (uint32_t i = 0; i < 2 * QUERIES; i++)
            at[i % 2][i / 2] = (float)(nm_hash2(run, i) % 89) / 80 - 0.55f;
        uv_answers by_grid = find_containing(grid, at);
        uv_answers by_tree = find_containing(&(nm_uv_index){grid->corners, grid->count, forest}, at);
        ck_assert_mem_eq(&by_grid, &by_tree, sizeof by_grid);
        hits += by_grid.triangles[0] >= 0;
    }
    ck_assert(hits > 50 && hits < 100);
}

// From the centre of a sphere every triangle is about as near as any other, so a search meets them all.
NM_TEST(a_cancelled_search_stops_within_a_tree) {
    NM_AUTO nm_mesh *ball = nm_mesh_ico_sphere(test_ctx, 6, 1, NULL);
    ASSERT_OK(ball);
    NM_AUTO const nm_box_forest *forest = nm_box_forest_of(test_ctx, ball, NM_SHAPE_TRIANGLE, NM_ONE_GROUP);
    ASSERT_OK(forest);
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    nm_cancel(ctx);
    answers a = {0};
    find_nearest(ctx, &a, forest);
    ck_assert_int_eq(nm_ctx_error(ctx)->code, NM_CANCELLED);
    ck_assert(a.elements[0] >= 0 && a.elements[0] < ball->size[NM_FACE]);
    nm_ctx_destroy(ctx);
}

NM_TEST(a_cancel_stops_the_search_for_one_root_among_many_guides) {
    enum { COUNT = 5000 };
    NM_AUTO nm_float3 *starts = lattice_points(COUNT);
    NM_AUTO const nm_box_forest *forest = nm_box_forest_new(test_ctx, NM_SHAPE_POINT, starts, COUNT, NM_ONE_GROUP);
    NM_AUTO nm_guide_share *shares = NM_NEW(test_ctx, nm_guide_share, COUNT + 1);
    ASSERT_OK(forest && shares);
    nm_box_tree tree = nm_box_tree_of_group(forest, 0);
    ck_assert_int_eq(nm_guide_shares(test_ctx, shares, COUNT, tree, starts, (nm_float3){0}), COUNT);
    nm_cancel(test_ctx);
    ck_assert_int_lt(nm_guide_shares(test_ctx, shares, COUNT, tree, starts, (nm_float3){0}), COUNT);
}

NM_TEST(a_tree_is_kept_until_the_positions_change) {
    NM_AUTO nm_mesh *ball = nm_mesh_ico_sphere(test_ctx, 1, 1, NULL);
    ASSERT_OK(ball);
    NM_AUTO const nm_box_forest *first = nm_box_forest_of(test_ctx, ball, NM_SHAPE_TRIANGLE, NM_ONE_GROUP);
    NM_AUTO const nm_box_forest *again =
        nm_box_forest_of(test_ctx, ball, NM_SHAPE_TRIANGLE, (nm_column){&(int32_t){7}});
    ASSERT_OK(first && again && nm_positions_edit(test_ctx, ball));
    NM_AUTO const nm_box_forest *moved = nm_box_forest_of(test_ctx, ball, NM_SHAPE_TRIANGLE, NM_ONE_GROUP);
    ASSERT_OK(moved);
    ck_assert(again->nodes == first->nodes && moved->nodes != first->nodes);
}

enum {
    OVER_POINTS,
    OVER_EDGES,
    OVER_FACES,
    BLUR_POINTS,
    BLUR_EDGES,
    BLUR_FACES,
    MEDIAN,
    NEIGHBOURS,
    CLUSTERS,
    CONNECTED,
    WORK_COUNT
};

static const void *work(nm_ctx *ctx, int which, const nm_mesh *mesh, nm_column ids) {
    int count = mesh->size[NM_POINT];
    const nm_float3 *positions = nm_positions(mesh);
    if (which <= OVER_FACES)
        return nm_box_forest_of(ctx, mesh, NM_SHAPE_POINT + which, ids);
    if (which <= BLUR_FACES)
        return nm_blurred(ctx, mesh, NM_POINT + which - BLUR_POINTS, NM_INT, ids.data, (nm_column){&(float){1}}, 2);
    if (which == CLUSTERS)
        return nm_cluster_within_groups(ctx, positions, count, &(nm_mask){NULL, count}, ids, 0.2f);
    if (which == CONNECTED)
        return nm_cluster_connected(ctx, mesh, positions, &(nm_mask){NULL, mesh->size[NM_EDGE]}, 0.2f);
    if (which == MEDIAN) {
        nm_column out = {0};
        return nm_group_statistic(ctx, &out, NM_MEDIAN, NM_VECTOR, (nm_column){positions, 1}, ids, count) ? out.data
                                                                                                          : NULL;
    }
    NM_AUTO const nm_groups *groups = nm_groups_of_all(ctx, ids, count);
    return groups ? nm_nearest_neighbours(ctx, positions, groups) : NULL;
}

NM_TEST(searches_that_run_out_of_memory_leave_nothing_behind) {
    NM_AUTO_COLUMN ids = uneven_ids(200);
    for (int which = 0; which < WORK_COUNT; which++) {
        bool succeeded = false;
        for (size_t limit = 16; !succeeded; limit += 128) {
            nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = limit});
            nm_mesh *mesh = nm_mesh_grid(test_ctx, (nm_int2){10, 10}, (nm_float2){1, 1}, NULL);
            ASSERT_OK(mesh);
            const void *result = work(ctx, which, mesh, ids);
            succeeded = result != NULL;
            ck_assert_int_eq(nm_ctx_error(ctx)->code, succeeded ? NM_OK : NM_MEMORY_LIMIT);
            nm_release(result);
            nm_release(mesh);
            ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
            nm_ctx_destroy(ctx);
        }
    }
}
